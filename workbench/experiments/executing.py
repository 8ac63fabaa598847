"""Makes single runs: in processes of their own, so that a crash costs one run, or on a Dask cluster."""

import collections
import concurrent.futures
import contextlib
import copy
import ctypes
import functools
import itertools
import math
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar, cast

import attrs
import cloudpickle
import numpy as np

from ...template import Algorithm, Front, Problem, Progress, Result, Stop, solve
from ...template.parallel import dask_module
from ...template.runtime.engine import logger
from .store import Record, audited, judged

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")

_IDLE_SECONDS = 20  # after which a process ends; on Windows, nothing else ends an orphan
_PR_SET_PDEATHSIG = 1
_LONGEST_COMPILING = 300  # seconds
_TICK = 0.1  # seconds
_GRACE = 1.0  # seconds, for a run to end when it is told to
_FIRST = concurrent.futures.FIRST_COMPLETED
_OVERRAN = "overran"
_TRACE_STEP = 1.02  # of the improvements within this factor of evaluations, only the last is stored


@attrs.frozen(eq=False)
class Job:
    """The problem and the algorithm are pickled, unless the run is made in this process."""

    problem: Problem | bytes
    algorithm: Algorithm | bytes
    stop: Stop
    seed: int
    patience: float | None = None  # the seconds, without compiling, after which the run is given up
    reference: list[float] | None = None  # for the hypervolume of a front


Outcome = concurrent.futures.Future[Record]


def run(job: Job) -> Record:
    return _run(job, None) if job.patience is None else _watched(job, job.patience)


def _watched(job: Job, patience: float) -> Record:
    """In a thread, which is left behind if it is stuck. Ticks are counted, so a suspension is no overrun."""
    outcome, is_searching, is_given_up = Outcome(), threading.Event(), threading.Event()

    def watch(_: Progress) -> bool:
        is_searching.set()
        return is_given_up.is_set()

    def work() -> None:
        try:
            outcome.set_result(_run(job, watch))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    try:
        left = patience + _LONGEST_COMPILING
        while left > 0 and not concurrent.futures.wait([outcome], _TICK).done:
            left = (min(left, patience) if is_searching.is_set() else left) - _TICK
    finally:
        is_given_up.set()
    concurrent.futures.wait([outcome], _GRACE)
    if outcome.done() and not isinstance(outcome.exception(), KeyboardInterrupt):
        return outcome.result()
    return failure(f"{_OVERRAN}: it was given up after {patience:.3g} s")


def _run(job: Job, progress: Callable[[Progress], bool] | None) -> Record:
    try:
        problem = _own_copy(job.problem)
        result = solve(problem, _own_copy(job.algorithm), stop=job.stop, seed=job.seed, progress=progress)
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}")
    if result.stop == "interrupted":
        raise KeyboardInterrupt
    if job.reference is not None:
        result = _as_volume(result, job.reference)
    trace = result.trace[np.isfinite(result.trace["cost"])]
    steps = np.floor(np.log1p(trace["evaluations"]) / math.log(_TRACE_STEP))
    trace = trace[np.diff(steps, append=math.inf) > 0]
    record: Record = {
        "error": None
        if math.isfinite(result.cost)
        else f"no solution had a finite cost; the best was {result.cost}",
        "cost": result.cost if math.isfinite(result.cost) else None,
        "stop": result.stop,
        "iterations": result.iterations,
        "evaluations": result.evaluations,
        "seconds": result.seconds.setup + result.seconds.search,
        "compile_seconds": result.seconds.compile,
        "solution": result.solution.tolist(),
        "trace_seconds": trace["seconds"].tolist(),
        "trace_iterations": trace["iterations"].tolist(),
        "trace_evaluations": trace["evaluations"].tolist(),
        "trace_cost": trace["cost"].tolist(),
    }
    if result.front is not None:
        record |= {"front": result.front.costs.tolist(), "front_solutions": result.front.solutions.tolist()}
    return audited(judged(record, result.violations), result.trace["cost"].tolist(), problem.tolerance)


