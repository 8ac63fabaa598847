"""A huge entry must not hide the others. Optima come from enumeration in exact arithmetic."""

import itertools
import math
import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from vales import instantiations as named
from vales.problems import bisection, bits, integers, maxcut, qap, qubo, reals, tsp
from vales.template import InputError, solve
from vales.template.storage.identity import digest

ALGORITHM = named.multistart(named.best_improvement())
HUGE = [1e9, 1e13, float(sys.maxsize), 1e40]
BITS = list(itertools.product((0, 1), repeat=8))
TOURS = [(0, *rest) for rest in itertools.permutations(range(1, 7))]


def symmetric(size, whole, seed=0):
    upper = np.triu(np.random.default_rng(seed).uniform(1, 60, (size, size)), 1)
    return (upper + upper.T).round(0 if whole else 9)


def with_entries(table, entries):
    for (a, b), entry in entries.items():
        table[a, b] = table[b, a] = entry
    return table


def exact(terms):
    return sum(map(Fraction, terms))


def tours(whole, entries):
    table = with_entries(symmetric(7, whole), entries)
    return tsp.from_matrix(table), TOURS, lambda x: exact(table[x, np.roll(x, 1)])


def quadratic(whole, entries):
    table = with_entries(symmetric(8, whole) - 35, entries)
    return qubo.from_matrix(table), BITS, lambda x: exact(table[np.outer(x, x) > 0])


def cuts(whole, entries):
    table = with_entries(symmetric(8, whole), entries)
    return maxcut.from_matrix(table), BITS, lambda x: -exact(table[np.less.outer(x, x)])


def halves(whole, entries):
    table = with_entries(symmetric(8, whole), entries)
    balanced = [x for x in BITS if sum(x) == 4]
    return bisection.from_matrix(table), balanced, lambda x: exact(table[np.less.outer(x, x)])


def placements(whole, entries):
    flows, table = symmetric(6, whole, 1), with_entries(symmetric(6, whole), entries)
    flows[flows < 25] = 0
    orders = list(itertools.permutations(range(6)))
    return qap.from_matrices(flows, table), orders, lambda x: exact((flows * table[np.ix_(x, x)]).flat)


def assert_solved(case, caplog):
    problem, solutions, cost = case
    result = solve(problem, ALGORITHM, iterations=25, seed=1, compiled=False)
    assert cost(result.solution) == min(map(cost, solutions))
    assert result.trace["cost"][-1] == pytest.approx(result.cost, rel=1e-12)
    assert result.cost == pytest.approx(problem.own_sense(float(cost(result.solution))), rel=1e-12)
    assert not caplog.text


@pytest.mark.parametrize("kind", [tours, quadratic, cuts, halves, placements])
@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("huge", HUGE)
def test_one_huge_entry(kind, whole, huge, caplog):
    assert_solved(kind(whole, {(2, 3): huge}), caplog)


@pytest.mark.parametrize("kind", [tours, quadratic, cuts])
@pytest.mark.parametrize("others", [(1e18, 1e18), (-1e18, 2e18), (3.3e15, 1e30)])
def test_several_of_any_sign_and_size(kind, others, caplog):
    assert_solved(kind(False, dict(zip([(2, 3), (0, 4), (1, 5)], [1e18, *others], strict=True))), caplog)


@pytest.mark.parametrize("huge", [sys.maxsize, math.inf, sys.float_info.max])
@pytest.mark.slow
def test_the_recipe_is_as_good_as_without_an_edge_that_no_good_tour_uses(huge):
    points = np.random.default_rng(1).random((100, 2)) * 1000
    table = with_entries(np.hypot(*(points[:, None] - points).T).round(), {(14, 42): huge})
    assert solve(tsp.from_matrix(table), named.recommended_tsp(), iterations=2000, seed=1).cost == 7502


