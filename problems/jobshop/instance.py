"""The job shop as a problem."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError, RandomWalk
from ...template.toolkit import as_values, checked_keywords
from ..shops.operations import Route, from_routes
from ..shops.shop import Name, Shop
from .crossovers import PrecedenceCrossover, SwapRelinking
from .guided import CriticalArcs
from .moves import N1, N7, Swap
from .schedule import Schedule
from .setups import checked_gaps
from .starts import Dispatch


class JobShop(Shop):
    """Minimise the makespan. A solution gives each operation its place, from 0, in its machine's order."""

    def new_solution(self) -> Schedule:
        return Schedule.of(self.operations)

    def defaults(self) -> Mapping[str, Any]:
        return {
            "start": Dispatch(),
            "move": N7(),
            "second move": Swap(),
            "kick": RandomWalk(N1(), steps=6),
            "features": CriticalArcs(),
            "relinking": SwapRelinking(),
            **dict.fromkeys(
                ("crossover", "listed crossover", "many-parent crossover"), PrecedenceCrossover()
            ),
        }

    def check(self, values: ArrayLike) -> np.ndarray:
        self.in_order(self.machine_predecessors(values))
        return as_values(values, len(self.operations), np.int64)

    def machine_predecessors(self, values: ArrayLike) -> np.ndarray:
        machines, none = self.operations.machines, len(self.operations)
        places = as_values(values, none, np.int64)
        listed = np.lexsort((places, machines))
        expected = np.arange(none) - np.searchsorted(machines[listed], machines[listed])
        if len(wrong := np.flatnonzero(places[listed] != expected)):
            name = self.operations.machine_names[machines[listed[wrong[0]]]]
            raise InputError(f"The places on machine {name} must count from 0, each once.")
        before = np.zeros(none, np.int64)
        before[listed] = np.where(expected > 0, np.roll(listed, 1), none)
        return before

    def setup_times(self, predecessors: np.ndarray) -> np.ndarray:
        schedule = self.new_solution()
        if type(schedule).setup_time is Schedule.setup_time:
            return super().setup_times(predecessors)
        return checked_gaps(schedule.gap, zip(predecessors.tolist(), range(schedule.none), strict=True))


@checked_keywords
def from_jobs(jobs: Iterable[Route] | Mapping[Name, Route], *, name: str = "unnamed") -> JobShop:
    """A job shop in which a job may skip a machine, or come back to it.

    Args:
        jobs: For each job, its pairs of a machine and a time, in order. A dictionary names the jobs.
            A machine is a number or a name.
        name: Shown in results.
    """
    return JobShop(name, from_routes(jobs))
