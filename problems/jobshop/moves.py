"""Neighbourhoods on the blocks of a critical path. A block is a run of its operations on one machine."""

import math
from typing import ClassVar

import numpy as np

from ...template import NO_ATTRIBUTE, Neighborhood, Random, Setup, Visitor, part, scratch
from .schedule import Schedule

Shift = tuple[int, int]
"""An operation, and the one on its machine just past which it goes. If they are the same, it is no move."""

Pairs = tuple[int, int, int, int, int, int, int, int]


@part
class _Shifts(Neighborhood[Schedule]):
    blank_move = (0, 0)

    def most_changes(self, sites: int) -> int:
        return 1

    def delta(self, schedule: Schedule, move: Shift) -> float:
        schedule.update()
        if move[0] == move[1] or (not schedule.is_safe(*move) and schedule.closes_cycle(*move)):
            return math.inf
        return schedule.makespan_after(*move) - schedule.makespan + schedule.surcharge(*move)

    def apply(self, schedule: Schedule, move: Shift) -> None:
        schedule.shift(*move)

    def attributes(self, schedule: Schedule, move: Shift) -> tuple[Pairs, Pairs]:
        """An attribute is that one operation precedes another. A move names at most 8 that it reverses."""
        is_forward = schedule.is_forward(*move)
        return _pairs(schedule, move, is_forward), _pairs(schedule, move, not is_forward)


def _pairs(schedule: Schedule, move: Shift, is_moved_first: bool) -> Pairs:
    """With the four operations at each end of those that are passed."""
    (moved, passed), size = move, schedule.none
    count = abs(int(schedule.values[moved] - schedule.values[passed]))
    is_forward = schedule.is_forward(moved, passed)
    ahead, behind = (schedule.after, schedule.before) if is_forward else (schedule.before, schedule.after)
    base, stride = (moved * size, 1) if is_moved_first else (moved, size)
    near = _four(ahead, int(ahead[moved]), count, base, stride)
    return near + _four(behind, passed, count - 4, base, stride)


def _four(links: np.ndarray, first: int, count: int, base: int, stride: int) -> tuple[int, int, int, int]:
    return (
        base + stride * first if count > 0 else NO_ATTRIBUTE,
        base + stride * int(links[first]) if count > 1 else NO_ATTRIBUTE,
        base + stride * int(links[links[first]]) if count > 2 else NO_ATTRIBUTE,
        base + stride * int(links[links[links[first]]]) if count > 3 else NO_ATTRIBUTE,
    )


@part
class _BlockMoves(_Shifts):
    """A subclass numbers the moves of a block. Scans offer the estimates of Balas and Vazacopoulos."""

    ranks_by_estimate: ClassVar[bool] = True

    def count(self, size: int, is_first: bool, is_last: bool) -> int:
        """How many moves a block of at least 2 has, given whether it begins or ends the path."""
        raise NotImplementedError

    def nth(self, size: int, is_first: bool, is_last: bool, n: int) -> tuple[int, int]:
        """A move, as two indices into the block."""
        raise NotImplementedError

    def sample(self, schedule: Schedule, random: Random) -> Shift:
        path, start, total, move = schedule.critical_path(), 0, 0, (0, 0)
        while start < len(path):
            end = _block_end(schedule, path, start)
            if end - start > 1:
                count = self.count(end - start, start == 0, end == len(path))
                total += count
                drawn = random.below(total)
                if drawn < count:
                    move = self._move(path, start, end, drawn)
            start = end
        return move

    def scan(self, schedule: Schedule, site: int, visitor: Visitor) -> bool:
        schedule.update()
        slack = schedule.makespan - (schedule.ends[site] + schedule.tails[site] - schedule.times[site])
        return slack <= 1e-9 * schedule.makespan and self._scan(schedule, site, visitor)

    def scan_all(self, schedule: Schedule, visitor: Visitor) -> None:
        self._scan(schedule, -1, visitor)

    def _scan(self, schedule: Schedule, site: int, visitor: Visitor) -> bool:
        """The moves of one operation, or with a negative `site` of all."""
        path, start = schedule.critical_path(), 0
        while start < len(path):
            end = _block_end(schedule, path, start)
            is_wanted = end - start > 1 and (
                site < 0 or schedule.machines[site] == schedule.machines[path[start]]
            )
            for n in range(self.count(end - start, start == 0, end == len(path)) if is_wanted else 0):
                move = self._move(path, start, end, n)
                if (site < 0 or move[0] == site) and schedule.is_safe(*move):
                    estimate = schedule.estimate(*move) - schedule.makespan + schedule.surcharge(*move)
                    if visitor.offer(move, estimate):
                        return True
            start = end
        return False

    def _move(self, path: np.ndarray, start: int, end: int, n: int) -> Shift:
        moved, passed = self.nth(end - start, start == 0, end == len(path), n)
        return int(path[start + moved]), int(path[start + passed])


