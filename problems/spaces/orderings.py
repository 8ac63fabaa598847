"""Crossovers for solutions whose `values` are an order of 0 to n - 1: permutations and tours."""

import numpy as np

from ...template import Crossover, Members, Random, Setup, Solution, part, state, struct
from ...template.toolkit import Splice


@struct
class Ordering(Solution):
    def randomize(self, random: Random) -> None:
        for position in range(len(self.values)):
            self.values[position] = position
        random.shuffle(self.values)


@struct
class _Child:
    """Which items a child under construction has."""

    has: np.ndarray

    def clear(self) -> None:
        for item in range(len(self.has)):
            self.has[item] = False

    def put(self, values: np.ndarray, position: int, item: int) -> None:
        values[position], self.has[item] = item, True

    def extend(self, values: np.ndarray, start: int, count: int, donor: np.ndarray, donor_start: int) -> None:
        """Fill `count` positions with the donor's missing items in its order, going round both ends."""
        size, source = len(values), donor_start
        for position in range(start, start + count):
            while self.has[donor[source % size]]:
                source += 1
            self.put(values, position % size, donor[source % size])


def _new_child(setup: Setup) -> _Child:
    return _Child(np.zeros(len(setup.solution.values), np.bool_))


@part
class OrderCrossover(Crossover[Ordering]):
    """A stretch of the first parent stays, and the other items follow in the second parent's order (Davis).

    With more parents, each but the last orders a further stretch.
    """

    child: _Child = state()

    def prepare(self, setup: Setup[Ordering]) -> None:
        self.child = _new_child(setup)

    def cross(self, parents: Members[Ordering], values: np.ndarray, random: Random) -> None:
        self.child.clear()
        position, left = random.below(len(values)), len(values)
        for index in range(len(parents)):
            waiting = len(parents) - index
            count = left if waiting == 1 else min(left, 1 + random.below(2 * left // waiting))
            self.child.extend(values, position, count, parents[index].solution.values, position)
            position, left = position + count, left - count


@part
class OnePointOrderCrossover(Splice[Ordering]):
    """The head of one parent, and then the other items in another's order."""

    child: _Child = state()

    def prepare(self, setup: Setup[Ordering]) -> None:
        self.child = _new_child(setup)

    def splice(self, values: np.ndarray, head: np.ndarray, tail: np.ndarray, cut: int) -> None:
        self.child.clear()
        self.child.extend(values, 0, cut, head, 0)
        self.child.extend(values, cut, len(values) - cut, tail, 0)


@part
class PositionCrossover(Crossover[Ordering]):
    """Each position, in random order, takes a parent's item for it if one is still free, or else any.

    So what all parents agree on stays. It suits assignments, where positions matter and order does not.
    """

    child: _Child = state()
    positions: np.ndarray = state()

    def prepare(self, setup: Setup[Ordering]) -> None:
        self.child, self.positions = _new_child(setup), np.arange(len(setup.solution.values))

    def cross(self, parents: Members[Ordering], values: np.ndarray, random: Random) -> None:
        child, positions, unfilled = self.child, self.positions, 0
        child.clear()
        for index in range(len(positions)):
            positions[index] = index
        random.shuffle(positions)
        for position in positions:
            first, item = random.below(len(parents)), -1
            for turn in range(len(parents)):
                offered = parents[(first + turn) % len(parents)].solution.values[position]
                item = offered if item < 0 and not child.has[offered] else item
            if item >= 0:
                child.put(values, position, item)
            else:
                positions[unfilled], unfilled = position, unfilled + 1
        for item in range(len(values)):
            if not child.has[item]:
                unfilled -= 1
                values[positions[unfilled]] = item
