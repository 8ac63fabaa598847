"""Bounded integer vectors: the solution, its neighbourhoods, and a problem from a cost function."""

import math
from typing import ClassVar, Unpack

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..template import Features, InputError, Neighborhood, Random, Visitor, part, struct
from ..template.toolkit import Defaults, as_values, checked_keywords
from .features import Values
from .inputs.arrays import checked_bounds, counted, is_whole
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
from .spaces.relinking import AssignRelinking
from .spaces.stock import Maximize, Objectives, function_problem
from .spaces.vectors import OnePointCrossover, TwoPointCrossover, UniformCrossover, Vector, crossover_defaults

__all__ = [
    "AssignRelinking",
    "IntegerVector",
    "OnePointCrossover",
    "Reassign",
    "Step",
    "Swap",
    "Transfer",
    "TwoPointCrossover",
    "UniformCrossover",
    "defaults",
    "problem",
    "space",
]

Pair = tuple[int, int]

_LARGEST_BOUND = 2**36  # so that a site and a value fit in one attribute
_FEW_VALUES = 64


@struct
class IntegerVector(Vector):
    """A subclass defines `evaluate`. For speed it overrides `assign_delta`, and `put` if it keeps state."""

    lower: np.ndarray
    upper: np.ndarray  # included

    def randomize(self, random: Random) -> None:
        for site in range(len(self.values)):
            self.values[site] = self.lower[site] + random.below(self.width(site) + 1)

    def put(self, site: int, value: int) -> None:
        """Change one entry, and whatever state depends on it."""
        self.values[site] = value

    def assign_delta(self, site: int, value: int) -> float:
        return self.evaluated_assign_delta(site, value)

    def pair_assign_delta(self, i: int, new_i: int, j: int, new_j: int) -> float:
        """The delta of new values at two different sites."""
        return self.stepwise_pair_assign_delta(i, new_i, j, new_j)

    def stepwise_pair_assign_delta(self, i: int, new_i: int, j: int, new_j: int) -> float:
        had, first = int(self.values[i]), self.assign_delta(i, new_i) if self.has_deltas else 0.0
        self.put(i, new_i)
        delta = first + self.assign_delta(j, new_j)
        self.put(i, had)
        return delta

    def wake_around(self, site: int) -> None:
        """Wake the sites whose deltas depend on this one."""
        self.wake_all()

    def evaluated_assign_delta(self, site: int, value: int) -> float:
        old = int(self.values[site])
        self.put(site, value)
        delta = change_to(self)
        self.put(site, old)
        return delta

    def assign(self, site: int, value: int) -> None:
        self.record(site, self.values[site])
        self.put(site, value)
        if self.has_dont_look_bits():
            self.wake_around(site)

    def revert(self, site: int, value: int, _: int) -> None:
        self.put(site, value)

    def width(self, site: int) -> int:
        return int(self.upper[site] - self.lower[site])

    def can_become(self, site: int, value: int) -> bool:
        return self.lower[site] <= value <= self.upper[site] and value != self.values[site]

    def attribute(self, site: int, value: int) -> int:
        return int(value - self.lower[site]) * len(self.values) + site


@part
class _OneEntry(Neighborhood):
    """A move is a site and its new value."""

    solution_type: ClassVar[type] = IntegerVector
    blank_move = (0, 0)

    def most_changes(self, sites: int) -> int:
        return 1

    def choices(self, vector: IntegerVector, site: int) -> int:
        raise NotImplementedError

    def choice(self, vector: IntegerVector, site: int, rank: int) -> int:
        raise NotImplementedError

    def sample(self, vector: IntegerVector, random: Random) -> Pair:
        return self.sample_at(vector, random.below(len(vector.values)), random)

    def sample_at(self, vector: IntegerVector, site: int, random: Random) -> Pair:
        return site, self.choice(vector, site, random.below(self.choices(vector, site)))

    def delta(self, vector: IntegerVector, move: Pair) -> float:
        return vector.assign_delta(*move) if vector.can_become(*move) else math.inf

    def is_neighbor(self, vector: IntegerVector, move: Pair) -> bool:
        return vector.can_become(*move)

    def apply(self, vector: IntegerVector, move: Pair) -> None:
        vector.assign(*move)

    def scan(self, vector: IntegerVector, site: int, visitor: Visitor) -> bool:
        for rank in range(self.choices(vector, site)):
            move = site, self.choice(vector, site, rank)
            if vector.can_become(*move) and visitor.offer(move, vector.assign_delta(*move)):
                return True
            if rank % 4096 == 4095 and visitor.search.is_over():
                return True
        return False

    def attributes(self, vector: IntegerVector, move: Pair) -> tuple[tuple[int], tuple[int]]:
        return (vector.attribute(move[0], vector.values[move[0]]),), (vector.attribute(*move),)