def _block_end(schedule: Schedule, path: np.ndarray, start: int) -> int:
    """Two operations of one job cannot trade places, so a block ends between them."""
    for end in range(start + 1, len(path)):
        previous, operation = path[end - 1], path[end]
        if schedule.before[operation] != previous or schedule.job_before[operation] == previous:
            return end
    return len(path)


@part
class N1(_BlockMoves):
    """Two neighbours in a block trade places (van Laarhoven, Aarts and Lenstra)."""

    def count(self, size: int, is_first: bool, is_last: bool) -> int:
        return size - 1

    def nth(self, size: int, is_first: bool, is_last: bool, n: int) -> tuple[int, int]:
        return n, n + 1


@part
class N5(_BlockMoves):
    """A block's first two or last two trade places, but not at the path's ends (Nowicki and Smutnicki)."""

    def count(self, size: int, is_first: bool, is_last: bool) -> int:
        return min(2 - int(is_first) - int(is_last), size - 1)

    def nth(self, size: int, is_first: bool, is_last: bool, n: int) -> tuple[int, int]:
        return (size - 2, size - 1) if is_first or n else (0, 1)


@part
class N7(_BlockMoves):
    """An operation goes to an end of its block, or from an end into the block (Zhang, Li, Guan and Rao).

    As in N5, the path's own two ends are left alone, since a change there cannot shorten it. With set-up
    times it can, as can a swap inside a block, so both are added.
    """

    has_setups: bool = scratch(False)

    def prepare(self, setup: Setup[Schedule]) -> None:
        self.has_setups = type(setup.solution).setup_time is not Schedule.setup_time

    def count(self, size: int, is_first: bool, is_last: bool) -> int:
        if self.has_setups:
            return max(4 * size - 8, 1) + max(size - 3, 0)
        return 2 * size - 3 if is_first != is_last else max(4 * size - 8, 1)

    def nth(self, size: int, is_first: bool, is_last: bool, n: int) -> tuple[int, int]:
        last, at_end = size - 1, 2 * size - 3
        if is_last and not is_first and not self.has_setups:
            return (n + 1, 0) if n < last else (0, n - last + 2)
        if n < at_end:
            return (n, last) if n < last else (last, n - last)
        n -= at_end  # the moves between the two ends have been counted
        inner = n - (2 * size - 6)
        if inner > 0:
            return inner, inner + 1
        return (n + 1, 0) if n < last - 1 else (0, n - last + 3)


@part
class Swap(_Shifts):
    """Two neighbours on a machine trade places, whether they are critical or not."""

    def sample(self, schedule: Schedule, random: Random) -> Shift:
        return self.sample_at(schedule, random.below(schedule.none), random)

    def sample_at(self, schedule: Schedule, site: int, random: Random) -> Shift:
        return _with_next(schedule, site)

    def scan(self, schedule: Schedule, site: int, visitor: Visitor) -> bool:
        move = _with_next(schedule, site)
        return visitor.offer(move, self.delta(schedule, move))


def _with_next(schedule: Schedule, operation: int) -> Shift:
    after = int(schedule.after[operation])
    return operation, after if after != schedule.none else operation
