"""How a search calls a cost function, and a delta function, that return a number for each objective."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ...template import InputError, struct
from ...template.toolkit import PythonCall, call_python, reshaped
from .objective import Function, as_number

_CHANGES_LENGTH = "A cost or a delta must return one number for each objective, every time."


def as_costs(result: object, function: Function, count: int) -> list[float]:
    is_flat = isinstance(result, tuple | list) or (isinstance(result, np.ndarray) and result.ndim == 1)
    if not is_flat or len(result) != count:  # type: ignore[arg-type]
        found = f"{len(result)} of them" if is_flat else f"one {type(result).__name__}"  # type: ignore[arg-type]
        name = getattr(function, "__name__", repr(function))
        raise InputError(
            f"{name} must return a tuple of {count} numbers, as objectives says, and returned {found}."
        )
    return [as_number(item, function, "one real number for each objective") for item in result]  # type: ignore[attr-defined]


class Costs(Protocol):
    """Both write to `results`, where lower is better."""

    def fill(self, values: np.ndarray, results: np.ndarray) -> None: ...

    def fill_changes(self, values: np.ndarray, move: tuple[float, ...], results: np.ndarray) -> None: ...


@struct
class CompiledVectors:
    """For functions that return an array or a list."""

    cost_function: Function
    delta_function: Function
    data: tuple[object, ...]
    signs: tuple[float, ...]

    def fill(self, values: np.ndarray, results: np.ndarray) -> None:
        self.store(self.cost_function(values, *self.data), results)

    def fill_changes(self, values: np.ndarray, move: tuple[float, ...], results: np.ndarray) -> None:
        arguments = move + self.data
        self.store(self.delta_function(values, *arguments), results)

    def store(self, found: tuple[float, ...], results: np.ndarray) -> None:
        if len(found) != len(results):
            raise ValueError(_CHANGES_LENGTH)
        for objective in range(len(results)):
            results[objective] = self.signs[objective] * found[objective]


@struct
class CompiledTuples(CompiledVectors):
    def store(self, found: tuple[float, ...], results: np.ndarray) -> None:
        super().store(reshaped(found, self.signs), results)  # whose numbers are of one type


@struct
class CalledBackCosts:
    cost_call: PythonCall
    delta_call: PythonCall
    values: np.ndarray
    move: np.ndarray
    answer: np.ndarray

    @classmethod
    def of(
        cls,
        costs: Callable[[np.ndarray], np.ndarray],
        changes: Callable[[np.ndarray, tuple[float, ...]], np.ndarray],
        like: np.ndarray,
        first_move: tuple[float, ...],
        count: int,
    ) -> "CalledBackCosts":
        values, move, answer = np.zeros_like(like), np.zeros(len(first_move)), np.zeros(count)

        def keep(found: np.ndarray) -> int:
            answer[:] = found
            return 0

        cost_call = PythonCall(lambda: keep(costs(values.copy())))
        delta_call = PythonCall(lambda: keep(changes(values.copy(), reshaped(tuple(move), first_move))))
        return cls(cost_call, delta_call, values, move, answer)

    def fill(self, values: np.ndarray, results: np.ndarray) -> None:
        self._ask(self.cost_call, values, results)

    def fill_changes(self, values: np.ndarray, move: tuple[float, ...], results: np.ndarray) -> None:
        self.move[0], self.move[-1] = move[0], move[-1]  # it has one number or two
        self._ask(self.delta_call, values, results)

    def _ask(self, call: PythonCall, values: np.ndarray, results: np.ndarray) -> None:
        call_python(call, self.values, values)
        for objective in range(len(results)):
            results[objective] = self.answer[objective]
