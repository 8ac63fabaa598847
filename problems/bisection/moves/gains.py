"""Gain buckets: the best free move, or pair of moves, of a Kernighan-Lin pass."""

import math
from typing import Self

import numpy as np

from ....template import Neighbors, Ranking, kernel, state, struct
from ....template.toolkit import NO_ITEM, Buckets, MinTree
from ..solution.partition import BALANCED, Partition

_UNSEEN, _LOCKED = 2, 3  # a vertex that is neither is marked with the side whose queue holds it
_LOOKAHEAD = 64  # how far down each queue the best pair is sought


@struct
class _Gains(Ranking[Partition]):
    """The free vertices of each side, by their deltas.

    A pass starts with the boundary alone. Any other vertex joins when a neighbour moves, or when its degree,
    which is its delta, is lower than all in the queue. So a short pass takes time for the boundary only.
    """

    queues: list[MinTree | Buckets]
    marks: np.ndarray
    seen: np.ndarray
    seen_count: int = state(0)
    next_by_degree: int = state(0)
    moved: tuple[int, int] = state((NO_ITEM, NO_ITEM))  # whose neighbours' deltas have changed

    @classmethod
    def allocate(cls, partition: Partition, **others: np.ndarray) -> Self:
        size, gain = len(partition.values), partition.largest_gain()
        queues = [MinTree.allocate(size) if gain < 0 else Buckets.allocate(size, gain) for _ in range(2)]
        return cls(queues, np.full(size, _UNSEEN, np.uint8), np.zeros(size, np.int32), **others)

    @kernel
    def begin(self, partition: Partition, neighbors: Neighbors) -> None:
        for vertex in self.seen[: self.seen_count]:
            self._withdraw(vertex, _UNSEEN)
        self.seen_count, self.next_by_degree, self.moved = 0, 0, (NO_ITEM, NO_ITEM)
        order = partition.order[: partition.boundary_size]
        for place in range(len(order)):
            order[place] = partition.boundary[place]
        if neighbors.random_ties:
            neighbors.search.random.shuffle(order)
        for vertex in order:
            self._enqueue(partition, int(vertex))
        neighbors.search.count_evaluations(len(order))

    def _withdraw(self, vertex: int, mark: int) -> None:
        if self.marks[vertex] < _UNSEEN:
            self.queues[self.marks[vertex]].remove(vertex)
        self.marks[vertex] = mark

    def _enqueue(self, partition: Partition, vertex: int) -> None:
        if self.marks[vertex] == _UNSEEN:
            self.seen[self.seen_count], self.marks[vertex] = vertex, partition.values[vertex]
            self.seen_count += 1
        if self.marks[vertex] != _LOCKED:
            self.queues[self.marks[vertex]].put(vertex, partition.deltas[vertex])

    def _catch_up(self, partition: Partition, neighbors: Neighbors) -> None:
        for vertex in self.moved:
            if vertex != NO_ITEM:
                for entry in partition.graph.entries(vertex):
                    self._enqueue(partition, int(partition.graph.ends[entry]))
                neighbors.search.count_evaluations(1 + partition.graph.degree(vertex))
        self.moved = NO_ITEM, NO_ITEM

    def _lowest(self, partition: Partition, side: int) -> float:
        """The lowest delta of a side's free vertices. Afterwards that vertex is first in its queue."""
        while self.next_by_degree < partition.graph.size:
            vertex = partition.graph.lightest(self.next_by_degree)
            if self.marks[vertex] == _UNSEEN:
                if partition.deltas[vertex] >= self.queues[side].lowest():
                    break
                self._enqueue(partition, vertex)
            self.next_by_degree += 1
        return self.queues[side].lowest()


@struct
class MoveGains(_Gains):
    """The move that cuts the least: from the heavy side if there is one, and otherwise from either."""

    @kernel
    def choose(self, partition: Partition, neighbors: Neighbors) -> bool:
        self._catch_up(partition, neighbors)
        side = partition.heavy_side()
        if side == BALANCED:
            left, right = self._lowest(partition, 0), self._lowest(partition, 1)
            is_right_fuller = 2 * partition.load > partition.graph.least + partition.graph.most
            side = int(right < left or (right == left and is_right_fuller))
        if self._lowest(partition, side) == math.inf:
            return False
        neighbors.move = vertex = self.queues[side].first()
        neighbors.delta = partition.deltas[vertex] + partition.surcharge(partition.shift(vertex))
        return True

    def lock(self, partition: Partition, neighbors: Neighbors) -> None:
        self._withdraw(neighbors.move, _LOCKED)
        self.moved = neighbors.move, NO_ITEM


@struct
class ExchangeGains(_Gains):
    """The best exchange. A pair is no better than the sum of its deltas, so few need to be tried."""

    popped: np.ndarray  # for each side, the vertices that this choice has taken from the queue
    popped_counts: np.ndarray

    @classmethod
    def of(cls, partition: Partition) -> "ExchangeGains":
        popped = np.zeros((2, _LOOKAHEAD), np.int64)
        return cls.allocate(partition, popped=popped, popped_counts=np.zeros(2, np.int64))

    @kernel
    def choose(self, partition: Partition, neighbors: Neighbors) -> bool:
        self._catch_up(partition, neighbors)
        neighbors.delta = math.inf
        for i in range(_LOOKAHEAD):
            tried = 0
            while tried < _LOOKAHEAD and self._try_pair(partition, neighbors, i, tried):
                tried += 1
            if tried == 0:
                break
        for side in range(2):
            if self.popped_counts[side]:
                self._try(partition, neighbors, self.popped[side, 0], self.popped[side, 0])
            for rank in range(self.popped_counts[side] - 1, -1, -1):
                self._enqueue(partition, self.popped[side, rank])
            self.popped_counts[side] = 0
        return neighbors.delta < math.inf

    def _try_pair(self, partition: Partition, neighbors: Neighbors, i: int, j: int) -> bool:
        """Returns False if neither this pair nor any further down the queues can be the best."""
        a, b = self._ranked(partition, 0, i), self._ranked(partition, 1, j)
        if min(a, b) == NO_ITEM or partition.deltas[a] + partition.deltas[b] >= neighbors.delta:
            return False
        self._try(partition, neighbors, a, b)
        return True

    def _try(self, partition: Partition, neighbors: Neighbors, a: int, b: int) -> None:
        delta = neighbors.neighborhood.delta(partition, (a, b))
        if delta < neighbors.delta:
            neighbors.move, neighbors.delta = (a, b), delta

    def _ranked(self, partition: Partition, side: int, rank: int) -> int:
        if rank == self.popped_counts[side]:
            if self._lowest(partition, side) == math.inf:
                return NO_ITEM
            self.popped[side, rank] = self.queues[side].first()
            self.queues[side].remove(self.popped[side, rank])
            self.popped_counts[side] += 1
        return int(self.popped[side, rank])

    def lock(self, partition: Partition, neighbors: Neighbors) -> None:
        self.moved = neighbors.move
        for vertex in self.moved:
            self._withdraw(vertex, _LOCKED)
