"""How many tours of a population have each edge, and what that does to the entropy of the edges."""

import numpy as np

from ....template import Members, kernel, state, struct
from ..solution.tour import Tour

_SLOTS = 8  # edges of a city that are counted; any further one is taken to be rare
_FREE = 0  # which is the higher end of no edge


@struct
class EdgeCensus:
    """An edge is listed at its lower city."""

    ends: np.ndarray = state(init=True)
    counts: np.ndarray = state(init=True)
    steps: np.ndarray  # by how much F log F rises from F - 1 to F

    @classmethod
    def allocate(cls, size: int, tours: int) -> "EdgeCensus":
        counts = np.arange(tours + 2)
        steps = np.diff(counts * np.log(np.maximum(counts, 1)), prepend=0.0)
        return cls(np.zeros((size, _SLOTS), np.int32), np.zeros((size, _SLOTS), np.int32), steps)

    @kernel
    def take(self, population: Members[Tour]) -> None:
        for city in range(len(self.ends)):
            for slot in range(_SLOTS):
                self.ends[city, slot], self.counts[city, slot] = _FREE, 0
        for member in population:
            for city in range(len(self.ends)):
                for other in member.solution.sequence.ends_at(city):
                    self.add(city, other, 1)

    def add(self, city: int, other: int, count: int) -> None:
        """Call it from both ends of the edge."""
        for slot in range(_SLOTS if city < other else 0):
            if self.ends[city, slot] == other or self.ends[city, slot] == _FREE:
                self.ends[city, slot] = other
                self.counts[city, slot] += count
                return

    def crowding(self, a: int, b: int, more: int) -> float:
        """The entropy that the edge's last use takes from the population, once it has `more` uses."""
        city, other, count = min(a, b), max(a, b), more
        for slot in range(_SLOTS):
            count += int(self.counts[city, slot]) * int(self.ends[city, slot] == other)
        return self.steps[min(max(count, 0), len(self.steps) - 1)]
