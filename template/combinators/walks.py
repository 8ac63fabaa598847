"""Neighbours that are several moves away."""

import math

import numpy as np

from ..parts import at_least, part, state, struct
from ..protocols import Move, Neighborhood, Search, Setup, Solution, require_offer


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


@struct
class _Picker:
    """A visitor that keeps a random move, or else the best improving one."""

    search: Search
    move: Move = state(init=True)
    delta: float = state(0.0)
    bound: float = state(0.0)  # inf for a random move
    seen: int = state(0)

    def offer(self, move: Move, delta: float) -> bool:
        self.search.count_evaluations(1)
        if delta < self.bound:
            self.seen += 1
            if self.bound < math.inf:
                self.move, self.delta, self.bound = move, delta, delta
            elif self.search.random.below(self.seen) == 0:
                self.move, self.delta = move, delta
        return self.search.is_over()


@part
class Rebuild(Neighborhood):
    """Ruin and recreate: a random move at each of up to `max_size` sites, then the best move at each.

    Args:
        neighborhood: The moves, which must offer a scan.
    """

    neighborhood: Neighborhood
    max_size: int = at_least(1, default=6, kw_only=True)
    sites: np.ndarray = state()
    picker: _Picker = state()

    def __attrs_post_init__(self) -> None:
        require_offer(self, self.neighborhood, "scan")

    def prepare(self, setup: Setup) -> None:
        self.sites = np.zeros(min(self.max_size, len(setup.solution.values)), np.int64)
        self.picker = _Picker(setup.search, self.neighborhood.blank_move)

    def most_changes(self, sites: int) -> int:
        return 2 * len(self.sites) * self.neighborhood.most_changes(sites)

    def perturb(self, solution: Solution, search: Search) -> None:
        solution.settle_cost()
        sites = self.sites[: 1 + search.random.below(len(self.sites))]
        for index in range(len(sites)):
            sites[index] = search.random.below(len(solution.values))
        for bound in (math.inf, -search.tolerance):
            for site in sites:
                self.picker.bound, self.picker.seen = bound, 0
                self.neighborhood.scan(solution, int(site), self.picker)
                if self.picker.seen:
                    self.neighborhood.apply(solution, self.picker.move)
                    solution.add_to_cost(self.picker.delta)
