"""The partition crossover of Tinos, Whitley and Chicano, for Max-Cut and QUBO."""

import numpy as np

from ...template import HyperNeighborhood, Members, Search, Setup, kernel, part, scratch, state
from .solution import QuadraticBits

_SHARED, _DIFFERENT, _SEEN = range(3)  # the last is added to the others


@part
class PartitionCrossover(HyperNeighborhood[QuadraticBits]):
    """Each connected group of bits on which the parents differ comes from the parent where it costs less.

    No two groups interact, so the child is no worse than either parent. Then it tries to flip each group on
    which they agree, since in Max-Cut a solution and its complement are one cut. It suits sparse instances.
    """

    kinds: np.ndarray = state()
    group: np.ndarray = state()
    group_delta: float = scratch(0.0)  # of flipping it, but for the prices of guided search

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def prepare(self, setup: Setup[QuadraticBits]) -> None:
        sites = len(setup.solution.values)
        self.kinds, self.group = np.zeros(sites, np.uint8), np.zeros(sites + 1, np.uint32)

    @kernel
    def recombine(self, parents: Members[QuadraticBits], child: QuadraticBits, search: Search) -> None:
        other = parents[1].solution.values
        for site in range(len(other)):
            self.kinds[site] = _SHARED if child.values[site] == other[site] else _DIFFERENT
        for kind in (_DIFFERENT, _SHARED):
            for site in range(len(other)):
                if self.kinds[site] == kind:
                    size = self._gather(child, site)
                    if self.group_delta < 0:
                        _flip_if_better(child, self.group[:size], search.tolerance)

    def _gather(self, bits: QuadraticBits, first: int) -> int:
        """Put this site's group in `group`, and return its size."""
        kinds, kind, size, done, delta = self.kinds, self.kinds[first], 1, 0, 0.0
        self.group[0], kinds[first] = first, kind + _SEEN
        while done < size:
            site, done, within = self.group[done], done + 1, 0.0
            for entry in range(bits.starts[site], bits.starts[site + 1]):  # with no branch to mispredict
                partner = bits.partners[entry]
                is_new, is_within = int(kinds[partner] == kind), int(kinds[partner] % _SEEN == kind)
                self.group[size], size = partner, size + is_new
                kinds[partner] += _SEEN * is_new
                within += is_within * bits.couplings[entry] * bits.directions[partner]
            delta += bits.deltas[site] + bits.directions[site] * within / 2
        self.group_delta = delta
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
