"""The neighbourhood of a restart."""

from ..parts import part, scratch
from ..protocols import Neighborhood, Restarter, Search, Setup, Solution


@part
class Anywhere(Neighborhood):
    """Every solution is a neighbour, so a random one is a restart.

    If the algorithm below its level declares a start, each neighbour is a new construction of that.
    """

    rewrites = True
    starts: Restarter = scratch()

    def prepare(self, setup: Setup) -> None:
        self.starts = setup.restarter()

    def perturb(self, solution: Solution, search: Search) -> None:
        self.starts.restart(solution, search)
