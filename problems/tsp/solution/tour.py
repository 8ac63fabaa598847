"""A tour during a run, and the exchanges that all its neighbourhoods are made of."""

import math
from typing import Self

import numpy as np

from ....template import kernel, state, struct
from ...spaces.orderings import Ordering
from ..metrics import Metric
from .candidate_lists import CandidateLists
from .fixed import NOBODY, FixedEdges
from .two_level import BACKWARD, FORWARD, TwoLevelList

ASLEEP = -2


@struct
class Tour(Ordering):
    """Its sites are the cities. A direction is FORWARD or BACKWARD, and `direction ^ 1` is the other one."""

    metric: Metric
    fixed: FixedEdges
    scratch: np.ndarray
    sequence: TwoLevelList = state(init=True)
    # These two are empty unless a neighbourhood asks for them.
    rested: np.ndarray = state(init=True)  # a woken city's neighbours when it fell asleep, ASLEEP or NOBODY
    longest: np.ndarray = state(init=True)  # the longer of each city's edges

    def evaluate(self) -> float:
        length = 0.0
        for city in range(len(self.values) if len(self.values) > 1 else 0):
            length += self.distance(city, self.next(city))
        return length

    def refresh(self) -> None:
        self.fixed.impose(self.values, self.scratch)
        self.sequence.load(self.values)
        for city in range(len(self.rested)):
            self.rested[city, 0] = NOBODY
        for city in range(len(self.longest)):
            self.measure(city)

    def measure(self, city: int) -> None:
        if len(self.longest):
            left, right = self.sequence.ends_at(city)
            self.longest[city] = max(self.distance(city, left), self.distance(city, right))

    def publish(self) -> None:
        self.sequence.store(self.values)

    def distance_to(self, other: Self) -> int:
        """The edges that the other tour lacks."""
        count = 0
        for city in range(len(self.values)):
            count += int(not other.has_edge(city, self.next(city)))
        return count

    def revert(self, first: int, last: int, _: int) -> None:
        self.reverse(last, first)

    def reverse(self, first: int, last: int) -> None:
        self.sequence.reverse(first, last)
        if len(self.longest):
            self.measure_ends(first, last)

    @kernel
    def measure_ends(self, first: int, last: int) -> None:
        for city in (first, last, self.next(first), self.previous(last)):
            self.measure(city)

    def will_scan(self, lists: CandidateLists) -> None:
        """A neighbourhood says that it will ask for these candidate lists. Interpreted."""

    def ranked(self, lists: CandidateLists) -> CandidateLists:
        """The candidate lists in the order of this tour's `distance`."""
        return lists

    def next(self, city: int) -> int:
        return self.sequence.step(city, FORWARD)

    def previous(self, city: int) -> int:
        return self.sequence.step(city, BACKWARD)

    def step(self, city: int, direction: int) -> int:
        return self.sequence.step(city, direction)

    def steps(self, a: int, b: int, direction: int) -> int:
        """How many steps in this direction lead from a to b."""
        gap = self.sequence.position(b) - self.sequence.position(a)
        gap = gap if direction == FORWARD else -gap
        return gap if gap >= 0 else gap + len(self.values)

    def between(self, a: int, b: int, c: int, direction: int) -> bool:
        """Whether b is on the way from a to c, ends included."""
        return self.steps(a, b, direction) <= self.steps(a, c, direction)

    def has_edge(self, a: int, b: int) -> bool:
        return self.sequence.are_adjacent(a, b)

    def edge(self, a: int, b: int) -> int:
        """The edge's number, as a move attribute."""
        return min(a, b) * len(self.values) + max(a, b)

    def distance(self, a: int, b: int) -> float:
        return self.metric.distance(a, b)

    def saving(self, a: int, b: int) -> float:
        """What removing an edge gains. It is -inf for a fixed edge, so no move removes one."""
        return -math.inf if self.fixed.has(a, b) else self.distance(a, b)

    def disturb(self, city: int) -> None:
        """Wake a city whose edges are about to change."""
        self.wake(city)
        if len(self.rested) and self.rested[city, 0] == ASLEEP:
            self.rested[city, 0], self.rested[city, 1] = self.sequence.ends_at(city)

    def is_old_edge(self, city: int, other: int) -> bool:
        """Whether a woken city had this edge already when it fell asleep."""
        return (
            len(self.rested) > 0
            and self.rested[city, 0] >= 0
            and other in (self.rested[city, 0], self.rested[city, 1])
        )

    def stretch(self, t1: int, t2: int, t3: int, t4: int) -> tuple[int, int]:
        """The first and the last city of the stretch that `exchange` reverses."""
        if self.next(t1) != t2:
            t1, t2, t3, t4 = t2, t1, t4, t3
        return (t2, t4) if self.sequence.position(t2) < self.sequence.position(t4) else (t3, t1)

    @kernel
    def exchange(self, t1: int, t2: int, t3: int, t4: int) -> None:
        """Replace (t1, t2) and (t3, t4) by (t2, t3) and (t4, t1). t1 to t2 runs the same way as t4 to t3."""
        if t2 == t4 or t1 == t3:
            return
        if self.has_dont_look_bits():
            for city in (t1, t2, t3, t4):
                self.disturb(city)
        first, last = self.stretch(t1, t2, t3, t4)
        self.reverse(first, last)
        self.record(first, last)

    @kernel
    def exchange_three(self, t1: int, t2: int, t3: int, t4: int, t5: int, t6: int) -> None:
        """Replace (t1, t2), (t3, t4) and (t5, t6) by (t2, t3), (t4, t5) and (t6, t1), if that is a tour."""
        direction = FORWARD if self.next(t1) == t2 else BACKWARD
        if self.step(t4, direction) == t3:
            self.exchange(t1, t2, t3, t4)
            self.exchange(t1, t4, t5, t6)
        elif self.step(t6, direction) == t5:  # both stretches turn round where they are
            self.exchange(t1, t2, t5, t6)
            self.exchange(t2, t5, t4, t3)
        else:  # the two stretches change places
            self.exchange(t1, t2, t4, t3)
            self.exchange(t1, t3, t5, t6)
            self.exchange(t3, t5, t4, t2)
