"""The Lin-Kernighan neighbourhood: chains of exchanges of any length, found by a guided search."""

import math

import attrs
import numpy as np

from ....template import at_least, kernel, part, state, struct
from ....template.toolkit import whole_number
from ..solution.candidate_lists import CandidateLists
from ..solution.tour import Tour
from ..solution.two_level import BACKWARD, FORWARD
from .chains import Chains, ChainSearch, require_at_most
from .open_path import NOWHERE, OpenPath

_JOINED, _FREED, _PIECE = range(3)


@struct
class _Options:
    """At each depth, the few best ways to go on: join the free end to one city, and free another."""

    breadths: np.ndarray
    steps: np.ndarray
    gains: np.ndarray  # all that was removed less all that was added, best first
    counts: np.ndarray
    tried: np.ndarray
    to_beat: float = state(0.0)  # to get into the list that is being filled

    @classmethod
    def allocate(cls, breadths: np.ndarray) -> "_Options":
        shape, (counts, tried) = (len(breadths), breadths.max()), np.zeros((2, len(breadths)), np.int64)
        return cls(breadths, np.zeros((*shape, 3), np.int64), np.zeros(shape), counts, tried)

    def clear(self, depth: int) -> None:
        self.counts[depth] = self.tried[depth] = 0
        self.to_beat = -math.inf

    def offer(self, depth: int, joined: int, freed: int, piece: int, gain: float) -> None:
        steps, gains, rank = self.steps[depth], self.gains[depth], self.counts[depth]
        if gain <= self.to_beat:
            return
        rank = min(rank, self.breadths[depth] - 1)
        self.counts[depth] = rank + 1
        while rank > 0 and gains[rank - 1] < gain:
            gains[rank] = gains[rank - 1]
            for column in range(3):
                steps[rank, column] = steps[rank - 1, column]
            rank -= 1
        steps[rank, _JOINED], steps[rank, _FREED], steps[rank, _PIECE], gains[rank] = (
            joined,
            freed,
            piece,
            gain,
        )
        if self.counts[depth] == self.breadths[depth]:
            self.to_beat = gains[self.counts[depth] - 1]


