"""The recommended algorithm for each problem. They may change as better ones are found."""

import math

from ..problems import bisection, bits, coloring, derived, integers, jobshop, maxcut, permutations, qap, tsp
from ..template import Algorithm, Breed, Default, Level, Neighborhood, RandomWalk, Stages, hooks
from ..template.toolkit import Occasion, real_number
from .naming import named_algorithm
from .papers.dasdan import kernighan_lin_search
from .papers.greene import greene_genetic_algorithm
from .papers.martin_otto import compacted_kernighan_lin, fiduccia_mattheyses
from .papers.vaessens_aarts_lenstra import (
    deterministic_iterative_improvement,
    genetic_local_search,
    iterated_local_search,
    multistart,
    simulated_annealing,
    tabu_search,
)
from .papers.voudouris_tsang import guided_local_search
from .scheduling import ruiz_stuetzle_iterated_greedy, tabu_search_path_relinking
from .supervisors import restarts
from .tabu import robust_tabu_search
from .teams import population_annealing


@named_algorithm
def recommended_tsp() -> Algorithm:
    """Edge assembly in a population that grows to fit the budget, or iterated Lin-Kernighan if
    the time is very short or iterations are counted.

    Source:
        vales: the recipe for the TSP
    """
    return Algorithm(
        _swept_lin_kernighan(), initialize=hooks.Descended(), renumber=True, tailor=_tailored_tsp
    )


def _swept_lin_kernighan(candidates: tsp.Candidates = tsp.Quadrant()) -> Algorithm:
    kicks = Level(
        neighborhood=tsp.DoubleBridge(walk=40),
        generate_neighbors=hooks.Sweep(stride=37),
        reduce_neighbors=hooks.Metropolis(0),
    )
    chains = tsp.LinKernighan(candidates, depth=15, new_edges=True)
    descent = deterministic_iterative_improvement(chains, dont_look_bits=True)
    return Algorithm(kicks, descent, initialize=hooks.Descended(), renumber=True)


