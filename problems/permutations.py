"""Permutations: the solution, its neighbourhoods, and a problem from a cost function."""

import math
from typing import ClassVar, Unpack

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..template import UNKNOWN, Features, Neighborhood, Random, Visitor, part, state, struct
from ..template.toolkit import Defaults, checked_keywords
from .features import Values
from .inputs.arrays import as_permutation, counted, site_count
from .spaces.derived.problem import Constraints, Delta
from .spaces.derived.solution import Derived, DerivedFields
from .spaces.objective import (
    Fields,
    FromFunction,
    Function,
    FunctionProblem,
    Objective,
    Space,
    change_to,
)
from .spaces.orderings import OnePointOrderCrossover, OrderCrossover, Ordering, PositionCrossover
from .spaces.relinking import SwapRelinking
from .spaces.stock import Maximize, Objectives, function_problem

__all__ = [
    "Insert",
    "OnePointOrderCrossover",
    "OrderCrossover",
    "Permutation",
    "PositionCrossover",
    "Reverse",
    "Swap",
    "SwapRelinking",
    "defaults",
    "problem",
    "space",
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

    def delta_of_insert_move(self, i: int, j: int) -> float:
        """That of `Insert`, or UNKNOWN to have it evaluated."""
        return UNKNOWN

    def delta_of_reverse_move(self, i: int, j: int) -> float:
        """That of `Reverse`, with i below j, or UNKNOWN to have it evaluated."""
        return UNKNOWN

    def expect_scan_of_pairs(self) -> None:
        """Called before the deltas of all moves on two sites are asked for."""

    def scan_of_swaps(self, visitor: Visitor) -> None:
        """Offer each pair i < j in order. Those above the visitor's bound need only be counted."""
        self.plain_scan_of_swaps(visitor)

    def plain_scan_of_swaps(self, visitor: Visitor) -> None:
        self.expect_scan_of_pairs()
        for i in range(len(self.values)):
            for j in range(i + 1, len(self.values)):
                if visitor.offer((i, j), self.swap_delta(i, j)):
                    return
            if i % 64 == 63 and visitor.search.is_over():
                return

    def hold_back_state(self, is_held: bool) -> None:
        """Brackets the swaps of one move. In between, the rest of the state may lag behind `values`."""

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
        return self.sample_at(permutation, random.below(len(permutation.values)), random)

    def sample_at(self, permutation: Permutation, i: int, random: Random) -> Pair:
        return i, random.other(len(permutation.values), i)

    def attributes(self, permutation: Permutation, move: Pair) -> tuple[Pair, Pair]:
        """An attribute is an item at a position. Those at the move's two positions count."""
        size, (i, j) = len(permutation.values), move
        a, b = int(permutation.values[i]), int(permutation.values[j])
        return (i * size + a, j * size + b), (self.displaced(move) * size + b, j * size + a)

    def displaced(self, move: Pair) -> int:
        """Where the item at the second position goes."""
        return move[0]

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
        permutation.scan_of_swaps(visitor)


@part
class _SeveralSwaps(_TwoPositions):
    """A move that is a sequence of swaps. Its delta takes one evaluation, unless the solution knows it."""

    def swap_count(self, move: Pair) -> int:
        raise NotImplementedError

    def nth_swap(self, move: Pair, n: int) -> Pair:
        raise NotImplementedError

    def known_delta(self, permutation: Permutation, move: Pair) -> float:
        raise NotImplementedError

    def delta(self, permutation: Permutation, move: Pair) -> float:
        if move[0] == move[1]:
            return math.inf
        delta = self.known_delta(permutation, move)
        if not math.isnan(delta):
            return delta
        for n in range(self.swap_count(move)):
            permutation.trade(*self.nth_swap(move, n))
        delta = change_to(permutation)
        for n in range(self.swap_count(move) - 1, -1, -1):
            permutation.trade(*self.nth_swap(move, n))
        return delta

    def apply(self, permutation: Permutation, move: Pair) -> None:
        permutation.hold_back_state(True)
        for n in range(self.swap_count(move)):
            permutation.swap(*self.nth_swap(move, n))
        permutation.hold_back_state(False)


@part
class Insert(_SeveralSwaps):
    """The item at one position moves to another, and those between close up."""

    def swap_count(self, move: Pair) -> int:
        return abs(move[1] - move[0])

    def nth_swap(self, move: Pair, n: int) -> Pair:
        stride = 1 if move[1] > move[0] else -1
        return move[0] + n * stride, move[0] + (n + 1) * stride

    def known_delta(self, permutation: Permutation, move: Pair) -> float:
        return permutation.delta_of_insert_move(*move)

    def displaced(self, move: Pair) -> int:
        return move[1] - 1 if move[1] > move[0] else move[1] + 1


@part
class Reverse(_SeveralSwaps):
    """The items from one position to another turn round."""

    def swap_count(self, move: Pair) -> int:
        return (abs(move[1] - move[0]) + 1) // 2

    def nth_swap(self, move: Pair, n: int) -> Pair:
        return min(move) + n, max(move) - n

    def known_delta(self, permutation: Permutation, move: Pair) -> float:
        return permutation.delta_of_reverse_move(min(move), max(move))


def defaults() -> dict[str, Neighborhood | Features]:
    """What a problem over a Permutation returns from its own `defaults`."""
    return {
        "move": Swap(),
        "second move": Insert(),
        "features": Values(),
        "relinking": SwapRelinking(),
        "crossover": PositionCrossover(),
        "listed crossover": OnePointOrderCrossover(),
        "many-parent crossover": PositionCrossover(),
    }


@struct
class _FunctionPermutation(FromFunction, Permutation):
    problem: FunctionProblem
    has_delta_function: bool
    objective: Objective = attrs.field(default=None)

    def swap_delta(self, i: int, j: int) -> float:
        return self.given_delta((i, j)) if self.has_deltas else self.evaluated_swap_delta(i, j)


@struct
class DerivedPermutation(Derived, Permutation):
    is_held: bool = state(False)

    def exchange(self, i: int, j: int) -> None:
        self._propose_swap(i, j)
        self.values[i], self.values[j] = self.values[j], self.values[i]
        self.hold_back_state(self.is_held)

    def hold_back_state(self, is_held: bool) -> None:
        self.is_held = is_held
        if not is_held:
            self.commit()

    def swap_delta(self, i: int, j: int) -> float:
        return self.double_delta(i, int(self.values[j]), j, int(self.values[i]))

    def _propose_swap(self, i: int, j: int) -> None:
        self.propose(i, int(self.values[j]))
        self.propose(j, int(self.values[i]))

    def delta_of_insert_move(self, i: int, j: int) -> float:
        if not (self.circuit.has_links and self._is_plain()):
            return UNKNOWN
        left, right = (j, j + 1) if i < j else (j - 1, j)
        made = self._link(i - 1, i + 1) + self._link(left, i) + self._link(i, right)
        broken = self._link(i - 1, i) + self._link(i, i + 1) + self._link(left, right)
        last = len(self.values) - 1
        ends = i if j == 0 else int(i == 0), i if j == last else last - int(i == last)
        return made - broken + self._new_ends(*ends)

    def delta_of_reverse_move(self, i: int, j: int) -> float:
        if not (self.circuit.has_symmetric_links and self._is_plain()):
            return UNKNOWN
        made, broken = (
            self._link(i - 1, j) + self._link(i, j + 1),
            self._link(i - 1, i) + self._link(j, j + 1),
        )
        last = len(self.values) - 1
        return made - broken + self._new_ends(j if i == 0 else 0, i if j == last else last)

    def _is_plain(self) -> bool:
        """Whether the cost is finite, and its terms have no prices."""
        return math.isfinite(self.cost) and not len(self.prices)

    def _link(self, i: int, j: int) -> float:
        """The cost of the item at j following that at i, or 0 if one of them is beyond an end."""
        return (
            self.circuit.link(int(self.values[i]), int(self.values[j]))
            if i >= 0 and j < len(self.values)
            else 0.0
        )

    def _new_ends(self, i: int, j: int) -> float:
        """The change if the items at these positions become the first and the last."""
        values, last = self.values, len(self.values) - 1
        if i == 0 and j == last:
            return 0.0
        return self.circuit.ends(int(values[i]), int(values[j])) - self.circuit.ends(
            int(values[0]), int(values[last])
        )


@attrs.frozen(repr=False)
class _Permutations(Space):
    size: int

    is_ordering = True

    def __repr__(self) -> str:
        return f"orders of {counted(self.size, 'item')}"

    def new_solution(self, **fields: Unpack[Fields]) -> _FunctionPermutation:
        return _FunctionPermutation(np.arange(self.size), **fields)

    def check(self, values: ArrayLike) -> np.ndarray:
        return as_permutation(values, self.size, "item")

    def defaults(self) -> Defaults:
        return defaults()

    def first_move(self) -> Pair:
        return 0, self.size - 1

    @staticmethod
    def move(sites: np.ndarray, values: np.ndarray) -> Pair:
        return int(sites[0]), int(sites[1])

    def site_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return np.zeros(self.size, np.int64), np.full(self.size, self.size - 1)

    def new_derived(self, **fields: Unpack[DerivedFields]) -> DerivedPermutation:
        return DerivedPermutation(np.arange(self.size), **fields)


def space(size: int) -> Space:
    """An order of 0 to `size` - 1, as a variable of `mixed.problem`."""
    return _Permutations(site_count(size))


@checked_keywords
def problem(
    cost: Function,
    size: int,
    *,
    delta: Delta = None,
    constraints: Constraints = (),
    data: tuple[object, ...] = (),
    objectives: Objectives = 1,
    maximize: Maximize = False,
    tolerance: float | None = None,
) -> FunctionProblem:
    """Minimise or maximise `cost(x, *data)` over the orders of 0 to `size` - 1.

    `delta(x, i, j, *data)`, if given, is what swapping x[i] and x[j] would add to the cost.
    With `delta="derive"`, the deltas of all moves are derived from a cost that is written in numpy.
    Each of `constraints` is a function like the cost, of conditions that must hold or amounts that must not
    be above 0. `data` holds the further arguments of all these functions. With `maximize`, higher is better.
    A change counts as an improvement if it gains more than `tolerance`.
    With a number of `objectives`, or their names, the cost returns a tuple, and `maximize` may be one too.
    """
    return function_problem(space(size), cost, delta, data, maximize, tolerance, constraints, objectives)
