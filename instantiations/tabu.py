"""Searches that tune their own tabu lists and jumps."""

from ..template import Algorithm, Default, Level, Neighborhood, Outcome, RandomWalk, hooks
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import best_improvement, iterated_local_search


@named_algorithm
def robust_tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    tenure: hooks.Tenure = hooks.Redrawn(),
    overdue: int | None = None,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Tabu search with a random tenure, which forces moves that have long been out of use.

    Args:
        neighborhood: The moves.
        tenure: The rule for the iterations for which a move stays tabu.
        overdue: The iterations after which a move is forced. By default they grow with the
            instance.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Taillard, Robust taboo search for the quadratic assignment problem
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.AllNeighbors(random_ties=True),
        reduce_neighbors=hooks.RobustTabu(tenure, overdue=overdue, when_all_tabu="release"),
        continue_iteration=hooks.UntilStuck() | until,
        create=hooks.BestVisited(),
    )
    return Algorithm(level)


@named_algorithm
def reactive_tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    tenure: hooks.Reactive = hooks.Reactive(),
    escape: float = 0.25,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Tabu search whose tenure reacts to repetitions, and which escapes when they go on.

    Args:
        neighborhood: The moves.
        tenure: How strongly the tenure reacts.
        escape: The random moves of an escape, for each site, and one more.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Battiti and Tecchiolli, The reactive tabu search
    """
    tabu = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.AllNeighbors(random_ties=True),
        reduce_neighbors=hooks.Tabu(tenure, when_all_tabu="release"),
        continue_iteration=hooks.UntilStuck() | hooks.UntilScaled(1000),
    )
    walk = RandomWalk(neighborhood, steps=1, share=escape)
    return iterated_local_search(walk, Algorithm(tabu), acceptance=hooks.Always(), until=until)


@named_algorithm
def breakout_local_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    shortest: float = 0.01,
    patience: int = 1000,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Steepest descents, and between them tabu or random jumps that grow until they lead out.

    Args:
        neighborhood: The moves.
        shortest: The moves of a first jump, for each site.
        patience: The local minima without a new best, after which the jump is a long random one.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Benlic and Hao, Breakout local search for the Max-Cut problem
    """
    every, tabu = hooks.AllNeighbors(random_ties=True), hooks.Tabu(when_all_tabu="release")
    directed = Outcome(Algorithm(Level(neighborhood, every, tabu, hooks.UntilJumped())))
    jumps = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.ItselfFirst(hooks.Breakout(directed, shortest=shortest, patience=patience)),
        reduce_neighbors=hooks.Always(),
        continue_iteration=until,
    )
    return Algorithm(jumps, best_improvement(neighborhood))
