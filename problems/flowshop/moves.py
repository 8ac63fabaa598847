"""Insertions, as moves and as the way to put removed jobs back."""

import math
from typing import ClassVar

import numpy as np

from ...template import UNKNOWN, Recreate, Search, Setup, Visitor, part, scratch
from ...template.toolkit import Removed
from .. import permutations
from .sequence import Sequence

Pair = tuple[int, int]


@part
class Insertion(permutations.Insert):
    """A job moves to another position. A scan tries all for one job at once, and offers the best first."""

    solution_type: ClassVar[type] = Sequence
    is_plain: bool = scratch(True)  # False if the cost has further terms, which only an evaluation sees

    def prepare(self, setup: Setup) -> None:
        self.is_plain = type(setup.solution).evaluate is Sequence.evaluate

    def delta(self, sequence: Sequence, move: Pair) -> float:  # type: ignore[override]
        if not self.is_plain or move[0] == move[1]:
            return super().delta(sequence, move)
        return sequence.change(move[0], move[1], False)

    def scan(self, sequence: Sequence, site: int, visitor: Visitor) -> bool:  # type: ignore[override]
        if not self.is_plain:
            return super().scan(sequence, site, visitor)
        sequence.try_insertions(int(sequence.values[site]), site, True, visitor.bound)
        costs, best = sequence.costs, 0
        present, costs[site] = costs[site], math.inf
        for target in range(len(costs)):
            best = target if costs[target] < costs[best] else best
        if best != site and visitor.offer((site, best), costs[best] - present):
            return True
        if costs[best] - present > visitor.bound:
            visitor.search.count_evaluations(max(len(costs) - 2, 0))
            return False
        for target in range(len(costs)):
            if target != site and target != best and visitor.offer((site, target), costs[target] - present):
                return True
        return False

    def attributes(self, sequence: Sequence, move: Pair) -> tuple[tuple[int], tuple[int]]:  # type: ignore[override]
        """An attribute is a job at a position. Only the job that moves counts."""
        size, job = len(sequence.values), int(sequence.values[move[0]])
        return (move[0] * size + job,), (move[1] * size + job,)


@part
class GreedyInsertion(Recreate[Sequence]):
    """Takes the removed jobs out, and puts each where the jobs placed so far cost the least.

    Args:
        order: Which job is next: a "random" one, the "cheapest", or the one with the greatest "regret".
    """

    jobs: np.ndarray = scratch()  # that stood at the removed positions
    search: Search = scratch()

    def prepare(self, setup: Setup[Sequence]) -> None:
        super().prepare(setup)
        self.jobs, self.search = np.zeros(len(setup.solution.values), np.int64), setup.search

    def most_changes(self, sites: int) -> int:
        return sites + self.room * (sites + 1)

    def take_out(self, sequence: Sequence, removed: Removed, search: Search) -> None:
        """The removed jobs wait at the end."""
        for site in removed.sites[: removed.count]:
            self.jobs[site] = sequence.values[site]
        kept = 0
        for position in range(len(sequence.values)):
            if not removed.is_out[position]:
                if kept < position:
                    sequence.swap(kept, position)
                kept += 1
        sequence.cost = UNKNOWN

    def appraise(self, sequence: Sequence, removed: Removed, site: int) -> tuple[float, float]:
        best = second = math.inf
        for cost in self._costs(sequence, removed, site):
            best, second = min(best, cost), min(second, max(best, cost))
        return best, second

    def put_back(self, sequence: Sequence, removed: Removed, site: int) -> None:
        costs, best, ties = self._costs(sequence, removed, site), 0, 1
        for target in range(1, len(costs)):
            if costs[target] <= costs[best]:
                ties = ties + 1 if costs[target] == costs[best] else 1
                best = target if self.search.random.below(ties) == 0 else best
        hole = position = len(costs) - 1
        while sequence.values[position] != self.jobs[site]:
            position += 1
        if position != hole:
            sequence.swap(hole, position)
        sequence.move(hole, best)

    def _costs(self, sequence: Sequence, removed: Removed, site: int) -> np.ndarray:
        hole = len(sequence.values) - removed.count
        sequence.try_insertions(int(self.jobs[site]), hole, False, math.inf)
        self.search.count_evaluations(hole + 1)
        return sequence.costs[: hole + 1]
