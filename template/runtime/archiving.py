"""A run with several objectives: every solution that it comes to is offered to its archive."""

import math
from typing import TYPE_CHECKING, cast

import numpy as np

from .. import hooks
from ..errors import InputError
from ..hooks.pareto import SeeksFront
from ..pareto import Archive, Archives, Order
from ..parts import UInt64, mix_in, rare, read_shared, scratch, state, struct, walk
from ..protocols import BEST, INFEASIBLE, Aim, Aimed, Member, Problem, Random, Run, Search
from .layers import Layer

_MOST_SOLUTIONS = 100_000  # of a front that was given no size
_MOST_BYTES = 2**30  # of their values
_SAMPLES = 6
_SHARED = "Workers share its own clusters: raise its population_size."

_WITH_A_SCALE = hooks.Metropolis, hooks.StepwiseMetropolis, hooks.StatisticalCooling, hooks.ThresholdAccepting


def order_of(problem: Problem) -> Order:
    solution, random, samples = cast(Aimed, problem.new_solution()), Random(UInt64(0)), []
    for _ in range(_SAMPLES):
        solution.randomize(random)
        solution.refresh()
        samples.append(solution.evaluate_objectives())
    return Order.of(np.array(samples, np.float64))


def archiving(run: Run, model: Aimed, order: Order, top: Layer, size: int | None) -> "ArchivingRun":
    """The run with archives: for a front if a hook seeks one, and otherwise for the best in order."""
    for fork in top.forks():
        for item in walk((fork.level.neighborhood, *(layer.level for layer in fork.tree()[1:]))):
            if getattr(item, "reads_front", False):
                is_hook = isinstance(item, SeeksFront)
                raise InputError(
                    f"{type(item).__name__} draws on the whole front, so it cannot run within islands or "
                    f"other clusters. {_SHARED if is_hook else 'Its search needs a population_size of 1.'}"
                )
    is_ordered = not any(isinstance(item, SeeksFront) for layer in top.tree() for item in walk(layer.level))
    model.hold_aim(Aim.of(order.weights))
    most = 1 if is_ordered else max(min(_MOST_SOLUTIONS, _MOST_BYTES // model.values.nbytes), size or 1)
    sizes, objectives = (min(size or most, most), most, most), len(order.weights)
    archives = Archives(
        *(Archive.allocate(model.values, objectives, n, run.tolerance, is_ordered) for n in sizes)
    )
    tolerance = min(run.tolerance, float(order.steps[-1]) / 4) if is_ordered else run.tolerance
    return ArchivingRun(run.limits, run.clock, run.trace, run.top, tolerance, archives, Aim.of(order.weights))


def offer(archive: Archive, problem: Problem, solutions: list[np.ndarray]) -> None:
    """Interpreted, for solutions that no search has seen."""
    for values in solutions:
        costs = problem.minimized_costs(values)
        if costs.max() < np.inf and not problem.constraints_broken_by(values) and not archive.covers(costs):
            archive.add(costs, values)


@struct
class ArchivingRun(Run):
    """`best_cost` is under `order`, whatever the members aim at. `known_cost` is under their aims."""

    archives: Archives
    order: Aim
    admitted_at: int = state(0)  # in iterations

    def enter_cluster(self, known_cost: float) -> None:
        self.archives.gather()
        super().enter_cluster(known_cost)

    def join(self) -> None:
        self.archives.join()
        super().join()

    @rare
    def admit(self, solution: Aimed, costs: np.ndarray) -> None:
        solution.publish()
        (self.archives.found if self.breadth > 1 else self.archives.front).add(costs, solution.values)
        self.admitted_at = self.improved_at = self.top.iterations


@struct
class ArchivingMember(Member[Aimed]):
    if TYPE_CHECKING:
        run: ArchivingRun

    def note_change(self) -> None:
        solution, run = self.solution, self.run
        if solution.journal.length > self.sweep_at:
            self._save_old()
        if not solution.is_feasible():
            return
        if self.true_cost < run.known_cost - run.tolerance:
            run.known_cost = self.true_cost
        costs, breach = solution.objective_costs(), solution.breach_of_constraints()
        standing = INFEASIBLE * (1.0 + breach) if breach > 0 else run.order.cost_of(costs)
        if standing < run.best_cost - run.tolerance:
            self.note_best(standing)
        if breach == 0 and standing < math.inf and not run.archives.covers(costs):
            run.admit(solution, costs)

    @rare
    def note_best(self, cost: float) -> None:
        self.run.improve(cost, self.number, read_shared(self.run.clock))
        self.mark(BEST)


@struct
class _LevelByLevel:
    """Judges a delta by the first objective that it changes, on the scale of the first of all."""

    least_deltas: np.ndarray = scratch()
    magnifiers: np.ndarray = scratch()

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        objective = 0
        while objective + 1 < len(self.magnifiers) and abs(delta) < self.least_deltas[objective]:
            objective += 1
        return super().accepts(delta * float(self.magnifiers[objective]), cost, search)  # type: ignore[misc]


def judge_in_order(judge: hooks.ReduceNeighbors, order: Order) -> None:
    """A temperature that suits the first objective would let all others drift."""
    for hook in walk(judge):
        if isinstance(hook, _WITH_A_SCALE):
            magnifiers = order.spreads[0] / (order.spreads * order.weights)
            mix_in(hook, _LevelByLevel, least_deltas=order.steps / 2, magnifiers=magnifiers)
