"""The neighbourhood of a restart."""

from typing import Any

from ..parts import part
from ..protocols import Neighborhood, Search


@part
class Anywhere(Neighborhood):
    """Every solution is a neighbour, so a random one is a restart."""

    rewrites = True

    def perturb(self, solution: Any, search: Search) -> None:
        solution.randomize(search.random)
        solution.reload()
