"""The edge assembly crossover of Nagata and Kobayashi, with one AB-cycle for each child."""

from typing import Any

import numpy as np

from ...template import Search, Setup, at_least, kernel, part, state
from ...template.member import Members
from .alternating import AlternatingCycles
from .exchanges import OverCandidates
from .patchwork import Patchwork
from .tour import Tour

_LONGEST_CYCLE = 2000  # edges


@part
class EdgeAssembly(OverCandidates):
    """The first parent, with the edges of one AB-cycle taken from the second and the subtours joined.

    Of up to `trials` cycles, it takes the one that gains the most for each edge that it takes, so that a
    population keeps its variety for long. If none gains, the child is the first parent.
    """

    rewrites = True

    trials: int = at_least(1, default=60)
    cycles: AlternatingCycles = state()
    patchwork: Patchwork = state()
    kept: np.ndarray = state()  # the changes of the best trial

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def prepare(self, setup: Setup) -> None:
        OverCandidates.prepare(self, setup)
        self.cycles, self.patchwork = (
            AlternatingCycles.allocate(setup.problem.size),
            Patchwork.allocate(self.near),
        )
        self.kept = np.zeros_like(self.patchwork.changes)

    @kernel
    def recombine(self, parents: Members, child: Any, search: Search) -> None:
        cycles, patchwork = self.cycles, self.patchwork
        cycles.begin(child, parents[1].solution)
        if cycles.start_count == 0:
            return
        patchwork.begin(child)
        best, delta, count = -search.tolerance, 0.0, 0
        for _ in range(self.trials):
            if not cycles.draw(search.random):
                break
            search.count_evaluations(1)
            weight = cycles.length / 2
            if cycles.length <= _LONGEST_CYCLE and self._try_cycle(child, best * weight):
                best, delta, count = patchwork.delta / weight, patchwork.delta, patchwork.change_count
                for row in range(count):
                    for column in range(3):
                        self.kept[row, column] = patchwork.changes[row, column]
            patchwork.undo()
        if count:
            self._make(child, count, delta)

    def _try_cycle(self, tour: Tour, bound: float) -> bool:
        """Whether the child's delta is below the bound. Joining subtours is taken to gain nothing."""
        cycles, patchwork, length = self.cycles, self.patchwork, self.cycles.length
        for index in range(0, length, 2):
            a, b, following = cycles.city(index), cycles.city(index + 1), cycles.city((index + 2) % length)
            patchwork.delta += tour.distance(b, following) - tour.saving(a, b)
        if patchwork.delta >= bound:
            return False
        for index in range(0, length, 2):
            a, b = cycles.city(index), cycles.city(index + 1)
            patchwork.relink(a, b, cycles.city((index + length - 1) % length))
            patchwork.relink(b, a, cycles.city((index + 2) % length))
            patchwork.note_cut(a, b)
        return patchwork.mend(tour, bound)

    def _make(self, tour: Tour, count: int, delta: float) -> None:
        for change in self.kept[:count]:
            self.patchwork.replace(change[0], change[1], change[2])
            tour.disturb(int(change[0]))
        self.patchwork.write(tour.values)
        tour.rearrange()
        for change in self.kept[:count]:
            tour.measure(int(change[0]))
        tour.cost += delta
