"""The delta of each value at each site, kept while hooks scan."""

import numpy as np

from ....template import kernel, state, struct
from ....template.toolkit import natural
from .cells import Marks

_LIFETIME = 16  # changes for each site, after which rounded entries are worked out again


@struct
class DeltaTable:
    """A row holds the cost with each value at its site, up to a constant. So does a row of the penalties.

    Terms of two variables update their rows. Any other change makes the rows that it affects stale, and a
    scan fills those again. While nothing scans, the table is closed: it is neither kept nor copied.
    """

    costs: np.ndarray = state(init=True)
    penalties: np.ndarray = state(init=True)  # without columns if there are no constraints
    is_fresh: np.ndarray = state(init=True)
    least: int  # the value of the first column
    is_exact: bool
    rows_in_use: int = state(0)
    idle: int = state(0)  # changes since the last scan
    age: int = state(0)  # changes since it was opened

    @classmethod
    def allocate(
        cls, shape: tuple[int, int], least: int, is_exact: bool, is_constrained: bool
    ) -> "DeltaTable":
        penalties = np.zeros((shape[0], shape[1] * is_constrained))
        return cls(np.zeros(shape), penalties, np.zeros(shape[0], np.bool_), least, is_exact)

    @kernel
    def open(self) -> None:
        self.rows_in_use, self.age = len(self.is_fresh), 0
        for site in range(len(self.is_fresh)):
            self.is_fresh[site] = False

    def close(self) -> None:
        self.rows_in_use = 0

    def knows(self, site: int) -> bool:
        return self.rows_in_use > 0 and bool(self.is_fresh[natural(site)])

    def expire(self, sites: Marks) -> None:
        for rank in range(sites.count if self.rows_in_use else 0):
            self.is_fresh[sites.item(rank)] = False

    def note_change(self) -> None:
        """Keeping it through as many changes as it has rows costs about as much as filling it."""
        self.idle += 1
        self.age += 1
        if self.idle > 8 + self.rows_in_use // 2 or (
            not self.is_exact and self.age > _LIFETIME * self.rows_in_use
        ):
            self.close()

    def delta(self, site: int, old: int, new: int, scale: float) -> float:
        row, before, after = natural(site), natural(old - self.least), natural(new - self.least)
        delta = self.costs[row, after] - self.costs[row, before]
        if self.penalties.shape[1]:
            delta += scale * (self.penalties[row, after] - self.penalties[row, before])
        return float(delta)

    def reaches(self, site: int, old: int, bound: float, scale: float) -> bool:
        """Whether another value has a delta of at most `bound`. Counting them runs in vector registers."""
        costs, penalties, before = self.costs[natural(site)], self.penalties[natural(site)], old - self.least
        cost, count = costs[natural(before)], 0
        if len(penalties):
            penalty = penalties[natural(before)]
            for column in range(len(costs)):
                count += int((costs[column] - cost) + scale * (penalties[column] - penalty) <= bound)
        else:
            for column in range(len(costs)):
                count += int(costs[column] - cost <= bound)
        return count > int(bound >= 0)
