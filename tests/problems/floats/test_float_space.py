"""The space of floats: its bounds, its deltas, its constraints, and its place among mixed variables."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from vales import instantiations
from vales.instantiations import genetic_algorithm, simulated_annealing
from vales.problems import bits, floats, integers, mixed, permutations, subsets
from vales.problems.floats.vector import bits_of, float_of, reflected
from vales.template import CheckError, Default, InputError, Random, solve, testing
from vales.template.parts import thaw

AIM = np.array([0.5, -1.25, 2.0, 0.1])
LOWER, UPPER = [-3, -2, 2, 0], [3, 5, 2, 0.25]  # the third is fixed
MOVES = [floats.GaussianStep(), floats.Transfer(), floats.PolynomialMutation(rate=0.5), Default("kick")]


def bowl(x, aim):
    return ((x - aim) ** 2).sum()


def bowl_delta(x, i, value, aim):
    return (value - aim[i]) ** 2 - (x[i] - aim[i]) ** 2


def below_a_plane(x, aim):
    return x[0] - x[1] <= 0.75


def bowls(**options):
    return floats.problem(bowl, 4, LOWER, UPPER, data=(AIM,), **options)


FORMS = {
    "whole": {},
    "delta": {"delta": bowl_delta},
    "derived": {"delta": "derive"},
    "constrained": {"constraints": [below_a_plane]},
    "constrained with a delta": {"constraints": [below_a_plane], "delta": bowl_delta},
    "untraced constraint": {"constraints": [lambda x, aim: float(x[0]) - float(x[1]) - 0.75]},
}


def plan(amounts, order, levels, used, picked, prices):
    ordered = (prices[order] * np.arange(3)).sum() + prices[picked].sum()
    return ((amounts - 0.5 * levels - 0.1) ** 2).sum() + ((levels - 2) ** 2).sum() + used.sum() + ordered


def plans(cost=plan, **options):
    variables = {
        "order": permutations.space(3),
        "amounts": floats.space(2, 0, 2),
        "levels": integers.space(2, 0, 3),
        "used": bits.space(2),
        "picked": subsets.space(1, 3),
    }
    return mixed.problem(cost, variables, data=(np.array([1.0, 3.0, 2.0]),), **options)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("moves", [*MOVES, Default("crossover")], ids=lambda moves: repr(moves)[:16])
def test_moves_pass_the_checker(form, moves):
    testing.check_neighborhood(bowls(**FORMS[form]), moves, steps=12)


@pytest.mark.parametrize("role", ["move", "second move", "crossover", "many-parent crossover"])
def test_moves_among_mixed_variables_pass_the_checker(role):
    testing.check_neighborhood(plans(), Default(role), steps=30)


def test_simulated_binary_crossover_has_the_distribution_of_deb_and_agrawal():
    """Of the spread around the middle, 0.3, in half gaps of 0.1. The bounds cut it off at 1.5 and 7."""
    crossover, values = thaw(floats.SimulatedBinaryCrossover(2, rate=1)), np.full(4000, 0.2)
    crossover.lower, crossover.upper = np.full(4000, 0.15), np.ones(4000)
    other = SimpleNamespace(solution=SimpleNamespace(values=np.full(4000, 0.4)))
    crossover.cross([None, other], values, Random(1))

    def mass(spread):
        return np.where(spread <= 1, spread**3, 2 - spread**-3.0)

    assert (values < 0.3).mean() == pytest.approx(0.5, abs=0.03)
    for spreads, most in (((0.3 - values[values < 0.3]) / 0.1, 1.5), ((values[values > 0.3] - 0.3) / 0.1, 7)):
        assert stats.kstest(mass(spreads) / mass(most), "uniform").pvalue > 0.01


def test_the_checker_finds_a_wrong_delta():
    problem = bowls(delta=lambda x, i, value, aim: value - x[i])
    with pytest.raises(CheckError, match=r"GaussianStep.*the delta is"):
        solve(problem, simulated_annealing(), evaluations=50, seed=0, check=True)


@pytest.mark.parametrize("form", ["whole", "delta", "derived"])
def test_a_descent_adapts_its_steps_down_to_the_optimum(form):
    descent = simulated_annealing(temperature=0)
    result = solve(bowls(**FORMS[form]), descent, evaluations=1500, seed=1, compiled=False)
    assert result.solution == pytest.approx(AIM, abs=1e-7)
    assert result.trace["cost"][-1] == pytest.approx(result.cost, rel=1e-6, abs=1e-30)


@pytest.mark.parametrize("delta", [None, "derive", lambda x, i, value: value**4 - x[i] ** 4])
def test_a_cost_that_falls_by_many_orders_of_magnitude_stays_right(delta):
    problem = floats.problem(lambda x: (x**4).sum(), 3, -1e12, [1e12, 1, 1e-6], delta=delta)
    result = solve(problem, simulated_annealing(temperature=0), evaluations=2500, seed=2, compiled=False)
    assert result.cost < 1e-20
    assert result.trace["cost"][-1] == pytest.approx(result.cost, rel=1e-6, abs=0)


def test_the_genetic_algorithm_runs_as_it_is():
    problem = floats.problem(lambda x: -bowl(x, AIM), 4, LOWER, UPPER, maximize=True)
    result = solve(problem, genetic_algorithm(population_size=20), evaluations=1500, seed=0, compiled=False)
    assert -0.01 < result.cost <= 0


def test_annealing_ends_on_the_border_of_a_constraint():
    problem = bowls(**FORMS["constrained"])
    result = solve(problem, simulated_annealing(), evaluations=3000, seed=0, compiled=False)
    assert result.feasible
    assert 0.5 <= result.cost < 0.6  # the plane is at a distance of 1 / sqrt(2)


def test_mixed_variables_keep_their_types():
    result = solve(plans(), simulated_annealing(), evaluations=3000, seed=0, compiled=False)
    assert result.cost == pytest.approx(5, abs=0.02)
    assert result.decoded["amounts"] == pytest.approx([1.1, 1.1], abs=0.15)
    assert result.decoded["order"].tolist() == [1, 2, 0]
    assert result.decoded["order"].dtype == np.int64
    assert plans().cost(result.decoded) == result.cost
    with pytest.raises(InputError, match="levels: Entry 0"):
        plans().check([0, 1, 2, 0.5, 0.5, 1.5, 1, 0, 0, 0])


def test_a_start_is_kept_to_the_last_bit():
    result = solve(bowls(), simulated_annealing(), initial=AIM, evaluations=200, seed=0, compiled=False)
    assert result.solution.tolist() == AIM.tolist()


@pytest.mark.parametrize("algorithm", [simulated_annealing(), genetic_algorithm(population_size=4)])
def test_all_entries_may_be_fixed(algorithm):
    problem = floats.problem(lambda x: x.sum(), 2, [1, 2], [1, 2])
    assert solve(problem, algorithm, evaluations=50, seed=0, compiled=False).cost == 3


def test_an_infinite_cost_forbids_a_region_and_nan_is_refused():
    problem = floats.problem(lambda x: x[0] if x[0] > 0.9 else math.inf, 1, 0, 1)
    result = solve(problem, simulated_annealing(), initial=[0.1], evaluations=1000, seed=0, compiled=False)
    assert 0.9 < result.cost < 0.901
    with pytest.raises(ValueError, match="returned NaN"):
        solve(
            floats.problem(lambda x: math.nan, 1, 0, 1), simulated_annealing(), evaluations=9, compiled=False
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((2, 0, math.inf), "upper bound of entry 0 is inf"),
        ((2, [0, math.nan], 1), "lower bound of entry 1 is nan"),
        ((2, None, 1), "lower bound of entry 0 is nan"),
        ((2, [0, 2], 1), "Entry 1 has a lower bound above"),
        ((2, [0, 0, 0], 1), "a number, or 2 of them"),
        ((2, "0", 1), "a number, or 2 of them"),
        ((0, 0, 1), "size"),
        (([(0, 1), (0, 2)],), r"problem\(cost, size, lower, upper\) is missing lower and upper"),
    ],
)
def test_bad_bounds_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        floats.problem(bowl, *arguments)


@pytest.mark.parametrize("start", [[0, 0, 2, 1], [0, math.nan, 2, 0], [0, 0, 2]])
def test_a_bad_start_is_refused(start):
    with pytest.raises(InputError, match="solution"):
        solve(bowls(), simulated_annealing(), initial=start, evaluations=9, compiled=False)


@pytest.mark.parametrize("problem", [bowls(), plans()], ids=["floats", "mixed"])
@pytest.mark.parametrize("name", ["tabu_search", "best_improvement", "grasp", "ruin_and_recreate"])
def test_algorithms_that_list_neighbours_are_refused(problem, name):
    with pytest.raises(InputError, match="scan, and GaussianStep does not"):
        solve(problem, getattr(instantiations, name)(), evaluations=9, compiled=False)


@given(st.floats(allow_nan=False))
def test_the_journal_holds_a_float_exactly(value):
    assert float_of(bits_of(value)).hex() == value.hex()


@given(st.integers(-200, 200), st.integers(-9, 9), st.integers(1, 9))
def test_reflection_is_that_of_two_mirrors(value, lower, width):
    expected = value
    while not lower <= expected <= lower + width:
        expected = 2 * lower - expected if expected < lower else 2 * (lower + width) - expected
    assert reflected(value, lower, lower + width) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "algorithm"),
    [
        (bowls(delta=bowl_delta), simulated_annealing(Default("move") | Default("second move"))),
        (bowls(), genetic_algorithm(population_size=10)),
        (plans(constraints=[lambda amounts, prices: amounts.sum() <= 2]), simulated_annealing()),
    ],
    ids=["delta", "genetic", "mixed"],
)
def test_both_engines_agree(problem, algorithm, caplog):
    testing.check_engines(problem, algorithm, evaluations=1000)
    assert "runs as Python" not in caplog.text
