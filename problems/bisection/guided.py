"""The features of bisection for guided local search: the cut edges."""

import attrs
import numpy as np

from ...template import NO_FEATURE, Features, kernel, part, state, struct
from ...template.toolkit import Guided, Penalties, mix_in
from ..inputs.graphs import mirror_entries
from .solution.partition import Partition


@struct
class GuidedPartition(Guided, Partition):
    """Its cut includes the prices. A feature's number is its entry in the list of its lower vertex."""

    mirrors: np.ndarray = attrs.field(init=False)  # the same edge's entry in the other vertex's list
    prices: np.ndarray = state()  # by entry

    def weight(self, entry: int) -> float:
        return self.graph.weights[entry] + self.prices[entry]

    def largest_gain(self) -> int:
        return -1

    @kernel
    def refresh(self) -> None:
        super().refresh()
        self.guidance_penalty = 0.0
        for vertex in self.boundary[: self.boundary_size]:
            self.guidance_penalty += self._cut_prices(int(vertex)) / 2

    def toggle(self, vertex: int) -> None:
        self.guidance_penalty -= self._cut_prices(vertex)
        super().toggle(vertex)
        self.guidance_penalty += self._cut_prices(vertex)

    def _cut_prices(self, vertex: int) -> float:
        total = 0.0
        for entry in self.graph.entries(vertex):
            total += self.prices[entry] * (self.side(vertex) ^ self.side(self.graph.ends[entry]))
        return total

    def charge(self, entry: int, vertex: int, amount: float) -> None:
        other = int(self.graph.ends[entry])
        is_cut = self.side(vertex) ^ self.side(other)
        self.cut, self.guidance_penalty = self.cut + is_cut * amount, self.guidance_penalty + is_cut * amount
        for end, listed in ((vertex, entry), (other, int(self.mirrors[entry]))):
            self.prices[listed] += amount
            self.deltas[end] += (1 - 2 * is_cut) * amount
            self.wake(end)


@part
class CutEdges(Features[Partition]):
    """The edges between the sides, each at its weight."""

    def count(self, partition: Partition, site: int) -> int:
        return partition.graph.degree(site)

    def feature(self, partition: Partition, site: int, rank: int) -> int:
        entry = partition.graph.first_entry(site) + rank
        other = int(partition.graph.ends[entry])
        return entry if other > site and partition.side(other) != partition.side(site) else NO_FEATURE

    def cost(self, partition: Partition, site: int, rank: int) -> float:
        return partition.graph.weights[partition.graph.first_entry(site) + rank]

    def alpha(self, partition: Partition) -> float:
        return 0.5

    def guide(self, partition: Partition, features: Features, penalties: Penalties) -> Partition:
        mirrors = mirror_entries(partition.graph.starts, partition.graph.ends)
        return mix_in(partition, GuidedPartition, mirrors=mirrors, prices=np.zeros(len(mirrors)))
