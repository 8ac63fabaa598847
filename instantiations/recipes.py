"""The recommended algorithm for each problem. They may change as better ones are found."""

from ..problems import bits, permutations
from ..template import Algorithm, RandomWalk, hooks
from .citing import cites
from .martin_otto import iterated_lin_kernighan
from .vaessens_aarts_lenstra import iterated_local_search, simulated_annealing, tabu_search


@cites("vales: the recipe for the TSP")
def recommended_tsp() -> Algorithm:
    """Iterated Lin-Kernighan with local kicks."""
    return iterated_lin_kernighan()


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
