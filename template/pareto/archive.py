"""The solutions that no other of a run dominates."""

import math

import numpy as np

from ..parts import copy_values, kernel, natural, reserved, scratch, state, struct
from .sorting import Crowding, covers, precedes

_SLACK = 16  # a bounded archive is thinned when it has one more solution for so many


@struct
class Archive:
    """The first `count` rows of `costs` are in lexicographic order. Of equal costs, the first stays.

    A solution keeps its slot while the rows move. Only the costs are state, and so go to workers.
    """

    costs: np.ndarray = state(init=True)
    slots: np.ndarray  # of each row; beyond `count` those that are free
    values: np.ndarray  # in each slot
    is_explored: np.ndarray
    size: int  # to which it is thinned
    tolerance: float
    is_ordered: bool  # if so, it keeps only the solution that is best in the objectives' order
    crowding: Crowding
    rows: np.ndarray  # for `thin`
    count: int = state(0)
    rows_in_use: int = state(0)
    has_thinned: bool = state(False)
    hint: int = scratch(0)  # the row that covered the last costs

    caches = ("crowding", "rows")

    @classmethod
    def allocate(
        cls, model: np.ndarray, objectives: int, size: int, tolerance: float, is_ordered: bool
    ) -> "Archive":
        """`model` is a solution's values. Memory is taken only as the archive grows."""
        room = size + size // _SLACK + 1
        costs, slots = reserved((room, objectives), np.float64), reserved((room,), np.int64)
        contents = reserved((room, len(model)), model.dtype), reserved((room,), np.bool_)
        thinning = Crowding.allocate(room), reserved((room,), np.int64)
        return cls(costs, slots, *contents, size, tolerance, is_ordered, *thinning)

    def values_at(self, row: int) -> np.ndarray:
        return self.values[self.slots[row]]

    def covers(self, costs: np.ndarray) -> bool:
        """Whether it would turn these costs away."""
        if self.is_ordered:
            return self.count > 0 and not precedes(costs, self.costs[0], self.tolerance)
        if self.hint < self.count and covers(self.costs[natural(self.hint)], costs, self.tolerance):
            return True
        return self._search(costs)

    @kernel
    def _search(self, costs: np.ndarray) -> bool:
        end = self._rows_up_to(costs[0] + self.tolerance)
        first = 0 if len(costs) > 2 else max(end - 1, 0)  # with two, the last decides
        for row in range(end - 1, first - 1, -1):
            if covers(self.costs[natural(row)], costs, self.tolerance):
                self.hint = row
                return True
        return False

    def _rows_up_to(self, first_cost: float) -> int:
        low, high = 0, self.count
        while low < high:
            middle = natural((low + high) >> 1)
            low, high = (middle + 1, high) if self.costs[middle, 0] <= first_cost else (low, middle)
        return low

    @kernel
    def add(self, costs: np.ndarray, values: np.ndarray) -> None:
        """Take in a solution that it does not cover, and drop those that this dominates."""
        hole = self._make_hole(costs)
        slot, row = self.slots[hole], hole
        while row > 0 and precedes(costs, self.costs[natural(row - 1)], 0.0):
            self._move(row - 1, row)
            row -= 1
        while row + 1 < self.count and precedes(self.costs[natural(row + 1)], costs, 0.0):
            self._move(row + 1, row)
            row += 1
        self.slots[row], self.is_explored[slot] = slot, False
        copy_values(self.costs[row], costs)
        copy_values(self.values[slot], values)
        if self.count == len(self.costs):
            self.thin()

    def _make_hole(self, costs: np.ndarray) -> int:
        """A row to overwrite: the first of those that the costs dominate, or else a new last one."""
        first = self._rows_up_to(costs[0] - self.tolerance)
        while first > 0 and self.costs[first - 1, 0] >= costs[0] - self.tolerance:
            first -= 1
        hole = 0 if self.is_ordered else self._next_covered(costs, first)
        if hole == self.count:
            if hole == self.rows_in_use:
                self.slots[hole], self.rows_in_use = hole, hole + 1
            self.count += 1
            return hole
        kept = self._next_covered(costs, hole + 1)
        for row in range(kept + 1, self.count):
            if not covers(costs, self.costs[natural(row)], self.tolerance):
                kept = self._keep(row, kept)
        self.count = kept
        return hole

    def _next_covered(self, costs: np.ndarray, first: int) -> int:
        for row in range(first, self.count if len(costs) > 2 else min(first + 1, self.count)):
            if covers(costs, self.costs[natural(row)], self.tolerance):
                return row
        return self.count

    def _move(self, source: int, target: int) -> None:
        self.slots[natural(target)] = self.slots[natural(source)]
        for objective in range(self.costs.shape[1]):
            self.costs[natural(target), objective] = self.costs[natural(source), objective]

    def _keep(self, row: int, kept: int) -> int:
        """Let a row follow the `kept` ones. Returns their new number."""
        free = self.slots[natural(kept)]
        self._move(row, kept)
        self.slots[natural(row)] = free
        return kept + 1

    @kernel
    def thin(self) -> None:
        """Drop the most crowded rows until `size` are left, but no two neighbours at a time."""
        rows, marks = self.rows, self.crowding.keys
        while self.count > self.size:
            for row in range(self.count):
                rows[row] = row
            self.crowding.measure(self.costs, rows[: self.count])
            self.crowding.order(rows[: self.count])
            kept = 0
            for row in rows[self.size : self.count][::-1]:
                if marks[max(row - 1, 0)] != math.inf and marks[min(row + 1, self.count - 1)] != math.inf:
                    marks[row] = math.inf
            for row in range(self.count):
                kept = kept if marks[row] == math.inf else self._keep(row, kept)
            self.count, self.has_thinned = kept, True

    @kernel
    def absorb(self, other: "Archive") -> None:
        """Take over what is new in another archive, and empty that."""
        for row in range(other.count):
            if not self.covers(other.costs[row]):
                self.add(other.costs[row], other.values_at(row))
        self.has_thinned |= other.has_thinned
        other.count = other.rows_in_use = 0

    @kernel
    def nearest(self, costs: np.ndarray, scales: np.ndarray, first: int, stride: int) -> int:
        """Of the rows from `first` on at this stride, the nearest that has other costs, or -1."""
        found, least = -1, math.inf
        for row in range(first, self.count, stride):
            distance = 0.0
            for objective in range(len(costs)):
                distance += abs(self.costs[natural(row), objective] - costs[objective]) * scales[objective]
            found, least = (row, distance) if 0 < distance < least else (found, least)
        return found

    def best_in(self, objective: int) -> int:
        """The first such row, or -1."""
        best = 0 if self.count else -1
        for row in range(self.count):
            best = row if self.costs[row, objective] < self.costs[best, objective] else best
        return best

    def forget_explored(self) -> None:
        for slot in range(self.rows_in_use):
            self.is_explored[slot] = False

    def next_unexplored(self, first: int) -> int:
        """The first such row from this one on, going round, or -1."""
        for step in range(self.count):
            row = first + step - (self.count if first + step >= self.count else 0)
            if not self.is_explored[self.slots[row]]:
                return row
        return -1


@struct
class Archives:
    """A run's front, and what keeps it the same whoever runs the clusters of a fork.

    Each cluster sees the front as the generation found it, and what it has `found` itself. Their finds are
    `gathered` in the clusters' order, and join the front when the generation ends.
    """

    front: Archive
    gathered: Archive
    found: Archive

    def covers(self, costs: np.ndarray) -> bool:
        return self.front.covers(costs) or (self.found.count > 0 and self.found.covers(costs))

    def gather(self) -> None:
        if self.found.count:
            self.gathered.absorb(self.found)

    def join(self) -> None:
        self.gather()
        self.front.absorb(self.gathered)
