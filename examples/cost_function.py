"""A knapsack as a cost function over bit strings."""

import numpy as np

from vales.instantiations import tabu_search
from vales.problems import bits
from vales.template import solve

values, weights = np.random.default_rng(1).integers(1, 100, (2, 20))


def profit(x, values, weights):
    overweight = max((x * weights).sum() - 400, 0)
    return (x * values).sum() - 5 * overweight


knapsack = bits.problem(profit, 20, data=(values, weights), maximize=True)
result = solve(knapsack, tabu_search(), iterations=2000, seed=1)
print(result.cost, result.solution.nonzero()[0])