def _as_volume(result: Result, reference: list[float]) -> Result:
    """With the hypervolume as its cost, which is known only at the end."""
    volume = cast(Front, result.front).hypervolume(reference)
    end = result.seconds.setup + result.seconds.search, result.iterations, result.evaluations, volume
    return attrs.evolve(result, cost=volume, trace=np.array([end], result.trace.dtype))


def _own_copy(value: T | bytes) -> T:
    """Unpickling at home would replace the methods of the user's classes, and so change their digests."""
    return cloudpickle.loads(value) if isinstance(value, bytes) else copy.deepcopy(value)


def failure(cause: str) -> Record:
    return {"error": cause, "cost": None}


class Lane(NamedTuple):
    """Gets one job at a time, so a death in it is that job's alone."""

    submit: Callable[[Job], Outcome]
    close: Callable[[], None] = lambda: None


class Workers(contextlib.ExitStack):
    """Processes or a cluster, which are started at need and serve until the exit. Or else this process."""

    def __init__(self, count: int, scheduler: "str | Client | None") -> None:
        super().__init__()
        self.are_elsewhere = count > 0 or scheduler is not None
        self._count, self._scheduler = count, scheduler
        self._idle: list[Lane] = []
        self._held: dict[object, object] = {}

    def outcomes(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Record]]:
        """Each job's index and outcome, as they finish."""
        if not (jobs and self.are_elsewhere):
            yield from enumerate(map(run, jobs))
            return
        count = self._count if self._scheduler is None else max(sum(self._client.nthreads().values()), 1)
        waiting, running = collections.deque(enumerate(jobs)), dict[Outcome, tuple[int, Lane]]()

        def fill_lanes() -> None:
            while waiting and len(running) < count:
                (index, job), lane = waiting.popleft(), self._idle.pop() if self._idle else self._new_lane()
                running[lane.submit(job)] = index, lane

        fill_lanes()
        while running:
            for future in concurrent.futures.wait(running, return_when=_FIRST).done:
                index, lane = running.pop(future)
                outcome = self._collect(future, lane)
                fill_lanes()  # so that no worker waits while the outcome is stored
                yield index, outcome

    def _collect(self, future: Outcome, lane: Lane) -> Record:
        """The lane is then idle, or closed if its process is lost or stuck."""
        try:
            outcome = future.result()
            is_lost = str(outcome["error"]).startswith(_OVERRAN)
        except (Exception, concurrent.futures.CancelledError) as error:
            outcome, is_lost = failure(f"the process of the run was lost ({type(error).__name__})"), True
        if is_lost:
            lane.close()
        else:
            self._idle.append(lane)
        return outcome

    def _new_lane(self) -> Lane:
        lane = _process() if self._scheduler is None else Lane(self._submit_to_cluster)
        self.callback(lane.close)
        return lane

    @functools.cached_property
    def _client(self) -> "Client":
        return self.enter_context(dask_module().connected(self._scheduler))

    def _submit_to_cluster(self, job: Job) -> Outcome:
        """An instance is sent once. Unlike scattered data, a task's result outlives its worker."""
        if job.problem not in self._held:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._held[job.problem] = self._client.submit(bytes, job.problem, pure=False)
        executor = self._client.get_executor(pure=False)
        return executor.submit(_run_on, self._held[job.problem], attrs.evolve(job, problem=b""))


def _run_on(problem: bytes, job: Job) -> Record:
    return run(attrs.evolve(job, problem=problem))


def _begin_worker(parent: int) -> None:
    """What it prints goes to standard error, each notice only once, and it ends with its parent."""
    os.dup2(2, 1)
    said = collections.defaultdict[str, Iterator[int]](itertools.count)
    logger.addFilter(lambda notice: next(said[notice.getMessage()]) == 0)
    if sys.platform == "linux":  # unlike a thread, this works while compiled code holds the GIL
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _process() -> Lane:
    import loky

    executor = loky.ProcessPoolExecutor(
        1, timeout=_IDLE_SECONDS, initializer=_begin_worker, initargs=(os.getpid(),)
    )
    return Lane(functools.partial(executor.submit, run), lambda: executor.shutdown(kill_workers=True))
