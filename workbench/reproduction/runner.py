"""Runs the trials of a paper's tables on threads, each one once."""

import concurrent.futures
import math
import threading
from collections.abc import Callable, Iterable
from pathlib import Path

import attrs

from ...problems import tsp
from ...template import Algorithm, InputError, Problem, Result, Stop, solve

OnDone = Callable[[int, int], None]
"""Gets the number of trials that are finished, and the number in all."""

_TSPLIB = "http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95/"


@attrs.frozen
class Options:
    data: Path | None
    quick: bool
    seconds: float | None  # in place of the paper's time limit
    runs: int | None
    workers: int

    def __attrs_post_init__(self) -> None:
        Stop(seconds=self.seconds)
        for name in ("seconds", "runs", "workers"):
            if (value := getattr(self, name)) is not None and value <= 0:
                raise InputError(f"--{name} must be above 0, not {value}.")

    def run_count(self, paper: int, quick: int = 3) -> int:
        return self.runs or (quick if self.quick else paper)


@attrs.frozen
class Trial:
    problem: Problem
    algorithm: Algorithm
    stop: Stop
    seed: int


def read_tsplib(names: Iterable[str], folder: Path | None) -> dict[str, tsp.TSP]:
    """The instances, from the folder or its `tsplib`, or an error that names all that are missing."""
    paths: dict[str, Path | None] = {}
    for name in names:
        places = [f"{inner}{name}.tsp{packed}" for inner in ("", "tsplib/") for packed in ("", ".gz")]
        paths[name] = next(
            (folder / place for place in places if folder and (folder / place).is_file()), None
        )
    if missing := [f"{name}.tsp" for name, path in paths.items() if path is None]:
        where = f"{folder} lacks" if folder else "Give --data DIR, a folder with"
        raise InputError(f"{where} {', '.join(missing)}; TSPLIB is published at {_TSPLIB}")
    return {name: tsp.read(path) for name, path in paths.items() if path}


def run_all(trials: Iterable[Trial], workers: int, on_done: OnDone) -> dict[Trial, Result]:
    is_cancelled = threading.Event()

    def run(trial: Trial) -> Result:
        return solve(
            trial.problem,
            trial.algorithm,
            stop=trial.stop,
            seed=trial.seed,
            progress=lambda _: is_cancelled.is_set(),
        )

    # Compiling holds the GIL, and would eat the time limit of the trials beside it, so it comes first.
    trials = list(dict.fromkeys(trials))
    timed = (trial for trial in reversed(trials) if trial.stop.deadline() < math.inf)
    for trial in {(t.algorithm, type(getattr(t.problem, "metric", None))): t for t in timed}.values():
        solve(trial.problem, trial.algorithm, evaluations=0)
    pool = concurrent.futures.ThreadPoolExecutor(workers)
    try:
        futures = {trial: pool.submit(run, trial) for trial in trials}
        for count, future in enumerate(concurrent.futures.as_completed(futures.values()), start=1):
            future.result()
            on_done(count, len(futures))
    finally:
        is_cancelled.set()
        pool.shutdown(cancel_futures=True)
    return {trial: future.result() for trial, future in futures.items()}
