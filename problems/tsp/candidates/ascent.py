"""The subgradient ascent of Held and Karp, which weights the cities until a minimum tree resembles a tour."""

import math
from collections.abc import Callable

import numpy as np

from ....template import struct
from ..metrics import Metric
from .spanning import SpanningForest

Load = Callable[[Callable[[], None]], Callable[[], None]]

_STRIDE = 7
_BATCH = 2**20  # edges between two chances to interrupt


@struct
class _Ascent:
    forest: SpanningForest
    closing: np.ndarray  # the neighbours of city 0, if that is left out of the forest to make a 1-tree
    closing_lengths: np.ndarray
    units: np.ndarray  # of each city's steps
    momentum: float
    pi: np.ndarray
    best_pi: np.ndarray
    direction: np.ndarray
    steps: np.ndarray  # to take in the next call, up to the first 0
    best: np.ndarray

    def climb(self) -> None:
        pi, degrees = self.pi, self.forest.degrees
        for step in self.steps:
            if step > 0:
                bound = self.forest.span(pi)
                bound += self._close() if len(self.closing) else 0.0
                bound -= 2 * pi.sum()
                is_best, self.best[0] = bound > self.best[0], max(self.best[0], bound)
                for city in range(len(pi)):
                    self.best_pi[city] = pi[city] if is_best else self.best_pi[city]
                    self.direction[city] += (1 - self.momentum) * (degrees[city] - 2 - self.direction[city])
                    pi[city] += step * self.units[city] * self.direction[city]

    def _close(self) -> float:
        first = second = (math.inf, 0)
        for entry in range(len(self.closing)):
            city = int(self.closing[entry])
            edge = self.closing_lengths[entry] + self.pi[0] + self.pi[city], city
            first, second = (edge, first) if edge < first else (first, edge if edge < second else second)
        self.forest.degrees[0] = 2
        self.forest.degrees[first[1]] += 1
        self.forest.degrees[second[1]] += 1
        return first[0] + second[0]


def ascend(
    metric: Metric,
    edges: np.ndarray,
    pi: np.ndarray,
    schedule: np.ndarray,
    units: np.ndarray,
    load: Load,
    *,
    momentum: float,
    one_tree: bool,
) -> tuple[np.ndarray, np.ndarray]:
    """The weights with the best bound, and the last. Each edge is listed once, with its lower city first."""
    is_closing = (edges[:, 0] == 0) & one_tree
    closing, edges = edges[is_closing, 1].astype(np.int64), edges[~is_closing]
    forest = SpanningForest.over(len(pi), edges, metric.distance(*edges.T), bottlenecks=False)
    lengths, steps = (
        np.asarray(metric.distance(0, closing), np.float64),
        np.zeros(1 + _BATCH // (len(edges) + 1)),
    )
    weights = pi.copy(), pi.copy(), np.zeros(len(pi))
    ascent = _Ascent(forest, closing, lengths, units, momentum, *weights, steps, np.array([-math.inf]))
    climb = load(ascent.climb)
    for first in range(0, len(schedule), len(steps)):
        batch = schedule[first : first + len(steps)]
        steps[:] = np.pad(batch, (0, len(steps) - len(batch)))
        climb()
    return ascent.best_pi, ascent.pi


def distinct_edges(firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """Each edge once, with its lower city first. Those of a city lie apart, which keeps a pipeline full."""
    keys = np.sort(
        np.minimum(firsts, seconds).astype(np.int64) << 32 | np.maximum(firsts, seconds), axis=None
    )
    keys = keys[np.diff(keys, prepend=-1) > 0]
    keys = np.concatenate([keys[first::_STRIDE] for first in range(_STRIDE)])
    return np.stack([keys >> 32, keys & 2**32 - 1], axis=1)
