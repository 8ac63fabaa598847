"""The generalised partition crossover of Whitley, Hains and Howe."""

import numpy as np

from ....template import Crossover, Members, Random, Setup, part, state
from ..solution.tour import Tour

_SHARED = -1  # the component of a city whose two edges are both in both parents


@part
class PartitionCrossover(Crossover[Tour]):
    """Keeps the edges that two tours share, and takes each component of the others from the shorter parent.

    A component is chosen on its own if both parents connect its entrances in the same pairs. The remaining
    ones are chosen together. So the child is never longer than either parent.
    """

    components: np.ndarray = state()  # each is named after one of its cities
    stack: np.ndarray = state()
    mates: np.ndarray = state()  # for each parent, where it leaves a component that it enters at a city
    savings: np.ndarray = state()  # of taking the second parent's edges; the last is for the remainder

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def prepare(self, setup: Setup[Tour]) -> None:
        size = len(setup.solution.values)
        self.components, self.stack = np.zeros((2, size), np.int64)
        self.mates, self.savings = np.zeros((2, size), np.int64), np.zeros(size + 1)

    def cross(self, parents: Members[Tour], values: np.ndarray, random: Random) -> None:
        first, second = parents[0].solution, parents[1].solution
        if self._find_components(first, second):
            self._pair_entrances(first, self.mates[0])
            self._pair_entrances(second, self.mates[1])
            self._merge_mismatched()
            self._weigh(first, second)
            self._walk(first, second, values)

    def _find_components(self, first: Tour, second: Tour) -> bool:
        """Returns whether the tours differ."""
        components, differ = self.components, False
        for city in range(len(components)):
            components[city] = _SHARED
        for root in range(len(components)):
            self.stack[0], height = root, int(components[root] == _SHARED)
            while height:
                height -= 1
                city = int(self.stack[height])
                for other in (
                    first.next(city),
                    first.previous(city),
                    second.next(city),
                    second.previous(city),
                ):
                    is_shared = first.has_edge(city, other) and second.has_edge(city, other)
                    if not is_shared and components[other] == _SHARED:
                        components[other], self.stack[height], height, differ = root, other, height + 1, True
        return differ

    def _pair_entrances(self, tour: Tour, mates: np.ndarray) -> None:
        """The first lap finds where a visit to a component begins, and the second pairs all entrances."""
        entrance, latest, city = -1, -1, 0
        for index in range(len(mates)):
            mates[index] = -1
        for _ in range(2 * len(mates) + 1):
            if self.components[city] != _SHARED:
                if latest >= 0 and self.components[city] != self.components[latest]:
                    if entrance >= 0:
                        mates[entrance], mates[latest] = latest, entrance
                    entrance = city
                latest = city
            city = tour.next(city)

    def _merge_mismatched(self) -> None:
        components, is_mismatched, size = self.components, self.stack, len(self.components)
        for city in range(size):
            is_mismatched[city] = 0
        for city in range(size):
            if self.mates[0, city] != self.mates[1, city]:
                is_mismatched[components[city]] = 1
        for city in range(size):
            if components[city] != _SHARED and is_mismatched[components[city]]:
                components[city] = size

    def _weigh(self, first: Tour, second: Tour) -> None:
        for component in range(len(self.savings)):
            self.savings[component] = 0.0
        for city in range(len(self.components)):
            if not second.has_edge(city, first.next(city)):
                self.savings[self.components[city]] += first.distance(city, first.next(city))
            if not first.has_edge(city, second.next(city)):
                self.savings[self.components[city]] -= first.distance(city, second.next(city))

    def _walk(self, first: Tour, second: Tour, values: np.ndarray) -> None:
        behind, city = -1, 0
        for position in range(len(values)):
            values[position], component = city, self.components[city]
            donor = second if component != _SHARED and self.savings[component] > 0 else first
            ahead = donor.next(city)
            behind, city = city, ahead if ahead != behind else donor.previous(city)
