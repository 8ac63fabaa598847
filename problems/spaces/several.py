"""A cost function with several objectives, over any stock space."""

# The mixins' `super()` and some of their fields are those of the class that they are mixed into.
# mypy: disable-error-code="misc, attr-defined"

import logging
import math
import numbers
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ...template import CompileError, MultiObjective, Neighborhood, Setup, Solution, state, struct
from ...template.toolkit import Aim, Aimed, Defaults, Move, mix_in
from .derived.callers import Evaluating, Stepping
from .derived.cells import Cells
from .derived.circuit import Caller
from .derived.graph import Call
from .derived.problem import DerivedProblem
from .derived.solution import Derived
from .objective import Function, FunctionProblem, Space
from .tuples import CalledBackCosts, CompiledTuples, CompiledVectors, Costs, as_costs

logger = logging.getLogger("vales")

_ROUNDING = 1e-9  # the share by which two ways to a delta may differ


@struct
class _Evaluated(MultiObjective):
    """Each neighbour takes one call of the cost function."""

    def prepare(self, setup: Setup) -> None:
        self.refresh()
        self.objective = self.problem.costs(self.argument, setup)

    def evaluate_objectives(self) -> tuple[float, ...]:
        return tuple(self.problem.minimized_costs(self.values))

    def write_objectives(self, costs: np.ndarray) -> None:
        self.objective.fill(self.argument, costs)

    def given_delta(self, move: tuple[float, ...]) -> float:
        return math.nan  # never asked for: a problem with a delta function has a circuit


@struct
class _AimedCircuit:
    """Its `total` has an entry for each objective."""

    aim: Aim = state()

    def cost(self) -> float:
        return self.aim.cost_of(self.total.new)

    def cost_change(self) -> float:
        for objective in range(len(self.aim.latest)):
            self.aim.latest[objective] = self.total.new[objective]
        return self.aim.change_to_latest(self.total.old)

    def probed_change(self, changes: tuple[float, ...]) -> float:
        for objective in range(len(changes)):
            self.aim.latest[objective] = self.total.old[objective] + changes[objective]
        return self.aim.change_to_latest(self.total.old)


@struct
class _AimedDerived(Aimed):
    @property
    def aim(self) -> Aim:
        return self.circuit.aim

    def hold_aim(self, aim: Aim) -> None:
        mix_in(self.circuit, _AimedCircuit, aim=aim)

    def track_terms(self) -> None:
        aim = self.aim
        super().track_terms()
        self.hold_aim(aim)

    def evaluate_objectives(self) -> tuple[float, ...]:
        return tuple(self.problem.minimized_costs(self.values))

    def objective_costs(self) -> np.ndarray:
        return self.circuit.total.old

    def cost_change(self) -> float:
        return self.circuit.cost_change()

    def proposed_cost(self) -> float:
        self.aim.latest[0] = math.nan  # a move that is evaluated so is not foreseen
        return super().proposed_cost()

    def foresee(self, neighborhood: Neighborhood, move: Move, delta: float, costs: np.ndarray) -> bool:
        """What the objectives do not explain of a delta is a penalty, so that neighbour is of no use."""
        if math.isnan(self.aim.latest[0]):
            return False
        change = self.aim.change_to_latest(self.objective_costs())
        self.aim.take_latest(costs)
        if delta - change > _ROUNDING * abs(change) and self.breach_of_constraints() == 0:
            for objective in range(len(costs)):
                costs[objective] = math.inf
        return True


@struct
class _SteppingAll(Stepping):
    objective: Costs  # type: ignore[assignment]
    changes: np.ndarray

    def advance(self, x: Cells, results: Cells) -> None:
        first = x.changed.item(0)
        is_known = x.changed.count == self.sites and x.new[first] != x.old[first]
        if is_known:
            self.objective.fill_changes(x.old, self.move(x.changed.items, x.new), self.changes)
            for objective in range(len(self.changes)):
                cost = results.old[objective] + self.changes[objective]
                is_known = (
                    is_known and math.isfinite(cost) and abs(cost) >= 1e-6 * abs(results.old[objective])
                )
                results.set(objective, cost)
        if not is_known:
            self.whole.advance(x, results)


