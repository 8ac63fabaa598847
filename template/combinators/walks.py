"""Neighbours that are several moves away."""

from ..parts import at_least, part, state
from ..protocols import Neighborhood, Search, Setup, Solution, require_offer


@part
class RandomWalk(Neighborhood):
    """The end of `steps` random moves, plus `share` times the number of sites.

    Args:
        neighborhood: The moves to make.
    """

    neighborhood: Neighborhood
    steps: int = at_least(0, default=3, kw_only=True)
    share: float = at_least(0, default=0.0, kw_only=True)
    length: int = state(0)

    def __attrs_post_init__(self) -> None:
        require_offer(self, self.neighborhood, "perturb")

    def prepare(self, setup: Setup) -> None:
        self.length = self.steps + round(self.share * len(setup.solution.values))

    def most_changes(self, sites: int) -> int:
        return self.length * self.neighborhood.most_changes(sites)

    def perturb(self, solution: Solution, search: Search) -> None:
        for _ in range(self.length):
            self.neighborhood.perturb(solution, search)
