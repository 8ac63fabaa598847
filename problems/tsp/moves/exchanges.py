"""2-opt, Or-opt and 3-opt over candidate lists.

A move lists cities in the notation of Lin and Kernighan: it removes (t1, t2), adds (t2, t3), removes
(t3, t4), and so on round to t1. Its site is t2, and t3 is one of t2's candidates.
"""

import math

from ....template import NO_ATTRIBUTE, Neighborhood, Random, Setup, Visitor, at_least, part, state
from ....template.toolkit import require_kind
from ..candidates.lists import Candidates, Quadrant
from ..doubling import require_undirected
from ..solution.candidate_lists import CandidateLists
from ..solution.tour import Tour
from ..solution.two_level import BACKWARD, FORWARD

Four = tuple[int, int, int, int]
Six = tuple[int, int, int, int, int, int]
Attributes = tuple[tuple[int, ...], tuple[int, ...]]

_NO_MOVE = (0, 0, 0, 0, 0, 0)


@part
class OverCandidates(Neighborhood[Tour]):
    candidates: Candidates = Quadrant()
    near: CandidateLists = state()

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()  # type: ignore[misc]
        require_kind(f"{type(self).__name__}'s candidates", self.candidates, Candidates)

    def prepare(self, setup: Setup[Tour]) -> None:
        super().prepare(setup)
        self.near, self.candidates = self.candidates.lists(setup), None  # type: ignore[assignment]
        if self.offers("scan"):
            setup.solution.will_scan(self.near)

    def most_changes(self, sites: int) -> int:
        return 3

    def random_candidate(self, city: int, random: Random) -> int:
        width = self.near.cities.shape[1]
        return int(self.near.cities[city, random.below(width)]) if width else city


def _is_hopeless(gain: float, visitor: Visitor) -> bool:
    """The gain criterion: a move within the bound passes it from at least one of its sites."""
    return gain < -max(visitor.bound, 0.0)


@part
class TwoOpt(OverCandidates):
    """Replaces two edges.

    `candidates` chooses the cities that each city may be joined to.
    """

    blank_move = (0, 0, 0, 0)

    def prepare(self, setup: Setup[Tour]) -> None:
        require_undirected(self, setup.solution.fixed, "OrOpt or ThreeOpt")
        super().prepare(setup)

    def sample(self, tour: Tour, random: Random) -> Four:
        draw = random.below(2 * len(tour.values))
        t2, direction = draw >> 1, draw & 1
        t3 = self.random_candidate(t2, random)
        return tour.step(t2, direction), t2, t3, tour.step(t3, direction)

    def sample_at(self, tour: Tour, t2: int, random: Random) -> Four:
        direction, t3 = random.below(2), self.random_candidate(t2, random)
        return tour.step(t2, direction), t2, t3, tour.step(t3, direction)

    def delta(self, tour: Tour, move: Four) -> float:
        t1, t2, t3, t4 = move
        if t3 == t1 or t4 == t2:
            return math.inf
        return tour.distance(t4, t1) - tour.saving(t3, t4) - (tour.saving(t1, t2) - tour.distance(t2, t3))

    def apply(self, tour: Tour, move: Four) -> None:
        tour.exchange(*move)

    def scan(self, tour: Tour, t2: int, visitor: Visitor) -> bool:
        for direction in (FORWARD, BACKWARD):
            t1 = tour.step(t2, direction)
            saving, near = tour.saving(t1, t2), tour.ranked(self.near)
            for rank in range(near.cities.shape[1]):
                t3, gain = int(near.cities[t2, rank]), saving - near.distances[t2, rank]
                if _is_hopeless(gain, visitor):
                    break
                t4 = tour.step(t3, direction)
                if t3 != t1 and t4 != t2:
                    delta = tour.distance(t4, t1) - tour.saving(t3, t4) - gain
                    if visitor.offer((t1, t2, t3, t4), delta):
                        return True
        return False

    def attributes(self, tour: Tour, move: Four) -> Attributes:
        t1, t2, t3, t4 = move
        return (tour.edge(t1, t2), tour.edge(t3, t4)), (tour.edge(t2, t3), tour.edge(t4, t1))


@part
class _ThreeEdges(OverCandidates):
    blank_move = _NO_MOVE

    def delta(self, tour: Tour, move: Six) -> float:
        return math.inf if move[0] == move[1] else delta_of_three(tour, move)

    def apply(self, tour: Tour, move: Six) -> None:
        tour.exchange_three(*move)

    def attributes(self, tour: Tour, move: Six) -> Attributes:
        t1, t2, t3, t4, t5, t6 = move
        dropped = tour.edge(t1, t2), tour.edge(t3, t4), tour.edge(t5, t6)
        added = tour.edge(t2, t3), tour.edge(t4, t5), tour.edge(t6, t1)
        if t5 == t1 and t6 == t4:  # a 2-opt move
            return (dropped[0], dropped[1], NO_ATTRIBUTE), (added[0], added[1], NO_ATTRIBUTE)
        return _without(dropped, added), _without(added, dropped)


def delta_of_three(tour: Tour, move: Six) -> float:
    t1, t2, t3, t4, t5, t6 = move
    added = tour.distance(t2, t3) + tour.distance(t4, t5) + tour.distance(t6, t1)
    if added == math.inf:  # a 2-opt move counts its new edge as removed too
        return added
    return added - tour.saving(t1, t2) - tour.saving(t3, t4) - tour.saving(t5, t6)