@part
class Reassign(_OneEntry):
    """One entry takes any other value. It suits values that are labels, such as colours."""

    def choices(self, vector: IntegerVector, site: int) -> int:
        return vector.width(site)

    def choice(self, vector: IntegerVector, site: int, rank: int) -> int:
        value = int(vector.lower[site]) + rank
        return value + int(value >= vector.values[site])

    def scan(self, vector: IntegerVector, site: int, visitor: Visitor) -> bool:
        if vector.may_reach(site, visitor.bound):
            return super().scan(vector, site, visitor)
        visitor.search.count_evaluations(vector.width(site))
        return False


@part
class Step(_OneEntry):
    """One entry rises or falls by a power of two, so a wide range is crossed in few moves."""

    def choices(self, vector: IntegerVector, site: int) -> int:
        powers = 0
        while vector.width(site) >> powers:
            powers += 1
        return 2 * powers

    def choice(self, vector: IntegerVector, site: int, rank: int) -> int:
        return int(vector.values[site]) + (1 - 2 * (rank & 1)) * (1 << (rank >> 1))


@part
class _TwoEntries(Neighborhood):
    """A move is two sites, whose values both change."""

    solution_type: ClassVar[type] = IntegerVector
    blank_move = (0, 0)

    def new_values(self, vector: IntegerVector, move: Pair) -> Pair:
        raise NotImplementedError

    def sample(self, vector: IntegerVector, random: Random) -> Pair:
        return self.sample_at(vector, random.below(len(vector.values)), random)

    def sample_at(self, vector: IntegerVector, i: int, random: Random) -> Pair:
        return i, random.other(len(vector.values), i)

    def is_neighbor(self, vector: IntegerVector, move: Pair) -> bool:
        (i, j), (a, b) = move, self.new_values(vector, move)
        return i != j and vector.can_become(i, a) and vector.can_become(j, b)

    def delta(self, vector: IntegerVector, move: Pair) -> float:
        (i, j), (a, b) = move, self.new_values(vector, move)
        return vector.pair_assign_delta(i, a, j, b) if self.is_neighbor(vector, move) else math.inf

    def attributes(self, vector: IntegerVector, move: Pair) -> tuple[Pair, Pair]:
        (i, j), (a, b) = move, self.new_values(vector, move)
        dropped = vector.attribute(i, int(vector.values[i])), vector.attribute(j, int(vector.values[j]))
        return dropped, (vector.attribute(i, a), vector.attribute(j, b))

    def apply(self, vector: IntegerVector, move: Pair) -> None:
        a, b = self.new_values(vector, move)
        vector.assign(move[0], a)
        vector.assign(move[1], b)

    def scan(self, vector: IntegerVector, i: int, visitor: Visitor) -> bool:
        for j in range(len(vector.values)):
            if self.is_neighbor(vector, (i, j)) and visitor.offer((i, j), self.delta(vector, (i, j))):
                return True
        return False

    def scan_all(self, vector: IntegerVector, visitor: Visitor) -> None:
        vector.expect_scan_of_pairs()
        super().scan_all(vector, visitor)


@part
class Transfer(_TwoEntries):
    """One entry falls by 1 and another rises by 1."""

    def new_values(self, vector: IntegerVector, move: Pair) -> Pair:
        return int(vector.values[move[0]]) - 1, int(vector.values[move[1]]) + 1


@part
class Swap(_TwoEntries):
    """Two entries trade their values, as two jobs trade their machines."""

    def new_values(self, vector: IntegerVector, move: Pair) -> Pair:
        return int(vector.values[move[1]]), int(vector.values[move[0]])


