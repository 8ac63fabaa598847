"""A new boundary from a maximum flow, balanced as in the FlowCutter of Hamann and Strasser."""

import numpy as np

from ....template import InputError, Neighborhood, Search, Setup, at_least, kernel, part, state
from ..solution.partition import Partition
from .flow import FREE, Network

_OUTSIDE = -1


@part
class MinimumCut(Neighborhood[Partition]):
    """A small balanced cut in a band along the boundary, of a random share of the vertices up to `band`.

    While the minimum cut leaves a side too light, that side takes one more vertex, if it can one that lets no
    more flow through. The solution stays as it is once the flow exceeds its cut.
    """

    band: float = at_least(0, default=0.3, kw_only=True)

    network: Network = state()
    vertices: np.ndarray = state()  # by node, nearest to the boundary first
    nodes: np.ndarray = state()  # by vertex
    lacking: np.ndarray = state()  # for each side, the weight that it has yet to reach
    weighed: np.ndarray = state()  # and how many of its nodes are counted in that
    closed: np.ndarray = state()  # and how many are known to have no free neighbour

    def __attrs_post_init__(self) -> None:
        if self.band > 1:
            raise InputError(f"MinimumCut's band is a share of at most 1, not {self.band}.")

    def prepare(self, setup: Setup[Partition]) -> None:
        size, entries = len(setup.solution.values), len(setup.solution.graph.ends)
        self.network = setup.workspace(
            Network, lambda: Network.allocate(size, entries, setup.search.tolerance)
        )
        self.vertices, self.nodes = np.zeros(size, np.int32), np.full(size, _OUTSIDE, np.int32)
        self.lacking, self.weighed, self.closed = np.zeros((3, 2), np.int64)

    def most_changes(self, sites: int) -> int:
        return 2 * sites

    @kernel
    def perturb(self, partition: Partition, search: Search) -> None:
        network = self.network
        self._select(partition, self.band * search.random.uniform())
        self._connect(partition)
        flow, side = 0.0, FREE
        while side == FREE and flow <= partition.cut + search.tolerance and not search.is_over():
            added = network.augment()
            flow += added
            search.count_evaluations(1)
            if added == 0:
                side = self._grow(partition)
        for node in range(network.size):
            vertex = int(self.vertices[node])
            self.nodes[vertex] = _OUTSIDE
            if side != FREE and (partition.side(vertex) == side) != (network.reached[node] == side):
                partition.move(vertex)
        partition.repair()

    def _select(self, partition: Partition, share: float) -> None:
        graph, count, done = partition.graph, partition.boundary_size, 0
        self.lacking[0] = self.lacking[1] = int(share * graph.size / 2)
        for node in range(count):
            self.vertices[node], self.nodes[partition.boundary[node]] = partition.boundary[node], node
        while done < count:
            for entry in graph.entries(self.vertices[done]):
                other = graph.ends[entry]
                if self.nodes[other] == _OUTSIDE and self.lacking[partition.side(other)] > 0:
                    self.vertices[count], self.nodes[other], count = other, count, count + 1
                    self.lacking[partition.side(other)] -= 1
            done += 1
        self.network.size = count

    def _connect(self, partition: Partition) -> None:
        """The band's outer vertices become terminals."""
        graph, network, arcs = partition.graph, self.network, 0
        for node in range(network.size):
            network.starts[node] = network.stops[node] = arcs
            network.terminals[node], vertex = FREE, self.vertices[node]
            arcs += graph.degree(vertex)
            for entry in graph.entries(vertex):
                other = self.nodes[graph.ends[entry]]
                if other == _OUTSIDE:
                    network.terminals[node] = partition.values[vertex]
                elif other < node:
                    network.join(node, other, partition.weight(entry))

    def _grow(self, partition: Partition) -> int:
        """Enlarge the lighter side until more flow can pass. Returns one that is heavy enough, or FREE."""
        graph, network = partition.graph, self.network
        self.lacking[0], self.lacking[1] = partition.load - graph.most, graph.least - partition.load
        for side in range(2):
            self.weighed[side] = self.closed[side] = 0
        for vertex in self.vertices[: network.size]:
            self.lacking[partition.side(vertex)] += graph.mass(vertex)
        while True:
            for side in range(2):
                for node in network.found[side, self.weighed[side] : network.found_counts[side]]:
                    self.lacking[side] -= graph.mass(self.vertices[node])
                self.weighed[side] = network.found_counts[side]
            side = int(self.lacking[1] > self.lacking[0])
            if self.lacking[side ^ 1] == 0 or self.lacking[side] <= 0:
                return side ^ int(self.lacking[side ^ 1] == 0)
            if not self._take_free_neighbor(side):
                return FREE if self._pierce(partition, side) else side

    def _take_free_neighbor(self, side: int) -> bool:
        network = self.network
        while self.closed[side] < network.found_counts[side]:
            for arc in network.arcs(network.found[side, self.closed[side]]):
                if network.reached[network.heads[arc]] == FREE:
                    network.add(int(network.heads[arc]), side)
                    network.spread(side, int(self.weighed[side]))
                    return True
            self.closed[side] += 1
        return False

    def _pierce(self, partition: Partition, side: int) -> bool:
        """Make all that a side reaches terminals, and the neighbour that lay deepest on that side too."""
        network, best, deepest = self.network, -1, -self.network.size
        for node in network.found[side, : network.found_counts[side]]:
            network.terminals[node] = side
            for arc in network.arcs(node):
                head = int(network.heads[arc])
                depth = head if partition.side(self.vertices[head]) == side else -head
                if network.reached[head] != side and network.terminals[head] == FREE and depth > deepest:
                    best, deepest = head, depth
        if best >= 0:
            network.terminals[best] = side
        return best >= 0
