"""The distance-preserving crossover of Freisleben and Merz."""

import math

import numpy as np

from ....template import Crossover, Members, Random, Setup, part, state
from ..solution.tour import Tour


@part
class DistancePreservingCrossover(Crossover[Tour]):
    """Keeps the paths that two tours share, and joins each to the nearest next by an edge that neither has.

    A parent's edge is used only where no other is left.
    """

    paths: np.ndarray = state()  # the first and the last position of each, in the first parent

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def prepare(self, setup: Setup[Tour]) -> None:
        self.paths = np.zeros((len(setup.solution.values), 2), np.int64)

    def cross(self, parents: Members[Tour], values: np.ndarray, random: Random) -> None:
        first, second, filled = parents[0].solution, parents[1].solution, 0
        left = self._find_paths(first.values, second)
        path, side = random.below(left), random.below(2)
        while left:
            start, end, left = self.paths[path, side], self.paths[path, 1 - side], left - 1
            self.paths[path, 0], self.paths[path, 1] = self.paths[left, 0], self.paths[left, 1]
            for position in range(start, end + 1 - 2 * side, 1 - 2 * side):
                values[filled], filled = first.values[position % len(values)], filled + 1
            path, side = self._nearest_end(first, second, int(values[filled - 1]), left)

    def _find_paths(self, order: np.ndarray, second: Tour) -> int:
        count = 0
        for position in range(len(order)):
            if not second.has_edge(order[position - 1], order[position]):
                self.paths[count, 0], count = position, count + 1
        for path in range(count):
            self.paths[path, 1] = (
                self.paths[path + 1, 0] if path + 1 < count else self.paths[0, 0] + len(order)
            ) - 1
        return count

    def _nearest_end(self, first: Tour, second: Tour, city: int, left: int) -> tuple[int, int]:
        best, least = (0, 0), math.inf
        for path in range(left):
            for side in range(2):
                end = int(first.values[self.paths[path, side] % len(first.values)])
                if first.distance(city, end) < least and not (
                    first.has_edge(city, end) or second.has_edge(city, end)
                ):
                    best, least = (path, side), first.distance(city, end)
        return best
