"""A user's cost function as a problem: compiled into the search if numba can, and called back if not."""

import logging
import math
import numbers
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, TypedDict, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from ...template import CompileError, InputError, Problem, Setup, Solution, struct
from ...template.toolkit import Defaults, PythonCall, call_python, difference, real_number, reshaped
from .derived.circuit import Circuit
from .derived.derivation import name_of, stand_in
from .derived.writing import Blueprint

if TYPE_CHECKING:
    from .derived.solution import Derived, DerivedFields

logger = logging.getLogger("vales")

Function = Callable[..., Any]  # a user's, which may return anything

_OFFER = ' If it is written in numpy, delta="derive" may be much faster.'
_BY_CHANGES = 'a compiled run evaluates it by its changes. With delta="derive", scans and descents gain more.'
_REFUSED: dict[Hashable, str] = {}  # why a cost is not evaluated by its changes, by its code and sizes


class Objective(Protocol):
    """The functions of a problem, as a search calls them. Lower is better."""

    def cost(self, values: np.ndarray) -> float: ...

    def delta(self, values: np.ndarray, move: tuple[float, ...]) -> float: ...


@struct
class _Compiled:
    cost_function: Function
    delta_function: Function
    data: tuple[object, ...]
    sign: float

    def cost(self, values: np.ndarray) -> float:
        return self.sign * float(self.cost_function(values, *self.data))

    def delta(self, values: np.ndarray, move: tuple[float, ...]) -> float:
        arguments = move + self.data
        return self.sign * float(self.delta_function(values, *arguments))


@struct
class _Incremental(_Compiled):
    """Gives the same costs sooner: it works out only the change since the last solution that it was shown."""

    circuit: Circuit

    caches = ("circuit",)  # so a checkpoint is as it would be without

    def cost(self, values: np.ndarray) -> float:
        return self.circuit.cost_of(values)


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

    def delta(self, values: np.ndarray, move: tuple[float, ...]) -> float:
        self.move[0], self.move[-1] = move[0], move[-1]  # it has one number or two
        return self.sign * call_python(self.delta_call, self.values, values)


@struct
class _Probe:
    objective: Objective
    values: np.ndarray
    move: tuple[float, ...]

    def run(self) -> None:
        self.objective.cost(self.values)
        self.objective.delta(self.values, self.move)


def _no_delta(values: np.ndarray, *arguments: object) -> float:
    return math.nan


class FromFunction:
    """Makes a stock space's solution take its costs from `objective`."""

    objective: Objective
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

    def given_delta(self, move: tuple[float, ...]) -> float:
        delta = self.objective.delta(self.values, move)
        if math.isnan(delta):
            raise ValueError("The delta function returned NaN.")
        return delta

    def add_to_cost(self, delta: float) -> None:
        """After a fall by many orders of magnitude the sum is mostly rounding error, so evaluate again."""
        cost = self.cost + delta
        has_cancelled = not abs(cost) >= 1e-6 * abs(self.cost)
        self.cost = self.evaluate() if has_cancelled or not math.isfinite(cost) else cost


def change_to(solution: Solution) -> float:
    """The delta of a change that was made to `values` for the moment, by evaluation."""
    return difference(solution.evaluate(), solution.cost)


