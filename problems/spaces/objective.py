"""A user's cost function as a problem: compiled into the search if numba can, and called back if not."""

import logging
import math
import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...template import CompileError, InputError, Problem, Setup, Solution, struct
from ...template.toolkit import PythonCall, call_python, difference, real_number

logger = logging.getLogger("vales")

Function = Callable[..., Any]


@struct
class _Compiled:
    cost_function: Function
    delta_function: Function
    data: tuple[Any, ...]
    sign: float

    def cost(self, values: np.ndarray) -> float:
        return self.sign * float(self.cost_function(values, *self.data))

    def delta(self, values: np.ndarray, move: tuple[int, ...]) -> float:
        arguments = move + self.data
        return self.sign * float(self.delta_function(values, *arguments))


@struct
class _CalledBack:
    """Hands its arguments to Python through two buffers."""

    cost_call: PythonCall
    delta_call: PythonCall
    values: np.ndarray
    move: np.ndarray
    sign: float

    def cost(self, values: np.ndarray) -> float:
        return self.sign * call_python(self.cost_call, self.values, values)

    def delta(self, values: np.ndarray, move: tuple[int, ...]) -> float:
        for index, number in enumerate(move):
            self.move[index] = number
        return self.sign * call_python(self.delta_call, self.values, values)


@struct
class _Probe:
    objective: _Compiled
    values: np.ndarray
    move: tuple[int, ...]

    def run(self) -> None:
        self.objective.cost(self.values)
        self.objective.delta(self.values, self.move)


def _no_delta(values: np.ndarray, *arguments: Any) -> float:
    return math.nan


class FromFunction:
    """Makes a stock space's solution take its costs from `objective`."""

    objective: Any
    values: np.ndarray
    cost: float
    problem: "FunctionProblem"
    has_delta_function: bool

    @property
    def has_deltas(self) -> bool:
        return self.has_delta_function

    @property
    def argument(self) -> np.ndarray:
        """What the cost function gets."""
        return self.values

    def prepare(self, setup: Setup) -> None:
        self.objective = self.problem.objective(self, setup)

    def evaluate(self) -> float:
        cost = self.objective.cost(self.argument)
        if math.isnan(cost):
            raise ValueError("The cost function returned NaN; return inf for a solution that is not allowed.")
        return cost

    def given_delta(self, move: tuple[int, ...]) -> float:
        delta = self.objective.delta(self.values, move)
        if math.isnan(delta):
            raise ValueError("The delta function returned NaN.")
        return delta

    def add_to_cost(self, delta: float) -> None:
        """After a fall by many orders of magnitude the sum is mostly rounding error, so evaluate again."""
        cost = self.cost + delta
        has_cancelled = not abs(cost) >= 1e-6 * abs(self.cost)
        self.cost = self.evaluate() if has_cancelled or not math.isfinite(cost) else cost


def change_to(solution: Any) -> float:
    """The delta of a change that was made to `values` for the moment, by evaluation."""
    return difference(solution.evaluate(), solution.cost)


class FunctionProblem(Problem):
    """A cost function over a stock space. Made by `bits.problem` and its like."""

    def __init__(
        self,
        space: "Space",
        cost: Function,
        delta: Function | None,
        data: tuple[Any, ...],
        maximize: bool,
        tolerance: float | None,
    ) -> None:
        if not callable(cost) or not (delta is None or callable(delta)):
            raise InputError(
                f"The cost and the delta must be functions, not {delta if callable(cost) else cost!r}."
            )
        if not isinstance(data, tuple):
            raise InputError(
                f"data must be a tuple of the functions' further arguments, not a {type(data).__name__}."
            )
        self.space, self.cost_function, self.delta_function = space, cost, delta
        self.data = tuple(map(_native, data))
        self.name, self.maximize = getattr(cost, "__name__", type(cost).__name__), bool(maximize)
        default = 1e-9 if delta else 0.0
        self.tolerance = default if tolerance is None else real_number("tolerance", tolerance, least=0)

    def __repr__(self) -> str:
        return f"<{'maximize' if self.maximize else 'minimize'} {self.name} over {self.space!r}>"

    def new_solution(self) -> Solution:
        solution = self.space.new_solution(problem=self, has_delta_function=self.delta_function is not None)
        solution.objective = self._called_back(solution.argument)
        return solution

    def defaults(self) -> Mapping[str, Any]:
        return self.space.defaults()

    def identity(self) -> dict[str, object]:
        """Stored files rest on these keys, so a further one belongs here only where it is in use."""
        keys = "space", "cost_function", "delta_function", "data", "maximize", "tolerance"
        return {key: getattr(self, key) for key in keys}

    def check(self, values: ArrayLike) -> np.ndarray:
        return self.space.check(values)

    def decode(self, values: ArrayLike) -> np.ndarray:
        return self.space.decode(self.check(values))

    def cost(self, values: ArrayLike) -> int | float:
        cost = _number(self.cost_function(self.decode(values), *self.data), self.cost_function)
        return int(cost) if isinstance(cost, numbers.Integral | np.bool_) else float(cost)

    def objective(self, model: FromFunction, setup: Setup) -> _Compiled | _CalledBack:
        if setup.is_compiled:
            sign = self.own_sense(1.0)
            compiled = _Compiled(self.cost_function, self.delta_function or _no_delta, self.data, sign)
            try:
                setup.load(_Probe(compiled, model.argument, self.space.first_move()).run)
            except CompileError as error:
                logger.warning("%s runs as Python, which is slower. %s", self.name, error)
            else:
                self.cost(model.values)  # Python's own errors say more, and checks may be off
                return compiled
        return self._called_back(model.argument)

    def _called_back(self, values: np.ndarray) -> _CalledBack:
        cost, delta, data = self.cost_function, self.delta_function or _no_delta, self.data
        buffer, move = np.zeros_like(values), np.zeros(len(self.space.first_move()), np.int64)
        cost_call = PythonCall(lambda: _number(cost(buffer.copy(), *data), cost))
        delta_call = PythonCall(lambda: _number(delta(buffer.copy(), *move.tolist(), *data), delta))
        return _CalledBack(cost_call, delta_call, buffer, move, self.own_sense(1.0))


class Space:
    """What a FunctionProblem needs to know of a stock space."""

    def new_solution(self, **fields: Any) -> Any:
        raise NotImplementedError

    def check(self, values: ArrayLike) -> np.ndarray:
        raise NotImplementedError

    def defaults(self) -> Mapping[str, Any]:
        raise NotImplementedError

    def decode(self, values: np.ndarray) -> np.ndarray:
        """The cost function's argument."""
        return values

    def first_move(self) -> tuple[int, ...]:
        """Arguments for the delta function."""
        raise NotImplementedError


def _native(item: object) -> object:
    """Arrays in the one layout and byte order that compiled code reads."""
    if type(item) is tuple:
        return tuple(map(_native, item))
    if type(item) is np.ndarray:
        return np.asarray(item, item.dtype.newbyteorder("="), order="C")
    return item


def _number(result: Any, function: Function) -> Any:
    if isinstance(result, float | int | np.floating | np.integer | np.bool_ | numbers.Real):
        return result
    if getattr(result, "shape", None) == ():
        return _number(result.item(), function)
    name = getattr(function, "__name__", repr(function))
    raise InputError(f"{name} must return one real number, and returned a {type(result).__name__}.")
