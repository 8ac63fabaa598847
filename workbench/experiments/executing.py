"""Makes single runs: in processes of their own, so that a crash costs one run, or on a Dask cluster."""

import collections
import concurrent.futures
import contextlib
import copy
import ctypes
import math
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

import attrs
import cloudpickle
import numpy as np

from ...template import Algorithm, Problem, Stop, solve
from ...template.parallel import dask_module
from .store import Record, audited, judged

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")

_IDLE_SECONDS = 20  # after which a process ends; on Windows, nothing else ends an orphan
_PR_SET_PDEATHSIG = 1
_TRACE_STEP = 1.02  # of the improvements within this factor of evaluations, only the last is stored


@attrs.frozen(eq=False)
class Job:
    """The problem and the algorithm are pickled, unless the run is made in this process."""

    problem: Problem | bytes
    algorithm: Algorithm | bytes
    stop: Stop
    seed: int


Outcome = concurrent.futures.Future[Record]
Lane = Callable[[Job], Outcome]


def run(job: Job) -> Record:
    try:
        problem = _own_copy(job.problem)
        result = solve(problem, _own_copy(job.algorithm), stop=job.stop, seed=job.seed)
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}")
    if result.stop == "interrupted":
        raise KeyboardInterrupt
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
    return audited(judged(record, result.violations), result.trace["cost"].tolist(), problem.tolerance)


def _own_copy(value: T | bytes) -> T:
    """Unpickling at home would replace the methods of the user's classes, and so change their digests."""
    return cloudpickle.loads(value) if isinstance(value, bytes) else copy.deepcopy(value)


def failure(cause: str) -> Record:
    return {"error": cause, "cost": None}


def outcomes(
    jobs: Sequence[Job], workers: int, scheduler: "str | Client | None"
) -> Iterator[tuple[int, Record]]:
    """Each job's index and outcome, as they finish. With no workers, in this process."""
    if not jobs or (workers == 0 and scheduler is None):
        yield from enumerate(map(run, jobs))
    elif scheduler is None:
        yield from _on_lanes(jobs, workers, _process)
    else:
        with dask_module().connected(scheduler) as client:
            yield from _on_cluster(jobs, client)


def _on_cluster(jobs: Sequence[Job], client: "Client") -> Iterator[tuple[int, Record]]:
    """Each instance is sent once. Unlike scattered data, a task's result outlives the loss of its worker."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        problems = {job.problem for job in jobs}
        held = {problem: client.submit(bytes, problem, pure=False) for problem in problems}
    executor = client.get_executor(pure=False)

    def submit(job: Job) -> Outcome:
        return executor.submit(_run_on, held[job.problem], attrs.evolve(job, problem=b""))

    yield from _on_lanes(jobs, sum(client.nthreads().values()), lambda: contextlib.nullcontext(submit))


def _run_on(problem: bytes, job: Job) -> Record:
    return run(attrs.evolve(job, problem=problem))


def _begin_worker(parent: int) -> None:
    """What it prints goes to standard error, and it ends with its parent."""
    os.dup2(2, 1)
    if sys.platform == "linux":  # unlike a thread, this works while compiled code holds the GIL
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


@contextlib.contextmanager
def _process() -> Iterator[Lane]:
    import loky

    executor = loky.ProcessPoolExecutor(
        1, timeout=_IDLE_SECONDS, initializer=_begin_worker, initargs=(os.getpid(),)
    )
    try:
        yield lambda job: executor.submit(run, job)
    finally:
        executor.shutdown(kill_workers=True)


def _on_lanes(
    jobs: Sequence[Job], count: int, open_lane: Callable[[], contextlib.AbstractContextManager[Lane]]
) -> Iterator[tuple[int, Record]]:
    """A lane gets one job at a time, so a death in it is that job's alone."""
    waiting, running = collections.deque(enumerate(jobs)), dict[Outcome, tuple[int, Lane]]()
    with contextlib.ExitStack() as lanes:
        idle = [lanes.enter_context(open_lane()) for _ in range(min(count, len(jobs)))]
        while waiting or running:
            while waiting and idle:
                (index, job), lane = waiting.popleft(), idle.pop()
                running[lane(job)] = index, lane
            for future in concurrent.futures.wait(
                running, return_when=concurrent.futures.FIRST_COMPLETED
            ).done:
                index, lane = running.pop(future)
                try:
                    outcome = future.result()
                except (Exception, concurrent.futures.CancelledError) as error:
                    outcome, lane = (
                        failure(f"the process of the run was lost ({type(error).__name__})"),
                        lanes.enter_context(open_lane()),
                    )
                idle.append(lane)
                yield index, outcome
