"""A lower bound on the makespan: Jackson's preemptive schedule of each machine alone."""

import heapq
import math

import numpy as np


def makespan_bound(machines: np.ndarray, times: np.ndarray, heads: np.ndarray, tails: np.ndarray) -> float:
    """`heads` and `tails` are the least times before and after each operation."""
    order = np.lexsort((heads, machines))
    groups = np.split(order, np.flatnonzero(np.diff(machines[order])) + 1)
    return max(_one_machine(heads[own].tolist(), times[own].tolist(), tails[own].tolist()) for own in groups)


def _one_machine(heads: list[float], times: list[float], tails: list[float]) -> float:
    """At each moment the released operation with the longest tail runs. The heads must rise."""
    bound = 0.0
    released: list[tuple[float, float]] = []
    for now, time, tail, next_release in zip(heads, times, tails, [*heads[1:], math.inf], strict=True):
        heapq.heappush(released, (-tail, time))
        while released and now < next_release:
            urgency, left = heapq.heappop(released)
            now += left
            if now > next_release:
                heapq.heappush(released, (urgency, now - next_release))
            else:
                bound = max(bound, now - urgency)
    return bound
