"""Small problems with several objectives, and their fronts by brute force."""

import functools
import itertools

import moocore
import numpy as np

from vales.problems import bits, floats, integers, mixed, permutations, reals, subsets, tsp
from vales.template import MultiObjective, Problem, state, struct

RNG = np.random.default_rng(4)
GAINS, TABLES = RNG.integers(1, 60, (3, 8)), RNG.integers(1, 99, (2, 6, 6))


def profit_and_risk(x, gains):
    return (gains[0] * x).sum(), (gains[1] * x).sum() / 2


def change(x, i, gains):
    return gains[0, i] * (1 - 2 * x[i]), gains[1, i] * (1 - 2 * x[i]) / 2


def fits(x, gains):
    return (gains[2] * x).sum() <= 120


def assigned(x):
    return TABLES[0, np.arange(len(x)), x].sum(), TABLES[1, np.arange(len(x)), x].sum()


def opaque(x):
    return [int(cost) for cost in assigned(np.array(x.tolist()))]


def zdt(x, power):
    g = 1 + 9 * x[1:].sum() / (len(x) - 1)
    return x[0], g * (1 - (x[0] / g) ** power)


@struct
class Choice(MultiObjective, bits.BitString):
    gains: np.ndarray

    def evaluate_objectives(self):
        return -(self.gains[0] * self.values).sum(), (self.gains[1] * self.values).sum()

    def flip_delta(self, site):
        sign = 1 - 2 * self.values[site]
        return self.delta_for((-sign * self.gains[0, site], sign * self.gains[1, site]))


@struct
class KeptChoice(Choice):
    totals: np.ndarray = state(init=True)

    has_quick_evaluation = True

    def refresh(self):
        self.totals[0], self.totals[1] = super().evaluate_objectives()

    def toggle(self, site):
        self.values[site] ^= 1
        self.refresh()

    def evaluate_objectives(self):
        return self.totals[0], self.totals[1]


class Choosing(Problem):
    maximize = True, False

    def __init__(self, keeps):
        self.keeps = keeps

    def new_solution(self):
        values = np.zeros(8, int)
        return KeptChoice(values, GAINS, np.zeros(2, int)) if self.keeps else Choice(values, GAINS)

    def defaults(self):
        return bits.defaults()


def on_bits(**options):
    return bits.problem(profit_and_risk, 8, objectives=2, maximize=(True, False), data=(GAINS,), **options)


def strings(size, values=2):
    return list(itertools.product(range(values), repeat=size))


def tours(size):
    return [(0, *rest) for rest in itertools.permutations(range(1, size))]


CASES = {
    "whole": (on_bits(), strings(8)),
    "given delta": (on_bits(delta=change), strings(8)),
    "derived": (on_bits(delta="derive", constraints=[fits]), strings(8)),
    "three": (
        bits.problem(lambda x: GAINS @ x, 8, objectives=3, maximize=(True, True, False), delta="derive"),
        strings(8),
    ),
    "integers": (integers.problem(assigned, 4, 0, 3, objectives=2, delta="derive"), strings(4, 4)),
    "untraced": (
        integers.problem(opaque, 4, 0, 3, objectives=2, constraints=[lambda x: x[0] != x[1]]),
        strings(4, 4),
    ),
    "permutations": (
        permutations.problem(assigned, 5, objectives=2, delta="derive"),
        list(itertools.permutations(range(5))),
    ),
    "subsets": (
        subsets.problem(lambda x: (GAINS[0][x].sum(), GAINS[1][x].sum()), 3, 8, objectives=2),
        list(itertools.combinations(range(8), 3)),
    ),
    "mixed": (
        mixed.problem(
            lambda order, on: (
                assigned(order)[0] + GAINS[0, :2] @ on,
                assigned(order)[1] - GAINS[1, :2] @ on,
            ),
            {"order": permutations.space(4), "on": bits.space(2)},
            objectives=2,
        ),
        [order + on for order in itertools.permutations(range(4)) for on in strings(2)],
    ),
    "reals": (reals.problem(zdt, [(0, 1)] * 2, bits=3, data=(2.0,), objectives=2), strings(6)),
    "own": (Choosing(keeps=False), strings(8)),
    "own, kept": (Choosing(keeps=True), strings(8)),
    "tsp": (tsp.from_matrices(tsp.random_euclidean(7, 1), tsp.random_euclidean(7, 2)), tours(7)),
    "asymmetric tsp": (tsp.from_matrices(TABLES[:, :5, :5]), tours(5)),
}
PROBLEMS = {name: problem for name, (problem, _) in CASES.items()}


def curve(power, size=5):
    """ZDT1 for a power of 0.5, and ZDT2 for 2. The front is 1 - x ** power."""
    return floats.problem(zdt, size, 0, 1, objectives=2, data=(float(power),))


@functools.cache
def exact(case):
    """The front's costs in order, minimised."""
    problem, everything = CASES[case]
    costs = [problem.minimized_costs(x) for x in everything if not problem.constraints_broken_by(x)]
    return np.unique(moocore.filter_dominated(np.round(costs, 9)), axis=0).tolist()


def found(problem, result):
    """The same of a result, whose front must be sound."""
    front = result.front
    assert np.allclose(front.costs, [problem.cost(values) for values in front.solutions], rtol=1e-12)
    assert not any(map(problem.constraints_broken_by, front.solutions))
    assert result.cost == problem.cost(result.solution) == problem.cost(front.solutions[0])
    costs = front.costs * problem.objective_signs()
    assert moocore.is_nondominated(costs).all()
    return np.round(costs, 9).tolist()
