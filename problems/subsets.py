"""Subsets of a fixed size: the solution, its neighbourhoods, and a problem from a cost function."""

from typing import ClassVar, Literal, Self, Unpack

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..template import (
    Crossover,
    InputError,
    Members,
    Random,
    Setup,
    Solution,
    part,
    scratch,
    struct,
)
from ..template.toolkit import Defaults, Splice, as_values, checked_keywords
from .features import Values
from .inputs.arrays import counted, first_repeat, require_no_delta_function, site_count
from .integers import DerivedVector, IntegerVector, Reassign
from .spaces.derived.problem import Constraints
from .spaces.derived.solution import Derived, DerivedFields
from .spaces.objective import Fields, Function, FunctionProblem, Space
from .spaces.stock import Maximize, Objectives, function_problem

__all__ = ["OnePointCrossover", "Replace", "Subset", "UnionCrossover", "problem", "space"]


def _holds(items: np.ndarray, item: int) -> bool:
    """Counting runs in vector registers."""
    count = 0
    for site in range(len(items)):
        count += int(items[site] == item)
    return count > 0


@struct
class Subset(Solution):
    """`values` lists different items from 0 to `among` - 1, in no particular order."""

    among: int

    # It changes as a vector does. It is none, because a mix of two subsets' entries may repeat an item.
    put, assign = IntegerVector.put, IntegerVector.assign
    assign_delta, evaluated_assign_delta = IntegerVector.assign_delta, IntegerVector.evaluated_assign_delta
    wake_around = IntegerVector.wake_around

    def randomize(self, random: Random) -> None:
        """By Floyd's sampling."""
        values = self.values
        for site in range(len(values)):
            last = self.among - len(values) + site
            item = random.below(last + 1)
            values[site] = last if _holds(values[:site], item) else item

    def revert(self, site: int, item: int, _: int) -> None:
        self.put(site, item)  # type: ignore[misc]

    def width(self, site: int) -> int:
        return self.among - 1

    def can_become(self, site: int, item: int) -> bool:
        return item < self.among and not _holds(self.values, item)

    def may_reach(self, site: int, bound: float) -> bool:
        return True

    def attribute(self, site: int, item: int) -> int:
        return int(item)

    def distance_to(self, other: Self) -> float:
        """The items of one that the other lacks."""
        count = 0
        for item in self.values:
            count += int(not _holds(other.values, item))
        return count


@part
class Replace(Reassign):
    """One item gives way to another that is not in the subset."""

    solution_type: ClassVar[type] = Subset

    def choice(self, vector: IntegerVector, site: int, rank: int) -> int:
        return rank + int(rank >= vector.values[site])


@part
class UnionCrossover(Crossover[Subset]):
    """The items that all parents have, and a random choice of those that some have."""

    pool: np.ndarray = scratch()

    def prepare(self, setup: Setup) -> None:
        self.pool = np.zeros(setup.solution.among, np.int64)

    def cross(self, parents: Members[Subset], values: np.ndarray, random: Random) -> None:
        pool, common, others = self.pool, 0, 0
        for index in range(len(parents)):
            for item in parents[index].solution.values:
                holders = 0
                for parent in parents:
                    holders += int(_holds(parent.solution.values, item))
                if holders == len(parents) and index == 0:
                    values[common], common = item, common + 1
                elif holders < len(parents) and not _holds(pool[:others], item):
                    pool[others], others = item, others + 1
        for site in range(common, len(values)):
            drawn, others = random.below(others), others - 1
            values[site], pool[drawn] = pool[drawn], pool[others]


@part
class OnePointCrossover(Splice[Subset]):
    """The first items of one parent, and then the last of another's that are not among them."""

    def splice(self, values: np.ndarray, head: np.ndarray, tail: np.ndarray, cut: int) -> None:
        source = len(tail) - 1
        for site in range(len(values)):
            while site >= cut and _holds(values[:site], tail[source]):
                source -= 1
            values[site] = head[site] if site < cut else tail[source]


@struct
class _DerivedSubset(Derived, Subset):
    put, assign_delta = DerivedVector.put, DerivedVector.assign_delta


@attrs.frozen(repr=False)
class _Subsets(Space):
    size: int
    among: int

    is_ordering = True  # as its entries rule each other out
    is_always_derived = True

    def __repr__(self) -> str:
        return f"subsets of {counted(self.size, 'item')} among {self.among:,}"

    def new_solution(self, **fields: Unpack[Fields]) -> Subset:
        return Subset(np.arange(self.size), self.among)

    def new_derived(self, **fields: Unpack[DerivedFields]) -> _DerivedSubset:
        return _DerivedSubset(np.arange(self.size), self.among, **fields)

    def check(self, values: ArrayLike) -> np.ndarray:
        items = as_values(values, self.size, np.int64)
        if len(outside := items[(items < 0) | (items >= self.among)]):
            raise InputError(f"The subset has item {outside[0]}, and they count from 0 to {self.among - 1}.")
        if (repeat := first_repeat(items)) is not None:
            raise InputError(f"The subset has item {items[repeat]} twice.")
        return items

    def defaults(self) -> Defaults:
        crossovers = dict.fromkeys(("crossover", "many-parent crossover"), UnionCrossover())
        moves = dict.fromkeys(("move", "second move"), Replace())
        return {**moves, **crossovers, "listed crossover": OnePointCrossover(), "features": Values()}

    def first_move(self) -> tuple[int, ...]:
        return ()

    def site_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return np.zeros(self.size, np.int64), np.full(self.size, self.among - 1)


def space(size: int, among: int) -> Space:
    """`size` different items from 0 to `among` - 1, as a variable of `mixed.problem`."""
    if (size := site_count(size)) > (among := site_count(among, "among")):
        raise InputError(f"A subset cannot have {size} items among {among}.")
    return _Subsets(size, among)


@checked_keywords
def problem(
    cost: Function,
    size: int,
    among: int,
    *,
    delta: Literal["derive"] | None = None,
    constraints: Constraints = (),
    data: tuple[object, ...] = (),
    objectives: Objectives = 1,
    maximize: Maximize = False,
    tolerance: float | None = None,
) -> FunctionProblem:
    """Minimise or maximise `cost(items, *data)` over the choices of `size` items from 0 to `among` - 1.

    The items come in no particular order. Deltas are derived where that is safe, and with `delta="derive"`
    they must be. `constraints`, `data`, `maximize` and `tolerance` are as for `integers.problem`.
    With a number of `objectives`, or their names, the cost returns a tuple, and `maximize` may be one too.
    """
    require_no_delta_function(delta)
    return function_problem(
        space(size, among), cost, delta, data, maximize, tolerance, constraints, objectives
    )