class FunctionProblem(Problem):
    """A cost function over a stock space. Made by `bits.problem` and its like."""

    def __init__(
        self,
        space: "Space",
        cost: Function,
        delta: Function | None,
        data: tuple[object, ...],
        maximize: bool | tuple[bool, ...],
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
        self.name, self.maximize = name_of(cost), maximize
        default = 1e-9 if delta else 0.0
        self.tolerance = default if tolerance is None else real_number("tolerance", tolerance, least=0)

    def __repr__(self) -> str:
        return f"<{'maximize' if self.maximize else 'minimize'} {self.name} over {self.space!r}>"

    @property
    def objective_count(self) -> int:
        return 1

    def new_solution(self) -> Solution:
        solution = self.space.new_solution(problem=self, has_delta_function=self.delta_function is not None)
        cast(FromFunction, solution).objective = self.called_back(cast(FromFunction, solution).argument)
        return solution

    def defaults(self) -> Defaults:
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
        cost = as_number(
            self.space.call(self.cost_function, self.check(values), self.data), self.cost_function
        )
        return int(cost) if isinstance(cost, numbers.Integral | np.bool_) else float(cost)

    def describe(self) -> str:
        """How the search gets its costs and deltas."""
        if self.delta_function:
            return f"{self!r}\ncost: uses the given delta"
        found = stand_in(self)
        how = f"evaluated whole. {found}" if isinstance(found, str) else _BY_CHANGES
        return f"{self!r}\ncost: {how}"

    def objective(self, model: FromFunction, setup: Setup) -> Objective:
        plain = self.plain_objective(model.argument, setup)
        if isinstance(plain, _Compiled) and not self.delta_function:
            found = setup.shared((stand_in, id(self)), lambda: self._stand_in(setup))
            if not isinstance(found, str):
                return _Incremental(plain.cost_function, _no_delta, self.data, plain.sign, found.circuit(()))
        return plain

    def _stand_in(self, setup: Setup) -> Blueprint | str:
        """A loop can take a second to trace, so a refusal stands for later runs. It changes no cost."""
        enclosed = (cell.cell_contents for cell in getattr(self.cost_function, "__closure__", None) or ())
        shapes = tuple(item.shape for item in (*self.data, *enclosed) if isinstance(item, np.ndarray))
        key = getattr(self.cost_function, "__code__", None), repr(self.space), shapes
        with setup.compiling():
            found = _REFUSED.get(key) or stand_in(self)
        if isinstance(found, str) and key[0]:
            _REFUSED[key] = found
        return found

    def plain_objective(self, argument: np.ndarray, setup: Setup) -> Objective:
        """Compiled, if the run is and numba can."""
        if setup.is_compiled and type(self.space).call is Space.call:
            compiled = _Compiled(
                self.cost_function, self.delta_function or _no_delta, self.data, self.own_sense(1.0)
            )
            try:
                setup.load(_Probe(compiled, argument, self.space.first_move()).run)
            except CompileError as error:
                offer = _OFFER * (self.space.can_derive and not self.delta_function)
                logger.warning("%s runs as Python, which is slower. %s%s", self.name, error, offer)
            else:
                self.cost(setup.solution.values)  # Python's own errors say more, and checks may be off
                return compiled
        return self.called_back(argument)

    def called_back(self, argument: np.ndarray) -> Objective:
        cost, delta, data = self.cost_function, self.delta_function or _no_delta, self.data
        buffer, move = np.zeros_like(argument), np.zeros(len(like := self.space.first_move()))
        call = _call if type(self.space).call is Space.call else self.space.call
        cost_call = PythonCall(lambda: as_number(call(cost, buffer.copy(), data), cost))
        delta_call = PythonCall(
            lambda: as_number(delta(buffer.copy(), *reshaped(tuple(move), like), *data), delta)
        )
        return _CalledBack(cost_call, delta_call, buffer, move, self.own_sense(1.0))


class Fields(TypedDict):
    """Those of a solution that takes its costs from a function."""

    problem: FunctionProblem
    has_delta_function: bool


class Space:
    """What a FunctionProblem needs to know of a stock space."""

    is_ordering: ClassVar[bool] = False  # True for a permutation, where no site can change alone
    is_always_derived: ClassVar[bool] = (
        False  # True if its solutions can take their costs only from a circuit
    )

    def new_solution(self, **fields: Unpack[Fields]) -> Solution:
        raise NotImplementedError

    def check(self, values: ArrayLike) -> np.ndarray:
        raise NotImplementedError

    def defaults(self) -> Defaults:
        raise NotImplementedError

    def decode(self, values: np.ndarray) -> np.ndarray:
        """The cost function's argument."""
        return values

    def call(self, function: Function, values: np.ndarray, data: tuple[object, ...]) -> object:
        """A cost or a constraint, on plain or on traced values."""
        return function(self.decode(values), *data)

    def first_move(self) -> tuple[float, ...]:
        """Arguments for the delta function."""
        raise NotImplementedError

    @staticmethod
    def move(sites: np.ndarray, values: np.ndarray) -> tuple[float, ...]:
        """Those arguments, for the move that changes the first of these sites and leads to these values."""
        raise NotImplementedError

    # For derived deltas and constraints.

    @property
    def can_derive(self) -> bool:
        return type(self).new_derived is not Space.new_derived

    def site_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the greatest value at each site."""
        raise NotImplementedError

    def holds_float(self, site: int) -> bool:
        return False

    def new_derived(self, **fields: Unpack["DerivedFields"]) -> "Derived":
        raise NotImplementedError


def _call(function: Function, argument: np.ndarray, data: tuple[object, ...]) -> object:
    return function(argument, *data)


def _native(item: object) -> object:
    """Arrays in the one layout and byte order that compiled code reads."""
    if type(item) is tuple:
        return tuple(map(_native, item))
    if type(item) is np.ndarray:
        return np.asarray(item, item.dtype.newbyteorder("="), order="C")
    return item


def as_number(result: object, function: Function, wanted: str = "one real number") -> float:
    if isinstance(result, float | int | np.floating | np.integer | np.bool_ | numbers.Real):
        return cast(float, result)
    if getattr(result, "shape", None) == ():
        return as_number(cast(np.ndarray, result).item(), function, wanted)
    name = getattr(function, "__name__", repr(function))
    hint = f" For several objectives, say objectives={len(result)}." if isinstance(result, tuple) else ""
    raise InputError(f"{name} must return {wanted}, and returned a {type(result).__name__}.{hint}")
