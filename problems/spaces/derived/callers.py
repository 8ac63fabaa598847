"""How a circuit calls the functions that were not traced."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from ....template import InputError, state, struct
from ....template.toolkit import Memo, PythonCall, call_python
from ..objective import Function, Objective
from .cells import Cells

_CHANGES_SHAPE = "A constraint must return as many values for one solution as for another."


def as_amounts(name: str, result: object) -> np.ndarray:
    """A constraint's result as numbers that must not be above 0. Each false condition counts 1."""
    arrays = [np.asarray(item) for item in (result if isinstance(result, tuple | list) else [result])]
    if any(array.dtype.kind not in "biuf" for array in arrays):
        raise InputError(f"{name}: A constraint must return conditions or amounts, not {result!r}.")
    return np.concatenate([np.zeros(0), *((~a if a.dtype.kind == "b" else a).ravel() for a in arrays)])


class Whole(Protocol):
    def fill(self, values: np.ndarray, results: np.ndarray) -> None: ...


@struct
class WholeCost:
    objective: Objective

    def fill(self, values: np.ndarray, results: np.ndarray) -> None:
        results[0] = self.objective.cost(values)


@struct
class CompiledConstraint:
    function: Function
    data: tuple[object, ...]
    is_truth: bool

    def fill(self, values: np.ndarray, results: np.ndarray) -> None:
        found = np.asarray(self.function(values.copy(), *self.data)).ravel()
        if len(found) != len(results):
            raise ValueError(_CHANGES_SHAPE)
        for place in range(len(found)):
            results[place] = (found[place] == 0) * 1.0 if self.is_truth else found[place] * 1.0


@struct
class CalledBackConstraint:
    call: PythonCall
    values: np.ndarray
    results: np.ndarray

    @classmethod
    def of(
        cls, amounts: Callable[[np.ndarray], np.ndarray], like: np.ndarray, size: int
    ) -> "CalledBackConstraint":
        values, results = np.zeros_like(like), np.zeros(size)

        def call() -> int:
            if len(found := amounts(values.copy())) != size:
                raise ValueError(_CHANGES_SHAPE)
            results[:] = found
            return 0

        return cls(PythonCall(call), values, results)

    def fill(self, values: np.ndarray, results: np.ndarray) -> None:
        call_python(self.call, self.values, values)
        for place in range(len(results)):
            results[place] = self.results[place]


@struct
class Remembered:
    function: Whole
    memo: Memo

    def fill(self, values: np.ndarray, results: np.ndarray) -> None:
        if not self.memo.recall(values, results):
            self.function.fill(values, results)
            self.memo.note(results)


@struct
class Evaluating:
    """Calls a function on the whole solution. A move that is made after its delta needs no second call."""

    function: Whole
    asked: np.ndarray
    answer: np.ndarray
    has_answer: bool = state(False)

    def remember_in(self, new_memo: Callable[[int], Memo]) -> None:
        self.function = Remembered(self.function, new_memo(len(self.answer)))

    def run(self) -> None:
        self.function.fill(self.asked, self.answer)

    def build(self, x: Cells, results: Cells) -> None:
        for site in range(len(self.asked)):
            self.has_answer &= self.asked[site] == x.new[site]
            self.asked[site] = x.new[site]
        if not self.has_answer:
            self.run()
            self.has_answer = True
        for place in range(len(self.answer)):
            if self.answer[place] != results.new[place]:
                results.set(place, self.answer[place])

    def advance(self, x: Cells, results: Cells) -> None:
        if x.changed.count:
            self.build(x, results)


@struct
class Stepping:
    """Uses the user's delta function for the moves that it knows, which change `sites` sites."""

    whole: Evaluating
    objective: Objective
    move: Callable[[np.ndarray, np.ndarray], tuple[float, ...]]
    sites: int

    def remember_in(self, new_memo: Callable[[int], Memo]) -> None:
        """The cost has its deltas."""

    def build(self, x: Cells, results: Cells) -> None:
        self.whole.build(x, results)

    def advance(self, x: Cells, results: Cells) -> None:
        before, cost, first = float(results.old[0]), math.nan, x.changed.item(0)
        if x.changed.count == self.sites and x.new[first] != x.old[first]:
            cost = before + self.objective.delta(x.old, self.move(x.changed.items, x.new))
        if math.isfinite(cost) and abs(cost) >= 1e-6 * abs(before):  # or else it is mostly rounding error
            results.set(0, cost)
        else:
            self.whole.advance(x, results)
