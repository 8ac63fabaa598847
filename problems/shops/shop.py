"""Jobs whose operations run in turn, each on one machine."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError, Problem
from ..inputs.arrays import EXACT_BELOW, counted, is_whole, tolerance_for
from .bound import makespan_bound

Name = str | int


@attrs.frozen(eq=False)
class Operations:
    """Numbered job by job, in the order in which each job needs them. Jobs and machines count from 0."""

    jobs: np.ndarray
    machines: np.ndarray
    times: np.ndarray
    job_names: Sequence[Name]
    machine_names: Sequence[Name]

    def __attrs_post_init__(self) -> None:
        if len(wrong := np.flatnonzero(~np.isfinite(self.times) | (self.times < 0))):
            job, time = self.job_names[self.jobs[wrong[0]]], self.times[wrong[0]]
            raise InputError(f"Job {job} has a time of {time:g}; times must be finite, and at least 0.")

    def __len__(self) -> int:
        return len(self.jobs)

    @property
    def firsts(self) -> np.ndarray:
        """The first operation of each job, and then the number of operations."""
        return np.searchsorted(self.jobs, np.arange(len(self.job_names) + 1))

    def job_neighbors(self) -> tuple[np.ndarray, np.ndarray]:
        """For each operation the one before it in its job, and the one after it. `len(self)` is none."""
        before, after, firsts = np.arange(len(self)) - 1, np.arange(len(self)) + 1, self.firsts
        before[firsts[:-1]] = after[firsts[1:] - 1] = len(self)
        return before, after

    def work_around(self) -> tuple[np.ndarray, np.ndarray]:
        """For each operation the time that its job needs before it, and after it."""
        by_job = np.split(self.times, self.firsts[1:-1])
        before = np.concatenate([times.cumsum() for times in by_job]) - self.times
        return before, np.concatenate([times[::-1].cumsum()[::-1] for times in by_job]) - self.times


class Shop(Problem):
    """A solution orders each machine's operations, and each starts as early as those orders allow."""

    has_quick_bound = True
    _latest: tuple[np.ndarray, list[int]] = np.zeros(0), []  # a result needs one order several times

    def __init__(self, name: str, operations: Operations) -> None:
        self.name, self.operations = name, operations
        with np.errstate(over="ignore"):
            largest = float(operations.times.sum()) * len(operations.job_names)
        whole, longest = is_whole(operations.times), float(operations.times.max())
        self.tolerance = tolerance_for(largest, largest, whole=whole, typical=longest)

    def __repr__(self) -> str:
        jobs, machines = len(self.operations.job_names), len(self.operations.machine_names)
        return (
            f"<{type(self).__name__} {self.name}, {counted(jobs, 'job')} on {counted(machines, 'machine')}>"
        )

    def machine_predecessors(self, values: ArrayLike) -> np.ndarray:
        """For each operation the one before it on its machine, or the number of operations."""
        raise NotImplementedError

    def setup_times(self, predecessors: np.ndarray) -> np.ndarray:
        """For each operation the least time between its machine predecessor and itself."""
        return np.zeros(len(predecessors))

    def starts(self, values: ArrayLike) -> np.ndarray:
        """When each operation starts."""
        operations, on_machine = self.operations, self.machine_predecessors(values)
        none, setups = len(operations), self.setup_times(on_machine).tolist()
        times, before = operations.times.tolist(), on_machine.tolist()
        starts, ends = [0.0] * none, [0.0] * (none + 1)
        in_job = operations.job_neighbors()[0].tolist()
        for operation in self.in_order(on_machine):
            starts[operation] = start = max(
                ends[in_job[operation]], ends[before[operation]] + setups[operation]
            )
            ends[operation] = start + times[operation]
        return np.array(starts)

    def in_order(self, on_machine: np.ndarray) -> list[int]:
        """The operations, each after its two predecessors. Raises InputError if there is no such order."""
        known_for, order = self._latest
        if np.array_equal(known_for, on_machine):
            return order
        none, (in_job, job_next) = len(on_machine), self.operations.job_neighbors()
        machine_next = np.full(none + 1, none)
        machine_next[on_machine] = np.arange(none)
        counts = (in_job != none).astype(int) + (on_machine != none)
        order, waiting = np.flatnonzero(counts == 0).tolist(), [*counts.tolist(), -1]
        followers = list(zip(job_next.tolist(), machine_next.tolist(), strict=False))
        for operation in order:
            for follower in followers[operation]:
                waiting[follower] -= 1
                if waiting[follower] == 0:
                    order.append(follower)
        if len(order) < none:
            job = self.operations.job_names[self.operations.jobs[np.argmax(np.array(waiting) > 0)]]
            raise InputError(f"The machines' orders contradict the jobs', so job {job} would wait for ever.")
        self._latest = on_machine, order
        return order

    def critical_path(self, values: ArrayLike) -> np.ndarray:
        """Operations that follow each other without slack, from time 0 to the last end."""
        on_machine, in_job = self.machine_predecessors(values), self.operations.job_neighbors()[0]
        ends, setups = (
            np.append(self.starts(values) + self.operations.times, -1),
            self.setup_times(on_machine),
        )
        path = [int(ends.argmax())]
        while (last := path[-1]) < len(in_job):
            by_machine = ends[on_machine[last]] + setups[last] >= ends[in_job[last]]
            path.append(int(on_machine[last] if by_machine else in_job[last]))
        return np.array(path[-2::-1])

    def timetable(self, values: ArrayLike) -> list[tuple[Name, Name, float, float]]:
        """The job, the machine, the start and the end of each operation, job by job."""
        operations, starts = self.operations, self.starts(values)
        jobs = map(operations.job_names.__getitem__, operations.jobs.tolist())
        machines = map(operations.machine_names.__getitem__, operations.machines.tolist())
        times = plain_numbers(starts), plain_numbers(starts + operations.times)
        return list(zip(jobs, machines, *times, strict=True))

    def decode(self, values: ArrayLike) -> list[list[float]]:
        """For each job, the start of each operation."""
        starts, firsts = plain_numbers(self.starts(values)), self.operations.firsts.tolist()
        return [starts[first:end] for first, end in itertools.pairwise(firsts)]

    def cost(self, values: ArrayLike) -> int | float:
        return self._total(values, np.max)

    def _total(self, values: ArrayLike, combine: Callable[[np.ndarray], float]) -> int | float:
        ends = (self.starts(values) + self.operations.times)[self.operations.firsts[1:] - 1]
        return plain_numbers(np.array([combine(ends)]))[0]

    def bound(self) -> int | float:
        """The most that one machine needs, if it may interrupt operations and the others are never busy."""
        operations = self.operations
        return self._rounded_down(
            makespan_bound(operations.machines, operations.times, *operations.work_around())
        )

    def _rounded_down(self, bound: float) -> int | float:
        """Fractions add up differently in another order, which must not lift a bound above the optimum."""
        is_exact = is_whole(self.operations.times) and bound < EXACT_BELOW
        return int(bound) if is_exact else max(bound - len(self.operations) * math.ulp(bound), 0.0)

    def identity(self) -> Any:
        operations = self.operations
        added = {
            key: value
            for key, value in vars(self).items()
            if key not in ("name", "operations", "tolerance", "_latest")
        }
        return operations.jobs, operations.machines, operations.times, added


def plain_numbers(numbers: np.ndarray) -> list[Any]:
    """Ints if all are whole, and else floats."""
    return (
        numbers.astype(np.int64) if is_whole(numbers) and numbers.max() < EXACT_BELOW else numbers
    ).tolist()
