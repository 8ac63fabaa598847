"""Which class of problem the arguments of a stock space's `problem` call for."""

from collections.abc import Sequence

import numpy as np

from ...template import InputError
from ..inputs.arrays import objective_names
from .derived.problem import Constraints, Delta, DerivedProblem, named_constraints
from .objective import Function, FunctionProblem, Space
from .several import SeveralDerived, SeveralObjectives

Objectives = int | Sequence[str]
Maximize = bool | Sequence[bool]


def function_problem(
    space: Space,
    cost: Function,
    delta: Delta,
    data: tuple[object, ...],
    maximize: Maximize,
    tolerance: float | None,
    constraints: Constraints = (),
    objectives: Objectives = 1,
) -> FunctionProblem:
    names = objective_names(objectives)
    arguments = space, cost, delta, data, _senses(maximize, len(names)), tolerance
    is_derived = space.is_always_derived or isinstance(delta, str) or bool(named_constraints(constraints))
    if len(names) == 1:
        return DerivedProblem(*arguments, constraints) if is_derived else FunctionProblem(*arguments)  # type: ignore[arg-type]
    if is_derived or delta is not None:
        return SeveralDerived(names, *arguments, constraints)
    return SeveralObjectives(names, *arguments)


def _senses(maximize: Maximize, objectives: int) -> bool | tuple[bool, ...]:
    senses = list(maximize) if isinstance(maximize, tuple | list | np.ndarray) else [maximize] * objectives
    if objectives == len(senses) == 1:
        return bool(senses[0])
    if len(senses) != objectives or not all(isinstance(item, bool | np.bool_) for item in senses):
        raise InputError(
            f"maximize is True or False, or one of them for each objective. "
            f"It is {maximize!r}, and objectives is {objectives}."
        )
    return tuple(map(bool, senses)) if len({*senses}) > 1 else bool(senses[0])
