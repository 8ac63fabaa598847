"""What the template asks of a problem."""

from collections.abc import Callable, Mapping
from typing import Any, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .aim import Aimed
from .solution import Solution

_NOT_AIMED = (
    "For several objectives, {} needs the first base MultiObjective, and evaluate_objectives for evaluate."
)


@attrs.frozen
class CostScale:
    """Converts between the costs of a problem and those of its stand-in. This one changes nothing."""

    error: float = 0.0  # by which the stand-in's rounded entries may change a cost

    def searched(self, cost: np.ndarray | float) -> np.ndarray:
        return np.asarray(cost)

    def stated(self, cost: np.ndarray | float) -> np.ndarray:
        return np.asarray(cost)


class Problem:
    """An instance. A subclass defines `new_solution`, and `defaults` to get the named algorithms."""

    name: str = "unnamed"
    maximize: bool | tuple[bool, ...] = (
        False  # if so, `evaluate` and all deltas are negated; or for each objective
    )
    objective_names: tuple[str, ...] = ()  # for the tables and plots of a front
    tolerance: float = 1e-9  # more than the rounding error of a delta, and less than any real improvement
    is_noisy: bool = False  # if so, a run reports the best cost that it saw, which cannot be recomputed
    must_renumber: bool = False  # if so, every algorithm searches `renumbered()`, which may have other sites
    has_quick_bound: bool = False  # if so, every result has the `bound`, which takes next to no time
    cost_scale: CostScale = CostScale()  # of a stand-in

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def new_solution(self) -> Solution:
        """A solution whose `values` are feasible. The rest of its state need only be allocated."""
        raise NotImplementedError

    def defaults(self) -> Mapping[str, Any]:
        """A neighbourhood for each role of `Default` that the problem can fill, and perhaps a "start"."""
        return {}

    def check(self, values: ArrayLike) -> np.ndarray:
        """`values` as a solution's array. Raises InputError unless they are a feasible solution."""
        model = self.new_solution().values
        return as_values(values, len(model), model.dtype)

    def cost(self, values: ArrayLike) -> int | float:
        """A solution's cost from scratch, in the problem's own sense. With several objectives, a tuple."""
        if not isinstance(solution := self._solution_of(values), Aimed):
            if isinstance(cost := solution.evaluate(), tuple):
                raise InputError(_NOT_AIMED.format(type(solution).__name__))
            return self.own_sense(np.asarray(cost).item())
        costs = _objectives_of(solution)
        signs = _signs(self.maximize, len(costs))
        return cast(
            float, tuple(cost if sign > 0 else 0 - cost for cost, sign in zip(costs, signs, strict=True))
        )

    @property
    def objective_count(self) -> int:
        if not isinstance(solution := self.new_solution(), Aimed):
            return 1
        solution.refresh()
        return len(_objectives_of(solution))

    def objective_signs(self) -> np.ndarray:
        """For each objective, -1 if it is maximised, and 1 if not."""
        return _signs(self.maximize, self.objective_count)

    def minimized_costs(self, values: ArrayLike) -> np.ndarray:
        """The cost of each objective, negated where that is maximised."""
        costs = np.array(self.cost(values), np.float64, ndmin=1)
        return costs * _signs(self.maximize, len(costs))

    def solution_distance(self, first: ArrayLike, second: ArrayLike) -> int | float:
        """How much two solutions differ, by their `distance_to`."""
        return np.asarray(self._solution_of(first).distance_to(self._solution_of(second))).item()

    def _solution_of(self, values: ArrayLike) -> Solution:
        solution = self.new_solution()
        solution.values[...] = self.check(values)
        solution.refresh()
        return solution

    def constraints_broken_by(self, values: ArrayLike) -> dict[str, int | float]:
        """By name, the constraints that a solution breaks, each with its amount, which is above 0."""
        return {}

    def decode(self, values: ArrayLike) -> Any:
        """What a solution stands for, such as a point for the bits that encode it."""
        return self.check(values)

    def stand_in(self) -> "Problem":
        """The instance that is searched: one that ranks solutions alike, and whose sums round less."""
        return self

    def renumbered(self) -> "Renumbering":
        """The same instance, with its sites in an order that suits the cache."""
        return Renumbering(self)

    def identity(self) -> Any:
        """The data by which checkpoints and stored results know this instance."""
        return {name: value for name, value in vars(self).items() if name != "name"}

    def bound(self) -> int | float:
        """A cost, in the problem's own sense, that provably no solution beats."""
        raise InputError(f"{self!r} offers no bound.")

    def own_sense(self, cost: Any) -> Any:
        """Convert between the cost that the search minimises and the one, or the first, that users see."""
        return 0 - cost if np.ravel(self.maximize)[0] else cost


def _objectives_of(solution: Aimed) -> list[float]:
    if not isinstance(costs := solution.evaluate_objectives(), tuple) or len(costs) < 2:
        raise InputError(f"evaluate_objectives must return a tuple of at least two numbers, not {costs!r}.")
    return [np.asarray(cost).item() for cost in costs]


def _signs(maximize: bool | tuple[bool, ...], objectives: int) -> np.ndarray:
    if np.shape(maximize) not in ((), (objectives,)):
        raise InputError(
            f"maximize is True, False or one of them for each of {objectives} objectives, not {maximize!r}."
        )
    return np.where(np.broadcast_to(maximize, objectives), -1.0, 1.0)


@attrs.frozen(eq=False)
class Renumbering:
    """An instance under other numbers, and the ways of a solution there and back.

    Args:
        problem: The renumbered instance.
        inward: Turns a user's solution into one of that instance.
        outward: Turns it back.
    """

    problem: Problem
    inward: Callable[[np.ndarray], np.ndarray] = np.asarray
    outward: Callable[[np.ndarray], np.ndarray] = np.asarray


def as_values(values: ArrayLike, size: int, dtype: Any) -> np.ndarray:
    """`values` as a new vector of this size and type, provided that nothing is lost.

    Args:
        values: What the user gave.
        size: The length that it must have.
        dtype: The type of the array.
    """
    try:
        given = np.asarray(values)
    except ValueError:
        given = np.array(None)
    if given.ndim != 1 or given.dtype.kind not in "biuf":
        raise InputError("A solution must be a flat sequence of numbers.")
    if len(given) != size:
        raise InputError(f"The solution has {len(given)} entries, and the instance needs {size}.")
    with np.errstate(invalid="ignore"):
        converted = given.astype(dtype)
    if len(changed := np.flatnonzero(converted != given)):
        raise InputError(f"Entry {changed[0]} of the solution, {given[changed[0]]}, is not a valid value.")
    return converted
