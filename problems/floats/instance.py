"""The space of floats within bounds, and a problem from a cost function."""

from typing import Unpack

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError, Neighborhood, RandomWalk, state, struct
from ...template.toolkit import Defaults, as_values, checked_keywords
from ..inputs.arrays import TOO_LARGE, checked_bounds
from ..spaces.derived.problem import Constraints, Delta
from ..spaces.derived.solution import Derived, DerivedFields
from ..spaces.objective import Fields, FromFunction, Function, FunctionProblem, Objective, Space
from ..spaces.stock import Maximize, Objectives, function_problem
from ..spaces.vectors import crossover_defaults
from .crossovers import SimulatedBinaryCrossover
from .steps import Entry, GaussianStep, PolynomialMutation, Transfer
from .vector import FloatVector

_FALL = 1e3  # of a cost that is a sum of deltas, after which it is evaluated again


def defaults() -> dict[str, Neighborhood]:
    """What a problem over a FloatVector returns from its own `defaults`."""
    return {
        "move": GaussianStep(),
        "second move": Transfer(),
        "mutation": PolynomialMutation(),
        "kick": RandomWalk(GaussianStep(adapts=False)),
        **crossover_defaults(),
        "crossover": SimulatedBinaryCrossover(),
        "many-parent crossover": SimulatedBinaryCrossover(),
    }


@struct
class _FunctionFloats(FromFunction, FloatVector):
    problem: FunctionProblem
    has_delta_function: bool
    objective: Objective = attrs.field(default=None)
    peak: float = state(0.0)  # of the costs' sizes, since one was evaluated

    def assign_delta(self, site: int, value: float) -> float:
        return self.given_delta((site, value)) if self.has_deltas else super().assign_delta(site, value)

    def add_to_cost(self, delta: float) -> None:
        """A cost can fall slowly by many orders of magnitude, while the sum keeps its first roundings."""
        self.peak = max(self.peak, abs(self.cost))
        super().add_to_cost(delta)
        if self.has_deltas and _FALL * abs(self.cost) < self.peak:
            self.cost, self.peak = self.evaluate(), 0.0


@struct
class _DerivedFloats(Derived, FloatVector):
    def put(self, site: int, value: float) -> None:
        self.propose(site, value)
        self.commit()

    def assign_delta(self, site: int, value: float) -> float:
        self.propose(site, value)
        return self.proposed_delta()

    def pair_assign_delta(self, i: int, new_i: float, j: int, new_j: float) -> float:
        self.propose(i, new_i)
        return self.assign_delta(j, new_j)


@attrs.frozen(eq=False)
class _Floats(Space):
    lower: np.ndarray
    upper: np.ndarray

    def __repr__(self) -> str:
        return f"{len(self.lower):,} floats from {self.lower.min():g} to {self.upper.max():g}"

    def _middle(self) -> np.ndarray:
        return (self.lower + self.upper) / 2

    def new_solution(self, **fields: Unpack[Fields]) -> _FunctionFloats:
        return _FunctionFloats(self._middle(), self.lower, self.upper, **fields)

    def check(self, values: ArrayLike) -> np.ndarray:
        vector = as_values(values, len(self.lower), np.float64)
        if len(outside := np.flatnonzero((vector < self.lower) | (vector > self.upper))):
            i = outside[0]
            raise InputError(
                f"Entry {i} of the solution is {vector[i]}, outside {self.lower[i]} to {self.upper[i]}."
            )
        return vector

    def defaults(self) -> Defaults:
        return defaults()

    def first_move(self) -> Entry:
        return 0, float(self.upper[0])

    @staticmethod
    def move(sites: np.ndarray, values: np.ndarray) -> Entry:
        return int(sites[0]), float(values[sites[0]])

    def site_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return self.lower, self.upper

    def holds_float(self, site: int) -> bool:
        return True

    def new_derived(self, **fields: Unpack[DerivedFields]) -> _DerivedFloats:
        return _DerivedFloats(self._middle(), self.lower, self.upper, **fields)


def _require_finite(name: str, values: np.ndarray) -> None:
    if len(wrong := np.flatnonzero(~(np.abs(values) <= TOO_LARGE))):
        raise InputError(
            f"The {name} bound of entry {wrong[0]} is {values[wrong[0]]}. Starts and steps are drawn from "
            f"the range, so each bound must be a finite number within {TOO_LARGE:g} of 0."
        )


def space(size: int, lower: ArrayLike, upper: ArrayLike) -> Space:
    """`size` floats from `lower` to `upper`, both included, as a variable of `mixed.problem`."""
    return _Floats(*checked_bounds(size, lower, upper, _require_finite))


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
    """Minimise or maximise `cost(x, *data)` over `size` floats from `lower` to `upper`, both included.

    A bound is one number, or one for each entry. Equal bounds fix an entry.
    `delta(x, i, value, *data)`, if given, is what setting x[i] to the value would add to the cost.
    With `delta="derive"`, the deltas of all moves are derived from a cost that is written in numpy.
    Each of `constraints` is a function like the cost, of conditions that must hold or amounts that must not
    be above 0. `data` holds the further arguments of all these functions. With `maximize`, higher is better.
    A change counts as an improvement if it gains more than `tolerance`, which is 0 unless it is given.
    With a number of `objectives`, or their names, the cost returns a tuple, and `maximize` may be one too.
    """
    tolerance = 0.0 if tolerance is None else tolerance
    return function_problem(
        space(size, lower, upper), cost, delta, data, maximize, tolerance, constraints, objectives
    )
