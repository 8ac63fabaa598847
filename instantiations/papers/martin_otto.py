"""The algorithms of Martin and Otto, "Combining simulated annealing with local search heuristics"."""

from ...problems import bisection, tsp
from ...template import Algorithm, Default, Level, Neighborhood, hooks
from ..naming import named_algorithm
from .vaessens_aarts_lenstra import (
    FAST_DESCENT,
    deterministic_iterative_improvement,
    iterated_local_search,
    iterative_improvement,
    simulated_annealing,
    variable_depth_search,
)


@named_algorithm
def chained_local_optimization(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    *,
    temperature: float | hooks.Schedule = 0,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Annealing among local minima: a kick and a descent make one move for the Metropolis rule.

    Args:
        kick: The change that leads out of a local minimum.
        descent: The algorithm that improves each new solution. It must end on its own.
        temperature: A constant, or a schedule such as `hooks.Geometric()`, which fits itself to the
            costs.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Martin and Otto, Combining simulated annealing with local search heuristics, sections 3 and
        4
    """
    return iterated_local_search(kick, descent, acceptance=hooks.Metropolis(temperature), until=until)


@named_algorithm
def parallel_chained_local_optimization(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    *,
    temperature: float | hooks.Schedule = 0,
    chains: int = 8,
    interval: int = 100,
    selection: hooks.GenerateClusters = hooks.Winner(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Several chains, which `selection` branches and prunes after every `interval` kicks of each.

    Args:
        kick: The change that leads out of a local minimum.
        descent: The algorithm that improves each new solution. It must end on its own.
        temperature: A constant, or a schedule such as `hooks.Geometric()`, which fits itself to the
            costs.
        chains: The number of chains.
        interval: The iterations of each member between two selections.
        selection: Chooses the members of each cluster.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Martin and Otto, Combining simulated annealing with local search heuristics, section 7
    """
    level = Level(
        neighborhood=kick,
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=hooks.Metropolis(temperature),
        continue_iteration=hooks.UntilCount(interval),
        generate_clusters=selection,
        continue_population_generation=until,
        population_size=chains,
    )
    return Algorithm(level, descent, initialize=hooks.SharedStart())


@named_algorithm
def iterated_lin_kernighan(
    kick: Neighborhood = tsp.DoubleBridge(),
    lin_kernighan: Neighborhood = tsp.LinKernighan(),
    *,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Chained local optimization at temperature 0, with the double bridge and Lin-Kernighan.

    Args:
        kick: The change that leads out of a local minimum.
        lin_kernighan: The moves of the descent.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Martin and Otto, Combining simulated annealing with local search heuristics, sections 3 and
        4
    """
    descent = deterministic_iterative_improvement(lin_kernighan, dont_look_bits=True)
    return chained_local_optimization(kick, descent, temperature=0, until=until)


@named_algorithm
def kernighan_lin(
    neighborhood: Neighborhood = bisection.Exchange(), *, patience: int | None = None
) -> Algorithm:
    """Passes of best exchanges with locks, from a random partition, until one gains nothing.

    A pass goes on to the last free vertex, or for `patience` moves after its best partition.

    Args:
        neighborhood: The moves.
        patience: The moves that a pass may make after its best partition. By default, all.

    Source:
        Martin and Otto, Combining simulated annealing with local search heuristics, section A.II.1
    """
    depth = hooks.UntilScaled(1) if patience is None else hooks.UntilStagnant(patience)
    passes = variable_depth_search(neighborhood, depth=depth, random_ties=True)
    return Algorithm(passes, initialize=hooks.RandomStart())


@named_algorithm
def fiduccia_mattheyses(*, patience: int | None = None) -> Algorithm:
    """Kernighan-Lin over single moves, which come from the heavy side whenever there is one.

    Args:
        patience: The moves that a pass may make after its best partition. By default, all.

    Source:
        Martin and Otto, Combining simulated annealing with local search heuristics, section A.II.1
    """
    return kernighan_lin(bisection.MoveVertex(), patience=patience)


@named_algorithm
def line_kernighan_lin(
    descent: Algorithm = kernighan_lin(), *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Kernighan-Lin from one random dividing line after another.

    Args:
        descent: The algorithm that improves each new solution. It must end on its own.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Martin and Otto, Combining simulated annealing with local search heuristics, section 6.1
    """
    lines = iterative_improvement(bisection.Line(), until=until)
    return Algorithm(lines, descent, initialize=hooks.RandomStart())


@named_algorithm
def compacted_kernighan_lin(
    refine: Algorithm = fiduccia_mattheyses(patience=200), *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """One recursive compaction after another, with Kernighan-Lin on the graphs of every size.

    Args:
        refine: The algorithm that improves the partition of each graph.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Martin and Otto, Combining simulated annealing with local search heuristics, section A.II.1
    """
    return iterative_improvement(bisection.Compaction(refine), until=until)


@named_algorithm
def penalized_bisection_annealing(
    *,
    penalty: float = 0.05,
    temperature: float | hooks.Schedule = hooks.Geometric(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Annealing on single moves with a quadratic penalty on the imbalance. The answer is balanced.

    Args:
        penalty: The factor on the squared imbalance.
        temperature: A constant, or a schedule such as `hooks.Geometric()`, which fits itself to the
            costs.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Martin and Otto, Combining simulated annealing with local search heuristics, section A.II.2
    """
    moves = bisection.MoveVertex(penalty=penalty)
    annealing = simulated_annealing(moves, temperature=temperature, until=until)
    return Algorithm(annealing, initialize=hooks.RandomStart())
