"""Several objectives. A solution still has one `cost`, which its aim makes of them."""

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from ..parts import copy_values, reshaped, state, struct
from .solution import Solution, difference

if TYPE_CHECKING:
    from .neighborhood import Move, Neighborhood

_AUGMENTATION = 0.01  # the share of the weighted sum in a Chebyshev distance, which breaks its ties


@struct
class Aim:
    """Makes one cost of several: their weighted sum, or their weighted Chebyshev distance from `origin`."""

    weights: np.ndarray = state(init=True)
    origin: np.ndarray = state(init=True)
    latest: np.ndarray  # the costs of the neighbour whose delta was worked out last, or NaN
    is_chebyshev: bool = state(False)

    @classmethod
    def of(cls, weights: np.ndarray) -> "Aim":
        return cls(weights.astype(np.float64), np.zeros(len(weights)), np.full(len(weights), math.nan))

    def cost_of(self, costs: np.ndarray) -> float:
        total, greatest = 0.0, -math.inf
        for objective in range(len(costs)):
            if costs[objective] == math.inf:
                return math.inf
            term = float(self.weights[objective]) * (float(costs[objective]) - float(self.origin[objective]))
            total, greatest = total + term, max(greatest, term)
        if math.isnan(total):
            raise ValueError("An objective is NaN; return inf for a solution that is not allowed.")
        return greatest + _AUGMENTATION * total if self.is_chebyshev else total

    def change_to_latest(self, costs: np.ndarray) -> float:
        """A sum is worked out from the differences, so an objective that stays adds no rounding error."""
        total = 0.0
        for objective in range(len(costs)):
            total += float(self.weights[objective]) * (
                float(self.latest[objective]) - float(costs[objective])
            )
        if self.is_chebyshev or not math.isfinite(total):
            return difference(self.cost_of(self.latest), self.cost_of(costs))
        return total

    def take_latest(self, costs: np.ndarray) -> bool:
        """Move `latest` to `costs`. Returns whether it was known."""
        copy_values(costs, self.latest)
        self.latest[0] = math.nan
        return not math.isnan(costs[0])


@struct
class Aimed(Solution):
    """What the template asks of a solution with several objectives. All are minimised.

    Its `cost`, its `evaluate` and all deltas are under its `aim`, which is part of its state. After a change
    of the aim, the template calls `reload`.
    """

    if TYPE_CHECKING:

        @property
        def aim(self) -> Aim: ...

    def hold_aim(self, aim: Aim) -> None:
        """Make this the `aim` of the model solution. Interpreted."""
        raise NotImplementedError

    def evaluate_objectives(self) -> tuple[float, ...]:
        """The cost of each objective, from scratch."""
        raise NotImplementedError

    def objective_costs(self) -> np.ndarray:
        """The same, as quickly as it can. The array is the solution's own."""
        raise NotImplementedError

    def foresee(self, neighborhood: "Neighborhood", move: "Move", delta: float, costs: np.ndarray) -> bool:
        """For speed only: write the costs that a move leads to, just after its delta, or return False."""
        return self.aim.take_latest(costs)


@struct
class MultiObjective(Aimed):
    """The first base of a solution whose `evaluate_objectives` returns a tuple, in place of `evaluate`.

    A delta is `delta_for` the change of each objective. After a move the objectives are evaluated again;
    a solution that keeps them in its state says `has_quick_evaluation = True`.
    """

    aim: Aim = state()
    known_costs: np.ndarray = state()
    known_values: np.ndarray = state()  # those that were evaluated last
    has_known_costs: bool = state(False)
    blank_costs: tuple[float, ...] = attrs.field(init=False, default=())

    def hold_aim(self, aim: Aim) -> None:
        self.aim, self.known_costs, self.blank_costs = (
            aim,
            np.zeros_like(aim.weights),
            (0.0,) * len(aim.weights),
        )
        self.known_values = np.zeros_like(self.values[: 0 if self.has_quick_evaluation else None])

    def delta_for(self, changes: tuple[float, ...]) -> float:
        """The delta of a move that adds these amounts to the objectives."""
        aim, amounts = self.aim, reshaped(changes, self.blank_costs)
        if len(changes) != len(amounts):
            raise ValueError("delta_for takes one change for each objective.")
        if aim.is_chebyshev or self.has_quick_evaluation:
            costs = self.objective_costs()
            for objective in range(len(amounts)):
                aim.latest[objective] = costs[objective] + amounts[objective]
            return aim.change_to_latest(costs)
        aim.latest[0], delta = math.nan, 0.0
        for objective in range(len(amounts)):
            delta += float(aim.weights[objective]) * amounts[objective]
        return delta

    def evaluate(self) -> float:
        self._evaluate_all()
        copy_values(self.aim.latest, self.known_costs)
        return self.aim.cost_of(self.known_costs)

    def objective_costs(self) -> np.ndarray:
        if self.has_quick_evaluation or self._has_changed():
            self._evaluate_all()
        return self.known_costs

    def write_objectives(self, costs: np.ndarray) -> None:
        for objective, cost in enumerate(reshaped(self.evaluate_objectives(), self.blank_costs)):
            costs[objective] = cost

    def _evaluate_all(self) -> None:
        self.write_objectives(self.known_costs)
        if not self.has_quick_evaluation:
            self.publish()
            copy_values(self.known_values, self.values)
            self.has_known_costs = True

    def _has_changed(self) -> bool:
        self.publish()
        count = int(not self.has_known_costs)
        for site in range(len(self.known_values)):
            count += int(self.known_values[site] != self.values[site])
        return count > 0
