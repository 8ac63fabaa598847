"""The machines' orders as a graph, with the longest paths to and from each operation."""

from typing import Self

import numpy as np

from ...template import Random, Setup, Solution, kernel, state, struct
from ...template.toolkit import natural
from ..shops.shop import Operations
from .setups import refuse_misspelt_setup_time, try_setup_times

_STRETCH = 512  # positions timed in one go; near an end, to watch for changes costs more than it saves
_NO_TIME = -0.0  # adding it changes no float, so the compiler drops the addition


def later(a: float, b: float) -> float:
    """`max`, without its care for NaN."""
    return a if a > b else b


@struct
class Schedule(Solution):
    """`values[operation]` is its place in its machine's order. A subclass may define `setup_time`.

    The arrays by operation have one more entry, `none`, which stands before the first and after the last
    of each job and machine, and takes no time. `order` lists the operations so that each follows its two
    predecessors. A move mends that list between its two ends, and the times from there as far as they change.
    An undo only mends the links, so call `update` before reading times.
    """

    jobs: np.ndarray
    machines: np.ndarray
    times: np.ndarray
    job_before: np.ndarray
    job_after: np.ndarray
    job_firsts: np.ndarray  # and then `none`
    machine_firsts: np.ndarray  # where each machine's stretch begins in a list of all operations
    work: np.ndarray
    is_marked: np.ndarray  # all False between calls
    saved_ends: np.ndarray

    before: np.ndarray = state(init=True)  # on the machine, as is the next
    after: np.ndarray = state(init=True)
    order: np.ndarray = state(init=True)
    positions: np.ndarray = state(init=True)  # in `order`
    ends: np.ndarray = state(init=True)  # the head, which is the earliest start, plus the own time
    tails: np.ndarray = state(init=True)  # the least time from the start to the end of all
    path: np.ndarray = state(init=True)  # a critical one, from `path_start` on
    makespan: float = state(0.0)
    path_start: int = state(-1)  # negative until the path is traced
    is_timed: bool = state(False)

    has_quick_evaluation = True

    @classmethod
    def of(cls, operations: Operations) -> Self:
        """With the jobs in the order of their numbers on every machine."""
        size, by_machine = len(operations), np.argsort(operations.machines, kind="stable")
        machine_firsts = np.append(0, np.bincount(operations.machines).cumsum())
        places = np.zeros(size, np.int64)
        places[by_machine] = np.arange(size) - machine_firsts[operations.machines[by_machine]]
        before, after = (np.append(links, size).astype(np.uint32) for links in operations.job_neighbors())
        return cls(
            places,
            operations.jobs,
            operations.machines,
            np.append(operations.times, 0.0),
            before,
            after,
            operations.firsts,
            machine_firsts,
            np.zeros(size + 1, np.int64),
            np.zeros(size + 1, np.bool_),
            np.zeros(size + 1),
            **{name: np.zeros(size + 1, np.uint32) for name in ("before", "after", "order", "positions")},
            ends=np.zeros(size + 1),
            tails=np.zeros(size + 1),
            path=np.zeros(size, np.uint32),
        )

    @property
    def none(self) -> int:
        return len(self.values)

    def setup_time(self, first: int, second: int) -> float:
        """The time, at least 0, that a machine needs between these two operations."""
        return _NO_TIME

    def gap(self, first: int, second: int) -> float:
        return self.setup_time(first, second) if first != self.none and second != self.none else _NO_TIME

    def prepare(self, setup: Setup) -> None:
        if type(self).setup_time is not Schedule.setup_time:
            listed = np.argsort(self.machines, kind="stable")
            try_setup_times(self.gap, np.split(listed, self.machine_firsts[1:-1]))
        else:
            refuse_misspelt_setup_time(type(self))

    def surcharge(self, moved: int, passed: int) -> float:
        """What a move adds to the cost beyond the makespan."""
        return _NO_TIME

    def evaluate(self) -> float:
        self.update()
        return self.makespan

    def randomize(self, random: Random) -> None:
        for operation in range(self.none):
            self.order[operation] = self.jobs[operation]
        random.shuffle(self.order[: self.none])
        for job in range(len(self.job_firsts) - 1):
            self.work[job] = self.job_firsts[job]
        for position in range(self.none):
            job = self.order[position]
            self.order[position] = self.work[job]
            self.work[job] += 1
        self.follow(self.order)

    def follow(self, order: np.ndarray) -> None:
        """Write the `values` of an order of all operations that keeps each job's."""
        for machine in range(len(self.machine_firsts) - 1):
            self.work[machine] = 0
        for position in range(self.none):
            machine = self.machines[order[position]]
            self.values[order[position]] = self.work[machine]
            self.work[machine] += 1

    @kernel
    def refresh(self) -> None:
        listed = self.list_by_machine()
        for index in range(self.none):
            operation = listed[index]
            is_last = index + 1 == self.machine_firsts[self.machines[operation] + 1]
            self.before[operation] = listed[index - 1] if self.values[operation] else self.none
            self.after[operation] = self.none if is_last else listed[index + 1]
        self.is_timed = False

    def list_by_machine(self) -> np.ndarray:
        for operation in range(self.none):
            self.work[self.machine_firsts[self.machines[operation]] + self.values[operation]] = operation
        return self.work

    @kernel
    def distance_to(self, other: Self) -> float:
        """The pairs of operations that a machine takes in the other order, counted in a Fenwick tree."""
        listed, tree, count = self.list_by_machine(), self.saved_ends, 0.0
        for machine in range(len(self.machine_firsts) - 1):
            first, size = self.machine_firsts[machine], self.machine_firsts[machine + 1]
            size -= first
            for node in range(size + 1):
                tree[node] = 0.0
            for place in range(size):
                rank = size - int(other.values[listed[first + place]])
                node = rank
                while node > 0:
                    count, node = count + tree[node], node & (node - 1)
                while rank <= size:
                    tree[rank] += 1.0
                    rank += rank & -rank
        return int(count)

    # Times.

    def update(self) -> None:
        if not self.is_timed:
            self._time_all()

    @kernel
    def _time_all(self) -> None:
        self.sort()
        self._push_ends(0, self.none - 1)
        self._push_tails(0, self.none - 1)
        self.makespan, self.path_start, self.is_timed = self.ends[self._last_to_end()], -1, True

    @kernel
    def sort(self) -> None:
        """Make `order` the one that depends on the machines' orders alone, breadth first."""
        none, waiting, count = self.none, self.work, 0
        for operation in range(none):
            waiting[operation] = int(self.job_before[operation] != none) + int(self.before[operation] != none)
            if waiting[operation] == 0:
                self.order[count], count = operation, count + 1
        waiting[none] = -1
        for position in range(none):
            current = self.order[position]
            self.positions[current] = position
            for follower in (self.job_after[current], self.after[current]):
                waiting[follower] -= 1
                if waiting[follower] == 0:
                    self.order[count], count = follower, count + 1

    def _push_ends(self, first: int, last: int) -> None:
        """Work out the ends at these positions of `order`, and beyond them while a change has followers."""
        order, ends, times, in_job, on_machine = (
            self.order,
            self.ends,
            self.times,
            self.job_before,
            self.before,
        )
        while first <= last:
            stop = min(first + _STRETCH, self.none)
            for position in range(first, stop):
                operation = order[natural(position)]
                before = on_machine[operation]
                start = later(ends[in_job[operation]], ends[before] + self.gap(before, operation))
                end = start + times[operation]
                if stop < self.none and end != ends[operation]:
                    last = max(last, self._farthest(self.job_after[operation], self.after[operation], 1))
                ends[operation] = end
            first = stop

    def _push_tails(self, first: int, last: int) -> None:
        order, tails, times, in_job, on_machine = (
            self.order,
            self.tails,
            self.times,
            self.job_after,
            self.after,
        )
        while first <= last:
            stop = max(last - _STRETCH, -1)
            for position in range(last, stop, -1):
                operation = order[natural(position)]
                after = on_machine[operation]
                rest = later(tails[in_job[operation]], tails[after] + self.gap(operation, after))
                tail = rest + times[operation]
                if stop >= 0 and tail != tails[operation]:
                    first = min(
                        first, -self._farthest(self.job_before[operation], self.before[operation], -1)
                    )
                tails[operation] = tail
            last = stop

    def _farthest(self, one: int, other: int, sign: int) -> int:
        """The greater of two operations' positions, each times the sign."""
        a = sign * int(self.positions[one]) if one != self.none else -self.none
        return max(a, sign * int(self.positions[other]) if other != self.none else -self.none)

    def _last_to_end(self) -> int:
        last = self.job_firsts[1] - 1
        for job in range(2, len(self.job_firsts)):
            if self.ends[self.job_firsts[job] - 1] > self.ends[last]:
                last = self.job_firsts[job] - 1
        return int(last)

    def critical_path(self) -> np.ndarray:
        """A longest path. Where there is a choice, it stays on the machine."""
        self.update()
        if self.path_start < 0:
            operation, start = self._last_to_end(), self.none
            while operation != self.none:
                start -= 1
                self.path[start] = operation
                before, in_job = int(self.before[operation]), int(self.job_before[operation])
                stays = (
                    before != self.none
                    and self.ends[before] + self.gap(before, operation) >= self.ends[in_job]
                )
                operation = before if stays else in_job
            self.path_start = start
        return self.path[self.path_start :]

    # A move takes the operation `moved` just past another of its machine, `passed`, in either direction.

    def is_forward(self, moved: int, passed: int) -> bool:
        return self.values[moved] < self.values[passed]

    def is_safe(self, moved: int, passed: int) -> bool:
        """Balas and Vazacopoulos's test in O(1), less the time of the job's neighbour. It passes no cycle.

        A cycle needs a path between that neighbour and `passed`, which would show in their times. Where a
        time of 0 could hide it, the path is looked for.
        """
        if self.is_forward(moved, passed):
            neighbor = self.job_after[moved]
            own, other = self.tails[neighbor], self.tails[passed]
        else:
            neighbor = self.job_before[moved]
            own, other = self.ends[neighbor], self.ends[passed]
        if neighbor == self.none or other + self.times[neighbor] > own:
            return neighbor != passed
        return other == own and not self.closes_cycle(moved, passed)

    @kernel
    def closes_cycle(self, moved: int, passed: int) -> bool:
        """The exact answer, from a search of `order` between the two."""
        step, in_job, on_machine = self._direction(moved, passed)
        first, last, marks = int(self.positions[moved]), int(self.positions[passed]), self.is_marked
        for position in range(first + step, last + step, step):
            operation = self.order[position]
            marks[operation] = (
                in_job[operation] == moved or marks[in_job[operation]] or marks[on_machine[operation]]
            )
        is_reached = bool(marks[passed])
        for position in range(first + step, last + step, step):
            marks[self.order[position]] = False
        return is_reached

    def _direction(self, moved: int, passed: int) -> tuple[int, np.ndarray, np.ndarray]:
        """The step from one to the other, and the links that point back."""
        if self.is_forward(moved, passed):
            return 1, self.job_before, self.before
        return -1, self.job_after, self.after

    def estimate(self, moved: int, passed: int) -> float:
        """The longest path through the operations that change places, if no other's times changed."""
        if self.is_forward(moved, passed):
            return self._estimate(moved, passed, True)
        return self._estimate(moved, passed, False)

    def _estimate(self, moved: int, passed: int, forward: bool) -> float:
        """Written for a forward move. A backward one is the same with time reversed."""
        ends, tails = (self.ends, self.tails) if forward else (self.tails, self.ends)
        before, after = (self.before, self.after) if forward else (self.after, self.before)
        job_before, job_after = (
            (self.job_before, self.job_after) if forward else (self.job_after, self.job_before)
        )
        previous, operation, longest = int(before[moved]), int(after[moved]), 0.0
        end = ends[previous]
        while previous != moved:
            gap = self.gap(previous, operation) if forward else self.gap(operation, previous)
            end = later(ends[job_before[operation]], end + gap) + self.times[operation]
            longest = later(longest, end + tails[job_after[operation]])
            previous, operation = operation, moved if operation == passed else int(after[operation])
        beyond = int(after[passed])
        gap = self.gap(moved, beyond) if forward else self.gap(beyond, moved)
        return later(longest, end + gap + tails[beyond])

    @kernel
    def makespan_after(self, moved: int, passed: int) -> float:
        """Exact, for a move that closes no cycle."""
        if abs(self.values[moved] - self.values[passed]) == 1:
            through_both = self.estimate(moved, passed)
            if through_both >= self.makespan:  # no other path has changed
                return through_both
        for operation in range(self.none):
            self.saved_ends[operation] = self.ends[operation]
        back = self._way_back(moved, passed)
        self._push_ends(*self._rearrange(moved, passed))
        makespan = self.ends[self._last_to_end()]
        self._rearrange(moved, back)
        for operation in range(self.none):
            self.ends[operation] = self.saved_ends[operation]
        return makespan

    @kernel
    def shift(self, moved: int, passed: int) -> None:
        """Make a move that closes no cycle."""
        self.update()
        back = self._way_back(moved, passed)
        self.record(moved, back)
        self.note_move(moved, passed)
        first, last = self._rearrange(moved, passed)
        self._push_ends(first, last)
        self._push_tails(first, last)
        self.makespan, self.path_start = self.ends[self._last_to_end()], -1
        self.wake_all()

    def note_move(self, moved: int, passed: int) -> None:
        """Called before a move is made or taken back."""

    def revert(self, moved: int, passed: int, _: int) -> None:
        self.note_move(moved, passed)
        self._relink(moved, passed)
        self.is_timed = False

    def _way_back(self, moved: int, passed: int) -> int:
        return int(self.after[moved] if self.is_forward(moved, passed) else self.before[moved])

    def _relink(self, moved: int, passed: int) -> None:
        step, _, behind = self._direction(moved, passed)
        ahead, operation = self.after if step > 0 else self.before, moved
        self.values[moved] = self.values[passed]
        while operation != passed:
            operation = int(ahead[operation])
            self.values[operation] -= step
        ahead[behind[moved]], behind[ahead[moved]] = ahead[moved], behind[moved]
        behind[moved], ahead[moved] = passed, ahead[passed]
        behind[ahead[passed]] = moved
        ahead[passed] = moved

    def _rearrange(self, moved: int, passed: int) -> tuple[int, int]:
        """Relink, and in `order` take along what hangs on `moved`. Returns the positions to time anew."""
        step, in_job, on_machine = self._direction(moved, passed)
        first, last = int(self.positions[moved]), int(self.positions[passed])
        outer = int(on_machine[moved]), int(self.after[passed] if step > 0 else self.before[passed])
        self._relink(moved, passed)
        marks, held, count, free = self.is_marked, self.work, 1, first
        marks[moved], held[0] = True, moved
        for position in range(first + step, last + step, step):
            operation = self.order[position]
            hangs = marks[in_job[operation]] | marks[on_machine[operation]]
            marks[operation], held[count] = hangs, operation
            self.order[free], self.positions[operation] = operation, free
            count, free = count + int(hangs), free + step * (1 - int(hangs))
        for index in range(count):
            operation = held[index]
            self.order[free], self.positions[operation], marks[operation] = operation, free, False
            free += step
        first = int(self.positions[outer[0]]) if outer[0] != self.none else first
        last = int(self.positions[outer[1]]) if outer[1] != self.none else last
        return min(first, last), max(first, last)
