"""Algorithms that the template's paper does not mention, and that fit it all the same."""

from ..problems import tsp
from ..template import Algorithm, Default, InputError, Level, Neighborhood, Otherwise, hooks
from .citing import cites
from .vaessens_aarts_lenstra import (
    FAST_DESCENT,
    deterministic_iterative_improvement,
    genetic_local_search,
    iterated_local_search,
)


@cites("Burke and Bykov, The late acceptance hill-climbing heuristic")
def late_acceptance(
    neighborhood: Neighborhood = Default("move"),
    *,
    length: int = 1000,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour if it is no worse than the solution now, or `length` iterations ago."""
    return Algorithm(Level(neighborhood, hooks.RandomNeighbor(), hooks.LateAcceptance(length), until))


@cites("Dueck, New optimization heuristics: the great deluge algorithm and the record-to-record travel")
def great_deluge(
    neighborhood: Neighborhood = Default("move"),
    *,
    rain: float = 0.002,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour if it is no worse, or is under a falling level of cost."""
    level = Level(neighborhood, hooks.RandomNeighbor(), hooks.GreatDeluge(rain), until)
    return Algorithm(level, initialize=hooks.RandomStart())


@cites("Hansen and Mladenovic, Variable neighborhood search: principles and applications")
def variable_neighborhood_descent(
    neighborhoods: tuple[Neighborhood, ...] = (Default("move"), Default("second move")),
    *,
    dont_look_bits: bool = False,
) -> Algorithm:
    """Try a neighbourhood only where all earlier ones fail. Each is a level, with the first at the bottom."""
    if not isinstance(neighborhoods, tuple | list) or not neighborhoods:
        raise InputError(f"neighborhoods takes a tuple of them, not {neighborhoods!r}.")
    first, *later = neighborhoods
    step = hooks.ItselfFirst(hooks.FirstImproving(dont_look_bits=dont_look_bits))
    above = [Level(moves, step, hooks.Improving(), hooks.UntilLocalMinimum()) for moves in reversed(later)]
    return Algorithm(*above, deterministic_iterative_improvement(first, dont_look_bits=dont_look_bits))


@cites("Mladenovic and Hansen, Variable neighborhood search")
def variable_neighborhood_search(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    *,
    max_kicks: int = 5,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Shake with k kicks and descend. k grows with each failure, and starts again from 1 on success."""
    shake = hooks.ItselfFirst(hooks.Shake(max_kicks))
    return Algorithm(Level(kick, shake, hooks.Improving(), until), descent)


@cites("Schrimpf, Schneider, Stamm-Wilbrandt and Dueck, Record breaking optimization results using the "
       "ruin and recreate principle")  # fmt: skip
def ruin_and_recreate(
    rebuild: Neighborhood = Default("rebuild"),
    *,
    acceptance: hooks.ReduceNeighbors = hooks.ThresholdAccepting(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Destroy a part of the solution, rebuild it greedily, and judge the outcome by a threshold."""
    return Algorithm(Level(rebuild, hooks.RandomNeighbor(), acceptance, until))


@cites("vales: genetic local search over iterated local search")
def genetic_iterated_local_search(
    descent: Algorithm = FAST_DESCENT,
    *,
    kicks: int = 50,
    population_size: int = 8,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Three levels: each child of a genetic algorithm gets a short chain of kicks and descents."""
    chain = iterated_local_search(descent=descent, until=hooks.UntilCount(kicks))
    return genetic_local_search(descent=chain, population_size=population_size, until=until)


@cites("Nagata and Kobayashi, A powerful genetic algorithm using edge assembly crossover")
def edge_assembly_search(
    descent: Algorithm = deterministic_iterative_improvement(
        tsp.LinKernighan(tsp.Alpha(12), breadth=(3,), depth=15, new_edges=True), dont_look_bits=True
    ),
    *,
    population_size: int = 100,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Each tour takes edges from the next in a ring, or a kick if those gain nothing, and descends."""
    level = Level(
        Otherwise(tsp.EdgeAssembly(), tsp.DoubleBridge(walk=15)), hooks.RandomNeighbor(), hooks.Metropolis(0),
        hooks.UntilCount(1), generate_clusters=hooks.Ring(), create=hooks.Heads(),
        continue_population_generation=until, population_size=population_size, cluster_size=2,
    )  # fmt: skip
    return Algorithm(level, descent, initialize=hooks.Descended(tsp.Greedy(noise=4)), renumber=True)
