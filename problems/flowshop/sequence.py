"""An order of jobs that all machines keep, and what it costs to insert a job anywhere in it."""

import math

import numpy as np

from ...template import kernel, state, struct
from ...template.toolkit import natural
from ..permutations import Permutation


@struct
class Sequence(Permutation):
    """`heads[k]` is when each machine has done the first k jobs, and `tails[k]` what the others then need.

    A change only notes which rows it spoils, and they are worked out when they are next needed.
    """

    times: np.ndarray  # a row for each job
    sums_ends: bool  # whether the cost is the total flow time, or the makespan
    rows: np.ndarray  # two of working memory
    costs: np.ndarray  # the answer of `try_insertions`
    heads: np.ndarray = state(init=True)
    tails: np.ndarray = state(init=True)
    heads_until: int = state(0)  # the last row that is right
    tail_rows: int = state(0)  # how many rows are right, above the last

    def evaluate(self) -> float:
        row, total = self.rows[0], 0.0
        row[:] = 0
        for job in self.values:
            _append(row, row, self.times[job])
            total += row[-1]
        return total if self.sums_ends else float(row[-1])

    def refresh(self) -> None:
        self.heads_until = self.tail_rows = 0

    def exchange(self, i: int, j: int) -> None:
        self.trade(i, j)
        self.heads_until = min(self.heads_until, i, j)
        self.tail_rows = min(self.tail_rows, len(self.values) - 1 - max(i, j))

    def move(self, origin: int, target: int) -> None:
        """The job at one position goes to another, and those between close up."""
        step = 1 if target > origin else -1
        for position in range(origin, target, step):
            self.swap(position, position + step)

    def _head(self, count: int) -> np.ndarray:
        for position in range(self.heads_until, count):
            _append(self.heads[position + 1], self.heads[position], self.times[self.values[position]])
        self.heads_until = max(self.heads_until, count)
        return self.heads[count]

    def _tail(self, first: int) -> np.ndarray:
        for position in range(len(self.values) - self.tail_rows - 1, first - 1, -1):
            _prepend(self.tails[position], self.tails[position + 1], self.times[self.values[position]])
        self.tail_rows = max(self.tail_rows, len(self.values) - first)
        return self.tails[first]

    def swap_delta(self, i: int, j: int) -> float:
        return self.change(i, j, True)

    @kernel
    def change(self, origin: int, target: int, is_swap: bool) -> float:
        """The delta of a swap or of an insertion. For the makespan, only the jobs between the two count."""
        first, last = min(origin, target), max(origin, target)
        end = len(self.values) if self.sums_ends else last + 1
        self._head(end)
        row, previous, change = self.rows[0], self.heads[first], 0.0
        for position in range(first, end):
            source = position
            if position == target:
                source = origin
            elif is_swap:
                source = target if position == origin else position
            elif position <= last:
                source += 1 if target > origin else -1
            _append(row, previous, self.times[self.values[source]])
            previous, change = row, change + (row[-1] - self.heads[position + 1, -1])
        if self.sums_ends:
            return change
        return float(_joined(row, self._tail(end)) - _joined(self.heads[end], self.tails[end]))

    @kernel
    def try_insertions(self, job: int, hole: int, is_whole: bool, margin: float) -> None:
        """Write to `costs` the cost with the job at each position, if the one at `hole` is taken out.

        Unless `is_whole`, the jobs beyond the hole are left out too. A cost that is more than `margin` above
        that at the hole may be given as inf. For the makespan this is Taillard's O(jobs x machines).
        """
        count = len(self.values) if is_whole else hole + 1
        self._head(hole)
        if self.sums_ends:
            self._try_flow_times(job, hole, count, margin)
            return
        times, row = self.times[job], self.rows[0]
        tail = self._tail(hole + 1 if is_whole else len(self.values))
        self.costs[hole] = _through(self.heads[hole], times, tail, math.inf)
        limit = self.costs[hole] + margin
        for target in range(hole - 1, -1, -1):
            _prepend(row, tail, self.times[self.values[target]])
            tail = row
            self.costs[target] = _through(self.heads[target], times, row, limit)
        head = self.heads[hole]
        for target in range(hole + 1, count):
            _append(row, head, self.times[self.values[target]])
            head = row
            self.costs[target] = _through(row, times, self.tails[target + 1], limit)

    def _try_flow_times(self, job: int, hole: int, count: int, margin: float) -> None:
        """The jobs before the position are shared. Those after it must be timed for each."""
        done = 0.0
        for position in range(hole):
            done += self.heads[position + 1, -1]
        limit = self._flow_time(self.heads[hole], done, job, hole, hole, count, math.inf) + margin
        head, done = self.rows[1], 0.0
        head[:] = 0
        for target in range(count):
            if target:
                _append(head, head, self.times[self.values[target - int(target <= hole)]])
                done += head[-1]
            self.costs[target] = self._flow_time(
                head, done, job, target, hole, count, limit if target != hole else math.inf
            )

    def _flow_time(
        self, head: np.ndarray, total: float, job: int, target: int, hole: int, count: int, limit: float
    ) -> float:
        row = self.rows[0]
        _append(row, head, self.times[job])
        for rank in range(target, count - 1):
            if total + (count - rank) * row[-1] > limit:
                return math.inf
            total += row[-1]
            _append(row, row, self.times[self.values[rank + int(rank >= hole)]])
        return total + row[-1]


def _append(ends: np.ndarray, previous: np.ndarray, times: np.ndarray) -> None:
    end = previous[0]
    for machine in range(len(times)):
        end = (end if end > previous[machine] else previous[machine]) + times[machine]
        ends[machine] = end


def _prepend(tails: np.ndarray, following: np.ndarray, times: np.ndarray) -> None:
    tail = following[-1]
    for step in range(len(times)):
        machine = natural(len(times) - 1 - step)
        tail = (tail if tail > following[machine] else following[machine]) + times[machine]
        tails[machine] = tail


def _joined(head: np.ndarray, tail: np.ndarray) -> float:
    longest = head[0] + tail[0]
    for machine in range(1, len(head)):
        longest = max(longest, head[machine] + tail[machine])
    return longest


def _through(head: np.ndarray, times: np.ndarray, tail: np.ndarray, limit: float) -> float:
    """The makespan with a job between a head and a tail, or inf once it is known to be above the limit."""
    end = longest = head[0]
    for machine in range(len(times)):
        end = (end if end > head[machine] else head[machine]) + times[machine]
        path = end + tail[machine]
        if path > limit:
            return math.inf
        longest = longest if longest > path else path
    return float(longest)
