"""Section 6.1.1: threshold algorithms and tabu search, on one solution and one level."""

from ....template import Algorithm, Default, Level, Neighborhood, hooks
from ...naming import named_algorithm


@named_algorithm
def iterative_improvement(
    neighborhood: Neighborhood = Default("move"), *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Take a random neighbour if it is better.

    Args:
        neighborhood: The moves.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=hooks.Improving(),
            continue_iteration=until,
        )
    )


@named_algorithm
def threshold_accepting(
    neighborhood: Neighborhood = Default("move"),
    *,
    threshold: float | hooks.Schedule = hooks.ThresholdAccepting().threshold,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour if it is worse by less than a falling threshold.

    Args:
        neighborhood: The moves.
        threshold: A constant, or a schedule. The default fits itself to the costs, and falls
            linearly to 0.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=hooks.ThresholdAccepting(threshold),
            continue_iteration=until,
        )
    )


@named_algorithm
def simulated_annealing(
    neighborhood: Neighborhood = Default("move"),
    *,
    temperature: float | hooks.Schedule = hooks.Geometric(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour by the Metropolis rule, at a falling temperature.

    Args:
        neighborhood: The moves.
        temperature: A constant, or a schedule such as `hooks.Geometric()`, which fits itself to the
            costs.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=hooks.Metropolis(temperature),
            continue_iteration=until,
        )
    )


@named_algorithm
def tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    tenure: int | tuple[int, int] | hooks.Schedule | hooks.Tenure | None = None,
    by: str = "attribute",
    aspiration: bool = True,
    when_all_tabu: str = "release",
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take the best neighbour that is not tabu. When all are, "release" the oldest or "stop".

    Args:
        neighborhood: The moves.
        tenure: The iterations for which a move stays tabu, a range to draw them from, a schedule,
            or a rule such as `hooks.Reactive()`.
        by: What makes a move tabu: each "attribute", "any attribute", or the whole "solution".
        aspiration: Allow a tabu move that leads to a new best.
        when_all_tabu: "release" the oldest, or "stop".
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    every = hooks.AllNeighbors(random_ties=True)
    tabu = hooks.Tabu(tenure, by=by, aspiration=aspiration, when_all_tabu=when_all_tabu)
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=every,
            reduce_neighbors=tabu,
            continue_iteration=hooks.UntilStuck() | until,
            create=hooks.BestVisited(),
        )
    )


@named_algorithm
def one_neighbor_tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    tenure: int | tuple[int, int] = 10_000,
    by: str = "attribute",
    aspiration: bool = True,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour unless it is tabu. As the paper warns, it needs a long tabu list.

    Args:
        neighborhood: The moves.
        tenure: The iterations for which a move stays tabu, or a range to draw them from.
        by: What makes a move tabu: each "attribute", "any attribute", or the whole "solution".
        aspiration: Allow a tabu move that leads to a new best.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    tabu = hooks.Tabu(tenure, by=by, aspiration=aspiration)
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=tabu,
            continue_iteration=until,
            create=hooks.BestVisited(),
        )
    )
