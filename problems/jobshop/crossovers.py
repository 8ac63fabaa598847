"""Schedules between others. Each keeps every order of two operations on which the parents agree."""

import numpy as np

from ...template import HyperNeighborhood, Members, Relinking, Search, Setup, at_least, part, scratch
from .moves import Swap
from .schedule import Schedule


@part
class PrecedenceCrossover(HyperNeighborhood[Schedule]):
    """The parents take turns to give the earliest operations that the child still lacks (Bierwirth et al.).

    Each gives one stretch of random length. The offspring of two parents can be listed, one for each cut.
    """

    order: np.ndarray = scratch()
    is_taken: np.ndarray = scratch()

    def prepare(self, setup: Setup[Schedule]) -> None:
        self.order, self.is_taken = (
            np.zeros(setup.solution.none, np.int64),
            np.zeros(setup.solution.none, bool),
        )

    def recombine(self, parents: Members[Schedule], child: Schedule, search: Search) -> None:
        filled = 0
        for index in range(len(parents)):
            left, waiting = child.none - filled, len(parents) - index
            count = left if waiting == 1 else min(left, 1 + search.random.below(2 * left // waiting))
            self._take(parents[index].solution, filled, filled + count)
            filled += count
        self._finish(child)

    def offspring_count(self, parents: Members[Schedule]) -> int:
        return len(parents) * (len(parents) - 1) * (len(self.order) - 1)

    def offspring(self, parents: Members[Schedule], child: Schedule, index: int) -> None:
        cut, pair = divmod(index, len(parents) * (len(parents) - 1))
        head = pair % len(parents)
        self._take(parents[head].solution, 0, cut + 1)
        self._take(parents[(head + 1 + pair // len(parents)) % len(parents)].solution, cut + 1, child.none)
        self._finish(child)

    def _take(self, parent: Schedule, filled: int, wanted: int) -> None:
        parent.sort()
        for operation in parent.order[: parent.none]:
            if filled < wanted and not self.is_taken[operation]:
                self.order[filled], self.is_taken[operation] = operation, True
                filled += 1

    def _finish(self, child: Schedule) -> None:
        self.is_taken[:] = False
        child.follow(self.order)
        child.reload()


@part
class SwapRelinking(Relinking[Schedule]):
    """Path relinking whose step swaps two neighbours on a machine that the guide has the other way round.

    Args:
        breadth: Each step is the best of this many random ones.
        margin: The share of the way at each end that is passed over.
    """

    breadth: int = at_least(1, default=1, kw_only=True)
    swap: Swap = scratch()

    def prepare(self, setup: Setup[Schedule]) -> None:
        super().prepare(setup)
        self.swap = Swap()

    def differs(self, schedule: Schedule, guide: Schedule, site: int) -> bool:
        after = schedule.after[site]
        return after != schedule.none and guide.values[after] < guide.values[site]

    def step_delta(self, schedule: Schedule, guide: Schedule, site: int) -> float:
        return self.swap.delta(schedule, (site, int(schedule.after[site])))

    def step(self, schedule: Schedule, guide: Schedule, site: int) -> float:
        schedule.shift(site, int(schedule.after[site]))
        return 1.0
