"""Path relinking between tours."""

import math

from ....template import Relinking, part
from ..moves.exchanges import Six, delta_of_three
from ..solution.tour import Tour
from ..solution.two_level import BACKWARD, FORWARD


@part
class EdgeRelinking(Relinking[Tour]):
    """Path relinking whose steps each bring in an edge of the guide, and remove none that the guide has.

    A step is a 2-opt move, or where none can do that, it moves a stretch which both tours have. `breadth` and
    `margin` are as in `Relinking`.
    """

    def differs(self, tour: Tour, guide: Tour, city: int) -> bool:
        return not tour.has_edge(city, guide.next(city))

    def step_delta(self, tour: Tour, guide: Tour, city: int) -> float:
        return delta_of_three(tour, _exchange(tour, guide, city))

    def step(self, tour: Tour, guide: Tour, city: int) -> int:
        t1, t2, t3, t4, t5, t6 = _exchange(tour, guide, city)
        tour.exchange_three(t1, t2, t3, t4, t5, t6)
        return 1 + int(guide.has_edge(t4, t5)) + int(t5 != t1 and guide.has_edge(t6, t1))


def _exchange(tour: Tour, guide: Tour, t2: int) -> Six:
    """The move that joins t2 to its successor in the guide, in the notation of `ThreeOpt`."""
    t3, best, least = guide.next(t2), (0, 0, 0, 0, 0, 0), math.inf
    for direction in (FORWARD, BACKWARD):
        t1, t4 = tour.step(t2, direction), tour.step(t3, direction)
        if not guide.has_edge(t1, t2) and not guide.has_edge(t3, t4):
            delta = tour.distance(t4, t1) - tour.distance(t1, t2) - tour.distance(t3, t4)
            if delta < least:
                best, least = (t1, t2, t3, t4, t1, t4), delta
    if least < math.inf:
        return best
    direction, t5 = FORWARD if guide.has_edge(t2, tour.next(t2)) else BACKWARD, t2
    while guide.has_edge(t5, tour.step(t5, direction)):
        t5 = tour.step(t5, direction)
    return tour.step(t2, direction ^ 1), t2, t3, tour.step(t3, direction), t5, tour.step(t5, direction)