def _without(edges: tuple[int, int, int], others: tuple[int, int, int]) -> tuple[int, int, int]:
    a, b, c = edges
    return (
        NO_ATTRIBUTE if a in others else a,
        NO_ATTRIBUTE if b in others else b,
        NO_ATTRIBUTE if c in others else c,
    )


@part
class OrOpt(_ThreeEdges):
    """Moves a stretch of up to `max_size` cities, from t2 to t5, to between t3 and t4, either way round.

    `candidates` chooses the cities that each city may be joined to.
    """

    max_size: int = at_least(1, default=3, kw_only=True)

    def sample(self, tour: Tour, random: Random) -> Six:
        t2, direction = random.below(len(tour.values)), random.below(2)
        t5, length = t2, 1 + random.below(min(self.max_size, len(tour.values)))
        for _ in range(length - 1):
            t5 = tour.step(t5, direction)
        t3 = self.random_candidate(t2, random)
        return self._move(tour, t2, t5, direction, t3, tour.step(t3, random.below(2)))

    def scan(self, tour: Tour, t2: int, visitor: Visitor) -> bool:
        for direction in (FORWARD, BACKWARD):
            t5 = t2
            for _ in range(min(self.max_size, len(tour.values))):
                for t3 in self.near.cities[t2]:
                    for side in (FORWARD, BACKWARD):
                        move = self._move(tour, t2, t5, direction, int(t3), tour.step(int(t3), side))
                        if move[0] != move[1] and visitor.offer(move, self.delta(tour, move)):
                            return True
                t5 = tour.step(t5, direction)
        return False

    def _move(self, tour: Tour, t2: int, t5: int, direction: int, t3: int, t4: int) -> Six:
        t1, length = tour.step(t2, direction ^ 1), tour.steps(t2, t5, direction) + 1
        is_outside = min(tour.steps(t2, t3, direction), tour.steps(t2, t4, direction)) >= length
        if is_outside and t3 != t1 and length < len(tour.values) - 2:
            return t1, t2, t3, t4, t5, tour.step(t5, direction)
        return _NO_MOVE


@part
class ThreeOpt(_ThreeEdges):
    """Replaces two or three edges. t5 is one of t4's candidates; a 2-opt move has t5 = t1 and t6 = t4.

    `candidates` chooses the cities that each city may be joined to.
    """

    def sample(self, tour: Tour, random: Random) -> Six:
        t2, direction = random.below(len(tour.values)), random.below(2)
        t1, t3 = tour.step(t2, direction ^ 1), self.random_candidate(t2, random)
        if tour.has_edge(t2, t3):
            return _NO_MOVE
        t4 = tour.step(t3, random.below(2))
        if random.below(self.near.cities.shape[1] + 1) == 0:
            return (t1, t2, t3, t4, t1, t4) if tour.step(t4, direction) == t3 else _NO_MOVE
        t5 = self.random_candidate(t4, random)
        t6 = tour.step(t5, random.below(2))
        return (t1, t2, t3, t4, t5, t6) if _closes(tour, (t1, t2, t3, t4, t5, t6), direction) else _NO_MOVE

    def scan(self, tour: Tour, t2: int, visitor: Visitor) -> bool:
        for direction in (BACKWARD, FORWARD):
            t1 = tour.step(t2, direction ^ 1)
            saving, near = tour.saving(t1, t2), tour.ranked(self.near)
            for rank in range(near.cities.shape[1]):
                t3, gain = int(near.cities[t2, rank]), saving - near.distances[t2, rank]
                if _is_hopeless(gain, visitor):
                    break
                for side in (direction ^ 1, direction):
                    start = t1, t2, t3, tour.step(t3, side)
                    if not tour.has_edge(t2, t3) and self._finish(tour, start, direction, gain, visitor):
                        return True
        return False

    def _finish(self, tour: Tour, start: Four, direction: int, gain: float, visitor: Visitor) -> bool:
        t1, t2, t3, t4 = start
        gain, near = gain + tour.saving(t3, t4), tour.ranked(self.near)
        if tour.step(t4, direction) == t3 and visitor.offer(
            (t1, t2, t3, t4, t1, t4), tour.distance(t4, t1) - gain
        ):
            return True
        for rank in range(near.cities.shape[1]):
            t5, further = int(near.cities[t4, rank]), gain - near.distances[t4, rank]
            if _is_hopeless(further, visitor):
                break
            for side in (FORWARD, BACKWARD):
                t6 = tour.step(t5, side)
                move = t1, t2, t3, t4, t5, t6
                if _closes(tour, move, direction):
                    delta = tour.distance(t6, t1) - tour.saving(t5, t6) - further
                    if visitor.offer(move, delta):
                        return True
        return False


def _closes(tour: Tour, move: Six, direction: int) -> bool:
    """Whether t5 and t6 complete a tour. `direction` leads from t1 to t2."""
    t1, t2, t3, t4, t5, t6 = move
    if t5 == t1 or t6 == t1 or tour.has_edge(t4, t5):
        return False
    is_inside = tour.between(t2, t5, t3, direction)
    if tour.step(t4, direction) == t3:
        return tour.step(t5, direction if is_inside else direction ^ 1) == t6
    return is_inside  # (t2, t3) has closed a cycle, which (t5, t6) must open
