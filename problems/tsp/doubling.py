"""An asymmetric instance as a symmetric one of twice the cities (Jonker and Volgenant).

City i has the entrance 2 i and the exit 2 i + 1, with a fixed edge between them. An arc joins an exit to an
entrance, and no edge joins two of a kind.
"""

import math
from typing import Any, Self

import numpy as np

from ...template import InputError, struct
from .metrics import Matrix, Metric
from .solution.fixed import FixedEdges


@struct
class Doubled(Metric):
    """The offsets of an exit and an entrance add up to their arc's place. Two of a kind point past an end."""

    arcs: np.ndarray  # row by row, with the fixed edges on the diagonal, and inf at both ends
    offsets: np.ndarray

    @classmethod
    def of(cls, arcs: np.ndarray) -> Self:
        cities = np.arange(len(arcs))
        offsets = np.stack([cities - arcs.size, cities * len(arcs) + 1 + arcs.size], axis=1)
        return cls(np.pad(arcs.ravel(), 1, constant_values=math.inf), offsets.ravel())

    def distance(self, a: Any, b: Any) -> Any:
        return self.arcs[np.minimum(np.maximum(self.offsets[a] + self.offsets[b], 0), len(self.arcs) - 1)]

    def is_whole(self) -> bool:
        return False

    def extent(self) -> float:
        return Matrix(self.arcs).extent()


@struct
class Passages(FixedEdges):
    """The edges from each entrance to its exit. A tour takes them all in one direction."""

    @classmethod
    def of(cls, cities: int) -> Self:
        return cls(FixedEdges.among(2 * cities, np.arange(2 * cities).reshape(-1, 2)).partners)

    def has(self, a: int, b: int) -> bool:
        return a ^ b == 1

    def impose(self, sequence: np.ndarray, scratch: np.ndarray) -> None:
        super().impose(sequence, scratch)
        parity = sequence[0] & 1
        for position in range(len(sequence)):
            sequence[position] = (sequence[position] & ~1) | ((position & 1) ^ parity)


def require_undirected(part: object, fixed: FixedEdges, instead: str) -> None:
    """Refuse a part that would have no move."""
    if isinstance(fixed, Passages):
        raise InputError(f"{type(part).__name__} needs symmetric distances; for these, use {instead}.")


def doubled_tour(tour: np.ndarray) -> np.ndarray:
    return (2 * tour[:, None] + (0, 1)).ravel()


def halved_tour(tour: np.ndarray) -> np.ndarray:
    """The cities, in the direction in which most are entered before they are left."""
    is_forward = 2 * np.count_nonzero((tour % 2 == 0) & (np.roll(tour, -1) == tour + 1)) >= len(tour) // 2
    return tour[tour % 2 == 0][:: 1 if is_forward else -1] // 2
