"""Fitted temperatures, against optima found in other ways and acceptance that is counted."""

import math

import numpy as np
import pytest
from scipy import optimize

from vales.instantiations import johnson_annealing, simulated_annealing
from vales.problems import bits, functions, integers, maxcut, tsp
from vales.template import Algorithm, Default, Level, hooks, part, solve

RNG = np.random.default_rng(0)
VALUES, WEIGHTS = RNG.integers(10, 100, (2, 60))
PRICES, NEEDS = RNG.integers(10, 50, (4, 40)), RNG.integers(5, 25, (4, 40))
ROOM = NEEDS.sum(axis=1) // 5


def knapsack(x, values, weights, penalty):
    return penalty * max((weights * x).sum() - weights.sum() // 4, 0) - (values * x).sum()


def choice_of_ten(x, values, weights, penalty):
    return penalty * (x.sum() - 10) ** 2 + (values * x).sum()


def assignment(x, prices, needs, room, penalty):
    cost, loads = 0.0, np.zeros(len(room))
    for job, agent in enumerate(x):
        cost += prices[agent, job]
        loads[agent] += needs[agent, job]
    return cost + penalty * np.maximum(loads - room, 0).sum()


def annealed(problem):
    return np.mean([solve(problem, simulated_annealing(), iterations=100_000, seed=s).cost for s in range(4)])


def exact(costs, *constraints):
    return optimize.milp(costs, constraints=constraints, integrality=1, bounds=(0, 1)).fun


@pytest.mark.parametrize("penalty", [1e3, 1e6])
@pytest.mark.slow
def test_a_knapsack_is_annealed_well_under_any_penalty(penalty):
    optimum = exact(-VALUES, (WEIGHTS, 0, WEIGHTS.sum() // 4))
    assert annealed(bits.problem(knapsack, 60, data=(VALUES, WEIGHTS, penalty))) < 0.96 * optimum


@pytest.mark.parametrize("penalty", [1e3, 1e6])
@pytest.mark.slow
def test_so_is_an_assignment_with_capacities(penalty):
    loads = (np.eye(4)[:, :, None] * NEEDS).reshape(4, -1)
    optimum = exact(PRICES.ravel(), (np.tile(np.eye(40), 4), 1, 1), (loads, 0, ROOM))
    assert (
        annealed(integers.problem(assignment, 40, 0, 3, data=(PRICES, NEEDS, ROOM, penalty))) < 1.1 * optimum
    )


@pytest.mark.slow
def test_a_quadratic_penalty_is_measured_again_near_the_feasible_solutions():
    problem = bits.problem(choice_of_ten, 60, data=(VALUES, WEIGHTS, 50.0))
    assert annealed(problem) < 1.15 * np.sort(VALUES)[:10].sum()


@part
class Noting(hooks.Metropolis):
    log: list = None

    def accepts(self, delta, cost, search):
        self.log.append(self.schedule.value(delta, search))
        return hooks.Metropolis.accepts(self, delta, cost, search)


def temperatures(problem, schedule):
    log = []
    level = Level(Default("move"), reduce_neighbors=Noting(schedule, log))
    solve(problem, Algorithm(level), iterations=20_000, seed=1, compiled=False)
    return log


@pytest.mark.parametrize(
    "problem", [tsp.random_euclidean(60), maxcut.from_matrix(np.triu(RNG.random((60, 60)) < 0.2, 1) * 1)]
)
def test_a_cost_of_one_scale_cools_by_fall_and_no_further(problem):
    log = temperatures(problem, hooks.Geometric())
    assert log[-1] / log[len(log) // 10] == pytest.approx(0.1**0.9, rel=0.05)


def test_a_given_last_temperature_is_kept():
    problem = bits.problem(knapsack, 60, data=(VALUES, WEIGHTS, 1e3))
    assert temperatures(problem, hooks.Geometric(last=2))[-1] == pytest.approx(2, rel=0.02)


@pytest.mark.parametrize("rate", [0.1, 0.4, 0.8])
@pytest.mark.parametrize(
    "problem", [functions.f2(), maxcut.from_matrix(np.triu(RNG.integers(-99, 99, (30, 30)), 1))]
)
def test_the_first_temperature_gives_the_acceptance_rate_even_with_short_generations(problem, rate):
    barely_cooled = johnson_annealing(acceptance_rate=rate, cooling=0.9999, trials=hooks.UntilCount(500))
    for seed in range(3):
        fit, later = (solve(problem, barely_cooled, iterations=n, seed=seed).levels[0] for n in (2000, 5000))
        measured = (later.accepted - fit.accepted) / (later.iterations - fit.iterations)
        assert measured == pytest.approx(rate, abs=0.06)


def test_of_mean_delta_gives_a_rise_of_the_mean_size_that_chance():
    ones = bits.problem(lambda x: 7 * x.sum(), 200)  # every delta is 7 or -7
    annealing = johnson_annealing(acceptance_rate=0.4, trials=hooks.UntilCount(20_000), of_mean_delta=True)
    counts = solve(ones, annealing, iterations=20_000, seed=1, compiled=False).levels[0]
    assert math.isclose(counts.accepted / 20_000, 2 * 0.4 / (1 + 0.4), abs_tol=0.02)  # by detailed balance