@pytest.mark.parametrize("huge", [1e18, math.inf])
def test_the_trace_and_the_target_are_in_the_users_costs(huge):
    table = symmetric(7, True)
    table[0, 1] = table[1, 0] = huge
    problem, best = tsp.from_matrix(table), min(table[x, np.roll(x, 1)].sum() for x in TOURS)
    result = solve(problem, ALGORITHM, initial=range(7), target=best, iterations=99, seed=1, check=True)
    assert (result.stop, result.cost) == ("target", best)
    assert result.trace["cost"][0] == pytest.approx(huge)
    assert 0.8 * best < problem.bound() <= best


@pytest.mark.parametrize("seed", range(8))
def test_a_target_of_fractions_is_met(seed):
    table = with_entries(symmetric(7, False, seed), {(0, 1): math.inf})
    best = min(table[x, np.roll(x, 1)].sum() for x in TOURS)
    for target in (best, 1e9):
        result = solve(
            tsp.from_matrix(table), ALGORITHM, target=target, iterations=99, seed=1, compiled=False
        )
        assert result.stop == "target"


def test_a_tour_that_needs_a_forbidden_edge_says_so_and_is_the_best_otherwise(caplog):
    table = with_entries(symmetric(7, True), {(0, city): math.inf for city in range(2, 7)})
    result = solve(tsp.from_matrix(table), ALGORITHM, iterations=25, seed=1, compiled=False)
    finite = np.minimum(table, 1e6)
    lengths = [finite[x, np.roll(x, 1)].sum() for x in (result.solution, *TOURS)]
    assert (result.cost, lengths[0]) == (math.inf, min(lengths))
    assert "uses a forbidden edge" in caplog.text
    with pytest.raises(InputError, match="is -inf"):
        tsp.from_matrix(-table)


def test_a_remote_city_does_not_hide_the_others():
    points = np.vstack([np.random.default_rng(0).random((6, 2)), [1e11, 0]])
    problem = tsp.from_coordinates(points)
    result = solve(problem, ALGORITHM, iterations=25, seed=1, compiled=False)
    assert result.cost - min(map(problem.cost, TOURS)) < 2e-3


@pytest.mark.parametrize(
    "algorithm", [named.iterated_local_search(), named.genetic_algorithm(population_size=6)]
)
def test_a_users_cost_does_not_drift_after_a_huge_term(algorithm, caplog):
    weights = np.array([1e18, -3, 5, 7, -2, 4])
    problem = bits.problem(lambda x: 9 + weights @ x, 6, delta=lambda x, i: weights[i] * (1 - 2.0 * x[i]))
    result = solve(problem, algorithm, iterations=200, seed=1, compiled=False)
    assert (result.cost, result.trace["cost"][-1], caplog.text) == (4, 4, "")


def weighted(x, weights):
    return (x * weights).sum()


@pytest.mark.parametrize(
    "make",
    [
        lambda a: tsp.from_matrix(a(symmetric(5, True)), fixed_edges=a(np.array([[0, 1]]))),
        lambda a: tsp.from_coordinates(a(symmetric(5, True)[:, :2])),
        lambda a: qubo.from_matrix(a(symmetric(5, True) - 30)),
        lambda a: maxcut.from_matrix(sparse.csr_array((a(np.ones(2)), [1, 2], [0, 1, 2, 2]), (3, 3))),
        lambda a: qap.from_matrices(a(symmetric(5, True)), a(symmetric(5, True, 1))),
        lambda a: bisection.from_edges(a(np.array([[0, 1], [2, 3]])), vertex_weights=a(np.ones(4, int))),
        lambda a: bits.problem(weighted, 4, data=(a(np.arange(4.0)),)),
        lambda a: integers.problem(weighted, 4, a(np.zeros(4, int)), a(np.full(4, 3)), data=(a(np.ones(4)),)),
        lambda a: reals.problem(weighted, a(np.array([[0.0, 1]] * 2)), data=(a(np.ones(2)),)),
    ],
)
def test_any_byte_order(make):
    native, swapped = make(np.asarray), make(lambda array: array.astype(array.dtype.newbyteorder()))
    assert digest(swapped) == digest(native)  # which tells byte orders apart
