"""Algorithms that seek the Pareto front of a problem with several objectives."""

from ..template import Algorithm, Breed, Default, Level, Neighborhood, Outcome, hooks
from ..template.toolkit import require_kind
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import (
    deterministic_iterative_improvement,
    genetic_algorithm,
    iterated_local_search,
)


@named_algorithm
def pareto_local_search(
    neighborhood: Neighborhood = Default("move") | Default("second move"),
    *,
    ends: float = 0.0,
    population_size: int = 1,
    until: hooks.Continue = hooks.UntilExplored(),
) -> Algorithm:
    """Add to the front the neighbours of its solutions that it does not dominate.

    Args:
        neighborhood: The moves.
        ends: The share of the scans that go to the front's ends, for moves that differ each time.
        population_size: How many solutions are explored at a time. Workers share them.
        until: When to end. By default, once every solution of the front is explored.

    Source:
        Paquete, Chiarandini and Stützle, Pareto local optimum sets in the biobjective TSP
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.AllNeighbors(),
        reduce_neighbors=hooks.NonDominated(),
        continue_iteration=hooks.UntilCount(1),
        generate_clusters=hooks.Unexplored(ends=ends),
        continue_population_generation=until,
        population_size=population_size,
    )
    return Algorithm(level, initialize=hooks.Descended(by=deterministic_iterative_improvement()))


@named_algorithm
def nsga2(
    breed: Neighborhood = Breed(Default("crossover"), Default("mutation"), crossover_rate=0.9),
    *,
    population_size: int = 100,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """A genetic algorithm that selects and keeps by fronts of dominance, and then by crowding.

    Args:
        breed: Makes a child of its parents.
        population_size: The number of solutions.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Deb, Pratap, Agarwal and Meyarivan, A fast and elitist multiobjective genetic algorithm
    """
    return genetic_algorithm(
        breed,
        population_size=population_size,
        selection=hooks.CrowdedTournament(),
        replacement=hooks.BestFronts(),
        until=until,
    )


@named_algorithm
def decomposition(
    algorithm: Algorithm = iterated_local_search(),
    *,
    scalarizing: str = "sum",
    effort: hooks.Continue | float | None = None,
    population_size: int = 4,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Run a single-objective algorithm in one direction after another, from the front's best there.

    Args:
        algorithm: Any algorithm for one cost. All that it visits is offered to the front.
        scalarizing: "sum" for weighted sums, or "chebyshev" for weighted Chebyshev distances.
        effort: Ends each direction: a hook, or a share of the budget. By default the algorithm
            runs to its end, or gets 1% if it has none.
        population_size: How many directions are searched at a time. Workers share them.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        after Paquete and Stützle's two-phase local search, and Zhang and Li's MOEA/D
    """
    require_kind("decomposition", algorithm, Algorithm)
    level = Level(
        neighborhood=Outcome(algorithm if effort is None else algorithm.until(effort)),
        reduce_neighbors=hooks.Always(),
        continue_iteration=hooks.UntilCount(1),
        generate_clusters=hooks.Directions(scalarizing),
        continue_population_generation=until,
        population_size=population_size,
    )
    return Algorithm(level, initialize=hooks.SharedStart())
