"""`solve`: one run of an algorithm on a problem."""

import contextlib
import math
import secrets
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .assembly import Assembly, Plan, levels_of
from .checking import agree, inspect_all, naming_bad_indices
from .declaration import Algorithm
from .engine import Engine, logger
from .errors import InputError, checked_keywords, whole_number
from .parallel import Crew, ThreadPool
from .problem import Problem
from .procedure import Program
from .resolving import resolve
from .result import TRACE, Counts, Progress, Result, Seconds
from .run import INTERRUPTED, RUNNING, Run
from .setup import OutOfTime
from .stop import Stop

_DRIFT = 1e4  # how much more rounding error a whole run may gather than one move
_REPORT_EVERY = 0.1  # seconds


@checked_keywords
def solve(
    problem: Problem,
    algorithm: Algorithm,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    target: float | None = None,
    stagnation: int | None = None,
    until: Stop | None = None,
    seed: int | None = None,
    initial: ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    workers: int = 1,
    scheduler: Any = None,
    bound: bool = False,
    compiled: bool = True,
    check: bool = False,
) -> Result:
    """Run the algorithm until it ends or reaches one of the limits, and return the best solution seen.

    The limits are those of `Stop`, and `until` takes a combination. `seconds` covers set-up and search, but
    not compiling. `initial` is a solution, or several for a population. `progress` is called ten times a
    second in the caller's thread, and may return True to end the run. So does Ctrl-C.

    The first level with several clusters shares them among `workers` threads, or among the workers of a Dask
    `scheduler`, which is an address or a client. Under limits on work, neither changes the result.
    `bound=True` adds the problem's bound to the result, outside the time limit.

    With `compiled=False` the same code runs as Python, and visits the same solutions. `check=True` does so
    too, in this thread, and tests every move against recomputation, which is slow.
    """
    stop = Stop(
        seconds=seconds, iterations=iterations, evaluations=evaluations, target=target, stagnation=stagnation
    )
    _check_arguments(problem, algorithm, until, progress)
    stop = stop if until is None else stop | until
    if not stop.clauses and not algorithm.levels[0].can_end():
        raise InputError("The algorithm never ends on its own, so solve needs a limit such as seconds=10.")
    seed = secrets.randbits(32) if seed is None else whole_number("seed", seed, least=0)
    plan = Plan(problem, resolve(algorithm, problem), stop, seed)
    workers, scheduler = _usable(plan, whole_number("workers", workers, least=1), scheduler, check)
    if bound and type(problem).bound is Problem.bound:
        problem.bound()  # refuses now, not after the search
    with contextlib.ExitStack() as resources:
        if check:
            resources.enter_context(naming_bad_indices())
        client = None if scheduler is None else resources.enter_context(_dask().connected(scheduler))
        attempt = _Attempt(plan, Engine(compiled=compiled and not check), progress, resources)
        result = attempt.make(initial, check, workers, client)
    return attrs.evolve(result, bound=problem.bound()) if bound and result.stop != "interrupted" else result


def _usable(plan: Plan, workers: int, scheduler: Any, check: bool) -> tuple[int, Any]:
    if workers > 1 and scheduler is not None:
        raise InputError("Give workers or a scheduler, not both; a Dask cluster has its own workers.")
    if plan.fork_depth is None:
        if workers > 1 or scheduler is not None:
            logger.warning("No level of the algorithm has several clusters, so there is no work to share.")
        return 1, scheduler
    return (
        (1, None)
        if check
        else (min(workers, plan.algorithm.levels[plan.fork_depth].cluster_count()), scheduler)
    )


def _dask() -> Any:
    try:
        from .parallel import dask
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which comes with the extra: pip install 'vales[dask]'."
        ) from None
    return dask


def _check_arguments(problem: Any, algorithm: Any, until: Any, progress: Any) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"solve takes a Problem first, such as tsp.read(path), not {type(problem).__name__}."
        )
    if not isinstance(algorithm, Algorithm):
        hint = f"; call it: {algorithm.__name__}()" if hasattr(algorithm, "__name__") else ""
        raise InputError(f"solve takes an Algorithm second, not {type(algorithm).__name__}{hint}.")
    if not isinstance(until, Stop | None):
        raise InputError(f"until takes a Stop, not {until!r}.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress takes a function, not {progress!r}.")


