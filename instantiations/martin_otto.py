"""The algorithms of Martin and Otto, "Combining simulated annealing with local search heuristics"."""

from ..problems import bisection, tsp
from ..template import Algorithm, Default, Level, Neighborhood, hooks
from .citing import cites
from .vaessens_aarts_lenstra import (
    FAST_DESCENT,
    deterministic_iterative_improvement,
    iterated_local_search,
    simulated_annealing,
    variable_depth_search,
)

_PAPER = "Martin and Otto, Combining simulated annealing with local search heuristics, section"


@cites(f"{_PAPER}s 3 and 4")
def chained_local_optimization(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    *,
    temperature: float | hooks.Schedule = 0,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Annealing among local minima: a kick and a descent make one move for the Metropolis rule."""
    return iterated_local_search(kick, descent, acceptance=hooks.Metropolis(temperature), until=until)


@cites(f"{_PAPER} 7")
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
    """Several chains, which `selection` branches and prunes after every `interval` kicks of each."""
    level = Level(
        kick, hooks.RandomNeighbor(), hooks.Metropolis(temperature), hooks.UntilCount(interval),
        generate_clusters=selection, continue_population_generation=until, population_size=chains,
    )  # fmt: skip
    return Algorithm(level, descent, initialize=hooks.SharedStart())


@cites(f"{_PAPER}s 3 and 4")
def iterated_lin_kernighan(
    kick: Neighborhood = tsp.DoubleBridge(),
    lin_kernighan: Neighborhood = tsp.LinKernighan(),
    *,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Chained local optimization at temperature 0, with the double bridge and Lin-Kernighan."""
    descent = deterministic_iterative_improvement(lin_kernighan, dont_look_bits=True)
    return chained_local_optimization(kick, descent, temperature=0, until=until)


@cites(f"{_PAPER} A.II.1")
def kernighan_lin(
    neighborhood: Neighborhood = bisection.Exchange(), *, patience: int | None = None
) -> Algorithm:
    """Passes of best exchanges with locks, from a random partition, until one gains nothing.

    A pass goes on to the last free vertex, or for `patience` moves after its best partition.
    """
    depth = hooks.UntilScaled(1) if patience is None else hooks.UntilStagnant(patience)
    passes = variable_depth_search(neighborhood, depth=depth, random_ties=True)
    return Algorithm(passes, initialize=hooks.RandomStart())


@cites(f"{_PAPER} A.II.1")
def fiduccia_mattheyses(*, patience: int | None = None) -> Algorithm:
    """Kernighan-Lin over single moves, which come from the heavy side whenever there is one."""
    return kernighan_lin(bisection.MoveVertex(), patience=patience)


@cites(f"{_PAPER} 6.1")
def line_kernighan_lin(
    descent: Algorithm = kernighan_lin(), *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Kernighan-Lin from one random dividing line after another."""
    lines = Level(bisection.Line(), hooks.RandomNeighbor(), hooks.Improving(), until)
    return Algorithm(lines, descent, initialize=hooks.RandomStart())


@cites(f"{_PAPER} A.II.1")
def compacted_kernighan_lin(
    refine: Algorithm = fiduccia_mattheyses(patience=200), *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """One recursive compaction after another, with Kernighan-Lin on the graphs of every size."""
    return Algorithm(Level(bisection.Compaction(refine), hooks.RandomNeighbor(), hooks.Improving(), until))


@cites(f"{_PAPER} A.II.2")
def penalized_bisection_annealing(
    *,
    penalty: float = 0.05,
    temperature: float | hooks.Schedule = hooks.Geometric(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Annealing on single moves with a quadratic penalty on the imbalance. The answer is balanced."""
    moves = bisection.MoveVertex(penalty=penalty)
    annealing = simulated_annealing(moves, temperature=temperature, until=until)
    return Algorithm(annealing, initialize=hooks.RandomStart())
