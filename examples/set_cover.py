"""Set cover: the cheapest of 300 sets that together hold all of 60 elements."""

import numpy as np
from scipy import sparse

from vales.instantiations import recommended
from vales.problems import bits
from vales.template import solve

rng = np.random.default_rng(1)
prices, holds = rng.integers(1, 100, 300), sparse.csr_array(rng.random((60, 300)) < 0.05)


def price(x):
    return prices @ x


def covered(x):
    return holds @ x >= 1


cover = bits.problem(price, 300, constraints=[covered], delta="derive")
result = solve(cover, recommended(cover), evaluations=1_000_000, seed=1)
print(result.feasible, result.cost, result.solution.nonzero()[0])
