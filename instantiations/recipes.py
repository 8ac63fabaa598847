"""The recommended algorithm for each problem. They may change as better ones are found."""

from ..problems import bisection, bits, permutations
from ..template import Algorithm, Breed, RandomWalk, hooks
from .citing import cites
from .dasdan import kernighan_lin_search
from .greene import greene_genetic_algorithm
from .martin_otto import compacted_kernighan_lin, fiduccia_mattheyses, iterated_lin_kernighan
from .vaessens_aarts_lenstra import (
    genetic_local_search,
    iterated_local_search,
    multistart,
    simulated_annealing,
    tabu_search,
)


@cites("vales: the recipe for the TSP")
def recommended_tsp() -> Algorithm:
    """Iterated Lin-Kernighan with local kicks."""
    return iterated_lin_kernighan()


@cites("vales: the recipe for graph bisection")
def recommended_bisection() -> Algorithm:
    """Genetic local search: compactions make and cross partitions; minimum cuts and passes mend them."""
    passes = fiduccia_mattheyses(patience=200)
    mending = iterated_local_search(bisection.MinimumCut(band=0.1), passes, until=hooks.UntilStagnant(3))
    crossover = bisection.CompactionCrossover(passes, slack=0.05)
    breed = Breed(crossover, bisection.Compaction(passes, keep=True, slack=0.3), mutation_rate=0.3)
    search = genetic_local_search(breed, mending, population=10, selection=hooks.Tournament(clusters=2))
    first = Algorithm(compacted_kernighan_lin(passes, until=hooks.UntilCount(1)), mending)
    return Algorithm(search, initialize=hooks.Descended(by=first))


@cites("vales: the recipe for Max-Cut")
def recommended_maxcut() -> Algorithm:
    """Annealing on single flips."""
    return simulated_annealing(bits.Flip())


@cites("vales: the recipe for QUBO")
def recommended_qubo() -> Algorithm:
    """Tabu search on single flips, kicked whenever it stagnates."""
    tabu = tabu_search(bits.Flip(), tenure=(10, 30), until=hooks.UntilStagnant(5000))
    return iterated_local_search(RandomWalk(bits.Flip(), share=0.1), tabu)


@cites("vales: the recipe for the QAP")
def recommended_qap() -> Algorithm:
    """Tabu search on swaps, kicked whenever it stagnates, and never sent back."""
    tabu = tabu_search(permutations.Swap(), tenure=(2, 12), until=hooks.UntilStagnant(400))
    return iterated_local_search(RandomWalk(permutations.Swap(), share=0.25), tabu, hooks.Always())


@cites("vales: the recipe for the built-in bit-string problems")
def recommended_bits() -> Algorithm:
    """Greene's genetic algorithm."""
    return greene_genetic_algorithm(until=hooks.UntilStopped())


@cites("vales: the recipe for functions of real variables")
def recommended_reals() -> Algorithm:
    """Kernighan-Lin search from one random point after another."""
    return multistart(kernighan_lin_search())
