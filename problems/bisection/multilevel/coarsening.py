"""A tower of ever smaller graphs, each made from the last by contracting pairs of vertices."""

import numpy as np

from ....template import Random, kernel, state, struct
from ...libraries import sparse
from ..solution.graph import Graph, graph_of

_NOBODY = -1
_MOST_FLOORS = 64
_VERTEX_ROOM, _ENTRY_ROOM = 5, 10  # times the first graph's; memory is taken only as it is used
_LARGEST_GAIN = 2**17  # that the buckets tell apart on the upper floors
_WINDOW = 1024  # vertices are visited in a random order within windows, which the cache can hold
_NOISE = 0.25  # the most by which chance raises a vertex's appeal


@struct
class Tower:
    """`graph` shows one floor at a time. Only vertices with the same `label` are contracted."""

    graph: Graph
    bases: np.ndarray  # of each floor; a floor's rows end with one that closes its last list
    heaviest: np.ndarray  # the greatest mass on each floor
    parents: np.ndarray  # by row, the vertex one floor up, whose number is never higher
    labels: np.ndarray
    mates: np.ndarray
    slots: np.ndarray
    order: np.ndarray
    appeal: np.ndarray  # of a vertex as a mate, for each unit of edge weight squared; 0 once it is taken
    floor: int = state(0)

    @classmethod
    def over(cls, matrix: "sparse.csr_array", masses: np.ndarray, least: int, most: int) -> "Tower":
        graph, size = graph_of(matrix, masses, least, most), len(masses)
        if graph.largest_gain >= 0:
            graph.largest_gain = max(graph.largest_gain, min(int(matrix.data.sum()), _LARGEST_GAIN))
        rows, entries = _VERTEX_ROOM * (size + 1), min(_ENTRY_ROOM * matrix.nnz, 2**32 - 1)
        graph.starts, graph.masses, graph.by_degree = (
            _padded(a, rows) for a in (graph.starts, masses, graph.by_degree)
        )
        graph.ends, graph.weights = _padded(graph.ends, entries), _padded(graph.weights, entries)
        bases, heaviest = _padded(np.array([0, size + 1]), _MOST_FLOORS + 1), np.zeros(_MOST_FLOORS, np.int64)
        mates, slots, order = np.zeros((3, size + 1), np.int32)
        return cls(
            graph,
            bases,
            heaviest,
            np.zeros(rows, np.uint32),
            np.zeros(size, np.uint8),
            mates,
            slots,
            order,
            np.zeros(size, np.float32),
        )

    def show(self, floor: int) -> None:
        self.floor, self.graph.base = floor, int(self.bases[floor])
        self.graph.size = int(self.bases[floor + 1] - self.bases[floor]) - 1

    def descend(self, values: np.ndarray) -> None:
        """Go one floor down, and give each vertex its parent's value."""
        self.show(self.floor - 1)
        for vertex in range(self.graph.size - 1, -1, -1):
            values[vertex] = values[self.parents[self.graph.base + vertex]]

    @kernel
    def ascend(self, most_mass: int, random: Random) -> bool:
        """Build the next floor and go there, unless it would be hardly smaller or there is no room."""
        graph = self.graph
        entries, used = graph.first_entry(graph.size) - graph.first_entry(0), graph.first_entry(graph.size)
        has_room = used + entries <= len(graph.ends) and graph.base + 2 * graph.size + 2 <= len(self.parents)
        if not has_room or self.floor + 1 == _MOST_FLOORS:
            return False
        pairs = self._match_neighbors(most_mass, random)
        if 4 * pairs < graph.size:
            pairs += self._match_siblings(most_mass)
        if pairs == 0 or 32 * pairs < graph.size:
            return False
        self._contract(self._number_pairs())
        self.show(self.floor + 1)
        return True

    def _can_pair(self, a: int, b: int, most_mass: int) -> bool:
        is_light = self.graph.mass(a) + self.graph.mass(b) <= most_mass
        return (self.labels[a] == self.labels[b]) & is_light

    def _match_neighbors(self, most_mass: int, random: Random) -> int:
        """Each free vertex takes the free neighbour with the heaviest edge for its mass."""
        graph, pairs = self.graph, 0
        for vertex in range(graph.size):
            self.mates[vertex] = self.order[vertex] = vertex
            self.appeal[vertex] = (1 + _NOISE * random.uniform()) / (graph.mass(vertex) + 1e-3)
        for first in range(0, graph.size, _WINDOW):
            random.shuffle(self.order[first : min(first + _WINDOW, graph.size)])
        for vertex in self.order[: graph.size]:
            if self.mates[vertex] == vertex:
                mate, best = int(vertex), 0.0
                for entry in graph.entries(vertex):
                    other = int(graph.ends[entry])
                    rating = (
                        graph.weights[entry] ** 2
                        * self.appeal[other]
                        * self._can_pair(vertex, other, most_mass)
                    )
                    mate, best = other if rating > best else mate, max(rating, best)
                self.appeal[vertex] = self.appeal[mate] = 0
                self.mates[vertex], self.mates[mate] = mate, vertex
                pairs += int(mate != vertex)
        return pairs

    def _match_siblings(self, most_mass: int) -> int:
        """Pairs free vertices with the same first neighbour, or none, so that stars shrink too."""
        graph, pairs = self.graph, 0
        for hub in range(graph.size + 1):
            self.slots[hub] = _NOBODY
        for vertex in self.order[: graph.size]:
            if self.mates[vertex] == vertex:
                hub = int(graph.ends[graph.first_entry(vertex)]) if graph.degree(vertex) else graph.size
                waiting, self.slots[hub] = self.slots[hub], vertex
                if waiting != _NOBODY and self._can_pair(vertex, waiting, most_mass):
                    self.mates[vertex], self.mates[waiting], self.slots[hub] = waiting, vertex, _NOBODY
                    pairs += 1
        return pairs

    def _number_pairs(self) -> int:
        """Returns how many parents there are, and lists the first child of each in `order`."""
        base, count = self.graph.base, 0
        for vertex in range(self.graph.size):
            mate = self.mates[vertex]
            self.parents[base + vertex] = count if mate >= vertex else self.parents[base + mate]
            self.order[count], self.slots[count] = vertex, _NOBODY
            count += int(mate >= vertex)
        return count

    def _contract(self, count: int) -> None:
        graph, above = self.graph, int(self.bases[self.floor + 1])
        origin = end = graph.first_entry(graph.size)
        isolated, heaviest = 0, 0
        for parent in range(count):
            child, start = int(self.order[parent]), end
            mate, mass = int(self.mates[child]), graph.mass(child)
            end = self._merge_edges(child, parent, origin, start, end)
            if mate != child:
                end, mass = self._merge_edges(mate, parent, origin, start, end), mass + graph.mass(mate)
            graph.starts[above + parent], graph.masses[above + parent] = start, mass
            self.labels[parent], heaviest = self.labels[child], max(heaviest, mass)
            graph.by_degree[above + parent] = parent  # not sorted, but for isolated vertices coming first
            if end == start:
                graph.by_degree[above + parent], graph.by_degree[above + isolated] = (
                    graph.by_degree[above + isolated],
                    parent,
                )
                isolated += 1
        graph.starts[above + count] = end
        self.bases[self.floor + 2], self.heaviest[self.floor + 1] = above + count + 1, heaviest

    def _merge_edges(self, child: int, parent: int, origin: int, start: int, end: int) -> int:
        """Add a child's edges to the list from `start` to `end`. `slots` has each vertex's latest entry."""
        graph = self.graph
        for entry in graph.entries(child):
            other, weight = self.parents[graph.base + int(graph.ends[entry])], graph.weights[entry]
            slot = origin + int(self.slots[other])
            if slot >= start:
                graph.weights[slot] += weight
            elif other != parent:
                graph.ends[end], graph.weights[end], self.slots[other] = other, weight, end - origin
                end += 1
        return end


def _padded(array: np.ndarray, length: int) -> np.ndarray:
    padded = np.zeros(length, array.dtype)
    padded[: len(array)] = array
    return padded
