"""Greedy and regret insertion of the cities that a ruin has removed (Ropke and Pisinger)."""

import math

import numpy as np

from ....template import Recreate, Search, Setup, part, scratch
from ....template.toolkit import Removed
from ..doubling import require_undirected
from ..solution.fixed import NOBODY
from ..solution.tour import Tour
from ..solution.two_level import BACKWARD, FORWARD
from .exchanges import OverCandidates
from .reinsert import CHANGES_PER_CITY, beyond, insertion, relocate

_FEWEST_LEFT = 3  # so that a pair of cities names one gap


@part
class Insertion(OverCandidates, Recreate[Tour]):
    """Puts each removed city into the gap where it adds the least, in the `order` of `Recreate`.

    A gap is an edge of the tour as it is without the cities that are out. It tries the city's own gap and
    those beside its `candidates`, and in an order that compares cities, also each new gap. A city with a
    fixed edge stays where it is.
    """

    gaps: np.ndarray = scratch()  # the ends of each removed city's best and second best, or NOBODY
    prices: np.ndarray = scratch()  # what it would add in them

    def prepare(self, setup: Setup[Tour]) -> None:
        require_undirected(self, setup.solution.fixed, "RecreateByMoves")
        super().prepare(setup)
        size = len(setup.solution.values)
        self.gaps, self.prices = np.zeros((size, 2, 2), np.int32), np.zeros((size, 2))

    def most_changes(self, sites: int) -> int:
        return CHANGES_PER_CITY * self.room

    def take_out(self, tour: Tour, removed: Removed, search: Search) -> None:
        for index in range(removed.count - 1, -1, -1):
            city = int(removed.sites[index])
            self.gaps[city, 0, 0] = NOBODY
            if tour.fixed.holds(city) or len(tour.values) - removed.count < _FEWEST_LEFT:
                removed.release(index)

    def appraise(self, tour: Tour, removed: Removed, city: int) -> tuple[float, float]:
        is_out = removed.is_out
        if self.gaps[city, 0, 0] == NOBODY:
            a, b = beyond(tour, is_out, city, BACKWARD), beyond(tour, is_out, city, FORWARD)
            self._keep(city, 0, a, b, insertion(tour, city, a, b))
            self._keep(city, 1, NOBODY, NOBODY, math.inf)
            for other in self.near.cities[city]:
                if not is_out[other]:
                    self._try(tour, city, int(other), beyond(tour, is_out, int(other), FORWARD))
                    self._try(tour, city, int(other), beyond(tour, is_out, int(other), BACKWARD))
        return self.prices[city, 0], self.prices[city, 1]

    def put_back(self, tour: Tour, removed: Removed, city: int) -> None:
        self.appraise(tour, removed, city)
        a, b, is_out = int(self.gaps[city, 0, 0]), int(self.gaps[city, 0, 1]), removed.is_out
        if not self._is(city, 0, beyond(tour, is_out, city, BACKWARD), beyond(tour, is_out, city, FORWARD)):
            relocate(tour, city, a, FORWARD if beyond(tour, is_out, a, FORWARD) == b else BACKWARD)
        for other in removed.sites[: removed.count if self.compares else 0]:
            if self._is(other, 0, a, b) or (self.by_regret and self._is(other, 1, a, b)):
                self.gaps[other, 0, 0] = NOBODY
            else:
                self._try(tour, int(other), a, city)
                self._try(tour, int(other), city, b)

    def _try(self, tour: Tour, city: int, a: int, b: int) -> None:
        price, gaps = insertion(tour, city, a, b), self.gaps
        if price < self.prices[city, int(self.by_regret)] and not self._is(city, 0, a, b):
            is_best = price < self.prices[city, 0]
            if is_best:
                self._keep(city, 1, gaps[city, 0, 0], gaps[city, 0, 1], self.prices[city, 0])
            self._keep(city, 0 if is_best else 1, a, b, price)

    def _keep(self, city: int, rank: int, a: int, b: int, price: float) -> None:
        self.gaps[city, rank, 0], self.gaps[city, rank, 1] = min(a, b), max(a, b)
        self.prices[city, rank] = price

    def _is(self, city: int, rank: int, a: int, b: int) -> bool:
        return self.gaps[city, rank, 0] == min(a, b) and self.gaps[city, rank, 1] == max(a, b)
