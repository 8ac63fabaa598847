"""Candidate lists: for each city, the few others to which a move may join it."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from ...template import InputError, Setup, at_least, part, struct
from .metrics import Metric
from .quadrants import QuadrantSearch

_BATCH = 2**15  # entries worked out between two looks at the clock
_MOST_ENTRIES = 2**28


@struct
class CandidateLists:
    """Row i holds city i's candidates, nearest first, and their distances from it."""

    cities: np.ndarray
    distances: np.ndarray


@part
class Candidates:
    def select(self, setup: Setup) -> np.ndarray:
        """A row of other cities for each city, in any order."""
        raise NotImplementedError

    def lists(self, setup: Setup) -> CandidateLists:
        return setup.shared(repr(self), lambda: _sorted_lists(setup, self.select(setup)))


@part
class Nearest(Candidates):
    """The `count` nearest cities, or all if there are fewer."""

    count: int = at_least(1, default=12)

    def select(self, setup: Setup) -> np.ndarray:
        return _nearest_of_all(setup, self.count)


@part
class AllCities(Candidates):
    """Every other city, for the full neighbourhood."""

    def select(self, setup: Setup) -> np.ndarray:
        return _nearest_of_all(setup, setup.problem.size)


@part
class Quadrant(Candidates):
    """The `each` nearest cities in each quadrant, filled up to `count` with the nearest of the rest.

    They link clusters that nearest neighbours leave apart. Off the plane they are the nearest cities.
    """

    each: int = at_least(1, default=3)
    count: int = at_least(1, default=12)

    def __attrs_post_init__(self) -> None:
        if self.count < 4 * self.each:
            raise InputError(
                f"Quadrant's count must be at least 4 times each, {4 * self.each}, not {self.count}."
            )

    def select(self, setup: Setup) -> np.ndarray:
        nearest, embedding = _nearest_of_all(setup, self.count), setup.problem.metric.embedding()
        if embedding is None or embedding[0].shape[1] != 2 or len(nearest) <= self.count + 1:
            return nearest
        search = QuadrantSearch.over(embedding[0], _tree_of_all(setup).indices, nearest, self.each)
        run, batch = setup.load(search.run), _BATCH // self.count + 1
        for first in range(0, len(nearest), batch):
            search.span[:] = first, min(first + batch, len(nearest))
            run()
            setup.check_time()
        return search.found


def kd_tree(points: np.ndarray) -> KDTree:
    """A tree over the points, each shifted by a hair so that many equal ones cannot fill one leaf."""
    hair = 1e-12 * (np.ptp(points, axis=0).max() or 1.0)
    shifts = np.random.default_rng(0).uniform(-hair, hair, points.shape)
    return KDTree(points - points.min(axis=0) + shifts, leafsize=8, compact_nodes=False)


def nearest_among(
    metric: Metric, cities: np.ndarray, count: int, check_time: Callable[[], None], tree: KDTree | None = None
) -> np.ndarray:
    """For each of the cities, the `count` nearest others of them, as indices into `cities`."""
    count, embedding = min(count, len(cities) - 1), metric.embedding()
    if len(cities) * count > _MOST_ENTRIES:
        raise InputError(f"{count:,} candidates for each of {len(cities):,} cities are too many to keep.")
    if embedding is not None and tree is None:
        tree = kd_tree(embedding[0][cities])
    found = np.zeros((len(cities), count), np.int32)
    order = np.arange(len(cities)) if tree is None else tree.indices  # near queries share the cache
    for rows in np.array_split(order, 1 + len(cities) * count // _BATCH):
        check_time()
        if tree is None or embedding is None:
            near = np.argpartition(metric.distance(cities[rows, None], cities), count, axis=1)[:, : count + 1]
            by_distance = metric.distance(cities[rows, None], cities[near]).argsort(axis=1, kind="stable")
            near = np.take_along_axis(near, by_distance, axis=1)
        else:
            near = np.reshape(
                tree.query(tree.data[rows], count + 1, p=embedding[1])[1], (len(rows), count + 1)
            )
        is_itself = near == rows[:, None]
        is_itself[:, -1] |= ~is_itself.any(axis=1)
        found[rows] = near[~is_itself].reshape(len(rows), count)
    return found


def _tree_of_all(setup: Setup) -> KDTree:
    return setup.shared(kd_tree, lambda: kd_tree(setup.problem.metric.embedding()[0]))


def _nearest_of_all(setup: Setup, count: int) -> np.ndarray:
    def search() -> np.ndarray:
        setup.check_time()
        metric, cities = setup.problem.metric, np.arange(setup.problem.size)
        return nearest_among(
            metric, cities, count, setup.check_time, metric.embedding() and _tree_of_all(setup)
        )

    return setup.shared((nearest_among, count), search)


def _sorted_lists(setup: Setup, selected: np.ndarray) -> CandidateLists:
    size = setup.problem.size
    cities = np.arange(size)[:, None]
    if (
        selected.ndim != 2
        or len(selected) != size
        or ((selected < 0) | (selected >= size) | (selected == cities)).any()
    ):
        raise InputError("Candidates must be a row of other cities for each city.")
    lists = CandidateLists(np.zeros(selected.shape, np.uint32), np.zeros(selected.shape))
    batch = _BATCH // max(selected.shape[1], 1) + 1
    for rows in (slice(first, first + batch) for first in range(0, size, batch)):
        setup.check_time()
        distances = setup.problem.metric.distance(cities[rows], selected[rows])
        order = distances.argsort(axis=1, kind="stable")
        lists.cities[rows] = np.take_along_axis(selected[rows], order, axis=1)
        lists.distances[rows] = np.take_along_axis(distances, order, axis=1)
    return lists
