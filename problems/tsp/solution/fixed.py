"""Edges that every tour must have."""

import numpy as np
from numpy.typing import ArrayLike

from ....template import InputError, struct

NOBODY = -1


@struct
class FixedEdges:
    partners: np.ndarray  # up to two for each city, filled from the left; no rows if no edge is fixed

    @classmethod
    def among(cls, size: int, edges: ArrayLike, first_city: int = 0) -> "FixedEdges":
        """Refuses edges that no tour can have. Its messages count cities from `first_city`."""
        pairs = _as_pairs(edges, size)
        partners = np.full((size if len(pairs) else 0, 2), NOBODY)
        far_end: dict[int, int] = {}  # of the path that ends at a city
        for count, (a, b) in enumerate(pairs.tolist(), start=1):
            if a == b or NOBODY not in partners[a] or NOBODY not in partners[b]:
                fault = "is a loop" if a == b else "is the third at one city"
                raise InputError(f"The fixed edge {a + first_city}-{b + first_city} {fault}.")
            end_a, end_b = far_end.get(a, a), far_end.get(b, b)
            if end_a == b and count < size:
                raise InputError(f"The fixed edge {a + first_city}-{b + first_city} closes a cycle too soon.")
            far_end[end_a], far_end[end_b] = end_b, end_a
            partners[a, int(partners[a, 0] != NOBODY)], partners[b, int(partners[b, 0] != NOBODY)] = b, a
        return cls(partners)

    def edges(self) -> np.ndarray:
        cities, sides = np.nonzero(self.partners > np.arange(len(self.partners))[:, None])
        return np.stack([cities, self.partners[cities, sides]], 1)

    def has(self, a: int, b: int) -> bool:
        return len(self.partners) > 0 and (self.partners[a, 0] == b or self.partners[a, 1] == b)

    def holds(self, city: int) -> bool:
        """Whether a city has a fixed edge."""
        return len(self.partners) > 0 and self.partners[city, 0] != NOBODY

    def impose(self, sequence: np.ndarray, scratch: np.ndarray) -> None:
        """Move each path of fixed edges to where the sequence first has one of its ends."""
        size, filled = len(self.partners), 0
        if size == 0:
            return
        turn = 0  # so that no path runs round the end of the sequence
        while turn < size and self.has(sequence[turn - 1], sequence[turn]):
            turn += 1
        for position in range(size):
            scratch[position, 0], scratch[position, 1] = sequence[(position + turn) % size], 0
        for visit in range(size + 1):  # the extra visit finds a tour that is fixed all the way round
            city = scratch[visit % size, 0]
            if visit == size or self.partners[city, 1] == NOBODY:
                while city != NOBODY and not scratch[city, 1]:
                    sequence[filled], scratch[city, 1], filled = city, 1, filled + 1
                    first = self.partners[city, 0]
                    city = self.partners[city, 1] if first == NOBODY or scratch[first, 1] else first


def _as_pairs(edges: ArrayLike, size: int) -> np.ndarray:
    try:
        pairs = np.asarray(edges)
    except ValueError:
        pairs = np.array(None)
    if pairs.size == 0:
        return np.zeros((0, 2), np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("Fixed edges must be pairs of city numbers.")
    if len(outside := pairs[(pairs < 0) | (pairs >= size)]):
        raise InputError(f"A fixed edge has city {outside[0]}, and they count from 0 to {size - 1}.")
    return np.unique(np.sort(pairs, axis=1), axis=0)
