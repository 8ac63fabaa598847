"""Candidate lists: for each city, the few others to which a move may join it."""

import contextlib
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ....template import InputError, Setup, at_least, part
from ...libraries import spatial
from ..metrics import Metric
from ..solution.blended import Blend
from ..solution.candidate_lists import CandidateLists, WeightedLists
from ..solution.fixed import NOBODY
from .quadrants import QuadrantSearch

_BATCH = 2**15  # entries worked out between two looks at the clock
_MOST_ENTRIES = 2**28


@part
class Candidates:
    """Chooses the few cities that a move may join each city to. A subclass defines `select`."""

    def select(self, setup: Setup) -> np.ndarray:
        """A row of other cities for each city, in any order."""
        raise NotImplementedError

    def lists(self, setup: Setup) -> CandidateLists:
        return setup.shared(
            repr(self), lambda: sorted_lists(setup, _checked(self.select(setup), setup.problem.size))
        )

    def weighted_lists(self, setup: Setup) -> CandidateLists:
        """The same, with any weights that suit a search whose moves are chains."""
        return self.lists(setup)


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

    each: int = at_least(1, default=3, kw_only=True)
    count: int = at_least(1, default=12, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.count < 4 * self.each:
            raise InputError(
                f"Quadrant's count must be at least 4 times each, {4 * self.each}, not {self.count}."
            )

    def select(self, setup: Setup) -> np.ndarray:
        embedding, size = setup.problem.metric.embedding(), setup.problem.size
        if embedding is None or embedding[0].shape[1] != 2 or size <= self.count + 1:
            return _nearest_of_all(setup, self.count)
        _require_room(size, self.count)
        tree = _tree_of_all(setup)
        search = QuadrantSearch.over(embedding[0], tree.indices, self.each)
        run, batch = setup.load(search.run), _BATCH // self.count + 1
        for first in range(0, search.leaves, batch):
            search.span[:] = first, min(first + batch, search.leaves)
            run()
            setup.check_time()
        found = np.full((size, self.count), NOBODY, np.int32)
        found[:, : 4 * self.each] = search.found.reshape(size, -1)
        short = np.flatnonzero((found == NOBODY).any(axis=1))
        for rows in np.array_split(short, 1 + len(short) * self.count // _BATCH):
            setup.check_time()
            found[rows] = _filled(found[rows], _others(_query(tree, rows, self.count, embedding[1]), rows))
        return found


def _filled(rows: np.ndarray, spare: np.ndarray) -> np.ndarray:
    """The rows, with the first spare cities that they lack in place of NOBODY."""
    is_listed = np.zeros(spare.shape, bool)
    for column in rows.T:
        is_listed |= spare == column[:, None]
    is_free, is_new = rows == NOBODY, ~is_listed
    rows[is_free] = spare[is_new & (is_new.cumsum(axis=1) <= is_free.sum(axis=1, keepdims=True))]
    return rows


def kd_tree(points: np.ndarray) -> "spatial.KDTree":
    """A tree over the points, each shifted by a hair so that many equal ones cannot fill one leaf."""
    shifted = points - [column.min() for column in points.T]
    hair = 1e-12 * (shifted.max() or 1.0)
    shifts = np.random.default_rng(0).uniform(-hair, hair, points.shape)
    return spatial.KDTree(shifted + shifts, leafsize=8, compact_nodes=False)


def nearest_among(
    metric: Metric,
    cities: np.ndarray,
    count: int,
    check_time: Callable[[], None],
    tree: "spatial.KDTree | None" = None,
) -> np.ndarray:
    """For each of the cities, the `count` nearest others of them, as indices into `cities`."""
    count, embedding = min(count, len(cities) - 1), metric.embedding()
    _require_room(len(cities), count)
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
            near = _query(tree, rows, count, embedding[1])
        found[rows] = _others(near, rows)
    return found


def _query(tree: "spatial.KDTree", rows: np.ndarray, count: int, norm: float) -> np.ndarray:
    return np.reshape(tree.query(tree.data[rows], count + 1, p=norm)[1], (len(rows), count + 1))


def _others(near: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Each row less its own city, or less its last if equal points have crowded that out."""
    is_itself = near == rows[:, None]
    is_itself[:, -1] |= ~is_itself.any(axis=1)
    return near[~is_itself].reshape(len(rows), near.shape[1] - 1)


def _require_room(size: int, count: int) -> None:
    if size * count > _MOST_ENTRIES:
        raise InputError(f"{count:,} candidates for each of {size:,} cities are too many to keep.")


def _tree_of_all(setup: Setup) -> "spatial.KDTree":
    return setup.shared(kd_tree, lambda: kd_tree(setup.problem.metric.embedding()[0]))


def _nearest_of_all(setup: Setup, count: int) -> np.ndarray:
    def search() -> np.ndarray:
        setup.check_time()
        metric, cities = setup.problem.metric, np.arange(setup.problem.size)
        if isinstance(metric, Blend):
            width = count * len(metric.barriers)
            return _pooled([nearest_among(view, cities, width, setup.check_time) for view in metric.views()])
        return nearest_among(
            metric, cities, count, setup.check_time, metric.embedding() and _tree_of_all(setup)
        )

    return setup.shared((nearest_among, count), search)


def _pooled(tables: list[np.ndarray]) -> np.ndarray:
    """For each city, as many others as a table has: those with the best rank in any."""
    rows, width = np.stack(tables, axis=2).reshape(len(tables[0]), -1), tables[0].shape[1]
    return np.array([row[np.sort(np.unique(row, return_index=True)[1])[:width]] for row in rows])


def _checked(selected: ArrayLike, size: int) -> np.ndarray:
    with contextlib.suppress(ValueError):  # rows of unequal length
        rows = np.asarray(selected)
        is_table = rows.dtype.kind in "iu" and rows.ndim == 2 and len(rows) == size and rows.size >= size - 1
        if is_table and ((rows >= 0) & (rows < size) & (rows != np.arange(size)[:, None])).all():
            return rows
    raise InputError("Candidates must be a row of other cities for each city, all of one length.")


def sorted_lists(setup: Setup, selected: np.ndarray, weights: np.ndarray | None = None) -> CandidateLists:
    size = setup.problem.size
    cities = np.arange(size)[:, None]
    tables = np.zeros(selected.shape, np.uint32), np.zeros(selected.shape)
    lists = CandidateLists(*tables) if weights is None else WeightedLists(*tables, weights)
    batch = _BATCH // max(selected.shape[1], 1) + 1
    for rows in (slice(first, first + batch) for first in range(0, size, batch)):
        setup.check_time()
        distances = setup.problem.metric.distance(cities[rows], selected[rows])
        distances = distances + lists.surcharge(cities[rows], selected[rows])
        order = distances.argsort(axis=1, kind="stable")
        lists.cities[rows] = np.take_along_axis(selected[rows], order, axis=1)
        lists.distances[rows] = np.take_along_axis(distances, order, axis=1)
    return lists