@attrs.define
class _Attempt:
    plan: Plan
    engine: Engine
    progress: Callable[[Progress], object] | None
    resources: contextlib.ExitStack
    reported_at: float = -math.inf

    @property
    def problem(self) -> Problem:
        return self.plan.problem

    def make(self, initial: ArrayLike | None, check: bool, workers: int, client: Any) -> Result:
        assembly = Assembly(self.plan, self.engine)
        starts, run = self._starts(initial), assembly.run
        try:
            program = assembly.build(starts)
            if check:
                inspect_all(tuple(level.hooks for level in levels_of(program)), self.problem)
            call = self._load(assembly, program, workers, client)
        except (OutOfTime, KeyboardInterrupt) as cause:
            reason = "seconds" if isinstance(cause, OutOfTime) else "interrupted"
            return self._without_search(starts or [assembly.model.values], reason)
        self.engine.supervise(call, run.clock, lambda: self._report(call, run))
        call.pull(program, run, *(level.search.tally for level in levels_of(program)))
        return self._after_search(program, run)

    def _load(self, assembly: Assembly, program: Program, workers: int, client: Any) -> Any:
        crew, depth = None, self.plan.fork_depth
        if depth is not None and (workers > 1 or client):
            pool = (
                _dask().DaskPool(client, self.plan, self.engine) if client else ThreadPool(assembly, workers)
            )
            self.resources.callback(pool.close)
            crew = Crew(assembly, levels_of(program)[depth].turns, pool)
        assembly.run.search_began = self.engine.seconds()
        call = self.engine.load(program.main)
        if crew:
            crew.connect(call)
        return call

    def _starts(self, initial: Any) -> list[np.ndarray]:
        if initial is None:
            return []
        is_several = isinstance(initial, list | tuple | np.ndarray) and len(initial) and np.ndim(initial[0])
        starts = [self.problem.check(values) for values in (initial if is_several else [initial])]
        if len(starts) > (size := self.plan.algorithm.levels[0].population_size):
            raise InputError(f"initial has {len(starts)} solutions, and the population has room for {size}.")
        return starts

    def _report(self, call: Any, run: Run) -> bool:
        now = self.engine.seconds()
        if self.progress is None or now < self.reported_at + _REPORT_EVERY:
            return False
        with self.engine.mirror_lock:
            call.pull(run, run.top)
            if run.best_member < 0:
                return False
            self.reported_at, cost = now, float(self.problem.own_sense(run.best_cost))
            report = Progress(now, run.top.iterations, run.evaluations, cost, float(run.progress()))
        return self.progress(report) is True

    def _without_search(self, starts: list[np.ndarray], reason: str) -> Result:
        best = min(starts, key=lambda values: self.problem.own_sense(self.problem.cost(values)))
        cost, spent = self.problem.cost(best), self.engine.seconds()
        levels, seconds = (
            (Counts(),) * len(self.plan.algorithm.levels),
            Seconds(spent, self.engine.compile_seconds, 0.0),
        )
        trace = np.array([(spent, 0, 0, cost)], TRACE)
        return self._result(self.problem.check(best), cost, reason, levels, seconds, trace)

    def _result(
        self,
        solution: np.ndarray,
        cost: float,
        reason: str,
        levels: tuple[Counts, ...],
        seconds: Seconds,
        trace: np.ndarray,
    ) -> Result:
        plan, decoded = self.plan, self.problem.decode(solution)
        return Result(solution, cost, reason, plan.seed, levels, seconds, trace, plan.algorithm, decoded)

    def _after_search(self, program: Program, run: Run) -> Result:
        spent = self.engine.seconds()
        trace = np.zeros(run.trace_length, TRACE)
        for name, column in zip(TRACE.names or (), run.trace[: run.trace_length].T, strict=True):
            trace[name] = column
        trace["seconds"], trace["cost"] = (
            np.minimum(trace["seconds"], spent),
            self.problem.own_sense(trace["cost"]),
        )
        solution = self.problem.check(program.members[program.answer].solution.values)
        reason = {RUNNING: "finished", INTERRUPTED: "interrupted"}.get(run.reason) or self.plan.stop.reason(
            run.reason
        )
        levels = _counts(program, run)
        seconds = Seconds(run.search_began, self.engine.compile_seconds, spent - run.search_began)
        cost, tracked = self.problem.cost(solution), self.problem.own_sense(run.best_cost)
        largest = np.abs(trace["cost"][np.isfinite(trace["cost"])]).max(initial=0)
        if self.problem.is_noisy:
            cost = tracked
        elif not agree(tracked, cost, _DRIFT * largest, run.tolerance):
            logger.warning(
                f"The search took its best cost to be {tracked:.15g}, but it is {cost:.15g}. "
                "Unless the cost is noisy, a delta or an undo is wrong: solve(..., check=True) finds it."
            )
        return self._result(solution, cost, reason, levels, seconds, trace)


def _counts(program: Program, run: Run) -> tuple[Counts, ...]:
    tallies = [level.search.tally for level in levels_of(program)]
    totals = [run.evaluations, *(tally.evaluations for tally in tallies[1:]), 0]
    return tuple(
        Counts(tally.generations, tally.iterations, total - below, tally.accepted)
        for tally, total, below in zip(tallies, totals, totals[1:], strict=False)
    )
