"""The classic algorithms for the job shop and the flow shop."""

from ..problems import flowshop, jobshop
from ..template import Algorithm, Level, Neighborhood, Otherwise, RandomWalk, hooks
from .constructive import iterated_greedy
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import (
    deterministic_iterative_improvement,
    genetic_local_search,
    tabu_search,
)


@named_algorithm
def van_laarhoven_annealing(
    neighborhood: Neighborhood = jobshop.N1(),
    *,
    distance: float = 0.01,
    until: hooks.Continue = hooks.UntilFrozen(rounds=20),
) -> Algorithm:
    """Annealing on swaps of critical neighbours, cooled by the spread of each chain's costs.

    A chain has a trial for each operation. It ends when frozen, not by the paper's derivative.

    Args:
        neighborhood: The moves.
        distance: The paper's delta. A tenth of it takes about ten times as long.
        until: When to end, in chains.

    Source:
        van Laarhoven, Aarts and Lenstra, Job shop scheduling by simulated annealing
    """
    level = Level(
        neighborhood=neighborhood,
        reduce_neighbors=hooks.StatisticalCooling(distance),
        continue_iteration=hooks.UntilScaled(1),
        continue_population_generation=until,
    )
    return Algorithm(level, initialize=hooks.RandomStart())


@named_algorithm
def nowicki_smutnicki_tabu_search(
    neighborhood: Neighborhood = jobshop.N5(),
    *,
    tenure: int | tuple[int, int] = 8,
    elites: int = 5,
    patience: int = 2500,
) -> Algorithm:
    """Tabu search on the borders of blocks, which jumps back to its bests until none is left.

    It ranks moves by estimates and starts by dispatching, where the paper is exact and inserts.

    Args:
        neighborhood: The moves.
        tenure: The iterations for which a move stays tabu, or a range to draw them from.
        elites: How many of the latest best solutions are kept.
        patience: The iterations without a new best before a jump.

    Source:
        Nowicki and Smutnicki, A fast taboo search algorithm for the job shop problem
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.AllNeighbors(),
        reduce_neighbors=hooks.BackJumps(tenure, when_all_tabu="release", elites=elites, patience=patience),
        continue_iteration=hooks.UntilExhausted(),
        create=hooks.BestVisited(),
    )
    return Algorithm(level)


@named_algorithm
def tabu_search_path_relinking(
    neighborhood: Neighborhood = jobshop.N7(),
    *,
    population_size: int = 30,
    tenure: int | tuple[int, int] = (4, 10),
    patience: int = 12_500,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Tabu search from the paths between random pairs of a population of its results.

    Unlike the paper's, the paths stay feasible, and the cost alone picks the solution on each.

    Args:
        neighborhood: The moves of the tabu search.
        population_size: The number of solutions.
        tenure: The iterations for which a reversed pair stays so, or a range to draw them from.
        patience: The iterations without a new best that end a tabu search.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Peng, Lu and Cheng, A tabu search/path relinking algorithm to solve the job shop
        scheduling problem
    """
    tabu = tabu_search(neighborhood, tenure=tenure, by="any attribute", until=hooks.UntilStagnant(patience))
    search = genetic_local_search(
        Otherwise(jobshop.SwapRelinking(), RandomWalk(jobshop.Swap(), share=1.0)),
        tabu,
        population_size=population_size,
        selection=hooks.Tournament(1, clusters=1),
        replacement=hooks.BiasedFitness(elites=max(population_size // 2, 1), close=1),
        until=until,
    )
    return Algorithm(search, initialize=hooks.Descended(jobshop.Dispatch(noise=0.5)))


@named_algorithm
def ruiz_stuetzle_iterated_greedy(
    *, size: int = 4, temperature: float = 0.4, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Iterated greedy for the flow shop: from NEH, with a descent by insertions.

    Args:
        size: How many jobs are removed.
        temperature: In tenths of the mean time of an operation.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Ruiz and Stuetzle, A simple and effective iterated greedy algorithm for the permutation
        flowshop scheduling problem
    """
    descent = deterministic_iterative_improvement(flowshop.Insertion())
    acceptance = flowshop.ScaledMetropolis(temperature)
    return iterated_greedy(flowshop.GreedyInsertion(), descent, size=size, acceptance=acceptance, until=until)
