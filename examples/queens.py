"""200 queens, one in each row and column, of which no two share a diagonal."""

import numpy as np

from vales.instantiations import recommended
from vales.problems import permutations
from vales.problems.derived import distinct
from vales.template import solve

rows = np.arange(200)


def attacks(columns):
    return 2 * len(rows) - distinct(columns + rows) - distinct(columns - rows)


queens = permutations.problem(attacks, len(rows), delta="derive")
result = solve(queens, recommended(queens), evaluations=2_000_000, target=0, seed=1)
print(result.cost, result.solution)
