"""Sections 4 and 6.2: one solution, whose neighbours a level below improves."""

from ....template import Algorithm, Anywhere, Default, Level, Neighborhood, hooks
from ...naming import named_algorithm
from .descents import FAST_DESCENT


@named_algorithm
def multistart(
    descent: Algorithm = FAST_DESCENT, *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Descend from one random solution after another.

    Args:
        descent: The algorithm that improves each new solution. It must end on its own.
            If it declares a start, each new solution is a construction of that.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 4
    """
    restarts = Level(
        neighborhood=Anywhere(),
        generate_neighbors=hooks.ItselfFirst(hooks.RandomNeighbor()),
        reduce_neighbors=hooks.Improving(),
        continue_iteration=until,
    )
    search = Algorithm(restarts, descent)
    return Algorithm(search, initialize=search.declared_start() or hooks.RandomStart())


@named_algorithm
def iterated_local_search(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    *,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(0),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Kick the solution, improve it with any algorithm that ends, and judge the outcome.

    Args:
        kick: The change that leads out of a local minimum.
        descent: The algorithm that improves each new solution. It must end on its own.
        acceptance: The rule that takes or rejects a neighbour.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.2
    """
    return Algorithm(
        Level(
            neighborhood=kick,
            generate_neighbors=hooks.ItselfFirst(hooks.RandomNeighbor()),
            reduce_neighbors=acceptance,
            continue_iteration=until,
        ),
        descent,
    )
