"""One machine: the order of 15 jobs with the least weighted tardiness."""

import numpy as np

from vales.instantiations import recommended
from vales.problems import permutations
from vales.template import solve

rng = np.random.default_rng(1)
times, weights, due = rng.integers(1, 100, 15), rng.integers(1, 10, 15), rng.integers(100, 500, 15)


def tardiness(order):
    return weights[order] @ np.maximum(np.cumsum(times[order]) - due[order], 0)


machine = permutations.problem(tardiness, 15, delta="derive")
result = solve(machine, recommended(machine), evaluations=200_000, seed=1)
print(result.cost, result.solution)
