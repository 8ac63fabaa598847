"""Constructions of a first tour."""

from typing import ClassVar

import numpy as np

from ...template import Setup, hooks, part, struct
from .candidates import Nearest, kd_tree, nearest_among
from .fixed import NOBODY
from .metrics import Metric
from .tour import Tour


@struct
class _Fragments:
    """Paths that grow by the edges offered, in order, wherever those join the ends of two of them."""

    partners: np.ndarray
    far_ends: np.ndarray
    edges: np.ndarray
    tour: np.ndarray

    def join(self) -> None:
        for a, b in self.edges:
            if self.partners[a, 1] == NOBODY and self.partners[b, 1] == NOBODY and self.far_ends[a] != b:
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


@part
class Greedy(hooks.Initialize):
    """The shortest edges that still fit a tour, found among the nearest neighbours of the paths' ends."""

    solution_type: ClassVar[type] = Tour

    def construct(self, setup: Setup) -> np.ndarray:
        metric, cities = setup.problem.metric, np.arange(setup.problem.size)
        paths = _Fragments(
            np.full((len(cities), 2), NOBODY), cities.copy(), setup.problem.fixed_edges, cities.copy()
        )
        setup.load(paths.join)()
        ends, near = cities, Nearest().select(setup)
        while True:
            paths.edges = _by_length(metric, ends, near)
            setup.load(paths.join)()
            ends = ends[paths.partners[ends, 1] == NOBODY]
            if len(ends) == 1 or (len(ends) == 2 and paths.far_ends[ends[0]] == ends[1]):
                break
            near = nearest_among(metric, ends, 10, setup.check_time)
        paths.tour[0] = ends[0]
        setup.load(paths.walk)()
        return paths.tour


def _by_length(metric: Metric, ends: np.ndarray, near: np.ndarray) -> np.ndarray:
    """An edge is left out at its higher end if the lower one is sure to list it."""
    lengths = (
        np.stack([metric.distance(ends, ends[column]) for column in near.T], axis=1) if near.size else near
    )
    is_kept = (near > np.arange(len(near))[:, None]) | (lengths >= lengths.max(axis=1, initial=0)[near])
    kept = np.flatnonzero(is_kept)[lengths[is_kept].argsort(kind="stable")]
    return np.stack([ends[kept // max(near.shape[1], 1)], ends[near.ravel()[kept]]], axis=1)


@part
class NearestNeighbor(hooks.Initialize):
    """From a random city, always on to the nearest one that is not yet visited."""

    solution_type: ClassVar[type] = Tour

    def construct(self, setup: Setup) -> np.ndarray:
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
