"""The permutation flow shop as a problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError, RandomRuin, RandomWalk
from ...template.toolkit import checked_keywords, one_of
from .. import permutations
from ..inputs.arrays import EXACT_BELOW, as_permutation, finite_table, is_whole
from ..shops.operations import from_matrix
from ..shops.shop import Name, Operations, Shop
from .moves import GreedyInsertion, Insertion
from .sequence import Sequence
from .starts import NEH

OBJECTIVES = ["makespan", "flowtime"]


class FlowShop(Shop):
    """All jobs take one route, and all machines one order of the jobs. A solution is that order, from 0."""

    def __init__(self, name: str, operations: Operations, objective: str = "makespan") -> None:
        super().__init__(name, operations)
        self.objective = one_of("objective", objective, OBJECTIVES)
        route, *others = np.split(operations.machines, operations.firsts[1:-1])
        if len(set(route.tolist())) < len(route):
            raise InputError(f"Job {operations.job_names[0]} visits a machine twice, so this is a job shop.")
        for job, other in zip(operations.job_names[1:], others, strict=True):
            if not np.array_equal(other, route):
                raise InputError(
                    f"Jobs {operations.job_names[0]} and {job} take different routes, so this is a job shop. "
                    "In a flow shop, a job that skips a machine has a time of 0 there."
                )

    @property
    def times(self) -> np.ndarray:
        """A row for each job, and a column for each machine of the route."""
        return self.operations.times.reshape(len(self.operations.job_names), -1)

    def new_solution(self) -> Sequence:
        jobs, machines = self.times.shape
        kind = np.int64 if is_whole(self.times) and self.times.sum() < EXACT_BELOW else np.float64
        rows, heads, tails = (np.zeros((count, machines), kind) for count in (2, jobs + 1, jobs + 1))
        order, sums_ends = np.arange(jobs, dtype=np.uint32), self.objective == "flowtime"
        return Sequence(order, self.times.astype(kind), sums_ends, rows, np.zeros(jobs), heads, tails)

    def defaults(self) -> Mapping[str, Any]:
        return permutations.defaults() | {
            "start": NEH(),
            "move": Insertion(),
            "second move": permutations.Swap(),
            "kick": RandomWalk(Insertion(), steps=2),
            "rebuild": RandomRuin(max_size=6) >> GreedyInsertion(),
            "greedy recreate": GreedyInsertion(),
            "regret recreate": GreedyInsertion(order="regret"),
            "crossover": permutations.OnePointOrderCrossover(),
        }

    def check(self, values: ArrayLike) -> np.ndarray:
        return as_permutation(values, len(self.times), "job")

    def machine_predecessors(self, values: ArrayLike) -> np.ndarray:
        order, numbers = self.check(values), np.arange(self.times.size).reshape(self.times.shape)
        before = np.full(self.times.shape, self.times.size)
        before[order[1:]] = numbers[order[:-1]]
        return before.ravel()

    def cost(self, values: ArrayLike) -> int | float:
        return self._total(values, np.sum if self.objective == "flowtime" else np.max)

    def bound(self) -> int | float:
        """For flow time, one machine takes the shortest first, and the others are never busy."""
        if self.objective == "makespan":
            return super().bound()
        heads, tails = (work.reshape(self.times.shape) for work in self.operations.work_around())
        ends = heads.min(axis=0) + np.sort(self.times, axis=0).cumsum(axis=0)
        return self._rounded_down(float(max((ends + tails).sum(axis=0).max(), self.times.sum())))


@checked_keywords
def from_times(
    times: ArrayLike | Mapping[Name, ArrayLike], *, objective: str = "makespan", name: str = "unnamed"
) -> FlowShop:
    """A flow shop from a matrix.

    Args:
        times: A row for each job, and a column for each machine, in the order of the route.
            A dictionary of rows names the jobs.
        objective: "makespan", the last job's end, or "flowtime", the sum of all jobs' ends.
        name: Shown in results.
    """
    names, rows = (list(times), list(times.values())) if isinstance(times, Mapping) else ([], times)
    return FlowShop(name, from_matrix(finite_table("times", rows), names), objective)
