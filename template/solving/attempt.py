"""One run, from its plan to its result."""

import contextlib
import itertools
import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..checkpoints import Keeper
from ..errors import InputError, whole_number
from ..history import History
from ..parallel import Crew, ThreadPool, dask_module
from ..parallel.crew import Pool
from ..procedure import Program
from ..protocols import INFEASIBLE, INTERRUPTED, RUNNING, OutOfTime, Problem, Renumbering, Run, Tally
from ..runtime.archiving import ArchivingRun, offer
from ..runtime.assembly import Assembly, Plan
from ..runtime.checking import agree_at_end, inspect_all, naming_bad_indices
from ..runtime.chronicle import history_of
from ..runtime.engine import Call, Engine, logger
from ..runtime.result import TRACE, Counts, Progress, Result, Seconds
from .fronts import audit_order, front_of
from .idling import IdleWatch

_REPORT_EVERY = 0.1  # seconds


@attrs.define
class Attempt:
    given: Problem
    numbering: Renumbering  # between that and the plan's problem
    plan: Plan
    engine: Engine
    progress: Callable[[Progress], object] | None
    keeper: Keeper | None
    reported_at: float = -math.inf
    is_constrained: bool = False
    idling: IdleWatch | None = attrs.Factory(lambda self: IdleWatch.over(self.plan), takes_self=True)

    @property
    def problem(self) -> Problem:
        return self.plan.problem

    def make(self, initial: ArrayLike | None, check: bool, workers: int, scheduler: Any) -> Result:
        workers = self._useful(whole_number("workers", workers, least=1), scheduler)
        with contextlib.ExitStack() as resources:
            if check:
                workers, scheduler = 1, None
                resources.enter_context(naming_bad_indices())
            with self.engine.compiling():
                client = (
                    None if scheduler is None else resources.enter_context(dask_module().connected(scheduler))
                )
            result = self._run(
                self._starts(initial),
                check,
                lambda assembly: self._pool(assembly, workers, client, resources),
            )
        if self.keeper:
            self.keeper.finish(result)
        return result

    def _useful(self, workers: int, scheduler: Any) -> int:
        if workers > 1 and scheduler is not None:
            raise InputError("Give workers or a scheduler, not both; a Dask cluster has its own workers.")
        if workers == 1 and scheduler is None:
            return 1
        if not (sizes := self.plan.fork_sizes()):
            logger.warning(
                "No level of the algorithm has several clusters, so there is no work to share. "
                "islands(algorithm) has."
            )
        elif self.plan.remember:
            logger.warning(
                "Each worker remembers for itself, so the result depends on their number, "
                "and the calls may pass the limit."
            )
        return min(workers, max(sizes, default=1))

    def _pool(
        self, assembly: Assembly, workers: int, client: Any, resources: contextlib.ExitStack
    ) -> Pool | None:
        if not assembly.forks or (workers == 1 and client is None):
            return None
        pool = (
            dask_module().DaskPool(client, self.plan, self.engine)
            if client
            else ThreadPool(assembly, workers)
        )
        resources.callback(pool.close)
        return pool

    def _run(
        self, starts: list[np.ndarray], check: bool, new_pool: Callable[[Assembly], Pool | None]
    ) -> Result:
        assembly, keeper = Assembly(self.plan, self.engine), self.keeper
        self.is_constrained = assembly.model.is_constrained
        starts, run = keeper.starts(starts) if keeper else starts, assembly.run
        try:
            program = assembly.build(starts)
            if check:
                inspect_all(tuple(layer.level for layer in assembly.top.tree()), self.problem)
            call = self._load(assembly, program, new_pool(assembly))
        except (OutOfTime, KeyboardInterrupt) as cause:
            reason = "seconds" if isinstance(cause, OutOfTime) else "interrupted"
            starts = [*starts, *(keeper.saved_best() if keeper else ())] or [assembly.model.values]
            if isinstance(run, ArchivingRun):
                run.archives.front.count = 0
                offer(run.archives.front, self.problem, starts)
            return self._with_front(self._without_search(starts, reason), assembly)

        def search() -> None:
            assembly.reseed.set(self.plan.seed)
            call()

        self.engine.supervise(
            search, run.clock, lambda: self._report(call, run), keeper.save_before_ending if keeper else None
        )
        call.pull(program, run, *(tallies := [layer.tally for layer in assembly.top.stack()]))
        if isinstance(run, ArchivingRun):
            call.pull(run.archives.front)
        result = self._with_front(self._after_search(program, run, tallies), assembly)
        if not self.plan.history:
            return result
        history = history_of(
            assembly.top,
            assembly.chronicles,
            call,
            lambda costs: self.problem.cost_scale.stated(self._shown(costs)),
        )
        return attrs.evolve(result, history=history)

    def _load(self, assembly: Assembly, program: Program, pool: Pool | None) -> Call:
        if self.keeper:
            self.keeper.attach(assembly, program)
        batches, forks = itertools.count(1), range(len(assembly.forks))
        crews = [Crew(assembly, number, pool, batches) for number in forks] if pool else []
        call = self.engine.load(program.main)
        if not program.is_initialized:
            assembly.run.search_began = self.engine.seconds()
            call.push(assembly.run)
        assembly.reseed.connect(call)
        for crew in crews:
            crew.connect(call)
        if self.keeper:
            self.keeper.connect(call)
        return call

    def _starts(self, initial: Any) -> list[np.ndarray]:
        if initial is None:
            return []
        is_several = isinstance(initial, list | tuple | np.ndarray) and len(initial) and np.ndim(initial[0])
        starts = [
            self.numbering.inward(self.given.check(values))
            for values in (initial if is_several else [initial])
        ]
        if len(starts) > (size := self.plan.algorithm.levels[0].first_population()):
            raise InputError(f"initial has {len(starts)} solutions, and the population has room for {size}.")
        return starts

    def _report(self, call: Call, run: Run) -> bool:
        if self.keeper:
            self.keeper.tick()
        now = self.engine.seconds()
        if not (self.progress or self.idling) or now < self.reported_at + _REPORT_EVERY:
            return False
        with self.engine.mirror_lock:
            call.pull(run, run.top)
            if run.best_member < 0:
                return False
            self.reported_at, cost = now, float(self.problem.cost_scale.stated(self._shown(run.best_cost)))
            report = Progress(now, run.top.iterations, run.evaluations, cost, float(run.overall_progress()))
        if self.idling and self.idling.strikes(report.iterations, report.evaluations):
            logger.warning("The search finds no neighbours to evaluate, so it ends before its limit.")
            return True
        return self.progress is not None and self.progress(report) is True

    def _shown(self, cost: ArrayLike) -> np.ndarray:
        """The run's best cost in the problem's own sense. It is infinite until the constraints are met."""
        is_infeasible = self.is_constrained & np.greater_equal(cost, INFEASIBLE)
        return self.problem.own_sense(np.where(is_infeasible, math.inf, cost))

    def _without_search(self, starts: list[np.ndarray], reason: str) -> Result:
        best = min(starts, key=self._standing)
        cost, spent = self.problem.cost(best), self.engine.seconds()
        levels, seconds = (
            (Counts(),) * len(self.plan.algorithm.levels),
            Seconds(spent, self.engine.compile_seconds, 0.0),
        )
        trace = np.array([(spent, 0, 0, np.ravel(cost)[0])], TRACE)
        result = self._result(self.problem.check(best), cost, reason, levels, seconds, trace)
        return attrs.evolve(result, history=History({}, {})) if self.plan.history else result

    def _standing(self, values: np.ndarray) -> tuple[float, ...]:
        problem = self.problem
        return sum(problem.constraints_broken_by(values).values()), *problem.minimized_costs(values)

    def _with_front(self, result: Result, assembly: Assembly) -> Result:
        if not isinstance(assembly.run, ArchivingRun):
            return result
        archive, problem = assembly.run.archives.front, self.given
        if archive.has_thinned and self.plan.front_size is None:
            logger.warning(
                f"The front outgrew {archive.size:,} solutions, and was thinned; front_size sets that."
            )
        front = front_of(archive, problem, self.numbering, assembly.model.has_deltas)
        if len(front) and archive.is_ordered:
            audit_order(problem, assembly.order(), front.solutions[0], result.solution)
        if len(front):
            best = front.solutions[0].copy()
            result = attrs.evolve(
                result, solution=best, cost=problem.cost(best), decoded=problem.decode(best)
            )
        first = np.array(result.cost, object)[0]
        if isinstance(first, int):  # the other objectives add a fraction
            result.trace["cost"] = np.rint(result.trace["cost"])
        result.trace["cost"][-1] = first if result.feasible else result.trace["cost"][-1]
        return attrs.evolve(result, front=front)

    def _result(
        self,
        solution: np.ndarray,
        cost: float,
        reason: str,
        levels: tuple[Counts, ...],
        seconds: Seconds,
        trace: np.ndarray,
    ) -> Result:
        plan, solution = self.plan, self.numbering.outward(solution)
        ending = trace, plan.algorithm, self.given.decode(solution)
        violations = self.given.constraints_broken_by(solution)
        if self.problem.cost_scale is not self.given.cost_scale:
            cost = self._restate(solution, cost, trace["cost"])
        return Result(solution, cost, reason, plan.seed, levels, seconds, *ending, violations=violations)

    def _restate(self, solution: np.ndarray, searched: float, believed: np.ndarray) -> float:
        """The given problem's cost for that of its stand-in. The trace is converted in place."""
        is_sound, cost = agree_at_end(believed, searched, self.problem.tolerance), self.given.cost(solution)
        believed[:] = self.problem.cost_scale.stated(believed)
        if is_sound:
            believed[-1] = cost
        if cost == math.inf:
            logger.warning("The best solution found uses a forbidden edge, so its cost is inf.")
        return cost

    def _after_search(self, program: Program, run: Run, tallies: list[Tally]) -> Result:
        spent = self.engine.seconds()
        trace = np.zeros(run.trace_length, TRACE)
        for name, column in zip(TRACE.names or (), run.trace[: run.trace_length].T, strict=True):
            trace[name] = column
        trace["seconds"], trace["cost"] = (
            np.minimum(trace["seconds"], spent),
            self._shown(trace["cost"]),
        )
        solution = self.problem.check(program.members[program.answer].solution.values)
        cut = "finished" if self.idling and self.idling.has_struck else "interrupted"
        reason = {RUNNING: "finished", INTERRUPTED: cut}.get(run.reason) or self.plan.stop.reason(run.reason)
        levels = _counts(tallies, run)
        seconds = Seconds(run.search_began, self.engine.compile_seconds, spent - run.search_began)
        cost, tracked = self.problem.cost(solution), self.problem.own_sense(run.best_cost)
        if self.problem.is_noisy:
            cost = tracked
        elif not (
            isinstance(run, ArchivingRun)  # whose front is audited
            or agree_at_end([*trace["cost"], tracked], cost, run.tolerance)
            or self.problem.constraints_broken_by(solution)
        ):
            logger.warning(
                f"The search took its best cost to be {tracked:.15g}, but it is {cost:.15g}. "
                "Unless the cost is noisy, a delta or an undo is wrong: solve(..., check=True) finds it."
            )
        return self._result(solution, cost, reason, levels, seconds, trace)


def _counts(tallies: list[Tally], run: Run) -> tuple[Counts, ...]:
    totals = [run.evaluations, *(tally.evaluations for tally in tallies[1:]), 0]
    return tuple(
        Counts(tally.generations, tally.iterations, total - below, tally.accepted)
        for tally, total, below in zip(tallies, totals, totals[1:], strict=False)
    )
