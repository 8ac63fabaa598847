"""A flow network over some vertices of a graph, between two sets of terminals that may grow."""

import numpy as np

from ....template import kernel, state, struct

FREE = 2  # in place of a side, for a node that is no terminal or that no terminal reaches


@struct
class Network:
    """Flow runs from side 0 to side 1. Node i has the arcs from `starts[i]` to `stops[i]`."""

    starts: np.ndarray
    stops: np.ndarray
    heads: np.ndarray
    reverses: np.ndarray
    residuals: np.ndarray
    terminals: np.ndarray  # the side of each node
    reached: np.ndarray  # the side that reaches each node over arcs with room left
    found: np.ndarray  # for each side, the nodes that it reaches, in the order of the search
    found_counts: np.ndarray
    depths: np.ndarray
    next_arcs: np.ndarray
    path: np.ndarray
    tolerance: float
    size: int = state(0)

    @classmethod
    def allocate(cls, nodes: int, arcs: int, tolerance: float) -> "Network":
        starts, stops, depths, next_arcs, path = np.zeros((5, nodes), np.int32)
        heads, reverses = np.zeros((2, arcs), np.int32)
        terminals, reached = np.zeros((2, nodes), np.uint8)
        sides = terminals, reached, np.zeros((2, nodes), np.int32), np.zeros(2, np.int64)
        return cls(starts, stops, heads, reverses, np.zeros(arcs), *sides, depths, next_arcs, path, tolerance)

    def arcs(self, node: int) -> range:
        return range(self.starts[node], self.stops[node])

    def join(self, a: int, b: int, capacity: float) -> None:
        there, back = self.stops[a], self.stops[b]
        self.heads[there], self.reverses[there], self.residuals[there] = b, back, capacity
        self.heads[back], self.reverses[back], self.residuals[back] = a, there, capacity
        self.stops[a], self.stops[b] = there + 1, back + 1

    @kernel
    def augment(self) -> float:
        """A phase of Dinic's algorithm. Returns the flow added; if 0, `reached` shows the minimum cuts."""
        self.found_counts[0] = self.found_counts[1] = 0
        for node in range(self.size):
            self.reached[node], self.depths[node], self.next_arcs[node] = FREE, 0, self.starts[node]
            if self.terminals[node] != FREE:
                self.add(node, int(self.terminals[node]))
        self.spread(0, 0)
        added = 0.0
        for sink in self.found[1, : self.found_counts[1]]:
            for arc in self.arcs(sink):
                added += self._drain(int(self.reverses[arc]), int(self.heads[arc]))
        if added == 0:
            self.spread(1, 0)
        return added

    def add(self, node: int, side: int) -> None:
        self.reached[node], self.found[side, self.found_counts[side]] = side, node
        self.found_counts[side] += 1

    def spread(self, side: int, first: int) -> None:
        """Search on, breadth first, from the nodes that the side has found since this many."""
        while first < self.found_counts[side]:
            node = self.found[side, first]
            for arc in self.arcs(node):
                head = self.heads[arc]
                if (
                    self.reached[head] == FREE
                    and self.residuals[self.reverses[arc] if side else arc] > self.tolerance
                ):
                    self.add(int(head), side)
                    self.depths[head] = self.depths[node] + 1
            first += 1

    def _drain(self, last_arc: int, tail: int) -> float:
        """Fill an arc into a sink, along shortest paths that are walked back from it to a source."""
        self.path[0], length, node, total = last_arc, 1, tail, 0.0
        while length > 0 and self.reached[node] == 0 and self.residuals[last_arc] > self.tolerance:
            if self.terminals[node] == 0:
                total += self._push(length)
                length, node = 1, tail
            elif self.next_arcs[node] == self.stops[node]:  # a dead end
                length -= 1
                node = int(self.heads[self.path[length]])
                self.next_arcs[node] += int(length > 0)
            else:
                arc = self.next_arcs[node]
                before, inward = int(self.heads[arc]), self.reverses[arc]
                is_nearer = self.reached[before] == 0 and self.depths[before] < self.depths[node]
                if is_nearer and self.residuals[inward] > self.tolerance:
                    self.path[length], length, node = inward, length + 1, before
                else:
                    self.next_arcs[node] += 1
        return total

    def _push(self, length: int) -> float:
        amount = self.residuals[self.path[0]]
        for arc in self.path[:length]:
            amount = min(amount, self.residuals[arc])
        for arc in self.path[:length]:
            self.residuals[arc] -= amount
            self.residuals[self.reverses[arc]] += amount
        return amount
