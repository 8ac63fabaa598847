"""Permutations: the solution, its neighbourhoods, and a problem from a cost function."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..template import Neighborhood, Problem, Random, Visitor, part, struct
from ..template.toolkit import checked_keywords
from .features import Values
from .inputs.arrays import as_permutation, site_count
from .spaces.objective import FromFunction, Function, FunctionProblem, Space, change_to
from .spaces.orderings import OnePointOrderCrossover, OrderCrossover, Ordering, PositionCrossover

__all__ = [
    "Insert",
    "OnePointOrderCrossover",
    "OrderCrossover",
    "Permutation",
    "PositionCrossover",
    "Reverse",
    "Swap",
    "defaults",
    "problem",
]

Pair = tuple[int, int]


@struct
class Permutation(Ordering):
    """A subclass defines `evaluate` from `values` alone, and for speed `swap_delta` and `exchange`."""

    def exchange(self, i: int, j: int) -> None:
        """Let two positions trade items, and update whatever state depends on them."""
        self.trade(i, j)

    def swap_delta(self, i: int, j: int) -> float:
        return self.evaluated_swap_delta(i, j)

    def wake_around(self, position: int) -> None:
        """Wake the sites whose deltas depend on this one."""
        self.wake_all()

    def trade(self, i: int, j: int) -> None:
        self.values[i], self.values[j] = self.values[j], self.values[i]

    def evaluated_swap_delta(self, i: int, j: int) -> float:
        self.trade(i, j)
        delta = change_to(self)
        self.trade(i, j)
        return delta

    def swap(self, i: int, j: int) -> None:
        self.exchange(i, j)
        self.record(i, j)
        if self.has_dont_look_bits():
            self.wake_around(i)
            self.wake_around(j)

    def revert(self, i: int, j: int, _: int) -> None:
        self.exchange(i, j)


@part
class _TwoPositions(Neighborhood):
    solution_type: ClassVar[type] = Permutation
    blank_move = (0, 0)

    def sample(self, permutation: Permutation, random: Random) -> Pair:
        i = random.below(len(permutation.values))
        return i, random.other(len(permutation.values), i)

    def scan(self, permutation: Permutation, i: int, visitor: Visitor) -> bool:
        for j in range(len(permutation.values)):
            if j != i and visitor.offer((i, j), self.delta(permutation, (i, j))):
                return True
        return False


@part
class Swap(_TwoPositions):
    """Two positions trade items."""

    def most_changes(self, sites: int) -> int:
        return 1

    def delta(self, permutation: Permutation, move: Pair) -> float:
        return permutation.swap_delta(*move) if move[0] != move[1] else math.inf

    def apply(self, permutation: Permutation, move: Pair) -> None:
        permutation.swap(*move)

    def scan_all(self, permutation: Permutation, visitor: Visitor) -> None:
        for i in range(len(permutation.values)):
            for j in range(i + 1, len(permutation.values)):
                if visitor.offer((i, j), permutation.swap_delta(i, j)):
                    return
            if i % 64 == 63 and visitor.search.is_over():
                return

    def attributes(self, permutation: Permutation, move: Pair) -> tuple[Pair, Pair]:
        """An attribute is an item at a position."""
        size, (i, j) = len(permutation.values), move
        a, b = int(permutation.values[i]), int(permutation.values[j])
        return (i * size + a, j * size + b), (i * size + b, j * size + a)


@part
class _SeveralSwaps(_TwoPositions):
    """A move that is a sequence of swaps. Its delta takes one evaluation."""

    def swap_count(self, move: Pair) -> int:
        raise NotImplementedError

    def nth_swap(self, move: Pair, n: int) -> Pair:
        raise NotImplementedError

    def delta(self, permutation: Permutation, move: Pair) -> float:
        if move[0] == move[1]:
            return math.inf
        for n in range(self.swap_count(move)):
            permutation.trade(*self.nth_swap(move, n))
        delta = change_to(permutation)
        for n in range(self.swap_count(move) - 1, -1, -1):
            permutation.trade(*self.nth_swap(move, n))
        return delta

    def apply(self, permutation: Permutation, move: Pair) -> None:
        for n in range(self.swap_count(move)):
            permutation.swap(*self.nth_swap(move, n))


@part
class Insert(_SeveralSwaps):
    """The item at one position moves to another, and those between close up."""

    def swap_count(self, move: Pair) -> int:
        return abs(move[1] - move[0])

    def nth_swap(self, move: Pair, n: int) -> Pair:
        stride = 1 if move[1] > move[0] else -1
        return move[0] + n * stride, move[0] + (n + 1) * stride


@part
class Reverse(_SeveralSwaps):
    """The items from one position to another turn round."""

    def swap_count(self, move: Pair) -> int:
        return (abs(move[1] - move[0]) + 1) // 2

    def nth_swap(self, move: Pair, n: int) -> Pair:
        return min(move) + n, max(move) - n


def defaults() -> dict[str, Any]:
    """What a problem over a Permutation returns from its own `defaults`."""
    return {
        "move": Swap(),
        "second move": Insert(),
        "features": Values(),
        "crossover": PositionCrossover(),
        "listed crossover": OnePointOrderCrossover(),
        "many-parent crossover": PositionCrossover(),
    }


@struct
class _FunctionPermutation(FromFunction, Permutation):
    problem: FunctionProblem
    has_delta_function: bool
    objective: Any = None

    def swap_delta(self, i: int, j: int) -> float:
        return self.given_delta((i, j)) if self.has_deltas else self.evaluated_swap_delta(i, j)


@attrs.frozen
class _Permutations(Space):
    size: int

    def new_solution(self, **fields: Any) -> _FunctionPermutation:
        return _FunctionPermutation(np.arange(self.size), **fields)

    def check(self, values: ArrayLike) -> np.ndarray:
        return as_permutation(values, self.size, "item")

    def defaults(self) -> Mapping[str, Any]:
        return defaults()

    def first_move(self) -> Pair:
        return 0, self.size - 1


@checked_keywords
def problem(
    cost: Function,
    size: int,
    *,
    delta: Function | None = None,
    data: tuple[Any, ...] = (),
    maximize: bool = False,
    tolerance: float | None = None,
) -> Problem:
    """Minimise or maximise `cost(x, *data)` over the orders of 0 to `size` - 1.

    `delta(x, i, j, *data)`, if given, is what swapping x[i] and x[j] would add to the cost.
    `data` holds the further arguments of both functions. With `maximize`, higher is better. A change counts
    as an improvement if it gains more than `tolerance`.
    """
    return FunctionProblem(_Permutations(site_count(size)), cost, delta, data, maximize, tolerance)
