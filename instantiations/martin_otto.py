"""The algorithms of Martin and Otto, "Combining simulated annealing with local search heuristics"."""

from ..problems import tsp
from ..template import Algorithm, Default, Neighborhood, hooks
from .citing import cites
from .vaessens_aarts_lenstra import FAST_DESCENT, deterministic_iterative_improvement, iterated_local_search

_PAPER = "Martin and Otto, Combining simulated annealing with local search heuristics, sections 3 and 4"


@cites(_PAPER)
def chained_local_optimization(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    temperature: float | hooks.Schedule = 0,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Annealing among local minima: a kick and a descent make one move for the Metropolis rule."""
    return iterated_local_search(kick, descent, hooks.Metropolis(temperature), until)


@cites(_PAPER)
def iterated_lin_kernighan(
    kick: Neighborhood = tsp.DoubleBridge(),
    lin_kernighan: Neighborhood = tsp.LinKernighan(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Chained local optimization at temperature 0, with the double bridge and Lin-Kernighan."""
    descent = deterministic_iterative_improvement(lin_kernighan, dont_look_bits=True)
    return chained_local_optimization(kick, descent, 0, until)
