"""Populations whose children are improved by a search below."""

from ..problems import tsp
from ..template import Algorithm, Level, Otherwise, hooks
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import (
    FAST_DESCENT,
    deterministic_iterative_improvement,
    genetic_local_search,
    iterated_local_search,
)


@named_algorithm
def genetic_iterated_local_search(
    descent: Algorithm = FAST_DESCENT,
    *,
    kicks: int = 50,
    population_size: int = 8,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Three levels: each child of a genetic algorithm gets a short chain of kicks and descents.

    Args:
        descent: The algorithm that improves each new solution. It must end on its own.
        kicks: The length of each child's chain.
        population_size: The number of solutions.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        vales: genetic local search over iterated local search
    """
    chain = iterated_local_search(descent=descent, until=hooks.UntilCount(kicks))
    return genetic_local_search(descent=chain, population_size=population_size, until=until)


@named_algorithm
def edge_assembly_search(
    descent: Algorithm = deterministic_iterative_improvement(
        tsp.LinKernighan(tsp.Alpha(12), breadth=(3,), depth=15, new_edges=True), dont_look_bits=True
    ),
    *,
    population_size: int = 100,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Each tour takes edges from the next in a ring, or a kick if those gain nothing, and descends.

    Args:
        descent: The algorithm that improves each new solution. It must end on its own.
        population_size: The number of solutions.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Nagata and Kobayashi, A powerful genetic algorithm using edge assembly crossover
    """
    level = Level(
        neighborhood=Otherwise(tsp.EdgeAssembly(), tsp.DoubleBridge(walk=15)),
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=hooks.Metropolis(0),
        continue_iteration=hooks.UntilCount(1),
        generate_clusters=hooks.Ring(),
        create=hooks.Heads(),
        continue_population_generation=until,
        population_size=population_size,
        cluster_size=2,
    )
    return Algorithm(level, descent, initialize=hooks.Descended(tsp.Greedy(noise=4)), renumber=True)
