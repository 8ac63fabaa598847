"""The memory of a circuit. Each node has its `old` numbers, and the `new` ones that a proposal would give."""

import math

import numpy as np

from ....template import kernel, state, struct
from ....template.toolkit import difference, natural

_BLOCK = 64  # entries that are compared at once


@struct
class Marks:
    """A set of small numbers, in the order in which they came. Empty between moves, it can be shared."""

    has: np.ndarray
    items: np.ndarray
    count: int = state(0)

    @classmethod
    def allocate(cls, size: int) -> "Marks":
        return cls(np.zeros(size, np.uint8), np.zeros(size + 1, np.uint32))

    def item(self, rank: int) -> int:
        return int(self.items[natural(rank)])

    def is_full(self) -> bool:
        return self.count == len(self.has)

    def add(self, item: int) -> None:
        self.items[natural(self.count)] = item
        self.count += 1 - int(self.has[natural(item)])
        self.has[natural(item)] = 1

    def add_all(self) -> None:
        for item in range(0 if self.is_full() else len(self.has)):
            self.add(item)

    def add_each(self, other: "Marks", divisor: int) -> None:
        for rank in range(other.count):
            self.add(other.item(rank) // divisor)

    def clear(self) -> None:
        for rank in range(self.count):
            self.has[self.item(rank)] = 0
        self.count = 0


@struct
class Cells:
    old: np.ndarray = state(init=True)
    new: np.ndarray = state(init=True)
    changed: Marks
    blamed: Marks  # the entries whose causes are being sought

    @classmethod
    def allocate(cls, size: int, dtype: type) -> "Cells":
        return cls(np.zeros(size, dtype), np.zeros(size, dtype), Marks.allocate(size), Marks.allocate(size))

    def set(self, place: int, value: float) -> None:
        self.new[natural(place)] = value
        self.changed.add(place)

    def add(self, place: int, value: float) -> None:
        self.new[natural(place)] += value
        self.changed.add(place)

    def change(self, place: int) -> float:
        return float(self.new[place] - self.old[place])

    def follow(self, values: np.ndarray) -> None:
        """Propose whatever differs from these values."""
        for first in range(0, len(values), _BLOCK):
            given, held, differences = values[first : first + _BLOCK], self.old[first : first + _BLOCK], 0
            for place in range(len(given)):
                differences += int(given[place] != held[place])
            for place in range(len(given) if differences else 0):
                if given[place] != held[place]:
                    self.set(first + place, given[place])

    @kernel
    def restart(self) -> None:
        """Set all to 0, to be summed from scratch."""
        for place in range(len(self.new)):
            self.set(place, 0)

    def accept(self) -> None:
        self._copy_changes(self.new, self.old)

    def reject(self) -> None:
        self._copy_changes(self.old, self.new)

    def _copy_changes(self, source: np.ndarray, target: np.ndarray) -> None:
        changed = self.changed
        for rank in range(changed.count):
            place = changed.item(rank)
            target[place], changed.has[place] = source[place], 0
        changed.count = 0


def add_exactly(total: float, rest: float, value: float) -> tuple[float, float]:
    """Knuth's two-sum: the new total, and the rest with what that total has lost."""
    result = total + value
    taken = result - total
    return result, rest + ((total - (result - taken)) + (value - taken))


@struct
class FloatSums(Cells):
    """Each sum has a rest, and so 106 bits. What is added can be taken out again, so nothing drifts."""

    old_rest: np.ndarray = state(init=True)
    new_rest: np.ndarray = state(init=True)
    is_lost: bool = state(False)  # an infinite term cannot be taken out, so all must be summed again

    @classmethod
    def allocate(cls, size: int, dtype: type) -> "FloatSums":
        old, new, old_rest, new_rest = (np.zeros(size) for _ in range(4))
        return cls(old, new, Marks.allocate(size), Marks.allocate(size), old_rest, new_rest)

    def set(self, place: int, value: float) -> None:
        self.new[natural(place)], self.new_rest[natural(place)] = value, 0.0
        self.changed.add(place)

    def add(self, place: int, value: float) -> None:
        total, rest = add_exactly(
            float(self.new[natural(place)]), float(self.new_rest[natural(place)]), value
        )
        if math.isfinite(total):
            total, rest = add_exactly(total, 0.0, rest)
        else:
            rest = 0.0
            self.is_lost |= math.isnan(total) or not math.isfinite(self.old[place])
        self.new[natural(place)], self.new_rest[natural(place)] = total, rest
        self.changed.add(place)

    def needs_building(self) -> bool:
        return self.is_lost

    def add_both(self, place: int, total: float, rest: float) -> None:
        self.add(place, total)
        self.add(place, rest if math.isfinite(total) else 0.0)

    def change(self, place: int) -> float:
        rests = float(self.new_rest[place] - self.old_rest[place])
        return difference(float(self.new[place]), float(self.old[place])) + rests

    def accept(self) -> None:
        self._copy_rests(self.new_rest, self.old_rest)
        self._copy_changes(self.new, self.old)

    def reject(self) -> None:
        self._copy_rests(self.old_rest, self.new_rest)
        self._copy_changes(self.old, self.new)

    def _copy_rests(self, source: np.ndarray, target: np.ndarray) -> None:
        for rank in range(self.changed.count):
            target[self.changed.item(rank)] = source[self.changed.item(rank)]


@struct
class WatchedSums(FloatSums):
    """For variables that are floats, whose terms can fall by more orders of magnitude than 106 bits span.

    What a sum loses is the rounding of its rest. So once it is below an earlier rest, it is summed again.
    """

    old_peaks: np.ndarray = state(init=True)  # of the rests' sizes
    new_peaks: np.ndarray = state(init=True)

    @classmethod
    def allocate(cls, size: int, dtype: type) -> "WatchedSums":
        old, new, *others = (np.zeros(size) for _ in range(6))
        return cls(old, new, Marks.allocate(size), Marks.allocate(size), *others)

    def set(self, place: int, value: float) -> None:
        super().set(place, value)
        self.new_peaks[natural(place)] = 0.0

    def add(self, place: int, value: float) -> None:
        super().add(place, value)
        self.new_peaks[natural(place)] = max(
            self.new_peaks[natural(place)], abs(self.new_rest[natural(place)])
        )

    def needs_building(self) -> bool:
        for rank in range(self.changed.count):
            if abs(self.new[self.changed.item(rank)]) < self.new_peaks[self.changed.item(rank)]:
                return True
        return self.is_lost

    def accept(self) -> None:
        self._copy_rests(self.new_peaks, self.old_peaks)
        super().accept()

    def reject(self) -> None:
        self._copy_rests(self.old_peaks, self.new_peaks)
        super().reject()


@struct
class Readers:
    """Where terms choose the entry that they read, as in `loads[x]`: a ring of those that read each entry.

    The terms come first, and then a head for each entry. Links are relative, so that zeros are empty rings.
    """

    onward: np.ndarray = state(init=True)
    back: np.ndarray = state(init=True)
    terms: int

    @classmethod
    def allocate(cls, terms: int, entries: int) -> "Readers":
        return cls(np.zeros(terms + entries, np.int32), np.zeros(terms + entries, np.int32), terms)

    def list_in(self, listed: Marks, entry: int) -> None:
        term = self._after(self.terms + entry)
        while term < self.terms:
            listed.add(term)
            term = self._after(term)

    def move(self, term: int, entry: int) -> None:
        self._join(term - int(self.back[natural(term)]), self._after(term))
        self._join(term, self._after(self.terms + entry))
        self._join(self.terms + entry, term)

    def _after(self, item: int) -> int:
        return item + int(self.onward[natural(item)])

    def _join(self, first: int, second: int) -> None:
        self.onward[natural(first)] = self.back[natural(second)] = second - first


@struct
class RowMaxima:
    """Keeps the maximum of each row. Only when its holder falls is the row read again, up to a tie."""

    length: int
    fallen: Marks

    def build(self, source: Cells, maxima: Cells) -> None:
        for row in range(len(maxima.new)):
            maxima.set(row, self._greatest(source.new, row, math.nan))

    def advance(self, source: Cells, maxima: Cells) -> None:
        for rank in range(source.changed.count):
            place = source.changed.item(rank)
            row, value = place // self.length, source.new[place]
            if value > maxima.new[row] or value != value:
                maxima.set(row, value)
            if not source.old[place] < maxima.old[row]:
                self.fallen.add(row)
        for rank in range(self.fallen.count):
            row = self.fallen.item(rank)
            if not maxima.new[row] > maxima.old[row]:
                maxima.set(row, self._greatest(source.new, row, maxima.new[row]))
        self.fallen.clear()

    def _greatest(self, values: np.ndarray, row: int, most: float) -> float:
        greatest = values[row * self.length]
        for place in range(row * self.length + 1, (row + 1) * self.length):
            if greatest == most:
                break
            if values[place] > greatest or values[place] != values[place]:
                greatest = values[place]
        return greatest

    def trace_back(self, source: Cells, maxima: Cells, is_exact: bool) -> None:
        for rank in range(maxima.blamed.count):
            row = maxima.blamed.item(rank)
            for place in range(row * self.length, (row + 1) * self.length):
                if not is_exact or source.old[place] == maxima.old[row]:
                    source.blamed.add(place)


@struct
class Spans:
    """For each row of a fold whose steps have changed, the first and the last of them."""

    length: int
    rows: Marks
    firsts: np.ndarray
    lasts: np.ndarray

    @classmethod
    def allocate(cls, rows: int, length: int) -> "Spans":
        return cls(length, Marks.allocate(rows), np.zeros(rows, np.int64), np.zeros(rows, np.int64))

    def include(self, step: int) -> None:
        row = 0 if step < self.length else step // self.length
        is_known = self.rows.has[row]
        self.firsts[row] = min(self.firsts[row], step) if is_known else step
        self.lasts[row] = max(self.lasts[row], step) if is_known else step
        self.rows.add(row)

    def include_all(self) -> None:
        for row in range(len(self.firsts)):
            self.include(row * self.length)
            self.include((row + 1) * self.length - 1)
