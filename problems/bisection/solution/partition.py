"""A partition during a run."""

import math
from typing import Self

import numpy as np

from ....template import UNKNOWN, Random, kernel, state, struct
from ...spaces.vectors import Vector
from .graph import Graph

BALANCED = -1

_FILL_ATTEMPTS = 8


@struct
class Partition(Vector):
    """A side for each vertex. Moves may unbalance it, at a price; the cost is that price plus the cut."""

    graph: Graph
    fallback: np.ndarray  # balanced sides, for weights that chance seldom balances
    order: np.ndarray  # working memory
    wall: float  # the price of a unit of excess weight
    deltas: np.ndarray = state(init=True)  # what moving each vertex would add to the cut
    crossing: np.ndarray = state(init=True)  # how many of its edges are cut
    boundary: np.ndarray = state(init=True)  # the vertices that have such edges, in no order
    places: np.ndarray = state(init=True)  # of those vertices in `boundary`
    spring: float = 0.0  # the price of the excess squared
    is_symmetric: bool = False  # whether the sides have the same limits
    boundary_size: int = state(0)
    load: int = state(0)  # the weight of side 1
    cut: float = state(0.0)

    @classmethod
    def allocate(cls, graph: Graph, sides: np.ndarray, wall: float) -> "Partition":
        order, crossing, boundary, places = (np.zeros(len(sides), np.int32) for _ in range(4))
        return cls(sides.copy(), graph, sides, order, wall, np.zeros(len(sides)), crossing, boundary, places)

    def weight(self, entry: int) -> float:
        return self.graph.weights[entry]

    def largest_gain(self) -> int:
        return self.graph.largest_gain

    def side(self, vertex: int) -> int:
        return int(self.values[vertex])

    def price(self, load: int) -> float:
        excess = self.graph.excess(load)
        return excess * (self.wall + self.spring * excess)

    def is_feasible(self) -> bool:
        return self.graph.excess(self.load) == 0

    def distance_to(self, other: Self) -> float:
        """The vertices that must change sides, after the sides have traded names if that needs fewer."""
        count = super().distance_to(other)
        return min(count, len(self.values) - count) if self.is_symmetric else count

    def heavy_side(self) -> int:
        return 1 if self.load > self.graph.most else 0 if self.load < self.graph.least else BALANCED

    def shift(self, vertex: int) -> int:
        """What moving a vertex would add to the load."""
        return (1 - 2 * self.side(vertex)) * self.graph.mass(vertex)

    def surcharge(self, shift: int) -> float:
        return self.price(self.load + shift) - self.price(self.load)

    def toll(self, shift: int) -> float:
        """Like `surcharge`, but inf for a shift that would worsen the balance."""
        is_worse = self.graph.excess(self.load + shift) > self.graph.excess(self.load)
        return math.inf if is_worse else self.surcharge(shift)

    def weight_between(self, a: int, b: int) -> float:
        if self.graph.degree(a) > self.graph.degree(b):
            a, b = b, a
        for entry in self.graph.entries(a):
            if self.graph.ends[entry] == b:
                return self.weight(entry)
        return 0.0

    def evaluate(self) -> float:
        cut, load = 0.0, 0
        for vertex in range(self.graph.size):
            if self.values[vertex]:
                load += self.graph.mass(vertex)
                for entry in self.graph.entries(vertex):
                    cut += self.weight(entry) * (1 - self.side(self.graph.ends[entry]))
        return cut + self.price(load)

    @kernel
    def refresh(self) -> None:
        graph, cut, load, self.boundary_size = self.graph, 0.0, 0, 0
        for vertex in range(graph.size):
            side, total, outer, crossing = self.side(vertex), 0.0, 0.0, 0
            for entry in graph.entries(vertex):
                is_cut, weight = self.side(graph.ends[entry]) ^ side, self.weight(entry)
                total, outer, crossing = total + weight, outer + is_cut * weight, crossing + is_cut
            self.deltas[vertex], self.crossing[vertex] = total - 2 * outer, 0
            self._set_crossing(vertex, crossing)
            cut, load = cut + side * outer, load + side * graph.mass(vertex)
        self.cut, self.load = cut, load

    @kernel
    def reload(self) -> None:
        self.refresh()
        self.repair()
        self.wake_all()
        self.cost = UNKNOWN

    def add_to_cost(self, delta: float) -> None:
        self.update_cost()  # a sum would lose the cut's last digits to the wall

    def update_cost(self) -> None:
        self.cost = self.cut + self.price(self.load)

    def toggle(self, vertex: int) -> None:
        graph, side = self.graph, self.side(vertex) ^ 1
        self.cut += self.deltas[vertex]
        self.load += self.shift(vertex)
        self.values[vertex], self.deltas[vertex] = side, -self.deltas[vertex]
        for entry in graph.entries(vertex):
            other = graph.ends[entry]
            turn = 2 * (self.side(other) ^ side) - 1  # 1 if the edge is cut now, and -1 if it was
            self.deltas[other] -= 2 * turn * self.weight(entry)
            self._set_crossing(other, self.crossing[other] + turn)
        self._set_crossing(vertex, graph.degree(vertex) - self.crossing[vertex])

    def _set_crossing(self, vertex: int, count: int) -> None:
        before, self.crossing[vertex] = self.crossing[vertex], count
        if before == 0 and count > 0:
            self.boundary[self.boundary_size], self.places[vertex] = vertex, self.boundary_size
            self.boundary_size += 1
        elif count == 0 and before > 0:
            self.boundary_size -= 1
            place, last = self.places[vertex], self.boundary[self.boundary_size]
            self.boundary[place], self.places[last] = last, place

    @kernel
    def move(self, vertex: int) -> None:
        self.toggle(vertex)
        self.record(vertex)
        if self.has_dont_look_bits():
            self.wake(vertex)
            for entry in self.graph.entries(vertex):
                self.wake(int(self.graph.ends[entry]))

    @kernel
    def revert(self, vertex: int, _b: int, _c: int) -> None:
        self.toggle(vertex)

    def attribute(self, vertex: int) -> int:
        return 2 * vertex + self.side(vertex)

    def random_vertex(self, random: Random) -> int:
        """Mostly one on the boundary, as moving another seldom pays."""
        if self.boundary_size and random.below(8):
            return int(self.boundary[random.below(self.boundary_size)])
        return random.below(self.graph.size)

    @kernel
    def randomize(self, random: Random) -> None:
        order = self.order[: self.graph.size]
        for vertex in range(len(order)):
            order[vertex] = vertex
        for _ in range(_FILL_ATTEMPTS):
            random.shuffle(order)
            if self.fill(order):
                return
        if self.graph.base == 0:
            for vertex in range(len(order)):
                self.values[vertex] = self.fallback[vertex]

    def fill(self, order: np.ndarray) -> bool:
        """Write sides to `values`: 1 for the first vertices that fit. Returns whether they are balanced."""
        graph, load = self.graph, 0
        for vertex in order:
            fits = 2 * load < graph.least + graph.most and load + graph.mass(vertex) <= graph.most
            self.values[vertex] = fits
            load += graph.mass(vertex) if fits else 0
        return load >= graph.least

    @kernel
    def repair(self) -> None:
        """MoveVertex the cheapest vertices that lessen the excess. With weights, some excess may remain."""
        budget = self.graph.size
        while budget > 0 and not self.is_feasible():
            moved = self._relieve(True, budget) or self._relieve(False, budget)
            budget = budget - moved if moved else 0
        self.update_cost()

    def _relieve(self, from_boundary: bool, budget: int) -> int:
        """MoveVertex those that cost nothing, or else the cheapest, and return how many."""
        count, cheapest, moved = 0, math.inf, 0
        for index in range(self.boundary_size if from_boundary else self.graph.size):
            vertex = int(self.boundary[index]) if from_boundary else index
            if self._helps(vertex):
                self.order[count], count, cheapest = vertex, count + 1, min(cheapest, self.deltas[vertex])
        for vertex in self.order[:count]:
            if self.deltas[vertex] <= max(cheapest, 0.0) and moved < budget and self._helps(vertex):
                self.move(int(vertex))
                moved += 1
        return moved

    def _helps(self, vertex: int) -> bool:
        return self.graph.excess(self.load + self.shift(vertex)) < self.graph.excess(self.load)