@struct
class _Trial:
    """Compiles both functions."""

    costs: Costs
    values: np.ndarray
    move: tuple[float, ...]
    results: np.ndarray

    def of_cost(self) -> None:
        self.costs.fill(self.values, self.results)

    def of_both(self) -> None:
        self.of_cost()
        self.costs.fill_changes(self.values, self.move, self.results)


class SeveralObjectives(FunctionProblem):
    """Made by `bits.problem` and its like, when they are given `objectives`."""

    def __init__(self, names: tuple[str, ...], *arguments: object) -> None:
        self.objective_names = names
        super().__init__(*arguments)  # type: ignore[arg-type]

    def __repr__(self) -> str:
        return f"<{self.objective_count} objectives of {self.name} over {self.space!r}>"

    @property
    def objective_count(self) -> int:
        return len(self.objective_names)

    def identity(self) -> dict[str, object]:
        return super().identity() | {"objectives": self.objective_count}

    def new_solution(self) -> Solution:
        return mix_in(self.space.new_solution(problem=self, has_delta_function=False), _Evaluated)

    def cost(self, values: ArrayLike) -> int | float:
        result = self.space.call(self.cost_function, self.check(values), self.data)
        costs = as_costs(result, self.cost_function, self.objective_count)
        return cast(
            float, tuple(int(c) if isinstance(c, numbers.Integral | np.bool_) else float(c) for c in costs)
        )

    def describe(self) -> str:
        offer = ' If it is written in numpy, delta="derive" may be much faster.' * self.space.can_derive
        return f"{self!r}\ncost: evaluated whole.{offer}"

    def costs(self, argument: np.ndarray, setup: Setup | None) -> Costs:
        """Compiled, if the run is and numba can."""
        cost, delta, data, signs = self.cost_function, self.delta_function, self.data, self.objective_signs()
        is_plain, move = type(self.space).call is Space.call, self.space.first_move()

        def whole(values: np.ndarray) -> object:
            return cost(values, *data) if is_plain else self.space.call(cost, values, data)

        def minimized(result: object, function: Function) -> np.ndarray:
            return signs * as_costs(result, function, len(signs))

        def changes(values: np.ndarray, move: tuple[float, ...]) -> np.ndarray:
            return minimized(cast(Function, delta)(values, *move, *data), cast(Function, delta))

        if setup and setup.is_compiled and is_plain:
            minimized(sample := whole(argument.copy()), cost)  # Python's own errors say more
            if delta:
                changes(argument.copy(), move)
            kind = CompiledTuples if isinstance(sample, tuple) else CompiledVectors
            trial = _Trial(
                kind(cost, delta or cost, data, tuple(signs.tolist())), argument, move, signs.copy()
            )
            try:
                setup.load(trial.of_both if delta else trial.of_cost)
                return trial.costs
            except CompileError as error:
                logger.warning("%s runs as Python, which is slower. %s", self.name, error)
        return CalledBackCosts.of(
            lambda values: minimized(whole(values), cost), changes, argument, move, len(signs)
        )


class SeveralDerived(SeveralObjectives, DerivedProblem):
    describe = DerivedProblem.describe

    def new_solution(self) -> Derived:
        solution = mix_in(DerivedProblem.new_solution(self), _AimedDerived)
        solution.hold_aim(Aim.of(np.ones(self.objective_count)))
        return solution

    def defaults(self) -> Defaults:
        """The terms of different objectives are not comparable as features."""
        return {**super().defaults(), "features": self.space.defaults()["features"]}

    def _caller(self, name: str | None, call: Call, setup: Setup | None) -> Caller:
        if name is not None:
            return super()._caller(name, call, setup)
        values = self.space.new_solution(problem=self, has_delta_function=False).values
        whole = Evaluating(costs := self.costs(values, setup), values.copy(), np.zeros(call.size))
        if not self.delta_function:
            return whole
        move, sites = type(self.space).move, 1 + self.space.is_ordering
        return _SteppingAll(whole=whole, objective=costs, move=move, sites=sites, changes=np.zeros(call.size))
