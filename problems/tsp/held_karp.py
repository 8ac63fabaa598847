"""The bound of Held and Karp: the longest minimum 1-tree over all node weights, found by subgradient ascent.

A 1-tree spans all cities but city 0, and joins that one by two edges. With pi[i] + pi[j] added to each
distance, the shortest one less twice the sum of pi is no longer than any tour, whatever pi is. The ascent
looks at few edges. Only a 1-tree over all edges counts as a bound, and its edges join the next round.
"""

import math

import numpy as np

from ...template import struct
from ..libraries import csgraph, sparse
from .candidates.ascent import Load, ascend, distinct_edges
from .candidates.lists import nearest_among
from .metrics import Metric

_NEAREST = 8
_FIRST_STEPS = 10, 3, 1, 0.1, 0.01  # of the rounds, in mean edges of the tree
_REPEATS = 12  # the most rounds with one first step, while each changes the bound by this share:
_GAIN = 1e-3
_STEPS = 600  # in a round, over which the step falls to a hundredth
_MOMENTUM = 0.9
_BATCH = 2**24  # edges between two chances to interrupt


@struct
class _FullTree:
    """Prim's algorithm over all edges. The first `left[0]` of `cities` are not yet in the tree."""

    metric: Metric
    pi: np.ndarray
    cities: np.ndarray
    keys: np.ndarray
    parents: np.ndarray
    left: np.ndarray

    def grow(self) -> None:
        cities, keys, parents = self.cities, self.keys, self.parents
        for _ in range(min(self.left[0], 1 + _BATCH // len(cities))):
            last, nearest = self.left[0] - 1, 0
            newest = cities[last + 1]
            for index in range(last + 1):
                key = self.metric.distance(newest, cities[index]) + self.pi[newest] + self.pi[cities[index]]
                if key < keys[index]:
                    keys[index], parents[index] = key, newest
                if keys[index] < keys[nearest]:
                    nearest = index
            cities[nearest], cities[last] = cities[last], cities[nearest]
            keys[nearest], keys[last] = keys[last], keys[nearest]
            parents[nearest], parents[last] = parents[last], parents[nearest]
            self.left[0] = last


def held_karp_bound(metric: Metric, size: int, load: Load) -> float:
    """For at least three cities. It takes time in proportion to the square of their number."""
    pi, cities = np.zeros(size), np.arange(size)
    bound, tree = _full_one_tree(metric, pi, load)
    nearest = nearest_among(metric, cities, _NEAREST, lambda: None)
    tour = csgraph.depth_first_order(_pattern(size, tree), 0, return_predecessors=False)  # bounds the ascent
    edges = [
        tree,
        np.stack([tour, np.roll(tour, 1)], 1),
        np.stack([cities.repeat(nearest.shape[1]), nearest.ravel()], 1),
    ]
    unit = float(np.abs(metric.distance(*tree.T) - min(metric.distance(*tree.T).min(), 0)).mean())
    for first_step in _FIRST_STEPS:
        for _ in range(_REPEATS):
            graph, schedule = (
                distinct_edges(*np.concatenate(edges).T),
                first_step * np.geomspace(1, 0.01, _STEPS),
            )
            pi = ascend(
                metric, graph, pi, schedule, np.full(size, unit), load, momentum=_MOMENTUM, one_tree=True
            )[0]
            found, tree = _full_one_tree(metric, pi, load)
            gain, bound = abs(found - bound), max(bound, found)
            edges.append(tree)
            if gain <= _GAIN * unit * size:
                break
    return bound


def _pattern(size: int, edges: np.ndarray) -> "sparse.csr_array":
    half = sparse.coo_array((np.ones(len(edges)), tuple(edges.T)), (size, size))
    return sparse.csr_array(half + half.T)


def _full_one_tree(metric: Metric, pi: np.ndarray, load: Load) -> tuple[float, np.ndarray]:
    """The bound that these weights prove, less its rounding error, and the 1-tree's edges."""
    others = np.arange(1, len(pi))
    tree = _FullTree(
        metric, pi, others.copy(), np.full(len(others), math.inf), others.copy(), np.array([len(others) - 1])
    )
    grow = load(tree.grow)
    while tree.left[0]:
        grow()
    nearest = others[np.argpartition(metric.distance(0, others) + pi[1:], 1)[:2]]
    edges = np.stack([np.append(tree.cities[:-1], [0, 0]), np.append(tree.parents[:-1], nearest)], 1)
    terms = np.concatenate([metric.distance(*edges.T), pi[edges].ravel(), -2 * pi])
    return math.fsum(terms) - 1e-14 * float(np.abs(terms).sum()), edges
