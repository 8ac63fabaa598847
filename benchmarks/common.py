"""What the benchmarks share: the public data, shuffling, and timing turn about."""

import argparse
import csv
import os
import resource
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from vales.problems import bisection, qap, tsp

TSPLIB_ROUNDINGS = {1: "EUC_2D", 2: "CEIL_2D", 3: "ATT"}


def data_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    default = os.environ.get("VALES_DATA")
    parser.add_argument(
        "--data", type=Path, default=default, required=default is None, help="the data folder"
    )
    return parser


def best_known(folder: Path) -> dict[str, float]:
    with (folder / "best_known.csv").open() as file:
        return {name: float(value) for name, value, *_ in list(csv.reader(file))[1:]}


def shuffled(problem: Any, seed: int) -> Any:
    """The same instance under other numbers, since some files list their cities in an optimal order."""
    order = np.random.default_rng(seed).permutation(problem.size)
    if isinstance(problem, tsp.TSP):
        if not hasattr(problem.metric, "rounding"):
            return tsp.from_matrix(problem.distance(order[:, None], order))
        return tsp.from_coordinates(problem.metric.points[order], TSPLIB_ROUNDINGS[problem.metric.rounding])
    if isinstance(problem, bisection.Bisection):
        return bisection.from_matrix(problem.adjacency[order][:, order])
    if isinstance(problem, qap.QAP):
        return qap.from_matrices(problem.flows[np.ix_(order, order)], problem.distances)
    return type(problem)(problem.name, problem.size, order[problem.pairs], problem.weights, problem.maximize)


def program(name: str) -> str | None:
    """A peer on PATH, or None with a notice."""
    if (path := shutil.which(name)) is None:
        print(f"{name} is not on PATH, so it is skipped.")
    return path


def turn_about(contestants: list[Callable[[], float]], rounds: int = 25) -> list[float]:
    """Each contestant's fastest time, which is the one that other work on the machine disturbed least."""
    if hasattr(os, "sched_setaffinity"):  # a search runs in a thread, which must not get another core
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    times = [[contestant() for contestant in contestants] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def report(
    what: str, measured: float, target: float, unit: str = "", detail: str = "", *, least: bool = False
) -> None:
    """The target is the most that may be measured, or with `least`, the least."""
    verdict = "met" if (measured >= target if least else measured <= target) else "MISSED"
    print(f"{what:<46} {measured:8.3f}{unit:<3} target {target:g}{unit:<3} {verdict:<7}{detail}", flush=True)
