"""Constructions of a first tour."""

import numpy as np

from ...template import Construction, InputError, Search, Setup, at_least, hooks, part, scratch, struct
from ...template.toolkit import Shortlist, require_kind
from .candidates.lists import Candidates, Nearest, Quadrant, kd_tree, nearest_among
from .metrics import Metric
from .solution.candidate_lists import CandidateLists
from .solution.fixed import NOBODY
from .solution.tour import Tour

_NEAR = 6  # candidates of each city that the greedy tour tries at a time
_BATCH = 2**16  # edges
_MOST_NOISE = 1000


@struct
class _Fragments:
    """Paths that grow by the edges offered, in order, wherever those join the ends of two of them."""

    partners: np.ndarray
    far_ends: np.ndarray
    edges: np.ndarray  # a batch of them, filled up with loops
    tour: np.ndarray

    def join(self) -> None:
        for a, b in self.edges:
            if a == b:
                return
            if (self.partners[a, 1] == NOBODY) & (self.partners[b, 1] == NOBODY) & (self.far_ends[a] != b):
                end_a, end_b = self.far_ends[a], self.far_ends[b]
                self.far_ends[end_a], self.far_ends[end_b] = end_b, end_a
                self.partners[a, int(self.partners[a, 0] != NOBODY)] = b
                self.partners[b, int(self.partners[b, 0] != NOBODY)] = a

    def walk(self) -> None:
        """Write the one remaining path to `tour`, whose first entry is one of its ends."""
        behind = NOBODY
        for position in range(1, len(self.tour)):
            city = self.tour[position - 1]
            self.tour[position], behind = self.partners[city, int(self.partners[city, 0] == behind)], city


class _Paths:
    """Drives `_Fragments`, whose code is loaded once for all tours of a population."""

    def __init__(self, setup: Setup) -> None:
        size, self._fixed_edges = setup.problem.size, setup.problem.fixed_edges
        partners, edges = np.zeros((size, 2), np.int32), np.zeros((_BATCH + 1, 2), np.int32)
        self._fragments = _Fragments(partners, np.zeros(size, np.int32), edges, np.zeros(size, np.int64))
        self._join, self._walk = setup.load(self._fragments.join), setup.load(self._fragments.walk)

    def begin(self) -> None:
        self._fragments.partners[:], self._fragments.far_ends[:] = (
            NOBODY,
            np.arange(len(self._fragments.tour)),
        )
        self.offer(self._fixed_edges)

    def offer(self, edges: np.ndarray) -> None:
        for first in range(0, len(edges), _BATCH):
            batch = edges[first : first + _BATCH]
            self._fragments.edges[: len(batch)], self._fragments.edges[len(batch)] = batch, 0
            self._join()

    def ends(self) -> np.ndarray:
        return np.flatnonzero(self._fragments.partners[:, 1] == NOBODY)

    def tour(self, ends: np.ndarray) -> np.ndarray | None:
        """None while there are several paths."""
        if len(ends) > 2 or self._fragments.far_ends[ends[0]] != ends[-1]:
            return None
        self._fragments.tour[0] = ends[0]
        self._walk()
        return self._fragments.tour.copy()


