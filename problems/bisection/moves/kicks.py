"""Large changes of a partition: the kick of Martin and Otto, a dividing line, and two crossovers."""

import math

import numpy as np

from ....template import (
    Crossover,
    InputError,
    Members,
    Neighborhood,
    Random,
    Search,
    Setup,
    at_least,
    kernel,
    part,
    state,
    struct,
)
from ....template.toolkit import MinTree
from ...spaces.relinking import MirroredRelinking
from ..solution.partition import Partition


@struct
class _Cluster:
    """A connected set of vertices on one side, grown breadth first."""

    vertices: np.ndarray
    holds: np.ndarray
    size: int = state(0)
    front: int = state(0)  # the vertex whose neighbours come next
    entry: int = state(0)  # and the next of them

    def plant(self, partition: Partition, seed: int) -> None:
        for vertex in self.vertices[: self.size]:
            self.holds[vertex] = False
        self.size, self.front, self.entry = 0, 0, partition.graph.first_entry(seed)
        self._add(seed)

    def grow(self, partition: Partition) -> bool:
        """Add one vertex, unless the cluster fills its island."""
        graph = partition.graph
        while self.front < self.size:
            vertex = int(self.vertices[self.front])
            while self.entry < graph.first_entry(vertex + 1):
                other = int(graph.ends[self.entry])
                self.entry += 1
                if partition.side(other) == partition.side(vertex) and not self.holds[other]:
                    self._add(other)
                    return True
            self.front += 1
            self.entry = graph.first_entry(int(self.vertices[min(self.front, self.size - 1)]))
        return False

    def _add(self, vertex: int) -> None:
        self.vertices[self.size], self.holds[vertex] = vertex, True
        self.size += 1


@part
class ClusterExchange(Neighborhood[Partition]):
    """Two connected clusters change sides (Martin and Otto, section 4).

    Each grows from a random vertex on a cut edge, both in step, to a random size of at most `share` of all
    vertices and at most `max_size`. They stop sooner if one fills its island.
    """

    share: float = at_least(0, default=0.25, kw_only=True)
    max_size: int = at_least(1, default=1000, kw_only=True)
    clusters: list[_Cluster] = state()

    def prepare(self, setup: Setup[Partition]) -> None:
        size = len(setup.solution.values)
        self.clusters = [_Cluster(np.zeros(size, np.int32), np.zeros(size, np.bool_)) for _ in range(2)]

    def most_changes(self, sites: int) -> int:
        return 2 * sites

    @kernel
    def perturb(self, partition: Partition, search: Search) -> None:
        seeds = _seed(partition, 0, search.random), _seed(partition, 1, search.random)
        if min(seeds) < 0:
            return
        for side in range(2):
            self.clusters[side].plant(partition, seeds[side])
        size = 1 + search.random.below(min(self.max_size, math.ceil(self.share * partition.graph.size)))
        while self.clusters[0].size < size and self.clusters[0].grow(partition):
            if not self.clusters[1].grow(partition):
                break
        for cluster in self.clusters:
            for vertex in cluster.vertices[: self.clusters[1].size]:
                partition.move(int(vertex))
        partition.repair()


def _seed(partition: Partition, side: int, random: Random) -> int:
    """A random vertex of this side, on the boundary if there is one. -1 if the side is empty."""
    count = partition.boundary_size or partition.graph.size
    first = random.below(count)
    for offset in range(count):
        index = (first + offset) % count
        vertex = int(partition.boundary[index]) if partition.boundary_size else index
        if partition.side(vertex) == side:
            return vertex
    return -1


@part
class Line(Neighborhood[Partition]):
    """The partition by a line in a random direction, whatever the solution was. It needs `points`."""

    rewrites = True
    points: np.ndarray = state()
    sorter: MinTree = state()

    def prepare(self, setup: Setup[Partition]) -> None:
        if getattr(setup.problem, "points", None) is None:
            raise InputError(
                f"Line needs the vertices' places in the plane, and {setup.problem!r} has no points."
            )
        self.points, self.sorter = setup.problem.points.copy(), MinTree.allocate(setup.problem.size)

    @kernel
    def perturb(self, partition: Partition, search: Search) -> None:
        angle = 2 * math.pi * search.random.uniform()
        x, y = math.cos(angle), math.sin(angle)
        for vertex in range(len(self.points)):
            self.sorter.stage(vertex, x * self.points[vertex, 0] + y * self.points[vertex, 1])
        self.sorter.rebuild()
        for rank in range(len(self.points)):
            partition.order[rank] = self.sorter.first()
            self.sorter.remove(partition.order[rank])
        partition.fill(partition.order)
        partition.reload()


@part
class AlignedCrossover(Crossover[Partition]):
    """Each vertex takes its side from a random parent, and the balance is then repaired.

    A parent that disagrees with the first on most vertices has its sides swapped.
    """

    def cross(self, parents: Members[Partition], values: np.ndarray, random: Random) -> None:
        for index in range(1, len(parents)):
            first, sides, differences = parents[0].solution.values, parents[index].solution.values, 0
            for vertex in range(len(values)):
                differences += int(first[vertex] != sides[vertex])
            for vertex in range(len(values)):
                if random.below(index + 1) == 0:
                    values[vertex] = int(sides[vertex]) ^ int(2 * differences > len(values))


@part
class SideRelinking(MirroredRelinking[Partition]):
    """Path relinking whose steps each move a vertex. The price of an imbalance makes the sides take turns.

    `breadth` and `margin` are as in `Relinking`.
    """

    def step_delta(self, partition: Partition, guide: Partition, vertex: int) -> float:
        return partition.deltas[vertex] + partition.surcharge(partition.shift(vertex))

    def step(self, partition: Partition, guide: Partition, vertex: int) -> int:
        partition.move(vertex)
        return 1
