"""Large random changes of a tour, to leave a local minimum."""

import math

import attrs
import numpy as np

from ....template import Neighborhood, Random, Setup, at_least, part, scratch
from ..solution.tour import Tour
from ..solution.two_level import FORWARD
from .exchanges import Four, OverCandidates

_ATTEMPTS = 16  # to find a city that was not drawn before
_SAMPLE = 600  # edges among which a long one is sought
_REGION = 6000  # cities at which the other three are sought


def _cuttable(tour: Tour, city: int) -> int:
    """The city, or the next one if the edge to that is fixed."""
    return tour.next(city) if tour.fixed.holds(city) and tour.fixed.has(city, tour.next(city)) else city


@part
class _Bridge(Neighborhood[Tour]):
    blank_move = (0, 0, 0, 0)  # the four cities, in the tour's order

    def _in_order(self, tour: Tour, a: int, b: int, c: int, d: int) -> Four:
        b, c = (b, c) if tour.between(a, b, c, FORWARD) else (c, b)
        c, d = (c, d) if tour.between(a, c, d, FORWARD) else (d, c)
        b, c = (b, c) if tour.between(a, b, c, FORWARD) else (c, b)
        return a, b, c, d

    def delta(self, tour: Tour, move: Four) -> float:
        a, b, c, d = move
        if a == b or b == c or c == d:
            return math.inf
        change = 0.0
        for city, opposite in ((a, c), (b, d), (c, a), (d, b)):
            change += tour.distance(city, tour.next(opposite)) - tour.saving(city, tour.next(city))
        return change

    def apply(self, tour: Tour, move: Four) -> None:
        a, b, c, d = move
        after_a, after_b, after_c, after_d = tour.next(a), tour.next(b), tour.next(c), tour.next(d)
        tour.exchange(a, after_a, after_c, c)
        tour.exchange(after_b, b, after_d, d)
        tour.exchange(a, c, after_a, after_c)

    def most_changes(self, sites: int) -> int:
        return 3


@part
class DoubleBridge(OverCandidates, _Bridge):
    """Cuts the tour after four cities into A B C D, and joins it as A D C B (Martin, Otto and Felten).

    If `local`, each city is the end of a walk of `walk` steps over the candidates from the one before, so
    that the new edges are short. If not, all four are drawn from the whole tour.
    `candidates` chooses the cities that each city may be joined to.
    """

    local: bool = attrs.field(default=True, kw_only=True)
    walk: int = at_least(1, default=25, kw_only=True)

    def sample(self, tour: Tour, random: Random) -> Four:
        return self.sample_at(tour, random.below(len(tour.values)), random)

    def sample_at(self, tour: Tour, a: int, random: Random) -> Four:
        a = _cuttable(tour, a)
        b = self._draw(tour, (a, a, a), random)
        c = self._draw(tour, (b, a, a), random)
        d = self._draw(tour, (c, b, a), random)
        return self._in_order(tour, a, b, c, d)

    def _draw(self, tour: Tour, taken: tuple[int, int, int], random: Random) -> int:
        city = taken[0]
        for _ in range(self.walk if self.local else 0):
            city = self.random_candidate(city, random)
        for attempt in range(2 * _ATTEMPTS):
            city = _cuttable(tour, city)
            if city not in taken:
                break
            is_near = self.local and attempt < _ATTEMPTS
            city = self.random_candidate(city, random) if is_near else random.below(len(tour.values))
        return city


@part
class LongBridge(_Bridge):
    """A double bridge that cuts long edges, such as those between clusters of cities.

    Each edge is drawn with a chance in proportion to its length squared, and the later ones near the first.
    If the first is not `least` times as long as the mean, there is no move. The later ones are among 6,000
    cities with consecutive numbers, which `renumber=True` makes a region.
    """

    least: float = at_least(0, default=3.0, kw_only=True)
    totals: np.ndarray = scratch()  # of the chances up to each city

    def prepare(self, setup: Setup[Tour]) -> None:
        self.totals = np.zeros(min(setup.problem.size, _REGION))

    def sample(self, tour: Tour, random: Random) -> Four:
        a = b = c = d = self._draw_first(tour, random)
        if a < 0:
            return 0, 0, 0, 0
        first = min(max(a - len(self.totals) // 2, 0), len(tour.values) - len(self.totals))
        scale, total = self._length(tour, a), 0.0
        for index in range(len(self.totals)):
            length, gap = self._length(tour, first + index), tour.distance(a, first + index)
            root = length / scale / (1 + (gap / scale) * (gap / scale))
            self.totals[index] = total = total + root * root
        for _ in range(_ATTEMPTS):
            city = first + self._spin(len(self.totals), random) if b == a else a
            if city not in (a, b, c, d):
                b, c, d = c, d, city
        return self._in_order(tour, a, b, c, d)

    def _draw_first(self, tour: Tour, random: Random) -> int:
        """The city before a long edge, or -1. It looks at a sample of the cities."""
        stride = 1 + len(tour.values) // _SAMPLE
        first, count, lengths, squares = random.below(stride), len(tour.values) // stride, 0.0, 0.0
        for index in range(count):
            length = self._length(tour, first + stride * index)
            lengths, squares = lengths + length, squares + length * length
            self.totals[index] = squares
        city = first + stride * self._spin(count, random)
        return city if self._length(tour, city) * count > self.least * lengths else -1

    def _length(self, tour: Tour, city: int) -> float:
        """Of the edge to the next city, or 0 if that is fixed."""
        return max(tour.saving(city, tour.next(city)), 0.0)

    def _spin(self, count: int, random: Random) -> int:
        low, high = 0, count - 1
        spin = random.uniform() * self.totals[high]
        while low < high:
            middle = (low + high) >> 1
            low, high = (low, middle) if spin < self.totals[middle] else (middle + 1, high)
        return low
