"""The deltas of all swaps, kept for searches that scan them (Taillard)."""

from typing import Self

import numpy as np

from ...template import Visitor, state, struct
from ...template.toolkit import lane_bits, lanes, lowest_bit, natural, put_lanes

BLOCK = 8  # entries of a row that are updated at once
_RUN = 32  # entries that are scanned at once


def padded(count: int, multiple: int = BLOCK) -> int:
    return count + -count % multiple


@struct
class SwapDeltas:
    """The upper triangle, row after row. Entries of no meaning fill each row to whole blocks."""

    origins: np.ndarray  # the pair i < j lies at origins[i] + j
    pairs: np.ndarray  # for each entry: i, j, and how many pairs come before it
    masks: np.ndarray  # for each run, a bit for each entry that has a meaning
    ceiling: np.ndarray  # a visitor's bound, in the type of the entries
    highest: float  # that the type can hold
    entries: np.ndarray = state(init=True)

    holds_lanes = True

    @classmethod
    def allocate(cls, size: int, dtype: type) -> Self:
        firsts = np.arange(size) & -BLOCK
        ends = np.cumsum(padded(size) - firsts)
        origins, count, (i, j) = ends - padded(size), padded(int(ends[-1]), _RUN), np.triu_indices(size, 1)
        pairs = np.zeros((count, 3), np.uint32)
        pairs[origins[i] + j] = np.column_stack([i, j, np.arange(len(i))])
        masks = (pairs[:, 1] > 0).reshape(-1, _RUN) @ (1 << np.arange(_RUN))
        highest = np.iinfo(dtype).max if np.issubdtype(dtype, np.integer) else np.inf
        return cls(origins, pairs, masks, np.zeros(1, dtype), float(highest), np.zeros(count, dtype))

    def put(self, i: int, j: int, delta: float) -> None:
        self.entries[natural(self.origins[natural(min(i, j))] + max(i, j))] = delta

    def subtract_products(self, a: np.ndarray, b: np.ndarray) -> None:
        """Take (a[i] - a[j]) * (b[i] - b[j]) from the entry of each pair."""
        for first in range(0, len(a), BLOCK):
            a_block, b_block = lanes(a, first, BLOCK), lanes(b, first, BLOCK)
            for i in range(min(first + BLOCK, len(self.origins))):
                place, products = self.origins[i] + first, (a_block - a[i]) * (b_block - b[i])
                put_lanes(self.entries, place, lanes(self.entries, place, BLOCK) - products)

    def scan(self, visitor: Visitor) -> None:
        """Offer in order those pairs that the visitor's bound may let through, and count the others."""
        size, offered = len(self.origins), 0
        self._lower_ceiling(visitor.bound)
        for run in range(len(self.masks)):
            hits = lane_bits(lanes(self.entries, run * _RUN, _RUN) <= self.ceiling[0]) & self.masks[run]
            while hits:
                place = natural(run * _RUN + lowest_bit(hits))
                pair = int(self.pairs[place, 0]), int(self.pairs[place, 1])
                if visitor.offer(pair, float(self.entries[place])):
                    visitor.search.count_evaluations(int(self.pairs[place, 2]) - offered)
                    return
                offered += 1
                self._lower_ceiling(visitor.bound)
                hits &= (hits - 1) & lane_bits(lanes(self.entries, run * _RUN, _RUN) <= self.ceiling[0])
        visitor.search.count_evaluations(size * (size - 1) // 2 - offered)

    def _lower_ceiling(self, bound: float) -> None:
        self.ceiling[0] = max(min(bound, self.highest), -self.highest)
