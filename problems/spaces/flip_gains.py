"""The best free flip of a variable-depth chain, found without a scan."""

import math

import numpy as np

from ...template import Neighbors, Ranking, Setup, kernel, struct
from ...template.toolkit import MinTree
from .bit_string import BitString

_MANY = 8  # with more than one site in so many to update, building the tree again is quicker


@struct
class FlipGains(Ranking[BitString]):
    """Keeps each free bit's delta, and works out again only those of the sites that a flip wakes."""

    tree: MinTree
    is_locked: np.ndarray
    queue: int

    @classmethod
    def of(cls, setup: Setup) -> "FlipGains":
        size = len(setup.solution.values)
        return cls(MinTree.allocate(size), np.zeros(size, np.bool_), setup.awake_queue())

    @kernel
    def begin(self, bits: BitString, neighbors: Neighbors) -> None:
        for site in range(len(self.is_locked)):
            self.is_locked[site] = False
            bits.awake.push(self.queue, site)

    def choose(self, bits: BitString, neighbors: Neighbors) -> bool:
        search, waiting = neighbors.search, int(bits.awake.lengths[self.queue])
        are_many = _MANY * waiting > len(self.is_locked)
        for _ in range(waiting):
            site = bits.awake.pop(self.queue)
            if not self.is_locked[site]:
                if not bits.has_deltas and search.is_over():
                    return False
                search.count_evaluations(1)
                if are_many:
                    self.tree.stage(site, bits.flip_delta(site))
                else:
                    self.tree.put(site, bits.flip_delta(site))
        if are_many:
            self.tree.rebuild()
        neighbors.delta = self.tree.lowest()
        if neighbors.delta < math.inf:
            neighbors.move = self.tree.tied(
                search.random.below(self.tree.tie_count()) if neighbors.random_ties else 0
            )
        return neighbors.delta < math.inf

    def lock(self, bits: BitString, neighbors: Neighbors) -> None:
        self.is_locked[neighbors.move] = True
        self.tree.remove(neighbors.move)
