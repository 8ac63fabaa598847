"""The partition crossover of Tinos, Whitley and Chicano, for Max-Cut and QUBO."""

import numpy as np

from ...template import HyperNeighborhood, Members, Search, Setup, kernel, part, state
from .solution import QuadraticBits

_SEEN, _SHARED, _DIFFERENT = range(3)


@part
class PartitionCrossover(HyperNeighborhood[QuadraticBits]):
    """Each connected group of bits on which the parents differ comes from the parent where it costs less.

    No two groups interact, so the child is no worse than either parent. Then it tries to flip each group on
    which they agree, since in Max-Cut a solution and its complement are one cut. It suits sparse instances.
    """

    kinds: np.ndarray = state()
    group: np.ndarray = state()

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def prepare(self, setup: Setup[QuadraticBits]) -> None:
        sites = len(setup.solution.values)
        self.kinds, self.group = np.zeros(sites, np.uint8), np.zeros(sites, np.uint32)

    @kernel
    def recombine(self, parents: Members[QuadraticBits], child: QuadraticBits, search: Search) -> None:
        other = parents[1].solution.values
        for site in range(len(other)):
            self.kinds[site] = _SHARED if child.values[site] == other[site] else _DIFFERENT
        for kind in (_DIFFERENT, _SHARED):
            for site in range(len(other)):
                if self.kinds[site] == kind:
                    _flip_if_better(child, self.group[: self._gather(child, site)], search.tolerance)

    def _gather(self, bits: QuadraticBits, first: int) -> int:
        """Put this site's group in `group`, and return its size."""
        kinds, kind, size, done = self.kinds, self.kinds[first], 1, 0
        self.group[0], kinds[first] = first, _SEEN
        while done < size:
            site, done = int(self.group[done]), done + 1
            for partner in bits.partners[bits.starts[site] : bits.starts[site + 1]]:
                if kinds[partner] == kind:
                    self.group[size], kinds[partner], size = partner, _SEEN, size + 1
        return size


def _flip_if_better(bits: QuadraticBits, sites: np.ndarray, tolerance: float) -> None:
    delta = 0.0
    for site in sites:
        delta += bits.flip_delta(int(site))
        bits.toggle(int(site))
    if delta >= -tolerance:
        for site in sites:
            bits.toggle(int(site))
        return
    bits.cost += delta
    if bits.has_dont_look_bits():
        for site in sites:
            bits.wake_around(int(site))