def defaults(*, wide: bool = False) -> dict[str, Neighborhood | Features]:
    """What a problem over an IntegerVector returns from its own `defaults`. `wide` ranges take steps."""
    return {
        "move": Step() if wide else Reassign(),
        "second move": Transfer(),
        "features": Values(),
        "relinking": AssignRelinking(),
        **crossover_defaults(),
    }


@struct
class _FunctionVector(FromFunction, IntegerVector):
    problem: FunctionProblem
    has_delta_function: bool
    objective: Objective = attrs.field(default=None)

    def assign_delta(self, site: int, value: int) -> float:
        return (
            self.given_delta((site, value)) if self.has_deltas else self.evaluated_assign_delta(site, value)
        )


@struct
class DerivedVector(Derived, IntegerVector):
    def put(self, site: int, value: int) -> None:
        self.propose(site, value)
        self.commit()

    def assign_delta(self, site: int, value: int) -> float:
        return self.single_delta(site, value)

    def pair_assign_delta(self, i: int, new_i: int, j: int, new_j: int) -> float:
        return self.double_delta(i, new_i, j, new_j)


@attrs.frozen(eq=False, repr=False)
class _Integers(Space):
    lower: np.ndarray
    upper: np.ndarray

    def __repr__(self) -> str:
        return f"{counted(len(self.lower), 'integer')} from {self.lower.min()} to {self.upper.max()}"

    def new_solution(self, **fields: Unpack[Fields]) -> _FunctionVector:
        return _FunctionVector(self.lower.copy(), self.lower, self.upper, **fields)

    def check(self, values: ArrayLike) -> np.ndarray:
        vector = as_values(values, len(self.lower), np.int64)
        if len(outside := np.flatnonzero((vector < self.lower) | (vector > self.upper))):
            i = outside[0]
            raise InputError(
                f"Entry {i} of the solution is {vector[i]}, outside {self.lower[i]} to {self.upper[i]}."
            )
        return vector

    def defaults(self) -> Defaults:
        return defaults(wide=bool((self.upper - self.lower).max() >= _FEW_VALUES))

    def first_move(self) -> Pair:
        return 0, int(self.upper[0])

    @staticmethod
    def move(sites: np.ndarray, values: np.ndarray) -> Pair:
        return int(sites[0]), int(values[sites[0]])

    def site_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return self.lower, self.upper

    def new_derived(self, **fields: Unpack[DerivedFields]) -> DerivedVector:
        return DerivedVector(self.lower.copy(), self.lower, self.upper, **fields)


def _require_whole(name: str, values: np.ndarray) -> None:
    if not (np.abs(values) <= _LARGEST_BOUND).all() or not is_whole(values):
        raise InputError(f"{name} must hold whole numbers from {-_LARGEST_BOUND:,} to {_LARGEST_BOUND:,}.")


def space(size: int, lower: ArrayLike, upper: ArrayLike) -> Space:
    """`size` whole numbers from `lower` to `upper`, both included, as a variable of `mixed.problem`."""
    return _Integers(*checked_bounds(size, lower, upper, _require_whole).astype(np.int64))


@checked_keywords
def problem(
    cost: Function,
    size: int,
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    delta: Delta = None,
    constraints: Constraints = (),
    data: tuple[object, ...] = (),
    objectives: Objectives = 1,
    maximize: Maximize = False,
    tolerance: float | None = None,
) -> FunctionProblem:
    """Minimise or maximise `cost(x, *data)` over `size` whole numbers from `lower` to `upper`, both included.

    `delta(x, i, value, *data)`, if given, is what setting x[i] to the value would add to the cost.
    With `delta="derive"`, the deltas of all moves are derived from a cost that is written in numpy.
    Each of `constraints` is a function like the cost, of conditions that must hold or amounts that must not
    be above 0. `data` holds the further arguments of all these functions. With `maximize`, higher is better.
    A change counts as an improvement if it gains more than `tolerance`.
    With a number of `objectives`, or their names, the cost returns a tuple, and `maximize` may be one too.
    """
    return function_problem(
        space(size, lower, upper), cost, delta, data, maximize, tolerance, constraints, objectives
    )