@part
class Greedy(hooks.Initialize[Tour]):
    """The shortest edges that still fit a tour, found among the near neighbours of the paths' ends.

    With `noise`, each length counts from 1 to 1 + `noise` times, at random, which gives a varied population.
    """

    noise: float = at_least(0, default=0.0, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.noise > _MOST_NOISE:
            raise InputError(f"Greedy's noise must be at most {_MOST_NOISE}, not {self.noise:g}.")

    def construct(self, setup: Setup[Tour]) -> np.ndarray:
        metric, lists = setup.problem.metric, Quadrant().lists(setup)
        paths = setup.workspace(_Paths, lambda: _Paths(setup))
        paths.begin()
        ends, near, lengths = (
            np.arange(setup.problem.size),
            lists.cities[:, :_NEAR],
            lists.distances[:, :_NEAR],
        )
        while True:
            if self.noise:
                lengths = lengths * setup.rng.uniform(1, 1 + self.noise, lengths.shape)
            paths.offer(_by_length(ends, near, lengths))
            if (tour := paths.tour(ends := paths.ends())) is not None:
                return tour
            near = nearest_among(metric, ends, _NEAR, setup.check_time)
            lengths = metric.distance(ends[:, None], ends[near])


def _by_length(ends: np.ndarray, near: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The edges from each end to its near ones, shortest first, and in their own order where they tie."""
    # Floats that are not negative sort as their bits do. With its index in the lowest, each is unique.
    keys, low_bits = (
        (lengths - lengths.min(initial=0.0)).ravel().view(np.int64),
        2 ** near.size.bit_length() - 1,
    )
    keys &= ~low_bits
    keys |= np.arange(near.size)
    keys.sort()
    keys &= low_bits
    edges = np.empty((near.size, 2), np.int32)
    edges[:, 0], edges[:, 1] = ends[keys // max(near.shape[1], 1)], ends[near.ravel()[keys]]
    return edges


@part
class NearestNeighbor(hooks.Initialize[Tour]):
    """From a random city, always on to the nearest one that is not yet visited."""

    def construct(self, setup: Setup[Tour]) -> np.ndarray:
        size, near = setup.problem.size, Nearest().lists(setup).cities
        unvisited = _Unvisited(setup.problem.metric, size)
        tour = np.full(size, setup.rng.integers(size))
        for position in range(1, size):
            city = tour[position - 1]
            unvisited.is_left[city] = False
            left = near[city][unvisited.is_left[near[city]]]
            tour[position] = left[0] if len(left) else unvisited.nearest(city, size - position)
            if position % 1024 == 0:
                setup.check_time()
        setup.solution.fixed.impose(tour, setup.solution.scratch)
        return tour


class _Unvisited:
    """Finds the nearest city that is left, in a tree that is rebuilt whenever half its cities are gone."""

    def __init__(self, metric: Metric, size: int) -> None:
        self.is_left = np.ones(size, bool)
        self._metric, self._embedding = metric, metric.embedding()
        self._rebuild()

    def _rebuild(self) -> None:
        self._cities = np.flatnonzero(self.is_left)
        self._tree = self._embedding and kd_tree(self._embedding[0][self._cities])
        self._origin = self._embedding and self._embedding[0][self._cities].min(axis=0)

    def nearest(self, city: int, left: int) -> int:
        if 2 * left < len(self._cities):
            self._rebuild()
        found, count = self._cities, 32
        while self._tree and self._embedding and count < len(self._cities):
            points, norm = self._embedding
            near = self._cities[self._tree.query(points[city] - self._origin, count, p=norm)[1]]
            if self.is_left[near].any():
                found = near
                break
            count *= 4
        found = found[self.is_left[found]]
        return found[self._metric.distance(city, found).argmin()]


@part
class GrowPath(Construction[Tour]):
    """For `hooks.RandomizedGreedy`: from a random city on, each next one is among the nearest that are left.

    It looks among the last city's `candidates`, and only if none of them is left, among all cities.
    """

    candidates: Candidates = Quadrant()
    near: CandidateLists = scratch()
    positions: np.ndarray = scratch()  # of the cities in the tour's values, whose head is the path

    def __attrs_post_init__(self) -> None:
        require_kind("GrowPath's candidates", self.candidates, Candidates)

    def prepare(self, setup: Setup[Tour]) -> None:
        self.near, self.positions = self.candidates.lists(setup), np.zeros(setup.problem.size, np.int64)

    def build(self, tour: Tour, shortlist: Shortlist, search: Search) -> None:
        cities, positions = tour.values, self.positions
        for city in range(len(cities)):
            cities[city] = positions[city] = city
        city = search.random.below(len(cities))
        for length in range(1, len(cities)):
            displaced, position = cities[length - 1], positions[city]
            cities[position], positions[displaced] = displaced, position
            cities[length - 1], positions[city] = city, length - 1
            shortlist.clear()
            for rank in range(self.near.cities.shape[1]):
                if positions[self.near.cities[city, rank]] >= length:
                    shortlist.add(int(self.near.cities[city, rank]), self.near.distances[city, rank])
            if shortlist.count == 0 and not search.is_over():
                for other in cities[length:]:
                    shortlist.add(int(other), tour.metric.distance(city, other))
            city = shortlist.draw() if shortlist.count else int(cities[length])
        tour.reload()
