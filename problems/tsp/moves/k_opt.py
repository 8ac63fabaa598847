"""Lin-Kernighan whose step is a sequential exchange of up to k edges, as Helsgaun describes it."""

import math

import numpy as np

from ....template import at_least, kernel, part, state, struct
from ..solution.candidate_lists import CandidateLists
from ..solution.tour import Tour
from .chains import Chains, ChainSearch, require_at_most
from .reconnection import Reconnection

_MOST_EDGES = 8  # of a step, whose search grows exponentially with them and cannot be interrupted


@struct
class _StepSearch:
    """Tries every sequential exchange from one edge that keeps to the gain criterion, depth first."""

    near: CandidateLists
    reconnection: Reconnection
    k: int
    tolerance: float
    t: np.ndarray  # t1, t2, t3, ...
    gains: np.ndarray  # once so many edges are removed
    tried: np.ndarray  # for each next edge: twice the candidate's rank, and the side of it
    best: np.ndarray  # the cities of the exchange of k edges that gains the most before it is closed
    added: np.ndarray  # the edges that the chain has added, which its steps may not end by removing
    added_count: int = state(0)
    best_gain: float = state(0.0)
    edges: int = state(0)  # of the improving exchange

    def find(self, tour: Tour, gain: float, goes_on: bool) -> float:
        """The gain of the first exchange that improves the tour, which is then in `t`, or 0."""
        self.gains[1], self.tried[1], self.edges = gain, 0, 1
        self.best_gain = -math.inf if goes_on else math.inf
        while self.edges:
            gain = self._extend(tour, self.edges)
            if gain > 0:
                return gain
        return 0.0

    def _extend(self, tour: Tour, edges: int) -> float:
        """Try the ways to remove one more edge, until one improves or leads deeper. Sets `edges`."""
        t, near, is_last = self.t, tour.ranked(self.near), edges + 1 == self.k
        end, so_far, option = t[2 * edges - 1], self.gains[edges], self.tried[edges]
        while option < 2 * near.cities.shape[1] and so_far > near.distances[end, option >> 1]:
            joined, gain = int(near.cities[end, option >> 1]), so_far - near.distances[end, option >> 1]
            if tour.has_edge(end, joined):
                option += 2
                continue
            freed, option = tour.step(joined, option & 1), option + 1
            gain += tour.saving(joined, freed) + near.surcharge(joined, freed)
            closed = gain - tour.distance(freed, t[0]) - near.surcharge(freed, t[0])
            is_promising = gain > near.distances[freed, 0] and (not is_last or gain > self.best_gain)
            if not (is_promising or closed > self.tolerance) or self._is_removed(joined, freed, edges):
                continue
            t[2 * edges], t[2 * edges + 1], self.edges = joined, freed, edges + 1
            if closed > self.tolerance and self.reconnection.is_tour(tour, t, edges + 1):
                return closed
            if is_promising and not is_last:
                self.tried[edges], self.tried[edges + 1], self.gains[edges + 1] = option, 0, gain
                return 0.0
            if is_promising and self._may_go_on(tour, joined, freed):
                self.best_gain = gain
                for index in range(len(t)):
                    self.best[index] = t[index]
        self.edges = edges - 1
        return 0.0

    def _is_removed(self, a: int, b: int, edges: int) -> bool:
        found = False
        for edge in range(edges):
            c, d = self.t[2 * edge], self.t[2 * edge + 1]
            found |= ((a == c) & (b == d)) | ((a == d) & (b == c))
        return found

    def _may_go_on(self, tour: Tour, joined: int, freed: int) -> bool:
        edge, was_added = tour.edge(joined, freed), False
        for index in range(self.added_count):
            was_added |= self.added[index] == edge
        return not was_added and self.reconnection.is_tour(tour, self.t, self.k)

    def go_on_from_best(self, tour: Tour) -> None:
        for edge in range(1, self.k):
            self.added[self.added_count] = tour.edge(self.best[2 * edge - 1], self.best[2 * edge])
            self.added_count += 1
        self.t[1] = self.best[-1]


@struct
class _ChainSearch:
    """Makes each step on the tour's sequence, unrecorded, and takes them all back before it returns."""

    step: _StepSearch
    depth: int
    exchanges: np.ndarray  # the chain, as exchanges of two edges
    stretches: np.ndarray  # that those reversed
    count: int = state(0)
    searches: int = state(0)

    @kernel
    def search(self, tour: Tour, t1: int, t2: int) -> float:
        """The delta of the chain that begins by removing (t1, t2), or inf if none improves the tour."""
        step, made, closed = self.step, 0, 0.0
        step.t[0], step.t[1], step.added_count, self.searches = t1, t2, 0, self.searches + 1
        gain = tour.saving(t1, t2) + tour.ranked(step.near).surcharge(t1, t2)
        for left in range(self.depth - 1, -1, -1):
            closed = step.find(tour, gain, left > 0)
            if closed > 0 or math.isinf(step.best_gain):
                break
            step.reconnection.is_tour(tour, step.best, step.k)
            made, gain = self._try_out(tour, made), step.best_gain
            step.go_on_from_best(tour)
        self.count = step.reconnection.spell_out(step.t, step.edges, self.exchanges, made) if closed else 0
        for row in range(made - 1, -1, -1):
            tour.sequence.reverse(self.stretches[row, 1], self.stretches[row, 0])
        return -closed if closed else math.inf

    def _try_out(self, tour: Tour, made: int) -> int:
        count = self.step.reconnection.spell_out(self.step.best, self.step.k, self.exchanges, made)
        for row in range(made, count):
            t1, t2, t3, t4 = self.exchanges[row]
            first, last = tour.stretch(t1, t2, t3, t4)
            tour.sequence.reverse(first, last)
            self.stretches[row, 0], self.stretches[row, 1] = first, last
        return count

    @kernel
    def make(self, tour: Tour) -> None:
        """Apply the chain that the last search found."""
        for row in range(self.count):
            t1, t2, t3, t4 = self.exchanges[row]
            tour.exchange(t1, t2, t3, t4)


@part
class KOpt(Chains):
    """For each edge, an improving chain of up to `depth` steps, each a sequential exchange of `k` edges.

    A step takes the first exchange of up to k edges that improves the tour, which ends the chain, or else the
    one of k edges that gains the most before it is closed. It wants few candidates, such as `Alpha(5)`.
    `candidates` chooses the cities that each city may be joined to. With `new_edges`, a woken city starts
    chains only from the edges that it has got since it fell asleep.
    """

    k: int = at_least(2, default=5, kw_only=True)
    depth: int = at_least(1, default=10, kw_only=True)

    def __attrs_post_init__(self) -> None:
        Chains.__attrs_post_init__(self)
        require_at_most("KOpt's k", self.k, _MOST_EDGES)
        require_at_most("KOpt's depth", self.depth)

    def new_search(self, near: CandidateLists, tolerance: float) -> ChainSearch:
        k, rows = self.k, self.most_changes(0)
        t, tried, best = np.zeros((3, 2 * k), np.int64)
        arrays = t, np.zeros(2 * k), tried, best, np.zeros(rows, np.int64)
        step = _StepSearch(near, Reconnection.allocate(k), k, tolerance, *arrays)
        return _ChainSearch(step, self.depth, np.zeros((rows, 4), np.int64), np.zeros((rows, 2), np.int64))

    def most_changes(self, sites: int) -> int:
        return 2 * self.k * self.depth
