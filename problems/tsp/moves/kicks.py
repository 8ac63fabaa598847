"""Large random changes of a tour, to leave a local minimum."""

import math

import attrs

from ....template import Random, at_least, part
from ..solution.tour import Tour
from ..solution.two_level import FORWARD
from .exchanges import Four, OverCandidates

_ATTEMPTS = 16  # to find a city that was not drawn before


def _cuttable(tour: Tour, city: int) -> int:
    """The city, or the next one if the edge to that is fixed."""
    return tour.next(city) if tour.fixed.holds(city) and tour.fixed.has(city, tour.next(city)) else city


@part
class DoubleBridge(OverCandidates):
    """Cuts the tour after four cities into A B C D, and joins it as A D C B (Martin, Otto and Felten).

    If `local`, each city is the end of a walk of `walk` steps over the candidates from the one before, so
    that the new edges are short. If not, all four are drawn from the whole tour.
    `candidates` chooses the cities that each city may be joined to.
    """

    blank_move = (0, 0, 0, 0)  # the four cities, in the tour's order

    local: bool = attrs.field(default=True, kw_only=True)
    walk: int = at_least(1, default=25, kw_only=True)

    def sample(self, tour: Tour, random: Random) -> Four:
        return self.sample_at(tour, random.below(len(tour.values)), random)

    def sample_at(self, tour: Tour, a: int, random: Random) -> Four:
        a = _cuttable(tour, a)
        b = self._draw(tour, (a, a, a), random)
        c = self._draw(tour, (b, a, a), random)
        d = self._draw(tour, (c, b, a), random)
        b, c = (b, c) if tour.between(a, b, c, FORWARD) else (c, b)
        c, d = (c, d) if tour.between(a, c, d, FORWARD) else (d, c)
        b, c = (b, c) if tour.between(a, b, c, FORWARD) else (c, b)
        return a, b, c, d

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
