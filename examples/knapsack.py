"""A multidimensional knapsack: the most profit within five capacities."""

import numpy as np

from vales.instantiations import recommended
from vales.problems import bits
from vales.template import solve

rng = np.random.default_rng(1)
profits, weights = rng.integers(1, 100, 40), rng.integers(1, 100, (5, 40))


def profit(x):
    return profits @ x


def fits(x):
    return weights @ x <= 500


knapsack = bits.problem(profit, 40, constraints=[fits], maximize=True, delta="derive")
result = solve(knapsack, recommended(knapsack), evaluations=1_000_000, seed=1)
print(result.feasible, result.cost, result.solution.nonzero()[0])
