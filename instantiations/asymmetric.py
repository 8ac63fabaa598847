"""The recipe for the asymmetric TSP."""

from ..template import Algorithm, Stages, hooks
from .memetic import edge_assembly_search
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import FAST_DESCENT, iterated_local_search


@named_algorithm
def recommended_atsp() -> Algorithm:
    """Iterated local search until that stagnates, and then edge assembly.

    Source:
        vales: the recipe for the asymmetric TSP
    """
    chain = iterated_local_search(until=hooks.UntilStagnant(5000))
    return Stages(Algorithm(chain, initialize=hooks.Descended()), edge_assembly_search(FAST_DESCENT))
