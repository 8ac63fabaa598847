"""Ruin and recreate for tours (Schrimpf, Schneider, Stamm-Wilbrandt and Dueck)."""

import math

import numpy as np

from ....template import Search, Setup, at_least, kernel, part, state
from ..doubling import require_undirected
from ..solution.tour import Tour
from ..solution.two_level import BACKWARD, FORWARD
from .exchanges import OverCandidates

CHANGES_PER_CITY = 3


@part
class Reinsert(OverCandidates):
    """Takes out up to `max_size` cities round a random one, and puts each back where it adds the least.

    A city that is out is only marked, and skipped when places are compared, so the tour stays whole.
    `candidates` chooses the cities that each city may be joined to.
    """

    max_size: int = at_least(1, default=20, kw_only=True)
    taken: np.ndarray = state()
    is_out: np.ndarray = state()

    def prepare(self, setup: Setup) -> None:
        require_undirected(self, setup.solution.fixed, "Rebuild(OrOpt())")
        super().prepare(setup)
        size = len(setup.solution.values)
        self.taken, self.is_out = (
            np.zeros(max(0, min(self.max_size, size - 3)), np.int64),
            np.zeros(size, np.bool_),
        )

    def most_changes(self, sites: int) -> int:
        return CHANGES_PER_CITY * len(self.taken)

    @kernel
    def perturb(self, tour: Tour, search: Search) -> None:
        wanted = min(1 + search.random.below(len(self.taken)), len(self.taken))
        taken = self.taken[: self._ruin(tour, search.random.below(len(tour.values)), wanted)]
        search.random.shuffle(taken)
        for city in taken:
            self._put_back(tour, int(city))

    def _ruin(self, tour: Tour, center: int, wanted: int) -> int:
        """Spread from the centre over the candidates. Returns how many cities were taken."""
        count, expanded = self._take(tour, center, 0, wanted), 0
        while expanded < count < wanted:
            for city in self.near.cities[self.taken[expanded]]:
                count = self._take(tour, int(city), count, wanted)
            expanded += 1
        return count

    def _take(self, tour: Tour, city: int, count: int, wanted: int) -> int:
        if count == wanted or self.is_out[city] or detour(tour, city) == -math.inf:
            return count
        self.taken[count], self.is_out[city] = city, True
        return count + 1

    def _put_back(self, tour: Tour, city: int) -> None:
        anchor, direction = beyond(tour, self.is_out, city, BACKWARD), FORWARD
        least = insertion(tour, city, anchor, beyond(tour, self.is_out, anchor, direction))
        for candidate in self.near.cities[city]:
            for side in range(0 if self.is_out[candidate] else 2):
                added = insertion(tour, city, int(candidate), beyond(tour, self.is_out, int(candidate), side))
                if added < least:
                    least, anchor, direction = added, int(candidate), side
        self.is_out[city] = False
        relocate(tour, city, anchor, direction)


def beyond(tour: Tour, is_out: np.ndarray, city: int, direction: int) -> int:
    """The next city in this direction that is not out."""
    city = tour.step(city, direction)
    while is_out[city]:
        city = tour.step(city, direction)
    return city


def insertion(tour: Tour, city: int, a: int, b: int) -> float:
    """What visiting a city between two others adds; inf if their edge is fixed."""
    return tour.distance(a, city) + tour.distance(city, b) - tour.saving(a, b)


def detour(tour: Tour, city: int) -> float:
    """What skipping a city saves; -inf if it has a fixed edge."""
    before, after = tour.previous(city), tour.next(city)
    return tour.saving(before, city) + tour.saving(city, after) - tour.distance(before, after)


def relocate(tour: Tour, city: int, anchor: int, direction: int) -> None:
    """Let a city follow the anchor in this direction, and keep the cost right."""
    follower = tour.step(anchor, direction)
    if follower != city:
        side = FORWARD if tour.next(city) != anchor else BACKWARD
        tour.cost += insertion(tour, city, anchor, follower) - detour(tour, city)
        tour.exchange_three(tour.step(city, side), city, anchor, follower, city, tour.step(city, side ^ 1))