@struct
class _ChainSearch:
    """Finds the best improving chain along the first branch that has one."""

    near: CandidateLists
    path: OpenPath
    options: _Options
    chain: np.ndarray  # t1, t2, t3, ...
    tolerance: float
    has_alternates: bool

    gain: float = state(0.0)  # of the best chain, once it is closed
    depth: int = state(0)  # of the best chain, in exchanges; 0 for none
    cycle_depths: int = state(0)  # for how many exchanges the path leaves out a cycle
    searches: int = state(0)

    @kernel
    def search(self, tour: Tour, t1: int, t2: int) -> float:
        """The delta of the chain that begins by removing (t1, t2), or inf if none improves the tour."""
        self.searches += 1
        self.gain, self.depth, self.chain[0], self.chain[1] = self.tolerance, 0, t1, t2
        self.path.begin(tour, t1, t2, FORWARD if tour.next(t1) == t2 else BACKWARD)
        for is_alternate in range(2 if self.has_alternates else 1):
            self._list_first_steps(tour, t1, t2, is_alternate)
            self._backtrack(tour, is_alternate)
            if self.depth:
                return -self.gain
        return math.inf

    def _backtrack(self, tour: Tour, is_alternate: int) -> None:
        options, near, depth = self.options, tour.ranked(self.near), 0
        while depth >= 0:
            rank = options.tried[depth]
            if rank == options.counts[depth]:
                if self.depth:
                    return
                depth -= 1
                continue
            options.tried[depth] += 1
            step, gain = options.steps[depth, rank], options.gains[depth, rank]
            joined, freed, piece = int(step[_JOINED]), int(step[_FREED]), int(step[_PIECE])
            self.chain[2 * depth + 2], self.chain[2 * depth + 3] = joined, freed
            if depth == 0:
                self.cycle_depths = is_alternate
            elif depth == 1 and is_alternate:
                self.cycle_depths = 1 if piece == NOWHERE else 2
            closed = gain - tour.distance(freed, self.chain[0]) - near.surcharge(freed, self.chain[0])
            if closed > self.gain and depth >= self.cycle_depths:
                self.gain, self.depth = closed, depth + 1
            options.clear(depth + 1)
            if depth + 2 < len(options.counts) and gain - near.distances[freed, 0] > self.gain:
                self._advance(tour, depth, joined, freed, piece)
                self._list_steps(tour, depth + 1, freed, gain)
            depth += 1

    def _saving(self, tour: Tour, a: int, b: int) -> float:
        return tour.saving(a, b) + tour.ranked(self.near).surcharge(a, b)

    def _advance(self, tour: Tour, depth: int, joined: int, freed: int, piece: int) -> None:
        if piece != NOWHERE:
            self.path.turn(tour, depth, piece, joined, freed)
        elif depth == 0:
            self.path.split_off_cycle(tour, joined, freed)
        else:
            self.path.take_in_cycle(tour, depth, joined, freed)

    def _list_first_steps(self, tour: Tour, t1: int, t2: int, is_alternate: int) -> None:
        self.options.clear(0)
        saving, near = self._saving(tour, t1, t2), tour.ranked(self.near)
        for rank in range(near.cities.shape[1]):
            t3, gain = int(near.cities[t2, rank]), saving - near.distances[t2, rank]
            if gain <= self.gain:
                break
            t4 = tour.step(t3, self.path.direction ^ 1 ^ is_alternate)
            if not tour.has_edge(t2, t3):
                self.options.offer(
                    0, t3, t4, NOWHERE if is_alternate else 0, gain + self._saving(tour, t3, t4)
                )

    def _list_steps(self, tour: Tour, depth: int, end: int, so_far: float) -> None:
        path, near = self.path, tour.ranked(self.near)
        for rank in range(near.cities.shape[1]):
            joined, gain = int(near.cities[end, rank]), so_far - near.distances[end, rank]
            if gain <= self.gain:  # the gain criterion
                break
            left, right = tour.sequence.ends_at(joined)
            surcharge = max(near.surcharge(joined, left), near.surcharge(joined, right))
            if gain + tour.longest[joined] + surcharge <= self.options.to_beat:
                continue
            if tour.has_edge(end, joined) or joined == self.chain[0]:  # no removed edge comes back
                continue
            piece = path.find(depth, path.place(tour, joined))
            if piece == NOWHERE:
                for side in range(2):
                    if joined != (path.t3 if side == path.direction else path.t2):
                        freed = tour.step(joined, side)
                        self.options.offer(
                            depth, joined, freed, piece, gain + self._saving(tour, joined, freed)
                        )
            elif depth != 2 or self.cycle_depths != 2:  # the third step must take in the cycle
                freed = path.before(tour, depth, piece, joined)
                if freed != NOWHERE:
                    self.options.offer(depth, joined, freed, piece, gain + self._saving(tour, joined, freed))

    @kernel
    def make(self, tour: Tour) -> None:
        """Apply the chain that the last search found."""
        t, done = self.chain, 0
        if self.depth and self.cycle_depths == 1:
            tour.exchange_three(t[0], t[1], t[2], t[3], t[4], t[5])
            done = 2
        elif self.depth and self.cycle_depths == 2:
            tour.exchange(t[2], t[3], t[4], t[5])
            tour.exchange_three(t[0], t[1], t[2], t[5], t[6], t[7])
            done = 3
        for depth in range(done, self.depth):
            tour.exchange(t[0], t[2 * depth + 1], t[2 * depth + 2], t[2 * depth + 3])


def _as_breadth(value: object) -> tuple[int, ...]:
    items = value if isinstance(value, tuple | list) else (value,)
    return tuple(whole_number("LinKernighan's breadth", item, least=1) for item in items)


@part
class LinKernighan(Chains):
    """For each edge, the improving chain of exchanges that the search of Lin and Kernighan finds from it.

    `breadth` is the number of alternatives tried at the first few steps, and later steps try one. A chain
    has at most `depth` steps. With `alternates`, the first step may also split the tour in two, which the
    second or the third repairs.
    `candidates` chooses the cities that each city may be joined to. With `new_edges`, a woken city starts
    chains only from the edges that it has got since it fell asleep.
    """

    breadth: tuple[int, ...] = attrs.field(default=(3, 2), converter=_as_breadth, kw_only=True)
    depth: int = at_least(1, default=12, kw_only=True)
    alternates: bool = attrs.field(default=True, kw_only=True)

    def __attrs_post_init__(self) -> None:
        Chains.__attrs_post_init__(self)
        require_at_most("LinKernighan's depth", self.depth)

    def new_search(self, near: CandidateLists, tolerance: float) -> ChainSearch:
        widest = 2 * near.cities.shape[1] + 1
        breadths = np.array([min(count, widest) for count in self.breadth + (1,) * (self.depth + 1)])
        options, self.breadth = _Options.allocate(breadths[: self.depth + 1]), ()
        chain, path = np.zeros(2 * self.depth + 2, np.int64), OpenPath.allocate(self.depth)
        return _ChainSearch(near, path, options, chain, tolerance, self.alternates)

    def most_changes(self, sites: int) -> int:
        return self.depth + 1
