import itertools

import numpy as np

from vales.instantiations import recommended, recommended_constrained
from vales.problems import bits
from vales.template import solve

PROFITS, *WEIGHTS = np.random.default_rng(1).integers(1, 50, (3, 8))


def test_finds_the_best_knapsack_that_fits():
    weights, every = np.array(WEIGHTS), np.array(list(itertools.product(range(2), repeat=8)))
    problem = bits.problem(lambda x: PROFITS @ x, 8, constraints=[lambda x: weights @ x <= 90], maximize=True)
    assert recommended(problem) == recommended_constrained()
    result = solve(problem, recommended_constrained(), iterations=150, seed=1, compiled=False)
    assert (result.feasible, result.cost) == (True, (every[(every @ weights.T <= 90).all(1)] @ PROFITS).max())
