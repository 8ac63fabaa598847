import itertools
import math

import numpy as np
import pytest

from vales.instantiations import differential_evolution
from vales.problems import floats, integers, mixed, reals
from vales.template import Breed, InputError, Level, hooks, parse, solve, testing


def watched(size, lower=-5, upper=5):
    """A bowl that lists the points at which it is evaluated."""
    points = []
    return points, floats.problem(lambda x: points.append(x.copy()) or float(x @ x), size, lower, upper)


def test_a_child_is_the_best_member_plus_a_difference_of_two_others():
    points, problem = watched(3, -100, 100)
    start = np.random.default_rng(0).normal(size=(6, 3))
    mutation = floats.DifferentialMutation(0.7, crossover_rate=1, pull=1)
    algorithm = differential_evolution(mutation, population_size=6, elite=0, until=hooks.UntilCount(1))
    solve(problem, algorithm, initial=start, seed=1, compiled=False)
    best = (start**2).sum(axis=1).argmin()
    for head, child in enumerate(points[6:12]):
        pairs = itertools.permutations(set(range(6)) - {head, best}, 2)
        assert any(np.allclose(child, start[best] + 0.7 * (start[a] - start[b])) for a, b in pairs)


def test_without_crossover_one_free_entry_moves_and_stays_within_the_bounds():
    points, problem = watched(3, [-1, 2, -1], [1, 2, 1])
    mutation = floats.DifferentialMutation(2, crossover_rate=0)
    solve(problem, differential_evolution(mutation, until=hooks.UntilCount(1)), seed=1, compiled=False)
    parents, children = np.array(points[:30]), np.array(points[30:60])
    assert ((parents != children).sum(axis=1) == 1).all()
    assert (abs(children[:, ::2]) < 1).all()


def test_finds_the_least_of_many_local_minima():
    problem = floats.rastrigin(2)
    result = solve(problem, differential_evolution(), evaluations=4000, target=1e-4, seed=1, compiled=False)
    assert result.cost <= 1e-4


def test_crosses_the_floats_among_mixed_variables():
    variables = {"x": floats.space(2, -3, 3), "n": integers.space(1, 0, 9)}
    problem = mixed.problem(lambda x, n: ((x - 0.25 * n) ** 2).sum() + ((n - 6) ** 2).sum(), variables)
    crossover = mixed.CrossEach(floats.DifferentialMutation(), integers.UniformCrossover())
    breed = Breed(crossover, mixed.On("n", integers.Reassign()), mutation_rate=0.1)
    algorithm = differential_evolution(breed, population_size=10)
    result = solve(problem, algorithm, evaluations=500, seed=1, compiled=False)
    assert result.solution == pytest.approx([1.5, 1.5, 6], abs=0.01)


def test_reads_back_from_its_text():
    algorithm = differential_evolution(floats.DifferentialMutation((0.4, 0.9), pull=1), differences=2)
    assert parse(str(algorithm)) == algorithm


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: differential_evolution(population_size=3), "clusters of 4 in a population of 3"),
        (lambda: differential_evolution(elite=2), "above 1"),
        (lambda: differential_evolution(differences=0), "differences"),
        (lambda: floats.DifferentialMutation((0.9, 0.5)), "rising pair"),
        (lambda: floats.DifferentialMutation(math.nan), "weight"),
        (lambda: floats.DifferentialMutation(crossover_rate=1.5), "at most 1"),
        (lambda: Level(floats.DifferentialMutation()), "clusters of at least 4"),
    ],
)
def test_refuses_what_makes_no_sense(declare, message):
    with pytest.raises(InputError, match=message):
        declare()


def test_refuses_reals_that_are_bits():
    with pytest.raises(InputError, match="needs solutions of type FloatVector"):
        solve(reals.problem(lambda x: x[0], [(0, 1)]), differential_evolution(), evaluations=9)


@pytest.mark.slow
def test_engines_and_workers_agree_and_the_defaults_solve_both_functions():
    testing.check_engines(floats.rosenbrock(4), differential_evolution())
    alone, shared = (
        solve(floats.rosenbrock(4), differential_evolution(), evaluations=3000, seed=1, workers=workers)
        for workers in (1, 2)
    )
    assert alone.solution.tolist() == shared.solution.tolist()
    for problem in (floats.rosenbrock(), floats.rastrigin()):
        costs = [solve(problem, differential_evolution(), evaluations=80_000, seed=s).cost for s in range(5)]
        assert np.median(costs) < 1e-10
