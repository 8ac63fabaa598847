"""The small neighbourhoods of a partition."""

import math

from ....template import InputError, Neighborhood, Random, Setup, Visitor, at_least, part
from ..solution.partition import Partition
from .gains import ExchangeGains, MoveGains

Pair = tuple[int, int]
Four = tuple[int, int, int, int]

_DRAWS = 8  # of a partner, before a sample gives up


@part
class MoveVertex(Neighborhood[Partition]):
    """Puts one vertex on the other side, balanced or not. Only a balanced partition can be the answer.

    By default any imbalance costs more than any cut. With `penalty`, it costs that times the square of the
    difference between the sides (Johnson, Aragon, McGeoch and Schevon), in units of the mean weights.
    """

    penalty: float | None = at_least(0, default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.penalty in (0, math.inf):
            raise InputError(f"MoveVertex's penalty must be finite and above 0, not {self.penalty}.")

    def extend(self, partition: Partition) -> Partition:
        if self.penalty is not None:
            weights, masses = partition.graph.weights, partition.graph.masses
            weight, mass = weights[weights > 0], masses[masses > 0]
            unit = (weight.mean() if len(weight) else 1.0) / (mass.mean() if len(mass) else 1.0) ** 2
            partition.wall, partition.spring = 0.0, float(4 * self.penalty * unit)
        return partition

    def most_changes(self, sites: int) -> int:
        return 1

    def sample(self, partition: Partition, random: Random) -> int:
        return random.below(partition.graph.size)

    def delta(self, partition: Partition, vertex: int) -> float:
        return partition.deltas[vertex] + partition.surcharge(partition.shift(vertex))

    def apply(self, partition: Partition, vertex: int) -> None:
        partition.move(vertex)

    def scan(self, partition: Partition, site: int, visitor: Visitor) -> bool:
        return site < partition.graph.size and visitor.offer(site, self.delta(partition, site))

    def ranking(self, setup: Setup[Partition]) -> MoveGains:
        return MoveGains.allocate(setup.solution)

    def attributes(self, partition: Partition, vertex: int) -> tuple[tuple[int], tuple[int]]:
        return (partition.attribute(vertex),), (partition.attribute(vertex) ^ 1,)


@part
class Exchange(Neighborhood[Partition]):
    """Two vertices change sides, if the balance allows. The pair (a, a) moves a alone."""

    blank_move = (0, 0)

    def most_changes(self, sites: int) -> int:
        return 2

    def sample(self, partition: Partition, random: Random) -> Pair:
        a = partition.random_vertex(random)
        if partition.toll(partition.shift(a)) == math.inf or random.below(2):
            for _ in range(_DRAWS):
                b = partition.random_vertex(random)
                if partition.side(b) != partition.side(a):
                    return a, b
        return a, a

    def delta(self, partition: Partition, move: Pair) -> float:
        a, b = move
        if a == b:
            return partition.deltas[a] + partition.toll(partition.shift(a))
        shared = partition.weight_between(a, b) if partition.crossing[a] and partition.crossing[b] else 0.0
        toll = partition.toll(partition.shift(a) + partition.shift(b))
        return partition.deltas[a] + partition.deltas[b] + 2 * shared + toll

    def apply(self, partition: Partition, move: Pair) -> None:
        partition.move(move[0])
        if move[1] != move[0]:
            partition.move(move[1])

    def scan(self, partition: Partition, site: int, visitor: Visitor) -> bool:
        """A pair that the visitor wants is offered at least at the vertex with the lower delta."""
        if site >= partition.graph.size:
            return False
        if visitor.offer((site, site), self.delta(partition, (site, site))):
            return True
        if self._headroom(partition, site, visitor) < partition.deltas[site]:
            return False
        for other in partition.boundary[: partition.boundary_size]:
            if self._offer(partition, site, int(other), visitor):
                return True
        for rank in range(partition.graph.size):
            other = partition.graph.lightest(rank)
            if partition.crossing[other] == 0:
                if partition.deltas[other] > self._headroom(partition, site, visitor):
                    break
                if self._offer(partition, site, other, visitor):
                    return True
        return False

    def _headroom(self, partition: Partition, site: int, visitor: Visitor) -> float:
        """The highest delta that a partner may have."""
        return visitor.bound + partition.price(partition.load) - partition.deltas[site]

    def _offer(self, partition: Partition, a: int, b: int, visitor: Visitor) -> bool:
        is_wanted = partition.side(a) != partition.side(b) and partition.deltas[b] <= self._headroom(
            partition, a, visitor
        )
        return is_wanted and visitor.offer((a, b), self.delta(partition, (a, b)))

    def ranking(self, setup: Setup[Partition]) -> ExchangeGains:
        return ExchangeGains.of(setup.solution)

    def attributes(self, partition: Partition, move: Pair) -> tuple[Pair, Pair]:
        a, b = partition.attribute(move[0]), partition.attribute(move[1])
        return (a, b), (a ^ 1, b ^ 1)


@part
class ExchangeEdges(Neighborhood[Partition]):
    """Both ends of an uncut edge change sides with those of one across the boundary."""

    blank_move = (0, 0, 0, 0)

    def most_changes(self, sites: int) -> int:
        return 4

    def delta(self, partition: Partition, move: Four) -> float:
        if move[0] == move[1] or move[2] == move[3]:
            return math.inf
        delta, shift = 0.0, 0
        for i in range(4):
            delta, shift = delta + partition.deltas[move[i]], shift + partition.shift(move[i])
            for j in range(i):
                delta += (-2 if i // 2 == j // 2 else 2) * partition.weight_between(move[i], move[j])
        return delta + partition.toll(shift)

    def apply(self, partition: Partition, move: Four) -> None:
        for vertex in move:
            partition.move(vertex)

    def sample(self, partition: Partition, random: Random) -> Four:
        a = partition.random_vertex(random)
        for _ in range(_DRAWS):
            b = partition.random_vertex(random)
            if partition.side(b) != partition.side(a):
                return a, _cheapest_mate(partition, a)[0], b, _cheapest_mate(partition, b)[0]
        return a, a, a, a

    def attributes(self, partition: Partition, move: Four) -> tuple[Four, Four]:
        a, b = partition.attribute(move[0]), partition.attribute(move[1])
        c, d = partition.attribute(move[2]), partition.attribute(move[3])
        return (a, b, c, d), (a ^ 1, b ^ 1, c ^ 1, d ^ 1)

    def scan(self, partition: Partition, site: int, visitor: Visitor) -> bool:
        """Each of the two vertices brings the neighbour with which it moves most cheaply."""
        if site >= partition.graph.size or partition.crossing[site] == 0:
            return False
        mate, own = _cheapest_mate(partition, site)
        if own == math.inf or 2 * own > visitor.bound:
            return False
        for vertex in partition.boundary[: partition.boundary_size]:
            if partition.side(vertex) != partition.side(site):
                other_mate, others = _cheapest_mate(partition, int(vertex))
                move = site, mate, int(vertex), other_mate
                if (
                    others < math.inf
                    and own + others <= visitor.bound
                    and visitor.offer(move, self.delta(partition, move))
                ):
                    return True
        return False


def _cheapest_mate(partition: Partition, vertex: int) -> tuple[int, float]:
    mate, lowest = vertex, math.inf
    for entry in partition.graph.entries(vertex):
        other = int(partition.graph.ends[entry])
        delta = partition.deltas[vertex] + partition.deltas[other] - 2 * partition.weight(entry)
        if partition.side(other) == partition.side(vertex) and delta < lowest:
            mate, lowest = other, delta
    return mate, lowest
