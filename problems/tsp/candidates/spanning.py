"""Minimum spanning forests of a sparse graph whose weights keep changing, by Boruvka's rounds."""

import math

import numpy as np

from ....template import kernel, struct

_FIRST, _SECOND, _EDGE = range(3)


@struct
class SpanningForest:
    """In each round, every component takes its lightest edge, and the first of those that tie."""

    edges: np.ndarray  # pairs of cities
    lengths: np.ndarray
    degrees: np.ndarray  # in the last forest
    bottlenecks: np.ndarray  # for each edge, the heaviest on the forest's path between its ends; or empty
    live: np.ndarray  # the edges between components: the two of them, and the edge's number
    weights: np.ndarray  # of the live edges
    lightest: np.ndarray  # for each component, a row of `live`
    least: np.ndarray  # and its weight
    leaders: np.ndarray

    @classmethod
    def over(
        cls, size: int, edges: np.ndarray, lengths: np.ndarray, *, bottlenecks: bool
    ) -> "SpanningForest":
        count, (lightest, leaders) = len(edges), np.zeros((2, size + 1), np.uint32)
        graph = np.ascontiguousarray(edges, np.uint32), np.ascontiguousarray(lengths, np.float64)
        found = np.zeros(size, np.int32), np.zeros(count if bottlenecks else 0)
        return cls(
            *graph,
            *found,
            np.zeros((count, 3), np.uint32),
            np.zeros(count),
            lightest,
            np.zeros(size),
            leaders,
        )

    @kernel
    def span(self, pi: np.ndarray) -> float:
        """The forest's weight, where that of an edge is its length plus `pi` at both ends."""
        for edge in range(len(self.edges)):
            a, b = self.edges[edge, 0], self.edges[edge, 1]
            self.live[edge, _FIRST], self.live[edge, _SECOND], self.live[edge, _EDGE] = a, b, edge
            self.weights[edge] = self.lengths[edge] + pi[a] + pi[b]
        for edge in range(len(self.bottlenecks)):
            self.bottlenecks[edge] = -math.inf
        for city in range(len(pi)):
            self.degrees[city] = 0
        count, components, total = len(self.edges), len(pi), 0.0
        while count:
            self._choose(count, components)
            total += self._join(components)
            self._raise_bottlenecks(count if len(self.bottlenecks) else 0)
            components = self._renumber(components)
            count = self._contract(count)
        return total

    def _choose(self, count: int, components: int) -> None:
        least, lightest = self.least, self.lightest
        for component in range(components):
            least[component] = math.inf
        for row in range(count):
            a, b, weight = self.live[row, _FIRST], self.live[row, _SECOND], self.weights[row]
            least[a], least[b] = min(least[a], weight), min(least[b], weight)
        spare = len(lightest) - 1
        for row in range(count - 1, -1, -1):  # a pass of its own, as it then needs no branch
            a, b, weight = self.live[row, _FIRST], self.live[row, _SECOND], self.weights[row]
            lightest[spare + (int(a) - spare) * int(weight == least[a])] = row
            lightest[spare + (int(b) - spare) * int(weight == least[b])] = row

    def _join(self, components: int) -> float:
        """Each component points across its edge. Of two that took the same one, the lower is the root."""
        total = 0.0
        for component in range(components):
            self.leaders[component] = component
            if self.least[component] < math.inf:
                row = self.lightest[component]
                other = int(self.live[row, _FIRST]) ^ int(self.live[row, _SECOND]) ^ component
                joins = int((self.lightest[other] != row) | (other < component))
                self.leaders[component] = component + joins * (other - component)
                self.degrees[self.edges[self.live[row, _EDGE], 0]] += joins
                self.degrees[self.edges[self.live[row, _EDGE], 1]] += joins
                total += joins * self.least[component]
        return total

    def _raise_bottlenecks(self, count: int) -> None:
        """A path's heaviest edge is the heaviest that its ends' components take while they differ (King)."""
        for row in range(count):
            a, b, edge = self.live[row, _FIRST], self.live[row, _SECOND], self.live[row, _EDGE]
            self.bottlenecks[edge] = max(self.bottlenecks[edge], self.least[a], self.least[b])

    def _renumber(self, components: int) -> int:
        """Put each component's number for the next round in `lightest`, and return how many remain."""
        leaders, numbers, count = self.leaders, self.lightest, 0
        for component in range(components):
            numbers[component] = count
            count += int(leaders[component] == component)
        for component in range(components):
            root = leaders[leaders[leaders[component]]]
            while leaders[root] != root:
                leaders[root] = leaders[leaders[root]]
                root = leaders[root]
            leaders[component], numbers[component] = root, numbers[root]
        return count

    def _contract(self, count: int) -> int:
        live, numbers, kept = self.live, self.lightest, 0
        for row in range(count):
            a, b = numbers[live[row, _FIRST]], numbers[live[row, _SECOND]]
            live[kept, _FIRST], live[kept, _SECOND], live[kept, _EDGE] = a, b, live[row, _EDGE]
            self.weights[kept] = self.weights[row]
            kept += int(a != b)
        return kept
