"""A week for 9 nurses, each of whom is off (0) or has the early (1), late (2) or night (3) shift."""

import numpy as np

from vales.instantiations import recommended
from vales.problems import integers
from vales.template import solve

dislike = np.random.default_rng(1).integers(0, 10, (7 * 9, 4))  # of each shift, by day and nurse
rules = {
    "staffed": lambda x: (x.reshape(7, 9, 1) == [1, 2, 3]).sum(axis=1) >= [3, 2, 1],
    "five days": lambda x: (x.reshape(7, 9) > 0).sum(axis=0) <= 5,
    "rest after a night": lambda x: (x[:-9] != 3) | (x[9:] == 0) | (x[9:] == 3),
}


def discontent(x):
    return dislike[np.arange(len(x)), x].sum()


roster = integers.problem(discontent, 7 * 9, 0, 3, constraints=rules, delta="derive")
result = solve(roster, recommended(roster), evaluations=1_000_000, seed=1)
print(result.violations, result.cost, result.solution.reshape(7, 9).T, sep="\n")
