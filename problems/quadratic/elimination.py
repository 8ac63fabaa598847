"""Takes vertices with up to three edges out of a Max-Cut instance, with no loss.

The best side of such a vertex follows from those of its neighbours. What it then adds to the cut is a
constant, plus the cut of a triangle between them (the star-triangle transformation).
"""

from typing import Self

import attrs
import numpy as np

from ...template.toolkit import CostScale
from ..libraries import sparse

_LEAST_SHARE, _LEAST_COUNT = 0.005, 8  # of the vertices, which make another round worth its time


@attrs.frozen
class Offset(CostScale):
    """The searched instance's costs are lower by a constant."""

    constant: float = 0.0

    def searched(self, cost: np.ndarray | float) -> np.ndarray:
        return np.asarray(cost) - self.constant

    def stated(self, cost: np.ndarray | float) -> np.ndarray:
        return np.asarray(cost) + self.constant


@attrs.frozen(eq=False)
class _Stars:
    """Vertices that share no edge, each with three neighbours. A missing one has the weight 0."""

    centres: np.ndarray
    tips: np.ndarray
    weights: np.ndarray

    @classmethod
    def among(cls, graph: "sparse.csr_array", is_left: np.ndarray, ranks: np.ndarray) -> Self:
        """Of two neighbours that could both go, the one of lower rank does."""
        degrees = np.diff(graph.indptr)
        is_free = is_left & (degrees <= 3)
        owners, others = np.repeat(np.arange(len(degrees)), degrees), graph.indices
        is_free[owners[is_free[others] & (ranks[others] < ranks[owners])]] = False
        centres = np.flatnonzero(is_free)
        entries = np.where(
            np.arange(3) < degrees[centres, None], graph.indptr[centres, None] + np.arange(3), -1
        )
        return cls(centres, np.append(others, 0)[entries], np.append(graph.data, 0.0)[entries])

    def triangles(self) -> tuple[np.ndarray, np.ndarray, float]:
        """The pairs and weights of the edges that replace them, and the constant."""
        totals = self.weights.sum(axis=1, keepdims=True)
        together = np.maximum(totals, 0)  # the best cut of a star whose tips lie on one side
        apart = np.maximum(self.weights, totals - self.weights) - together  # more, with one tip on the other
        opposite = apart.sum(axis=1, keepdims=True) / 2 - apart  # the edge between the other two tips
        are_real = np.roll(self.weights != 0, 1, axis=1) & np.roll(self.weights != 0, 2, axis=1)
        pairs = np.stack([np.roll(self.tips, shift, axis=1)[are_real] for shift in (1, 2)], axis=1)
        return pairs, opposite[are_real], float(together.sum())

    def place(self, sides: np.ndarray) -> None:
        sides[self.centres] = (self.weights * (1 - 2 * sides[self.tips])).sum(axis=1) > 0


@attrs.frozen(eq=False)
class Core:
    """What is left of a graph. Its best cut, plus the constant, is the graph's."""

    is_left: np.ndarray  # for each vertex of the graph
    pairs: np.ndarray  # by the core's own numbers
    weights: np.ndarray
    constant: float
    rounds: list[_Stars]

    @classmethod
    def of(cls, size: int, pairs: np.ndarray, weights: np.ndarray) -> Self:
        is_left, ranks = np.ones(size, np.bool_), np.random.default_rng(0).permutation(size)
        constant, rounds = 0.0, list[_Stars]()
        while True:
            is_edge = pairs[:, 0] != pairs[:, 1]
            half = sparse.csr_array((weights[is_edge], tuple(pairs[is_edge].T)), (size, size))
            stars, left = _Stars.among(half + half.T, is_left, ranks), is_left.sum()
            if not max(_LEAST_SHARE * left, _LEAST_COUNT) <= len(stars.centres) < left:
                return cls(is_left, (is_left.cumsum() - 1)[pairs], weights, constant, rounds)
            is_left[stars.centres] = False
            stays, (new_pairs, new_weights, gain) = is_left[pairs].all(axis=1), stars.triangles()
            pairs, weights = np.vstack([pairs[stays], new_pairs]), np.append(weights[stays], new_weights)
            constant += gain
            rounds.append(stars)

    def completed(self, core_sides: np.ndarray) -> np.ndarray:
        """A side for every vertex of the graph."""
        sides = np.zeros(len(self.is_left), np.int64)
        sides[self.is_left] = core_sides
        for stars in reversed(self.rounds):
            stars.place(sides)
        return sides
