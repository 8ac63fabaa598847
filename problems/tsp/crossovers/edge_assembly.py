"""The edge assembly crossover of Nagata and Kobayashi, with one AB-cycle at a time."""

import numpy as np

from ....template import HyperNeighborhood, Members, Search, Setup, at_least, kernel, part, state
from ..moves.exchanges import OverCandidates
from ..solution.tour import Tour
from .alternating import AlternatingCycles
from .census import EdgeCensus
from .patchwork import Patchwork

_MENDING = 100  # work for each city that one cycle may take; it is the square of the cycle's length
_REACH = 100  # cities from a cut at which a join is sought, if little can be paid for it
_FROZEN_AT = 0.92  # of a round, which leaves time for the members to agree


@part
class _Assembly(OverCandidates, HyperNeighborhood[Tour]):
    cycles: AlternatingCycles = state()
    patchwork: Patchwork = state()

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.cycles = AlternatingCycles.allocate(setup.problem.size)
        self.patchwork = Patchwork.allocate(self.near)

    @kernel
    def recombine(self, parents: Members[Tour], child: Tour, search: Search) -> None:
        self.cycles.begin(child, parents[1].solution)
        if self.cycles.start_count:
            self.patchwork.begin(child)
        while self.cycles.start_count and not search.is_over():
            if self.patch(child, search):
                child.cost += self.patchwork.delta
                self.patchwork.make(child)
            self.patchwork.undo()

    def patch(self, child: Tour, search: Search) -> bool:
        """Draw some cycles. Returns whether it has left a change in the patchwork that is to be made."""
        raise NotImplementedError

    def _cycle_delta(self, tour: Tour) -> float:
        cycles, delta = self.cycles, 0.0
        for index in range(0, cycles.length, 2):
            a, b, following = cycles.city(index), cycles.city(index + 1), cycles.city(index + 2)
            delta += tour.distance(b, following) - tour.saving(a, b)
        return delta

    def _try_cycle(self, tour: Tour, delta: float, bound: float, reach: int) -> bool:
        """Whether the child's delta is below the bound. Joining subtours is taken to gain nothing."""
        cycles, patchwork, length = self.cycles, self.patchwork, self.cycles.length
        if not delta < bound or length * length > _MENDING * len(tour.values):
            return False
        for index in range(0, length, 2):
            a, b, following = cycles.city(index), cycles.city(index + 1), cycles.city(index + 2)
            if not patchwork.has(a, b) or patchwork.has(b, following):  # since subtours were joined here
                return False
        for index in range(0, length, 2):
            a, b = cycles.city(index), cycles.city(index + 1)
            patchwork.relink(a, b, cycles.city(index - 1 if index else length - 1))
            patchwork.relink(b, a, cycles.city(index + 2))
        patchwork.delta = delta
        return patchwork.mend(tour, bound, reach)


@part
class EdgeAssembly(_Assembly):
    """The first parent, with the edges of some AB-cycles taken from the second and the subtours joined.

    Of every `trials` cycles, it takes the one that gains the most for each edge that it takes. More trials
    keep a population's variety for longer. If no cycle gains, the child is the first parent.
    `candidates` chooses the cities that each city may be joined to.
    """

    trials: int = at_least(1, default=8, kw_only=True)
    kept: np.ndarray = state()  # the changes of the best trial

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.kept = np.zeros_like(self.patchwork.changes)

    def patch(self, child: Tour, search: Search) -> bool:
        cycles, patchwork = self.cycles, self.patchwork
        best, delta, count = -search.tolerance, 0.0, 0
        for _ in range(self.trials):
            if not cycles.draw(search.random):
                break
            search.count_evaluations(1)
            weight = cycles.length / 2
            if self._try_cycle(child, self._cycle_delta(child), best * weight, len(child.values)):
                best, delta, count = patchwork.delta / weight, patchwork.delta, patchwork.change_count
                for row in range(count):
                    for column in range(3):
                        self.kept[row, column] = patchwork.changes[row, column]
            patchwork.undo()
        for change in self.kept[:count]:
            patchwork.relink(change[0], change[1], change[2])
        patchwork.delta = delta
        return count > 0


@part
class CoolingEdgeAssembly(_Assembly):
    """Edge assembly that takes each AB-cycle whose gain pays for the variety that the population loses by it.

    Variety is the entropy of the population's edges, as Nagata and Kobayashi measure it. Its price is a
    temperature times the mean length of the edges that the cycle removes, so that dense and sparse regions
    settle together. Under `hooks.Growing` the temperature falls from `heat` to 0 in each round; elsewhere it
    is 0. `candidates` chooses the cities that each city may be joined to.
    """

    has_memory = True

    heat: float = at_least(0, default=0.06, kw_only=True)
    census: EdgeCensus = state()
    temperature: float = state(0.0)

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.census = EdgeCensus.allocate(setup.problem.size, setup.level.population_size)

    def take_census(self, population: Members[Tour], progress: float) -> None:
        self.census.take(population)
        self.temperature = self.heat * max(1 - progress / _FROZEN_AT, 0.0) ** 2

    def patch(self, child: Tour, search: Search) -> bool:
        if not self.cycles.draw(search.random):
            return False
        search.count_evaluations(1)
        delta, bound = self._cycle_delta(child), -self._price(child) - search.tolerance
        slack = min(abs(bound - delta) * len(child.values) / (abs(child.cost) + 1e-100), 1e4)  # in mean edges
        if not self._try_cycle(child, delta, bound, int(_REACH * (1 + slack * slack))):
            return False
        for change in self.patchwork.changes[: self.patchwork.change_count]:
            self.census.add(change[0], change[1], -1)
            self.census.add(change[0], change[2], 1)
        return True

    def _price(self, tour: Tour) -> float:
        cycles, loss, removed = self.cycles, 0.0, 0.0
        for index in range(0, cycles.length if self.temperature > 0 else 0, 2):
            a, b, following = cycles.city(index), cycles.city(index + 1), cycles.city(index + 2)
            loss += self.census.crowding(b, following, 1) - self.census.crowding(a, b, 0)
            removed += abs(tour.distance(a, b))
        return self.temperature * loss * removed * 2 / cycles.length
