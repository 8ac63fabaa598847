"""Relatives of threshold accepting: one random neighbour at a time, judged against a moving bound."""

from ..template import Algorithm, Default, Level, Neighborhood, hooks
from .naming import named_algorithm


@named_algorithm
def late_acceptance(
    neighborhood: Neighborhood = Default("move"),
    *,
    length: int = 1000,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour if it is no worse than the solution now, or `length` iterations ago.

    Args:
        neighborhood: The moves.
        length: How many iterations it looks back. More converge later, and better.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Burke and Bykov, The late acceptance hill-climbing heuristic
    """
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=hooks.LateAcceptance(length),
            continue_iteration=until,
        )
    )


@named_algorithm
def great_deluge(
    neighborhood: Neighborhood = Default("move"),
    *,
    rain: float = 0.002,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour if it is no worse, or is under a falling level of cost.

    Args:
        neighborhood: The moves.
        rain: The share of its height above an accepted worse neighbour by which the level falls.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Dueck, New optimization heuristics: the great deluge algorithm and the record-to-record
        travel
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=hooks.GreatDeluge(rain),
        continue_iteration=until,
    )
    return Algorithm(level, initialize=hooks.RandomStart())


@named_algorithm
def ruin_and_recreate(
    rebuild: Neighborhood = Default("rebuild"),
    *,
    acceptance: hooks.ReduceNeighbors = hooks.ThresholdAccepting(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Destroy a part of the solution, rebuild it greedily, and judge the outcome by a threshold.

    Args:
        rebuild: The ruin and the recreation, as one move.
        acceptance: The rule that takes or rejects a neighbour.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Schrimpf, Schneider, Stamm-Wilbrandt and Dueck, Record breaking optimization results using
        the ruin and recreate principle
    """
    return Algorithm(
        Level(
            neighborhood=rebuild,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=acceptance,
            continue_iteration=until,
        )
    )
