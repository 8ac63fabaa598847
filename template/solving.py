"""`solve`: one run of an algorithm on a problem."""

import contextlib
import math
import secrets
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .assembly import Assembly, levels_of, resolve
from .checking import agree, inspect_all, naming_bad_indices
from .declaration import Algorithm
from .engine import Engine, logger
from .errors import InputError, checked_keywords, whole_number
from .problem import Problem
from .procedure import Program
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
    compiled: bool = True,
    check: bool = False,
) -> Result:
    """Run the algorithm until it ends or reaches one of the limits, and return the best solution seen.

    The limits are those of `Stop`, and `until` takes a combination. `seconds` covers set-up and search, but
    not compiling. `initial` is a solution, or several for a population. `progress` is called ten times a
    second in the caller's thread, and may return True to end the run. So does Ctrl-C. With `compiled=False`
    the same code runs as Python, and visits the same solutions. `check=True` does so too, and tests every
    move against recomputation, which is slow.
    """
    engine = Engine(compiled=compiled and not check)
    stop = Stop(
        seconds=seconds, iterations=iterations, evaluations=evaluations, target=target, stagnation=stagnation
    )
    _check_arguments(problem, algorithm, until, progress)
    stop = stop if until is None else stop | until
    if not stop.clauses and not algorithm.levels[0].can_end():
        raise InputError("The algorithm never ends on its own, so solve needs a limit such as seconds=10.")
    seed = secrets.randbits(32) if seed is None else whole_number("seed", seed, least=0)
    algorithm = resolve(algorithm, problem)
    with naming_bad_indices() if check else contextlib.nullcontext():
        return _Attempt(problem, algorithm, stop, seed, engine, progress).make(initial, check)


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
    problem: Problem
    algorithm: Algorithm
    stop: Stop
    seed: int
    engine: Engine
    progress: Callable[[Progress], object] | None
    reported_at: float = -math.inf

    def make(self, initial: ArrayLike | None, check: bool) -> Result:
        assembly = Assembly(self.problem, self.algorithm, self.stop, self.seed, self.engine)
        starts, run = self._starts(initial), assembly.run
        try:
            program = assembly.build(starts)
            if check:
                inspect_all(tuple(level.hooks for level in levels_of(program)), self.problem)
            run.search_began = self.engine.seconds()
            call = self.engine.load(program.main)
        except (OutOfTime, KeyboardInterrupt) as cause:
            reason = "seconds" if isinstance(cause, OutOfTime) else "interrupted"
            return self._without_search(starts or [assembly.model.values], reason)
        self.engine.supervise(call, run.clock, lambda: self._report(call, run))
        call.pull(program, run, *(level.search.tally for level in levels_of(program)))
        return self._after_search(program, run)

    def _starts(self, initial: Any) -> list[np.ndarray]:
        if initial is None:
            return []
        is_several = isinstance(initial, list | tuple | np.ndarray) and len(initial) and np.ndim(initial[0])
        starts = [self.problem.check(values) for values in (initial if is_several else [initial])]
        if len(starts) > (size := self.algorithm.levels[0].population_size):
            raise InputError(f"initial has {len(starts)} solutions, and the population has room for {size}.")
        return starts

    def _report(self, call: Any, run: Run) -> bool:
        now = self.engine.seconds()
        if self.progress is None or now < self.reported_at + _REPORT_EVERY:
            return False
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
            (Counts(),) * len(self.algorithm.levels),
            Seconds(spent, self.engine.compile_seconds, 0.0),
        )
        trace = np.array([(spent, 0, 0, cost)], TRACE)
        return Result(
            self.problem.check(best), cost, reason, self.seed, levels, seconds, trace, self.algorithm
        )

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
        reason = {RUNNING: "finished", INTERRUPTED: "interrupted"}.get(run.reason) or self.stop.reason(
            run.reason
        )
        levels = _counts(program, run)
        seconds = Seconds(run.search_began, self.engine.compile_seconds, spent - run.search_began)
        cost, tracked = self.problem.cost(solution), self.problem.own_sense(run.best_cost)
        largest = np.abs(trace["cost"][np.isfinite(trace["cost"])]).max(initial=0)
        if not agree(tracked, cost, _DRIFT * largest, run.tolerance):
            logger.warning(
                f"The search took its best cost to be {tracked:.15g}, but it is {cost:.15g}. "
                "If the cost is not noisy, a delta or an undo is wrong: solve(..., check=True) finds it."
            )
        return Result(solution, cost, reason, self.seed, levels, seconds, trace, self.algorithm)


def _counts(program: Program, run: Run) -> tuple[Counts, ...]:
    tallies = [level.search.tally for level in levels_of(program)]
    totals = [run.evaluations, *(tally.evaluations for tally in tallies[1:]), 0]
    return tuple(
        Counts(tally.generations, tally.iterations, total - below, tally.accepted)
        for tally, total, below in zip(tallies, totals, totals[1:], strict=False)
    )
