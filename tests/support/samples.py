"""Small instances, their optima by brute force, and the public benchmark files."""

import functools
import itertools
import os
from pathlib import Path

import numpy as np
import pytest
import timetables

from vales.problems import (
    bisection,
    bits,
    coloring,
    flowshop,
    integers,
    jobshop,
    maxcut,
    permutations,
    qap,
    qubo,
    sat,
    tsp,
)

ROOT = Path(__file__).parents[2]


def data(name):
    """A file of public benchmark data. They are not part of the project."""
    path = Path(os.environ.get("VALES_DATA") or ROOT.parent / "shared" / "data") / name
    if not path.exists():
        pytest.skip(f"{name} is not there; set VALES_DATA to the folder of benchmark data")
    return path


def matrix(size, seed=0, low=-50):
    return np.random.default_rng(seed).integers(low, 50, (size, size))


def chained_cost(x, table):
    total = 0
    for i in range(len(x)):
        total += table[i, x[i]] * (1 + x[i - 1])
    return total


ROUTES = timetables.square_routes(11, 3, 3)
SMALL = {
    "tsp": tsp.from_coordinates(np.random.default_rng(1).integers(0, 1000, (8, 2)), "EUC_2D"),
    "bisection": bisection.from_matrix(
        np.triu(matrix(9, 7).clip(0), 1), points=np.random.default_rng(2).random((9, 2))
    ),
    "maxcut": maxcut.from_matrix(np.triu(matrix(8), 1)),
    "qubo": qubo.from_matrix(matrix(8, 1)),
    "qap": qap.from_matrices(matrix(6, 2, low=0), matrix(6, 3, low=0)),
    "jobshop": jobshop.from_jobs(ROUTES),
    "flowshop": flowshop.from_times(matrix(5, 8, low=0)[:, :3]),
    "bits": bits.problem(chained_cost, 8, data=(matrix(8, 4),), maximize=True),
    "permutations": permutations.problem(chained_cost, 5, data=(matrix(5, 5),)),
    "integers": integers.problem(chained_cost, 4, 0, 3, data=(matrix(4, 6),)),
}


ALL = SMALL | {
    "coloring": coloring.from_matrix(np.ones((5, 5)), colors=4),
    "sat": sat.from_clauses([[1, 2], [-1, 3], [-2, 3], [-3, 4], [-3, -4]]),
}


@functools.cache
def optimum(name):
    problem = ALL[name]
    size = len(problem.new_solution().values)
    if name == "jobshop":
        return timetables.least_makespan(ROUTES)
    if name == "tsp":
        solutions = ((0, *rest) for rest in itertools.permutations(range(1, size)))
    elif name in ("qap", "flowshop", "permutations"):
        solutions = itertools.permutations(range(size))
    elif name == "bisection":
        solutions = filter(problem.is_balanced, itertools.product(range(2), repeat=size))
    else:
        solutions = itertools.product(range(4 if name in ("integers", "coloring") else 2), repeat=size)
    return (max if problem.maximize else min)(map(problem.cost, solutions))


def edges(tour):
    tour = [int(city) for city in tour]
    return frozenset(frozenset(pair) for pair in zip(tour, tour[1:] + tour[:1], strict=True))


def essence(result):
    """All of a result that does not depend on time."""
    trace = result.trace[["iterations", "evaluations", "cost"]].tolist()
    return result.cost, result.stop, result.levels, result.solution.tolist(), trace
