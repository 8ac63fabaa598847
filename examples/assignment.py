"""Generalised assignment: give each of 30 jobs to one of 4 agents, at the least price."""

import numpy as np

from vales.instantiations import recommended
from vales.problems import integers
from vales.template import solve

prices, needs = np.random.default_rng(1).integers(5, 26, (2, 4, 30))
jobs = np.arange(30)


def price(agent):
    return prices[agent, jobs].sum()


def fits(agent):
    return np.bincount(agent, weights=needs[agent, jobs], minlength=4) <= 90


assignment = integers.problem(price, 30, 0, 3, constraints=[fits], delta="derive")
result = solve(assignment, recommended(assignment), evaluations=1_000_000, seed=1)
print(result.feasible, result.cost, result.solution)
