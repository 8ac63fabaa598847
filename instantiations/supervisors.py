"""Searches that run other searches: again and again, or whichever pays."""

from ..template import Adaptive, Algorithm, Default, Level, Neighborhood, Outcome, hooks
from ..template.toolkit import require_kind
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import FAST_DESCENT, iterated_local_search, multistart


@named_algorithm
def restarts(
    algorithm: Algorithm,
    *,
    when: hooks.Continue | float,
    kick: Neighborhood | None = None,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Any algorithm, begun again whenever a condition ends it.

    Args:
        algorithm: What to run. A population is made anew each time.
        when: Such as `hooks.UntilStagnant(1000)`, `hooks.UntilLuby(500)`, or a share of the budget.
        kick: Makes each start from the best solution so far. By default it is a new one, which is random
            unless the algorithm declares a start.
        until: When to end. By default, only at a limit given to `solve`.
    """
    require_kind("restarts", algorithm, Algorithm)
    attempt = algorithm.until(when)
    if not attempt.is_subordinate():
        once = Level(
            Outcome(attempt), reduce_neighbors=hooks.Always(), continue_iteration=hooks.UntilCount(1)
        )
        attempt = Algorithm(once, initialize=algorithm.declared_start())
    return (
        multistart(attempt, until=until)
        if kick is None
        else iterated_local_search(kick, attempt, until=until)
    )


@named_algorithm
def hyper_heuristic(
    heuristics: Neighborhood = Adaptive(
        Default("move"),
        Default("rebuild"),
        Default("kick") >> FAST_DESCENT,
        Default("rebuild") >> FAST_DESCENT,
    ),
    *,
    acceptance: hooks.ReduceNeighbors = hooks.LateAcceptance(100),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Choose a heuristic by its past success, run it, and judge the outcome.

    Args:
        heuristics: An `Adaptive` choice among moves, kicks and whole algorithms.
        acceptance: The rule that takes or rejects a neighbour.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Burke and others, Hyper-heuristics: a survey of the state of the art
    """
    level = Level(
        neighborhood=heuristics,
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=acceptance,
        continue_iteration=until,
    )
    return Algorithm(level)
