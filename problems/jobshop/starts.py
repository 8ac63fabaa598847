"""A first schedule by a dispatching rule."""

import heapq

import numpy as np

from ...template import Setup, at_least, hooks, part
from .schedule import Schedule


@part
class Dispatch(hooks.Initialize):
    """A machine never idles while a job waits for it, and takes the job with the most work left after it.

    Args:
        noise: The work left is multiplied by a random factor from 1 to 1 + `noise`, so that starts differ.
    """

    noise: float = at_least(0, default=0.1, kw_only=True)

    def construct(self, setup: Setup[Schedule]) -> np.ndarray:
        operations = setup.problem.operations
        none, machine_count = len(operations), len(operations.machine_names)
        urgency = (-operations.work_around()[1] * (1 + self.noise * setup.rng.random(none))).tolist()
        machines, times = operations.machines.tolist(), operations.times.tolist()
        job_after = operations.job_neighbors()[1].tolist()
        queues: list[list[tuple[float, int]]] = [[] for _ in range(machine_count)]
        places, counts, is_busy = [0] * none, [0] * machine_count, [False] * machine_count
        # An event is a time, and an operation that arrives then or, from `none` on, a machine that chooses.
        events = [(0.0, first) for first in operations.firsts[:-1].tolist()]
        while events:
            now, subject = heapq.heappop(events)
            if subject < none:
                heapq.heappush(queues[machine := machines[subject]], (urgency[subject], subject))
                if not is_busy[machine]:
                    is_busy[machine] = True
                    heapq.heappush(events, (now, none + machine))
            elif queues[machine := subject - none]:
                _, operation = heapq.heappop(queues[machine])
                places[operation], counts[machine] = counts[machine], counts[machine] + 1
                heapq.heappush(events, (now + times[operation], subject))
                if job_after[operation] != none:
                    heapq.heappush(events, (now + times[operation], job_after[operation]))
            else:
                is_busy[machine] = False
        return np.array(places)
