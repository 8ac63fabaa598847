"""The edge assembly crossover of Nagata and Kobayashi, with one AB-cycle at a time."""

import numpy as np

from ....template import HyperNeighborhood, Members, Search, Setup, at_least, kernel, part, state
from ..moves.exchanges import OverCandidates
from ..solution.tour import Tour
from .alternating import AlternatingCycles
from .patchwork import Patchwork

_LONGEST_CYCLE = 2000  # edges


@part
class EdgeAssembly(OverCandidates, HyperNeighborhood[Tour]):
    """The first parent, with the edges of some AB-cycles taken from the second and the subtours joined.

    Of every `trials` cycles, it takes the one that gains the most for each edge that it takes. More trials
    keep a population's variety for longer. If no cycle gains, the child is the first parent.
    `candidates` chooses the cities that each city may be joined to.
    """

    trials: int = at_least(1, default=8, kw_only=True)
    cycles: AlternatingCycles = state()
    patchwork: Patchwork = state()
    kept: np.ndarray = state()  # the changes of the best trial

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.cycles, self.patchwork = (
            AlternatingCycles.allocate(setup.problem.size),
            Patchwork.allocate(self.near),
        )
        self.kept = np.zeros_like(self.patchwork.changes)

    @kernel
    def recombine(self, parents: Members[Tour], child: Tour, search: Search) -> None:
        self.cycles.begin(child, parents[1].solution)
        if self.cycles.start_count == 0:
            return
        self.patchwork.begin(child)
        delta = 0.0
        while self.cycles.start_count and not search.is_over():
            delta += self._take_a_cycle(child, search)
        if delta < 0:
            child.rearrange()
            child.cost += delta

    def _take_a_cycle(self, child: Tour, search: Search) -> float:
        """Changes the child's `values` alone, and returns the delta."""
        cycles, patchwork = self.cycles, self.patchwork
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
        for change in self.kept[:count]:
            patchwork.replace(change[0], change[1], change[2])
            child.disturb(int(change[0]))
        if count:
            patchwork.write(child.values)
        return delta

    def _try_cycle(self, tour: Tour, bound: float) -> bool:
        """Whether the child's delta is below the bound. Joining subtours is taken to gain nothing."""
        cycles, patchwork, length = self.cycles, self.patchwork, self.cycles.length
        for index in range(0, length, 2):
            a, b, following = cycles.city(index), cycles.city(index + 1), cycles.city((index + 2) % length)
            patchwork.delta += tour.distance(b, following) - tour.saving(a, b)
            if not patchwork.has(a, b) or patchwork.has(b, following):  # since subtours were joined here
                return False
        if patchwork.delta >= bound:
            return False
        for index in range(0, length, 2):
            a, b = cycles.city(index), cycles.city(index + 1)
            patchwork.relink(a, b, cycles.city((index + length - 1) % length))
            patchwork.relink(b, a, cycles.city((index + 2) % length))
            patchwork.note_cut(a, b)
        return patchwork.mend(tour, bound)
