"""A tour with several lengths. Its moves see one distance, which its aim blends from theirs."""

from typing import Any

import attrs
import numpy as np

from ....template import InputError, Neighborhood, kernel, state, struct
from ....template.toolkit import Aim, Aimed, Move
from ..metrics import Metric
from .candidate_lists import CandidateLists, RankedLists
from .tour import Tour

_VIEWS = 6  # for each objective


@struct
class Blend(Metric):
    """`distances[a, b]` has an entry for each objective. A forbidden edge has those of `barriers`."""

    distances: np.ndarray
    barriers: np.ndarray  # more than any tour without such an edge
    aim: Aim = state(init=True)

    def distance(self, a: Any, b: Any) -> Any:
        total = self.aim.weights[0] * self.distances[a, b, 0]
        for objective in range(1, self.distances.shape[2]):
            total = total + self.aim.weights[objective] * self.distances[a, b, objective]
        return total

    def is_whole(self) -> bool:
        return False

    def extent(self) -> float:
        return float(np.abs(self.distances).max())

    def spread(self) -> float:
        return float(self.barriers.min()) / len(self.distances)

    def under(self, aim: Aim) -> "Blend":
        return Blend(self.distances, self.barriers, aim)

    def views(self) -> list[Metric]:
        """Under each objective alone, and under some blends of them."""
        count = len(self.barriers)
        inner = np.random.default_rng(0).dirichlet(np.ones(count), _VIEWS * count)
        shares = np.vstack([np.eye(count), np.full(count, 1 / count), inner])
        return [self.under(Aim.of(row / self.barriers)) for row in shares]


@struct
class BlendedTour(Aimed, Tour):
    """Moves follow the weighted sum. Under a Chebyshev aim, whole tours are compared by that distance."""

    metric: Blend = state(init=True)
    is_constrained: bool  # if there are forbidden edges
    lengths: np.ndarray = state(init=True)  # without those
    forbidden: int = state(0)
    pool: CandidateLists = attrs.field(init=False, factory=CandidateLists.empty)
    nearest: RankedLists = state(
        attrs.Factory(lambda: RankedLists.like(CandidateLists.empty()))
    )  # the pool, in the aim's order
    ranked_for: np.ndarray = state(init=True)  # the weights of that order

    @property
    def aim(self) -> Aim:
        return self.metric.aim

    def hold_aim(self, aim: Aim) -> None:
        self.metric = self.metric.under(aim)

    def evaluate_objectives(self) -> tuple[float, ...]:
        return tuple(self.lengths.tolist())

    def objective_costs(self) -> np.ndarray:
        return self.lengths

    def breach_of_constraints(self) -> float:
        return float(self.forbidden)

    def standing_at(self, cost: float) -> float:
        return super().standing_at(self.aim.cost_of(self.lengths) if self.aim.is_chebyshev else cost)

    def add_to_cost(self, delta: float) -> None:
        cost, barriers = 0.0, self.metric.barriers
        for objective in range(len(barriers)):
            cost += self.aim.weights[objective] * (
                self.lengths[objective] + self.forbidden * barriers[objective]
            )
        self.set_true_cost(cost)

    def _count(self, a: int, b: int, times: int) -> None:
        distances = self.metric.distances
        if distances[a, b, 0] == self.metric.barriers[0]:
            self.forbidden += times
            return
        for objective in range(len(self.lengths)):
            self.lengths[objective] += times * distances[a, b, objective]

    @kernel
    def refresh(self) -> None:
        super().refresh()
        self.forbidden, is_ranked = 0, True
        for objective in range(len(self.lengths)):
            self.lengths[objective] = 0.0
            is_ranked = is_ranked and self.ranked_for[objective] == self.aim.weights[objective]
            self.ranked_for[objective] = self.aim.weights[objective]
        for city in range(len(self.values)):
            self._count(city, self.next(city), 1)
        for city in range(0 if is_ranked else len(self.pool.cities)):
            for rank, other in enumerate(self.pool.cities[city]):
                self.nearest.insert(city, rank, int(other), self.metric.distance(city, int(other)))

    @kernel
    def reverse(self, first: int, last: int) -> None:
        before, after = self.previous(first), self.next(last)
        self._count(before, first, -1)
        self._count(last, after, -1)
        self._count(before, last, 1)
        self._count(first, after, 1)
        super().reverse(first, last)

    def will_scan(self, lists: CandidateLists) -> None:
        if self.pool is not lists and len(self.pool.cities):
            raise InputError("With several objectives, all neighbourhoods must have the same candidates.")
        self.pool, self.nearest, self.ranked_for = lists, RankedLists.like(lists), np.zeros_like(self.lengths)

    def ranked(self, lists: CandidateLists) -> CandidateLists:
        return self.nearest

    def foresee(self, neighborhood: Neighborhood, move: Move, delta: float, costs: np.ndarray) -> bool:
        """Each objective's delta is that under weights which leave out the others."""
        weights = self.aim.weights
        for objective in range(len(costs)):
            weights[objective] = 0.0
        for objective in range(len(costs)):
            weights[objective] = 1.0
            costs[objective] = self.lengths[objective] + neighborhood.delta(self, move)
            weights[objective] = 0.0
        for objective in range(len(costs)):
            weights[objective] = self.ranked_for[objective]
        return True
