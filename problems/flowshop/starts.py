"""The construction of Nawaz, Enscore and Ham."""

import math

import numpy as np

from ...template import Setup, hooks, part, struct
from .sequence import Sequence

_WORK_PER_CALL = 10**7  # pairs of a job and a machine, between two looks at the clock


@struct
class _Inserter:
    sequence: Sequence
    placed: np.ndarray  # one number
    batch: int

    def insert_some(self) -> None:
        sequence, first = self.sequence, int(self.placed[0])
        for hole in range(first, min(first + self.batch, len(sequence.values))):
            sequence.refresh()
            sequence.try_insertions(int(sequence.values[hole]), hole, False, 0.0)
            best = hole
            for target in range(hole - 1, -1, -1):
                best = target if sequence.costs[target] <= sequence.costs[best] else best
            for position in range(hole, best, -1):
                sequence.trade(position, position - 1)
            self.placed[0] = hole + 1


@part
class NEH(hooks.Initialize):
    """Inserts job after job at the first best position: the longest first, or for flow time the shortest."""

    def construct(self, setup: Setup[Sequence]) -> np.ndarray:
        sequence = setup.problem.new_solution()
        totals, size = sequence.times.sum(axis=1), len(sequence.values)
        sequence.values[:] = np.argsort(totals if sequence.sums_ends else -totals, kind="stable")
        work = sequence.times.size * (size if sequence.sums_ends else 1)
        inserter = _Inserter(sequence, np.zeros(1, np.int64), math.ceil(_WORK_PER_CALL / work))
        insert_some = setup.load(inserter.insert_some)
        while inserter.placed[0] < size:
            setup.check_time()
            insert_some()
        return sequence.values
