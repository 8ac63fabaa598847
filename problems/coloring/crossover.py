"""A crossover that passes on classes of vertices, whatever their colours are called."""

import numpy as np

from ...template import Crossover, InputError, Members, Random, Setup, part, scratch
from ..integers import IntegerVector

_NONE = -1


@part
class GreedyPartitionCrossover(Crossover[IntegerVector]):
    """The parents take turns to give their largest class of vertices that are left (Galinier and Hao).

    Those that remain in the end get random colours.
    """

    sizes: np.ndarray = scratch()

    def prepare(self, setup: Setup) -> None:
        if setup.solution.lower.any() or np.ptp(setup.solution.upper):
            raise InputError("GreedyPartitionCrossover needs the same values, from 0, at every site.")
        self.sizes = np.zeros(setup.solution.upper[0] + 1, np.int64)

    def cross(self, parents: Members[IntegerVector], values: np.ndarray, random: Random) -> None:
        colors = parents[0].solution.width(0) + 1
        values[:] = _NONE
        for color in range(colors):
            donor = parents[color % len(parents)].solution.values
            chosen = self._largest(donor, values, random)
            for vertex in range(len(values)):
                if values[vertex] == _NONE and donor[vertex] == chosen:
                    values[vertex] = color
        for vertex in range(len(values)):
            if values[vertex] == _NONE:
                values[vertex] = random.below(colors)

    def _largest(self, donor: np.ndarray, values: np.ndarray, random: Random) -> int:
        sizes = self.sizes
        sizes[:] = 0
        for vertex in range(len(values)):
            sizes[donor[vertex]] += int(values[vertex] == _NONE)
        largest = first = random.below(len(sizes))
        for step in range(len(sizes)):
            color = (first + step) % len(sizes)
            largest = color if sizes[color] > sizes[largest] else largest
        return largest