def _growing_edge_assembly(cities: int, room: int) -> Algorithm:
    """Crossovers in a population that fits the budget, kicks between clusters of cities, and descents."""
    start, passes = tsp.Greedy(noise=1), min(max(room // 16, 1), 4)
    crossovers = Level(
        neighborhood=tsp.CoolingEdgeAssembly(heat=min(room / 1500, 0.06)),
        generate_neighbors=hooks.InTurn(start),
        reduce_neighbors=hooks.Metropolis(0),
        continue_iteration=hooks.UntilPasses(passes),
        generate_clusters=hooks.Growing(share=0.35, generations=64 // passes),
        continue_population_generation=hooks.UntilStopped(),
        population_size=room - room % (2 * passes),
        cluster_size=2 * passes,
    )
    kicks = Level(
        neighborhood=tsp.LongBridge(),
        generate_neighbors=hooks.ItselfFirst(hooks.RandomNeighbor()),
        reduce_neighbors=hooks.Metropolis(0),
        continue_iteration=hooks.UntilCount(3 + cities // 3000),
    )
    chains = tsp.LinKernighan(tsp.Alpha(12 if cities > 20_000 else 8), breadth=(4,), depth=20, new_edges=True)
    descent = deterministic_iterative_improvement(chains, dont_look_bits=True)
    return Algorithm(crossovers, kicks, descent, initialize=hooks.Vacancies(start), renumber=True)


def _tailored_tsp(cities: int, seconds: float, occasion: Occasion | None = None) -> Algorithm:
    """The room only bounds the memory and the set-up. How much of it is filled is found out in the run."""
    if seconds == math.inf and occasion and occasion.limits & {"iterations", "stagnation"}:
        return _swept_lin_kernighan()  # whose iterations cost the same on any instance
    workers = occasion.workers if occasion else 1
    room = min(2e5 * seconds * workers / (cities + 1000), 256, 3e6 / cities)
    if room >= 4 and seconds >= 1e-4 * cities:
        return _growing_edge_assembly(cities, int(min(room, max(cities // 2, 4))))
    return _swept_lin_kernighan(
        tsp.Alpha(12) if seconds > 2e-5 * cities * (1 + cities / 40_000) else tsp.Quadrant()
    )


@named_algorithm
def recommended_bisection() -> Algorithm:
    """Genetic local search: compactions make and cross partitions; minimum cuts and passes mend
    them.

    Source:
        vales: the recipe for graph bisection
    """
    passes = fiduccia_mattheyses(patience=200)
    mending = iterated_local_search(bisection.MinimumCut(band=0.1), passes, until=hooks.UntilStagnant(3))
    crossover = bisection.CompactionCrossover(passes, slack=0.05)
    breed = Breed(crossover, bisection.Compaction(passes, keep=True, slack=0.3), mutation_rate=0.3)
    search = genetic_local_search(breed, mending, population_size=10, selection=hooks.Tournament(clusters=2))
    first = Algorithm(compacted_kernighan_lin(passes, until=hooks.UntilCount(1)), mending)
    return Algorithm(search, initialize=hooks.Descended(by=first))


@named_algorithm
def recommended_maxcut() -> Algorithm:
    """Annealing in sweeps of single flips, whose best regions one more solution collects.

    Where the graph allows it, that is `population_annealing`. Each worker gets chains of its own.

    Source:
        vales: the recipe for Max-Cut
    """
    return Algorithm(_merged_chains(1), renumber=True, tailor=_tailored_maxcut)


def _merged_chains(count: int) -> Algorithm:
    level = Level(
        neighborhood=bits.Flip(),
        generate_neighbors=hooks.Sweep(),
        reduce_neighbors=hooks.TabulatedMetropolis(hooks.Doubling(heat=0.45, fall=0.13, sweeps=200)),
        continue_iteration=hooks.UntilScaled(200),
        population_size=count + 1,
        generate_clusters=hooks.InOrder(clusters=count),
        continue_population_generation=hooks.UntilStopped(),
        reduce_population=hooks.Merging(maxcut.PartitionCrossover()),
    )
    return Algorithm(level, renumber=True)


def _tailored_maxcut(sites: int, seconds: float, occasion: Occasion | None = None) -> Algorithm:
    """A sweep in lockstep reads every edge, and spends 32 evaluations on each site."""
    if occasion is None:
        return _merged_chains(1)
    is_cheap = "evaluations" not in occasion.limits and sites <= 50_000
    if is_cheap and maxcut.FlipInLockstep.suits(occasion.problem, most_pairs=100_000):
        return population_annealing(teams=occasion.workers)
    return _merged_chains(occasion.workers)


@named_algorithm
def recommended_qubo() -> Algorithm:
    """Tabu search on single flips, kicked whenever it stagnates.

    Source:
        vales: the recipe for QUBO
    """
    tabu = tabu_search(bits.Flip(), tenure=(10, 30), until=hooks.UntilStagnant(5000))
    return iterated_local_search(RandomWalk(bits.Flip(), share=0.1), tabu)


@named_algorithm
def recommended_qap() -> Algorithm:
    """Populations whose children get a tabu search, one after another as each converges.

    Under a limit on iterations or stagnation, it is Taillard's robust tabu search.

    Source:
        vales: the recipe for the QAP
    """
    return Algorithm(robust_tabu_search(permutations.Swap()), tailor=_tailored_qap)


def _tailored_qap(sites: int, seconds: float, occasion: Occasion | None = None) -> Algorithm:
    """In a rugged landscape the parents say little of their child, which needs a long search of its own."""
    if occasion is None or not isinstance(occasion.problem, qap.QAP):
        return robust_tabu_search(permutations.Swap())
    if sites > 300 or occasion.limits & {"iterations", "stagnation"}:
        return robust_tabu_search(permutations.Swap())
    if occasion.problem.is_rugged():
        tenure, steps, pairs = (2 + sites // 50, 8 + sites // 10), 60, 320
    else:
        tenure, steps, pairs = (1 + sites // 10, 2 + 9 * sites // 10), 4, 80
    tabu = tabu_search(permutations.Swap(), tenure=tenure, until=hooks.UntilScaled(steps))
    clusters = max(4, 2 * occasion.workers)
    selection = hooks.Tournament(1, clusters=clusters)
    search = genetic_local_search(
        permutations.PositionCrossover(), tabu, population_size=24, selection=selection
    )
    return restarts(search, when=hooks.UntilStagnant(max(pairs // clusters, 5)))


@named_algorithm
def recommended_jobshop() -> Algorithm:
    """Tabu search with path relinking, in a population as large as a time limit lets converge.

    Source:
        vales: the recipe for the job shop
    """
    return Algorithm(tabu_search_path_relinking(population_size=8, patience=3000), tailor=_tailored_jobshop)


def _tailored_jobshop(operations: int, seconds: float) -> Algorithm:
    """A tabu search takes about 0.1 microseconds times the operations squared, and P members need 2 P * P."""
    size = max(operations, 300)
    population_size = int(min((1e7 * seconds / size**2 / 2) ** 0.5, 30))
    if population_size < 3:
        return tabu_search(jobshop.N7(), tenure=(4, 10), by="any attribute")
    return tabu_search_path_relinking(population_size=population_size, tenure=(3, 9), patience=7 * size)


@named_algorithm
def recommended_flowshop() -> Algorithm:
    """Iterated greedy.

    Source:
        vales: the recipe for the permutation flow shop
    """
    return ruiz_stuetzle_iterated_greedy(size=6, temperature=0.25)


@named_algorithm
def recommended_bits() -> Algorithm:
    """Greene's genetic algorithm.

    Source:
        vales: the recipe for the built-in bit-string problems
    """
    return greene_genetic_algorithm(until=hooks.UntilStopped())


@named_algorithm
def recommended_reals() -> Algorithm:
    """Kernighan-Lin search from one random point after another.

    Source:
        vales: the recipe for functions of real variables
    """
    return multistart(kernighan_lin_search())


@named_algorithm
def recommended_coloring() -> Algorithm:
    """Two colourings cross their classes, and tabu search on the conflicts mends both children.

    Source:
        vales: the recipe for colouring, after Galinier and Hao, and Moalic and Gondran
    """
    solved = hooks.UntilCost(0)
    tabu = tabu_search(
        derived.Focused(integers.Reassign()), tenure=(5, 20), until=hooks.UntilCount(5000) | solved
    )
    return genetic_local_search(
        coloring.GreedyPartitionCrossover(),
        tabu,
        population_size=2,
        selection=hooks.InOrder(),
        replacement=hooks.Generational(),
        until=solved,
    )


@named_algorithm
def recommended_sat(*, clause_length: float = 3) -> Algorithm:
    """A Metropolis walk on the false clauses and, if some stay false, penalties on those.

    Args:
        clause_length: The mean number of literals. Longer clauses need a cooler walk.

    Source:
        vales: the recipe for clauses of equal weight, after Seitz, Alava and Orponen
    """
    solved = hooks.UntilCost(0)
    temperature = round(0.94 * (3 / real_number("clause_length", clause_length, least=1)) ** 0.63, 2)
    walk = simulated_annealing(derived.Focused(bits.Flip()), temperature=temperature, until=solved)
    return Stages(walk, guided_local_search(until=solved), shares=(0.9, 0.1))


@named_algorithm
def recommended_constrained(neighborhood: Neighborhood = Default("move")) -> Algorithm:
    """Tabu search with a short tenure, which the constraints' weights swing across their border.

    Args:
        neighborhood: The moves.

    Source:
        vales: the recipe for a problem with constraints
    """
    return tabu_search(neighborhood, tenure=(1, 6))
