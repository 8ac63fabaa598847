import math

import numpy as np
import pytest

from vales.instantiations import evolution_strategy, islands
from vales.problems import floats
from vales.template import InputError, hooks, solve, testing


def ellipsoid(x, axes):
    return ((axes * x).sum(axis=1) ** 2).sum()


def tilted(size):
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(size, size)))[0]
    return floats.problem(ellipsoid, size, -5, 4, data=(np.logspace(0, 3, size)[:, None] * rotation,))


def run(problem, algorithm=None, **options):
    return solve(problem, algorithm or evolution_strategy(), seed=1, compiled=False, **options)


def test_it_takes_correlations_to_solve_a_tilted_ellipsoid():
    assert run(tilted(3), evaluations=1500, target=1e-9).cost <= 1e-9
    diagonal = evolution_strategy(floats.CorrelatedStep(correlations=False))
    assert run(tilted(3), diagonal, evaluations=1500).cost > 1e-4


def test_the_scale_of_an_entry_does_not_matter():
    scales = np.array([2.0**-40, 1, 2.0**50, 1])
    lower, upper = np.array([-1, -1, -1, 2]), np.array([1, 1, 1, 2])
    plain = floats.problem(lambda x: ((x - 0.5) ** 2).sum(), 4, lower, upper)
    scaled = floats.problem(lambda x: ((x / scales - 0.5) ** 2).sum(), 4, lower * scales, upper * scales)
    found = run(plain, evaluations=500).solution
    assert found == pytest.approx([0.5, 0.5, 0.5, 2], abs=1e-3)
    assert (run(scaled, evaluations=500).solution / scales).tolist() == found.tolist()


def test_small_steps_stay_in_the_basin_of_a_start():
    algorithm = evolution_strategy(floats.CorrelatedStep(0.002))
    result = run(floats.rastrigin(8), algorithm, initial=[1.01] * 8, evaluations=300)
    assert result.solution == pytest.approx([0.995] * 8, abs=0.02)


@pytest.mark.parametrize("cost", [lambda x: 1.0, lambda x: x[0], lambda x: math.inf, lambda x: abs(x[0] - 1)])
@pytest.mark.filterwarnings("error")
def test_steps_that_have_collapsed_begin_again(cost):
    points = []
    problem = floats.problem(lambda x: points.append(x[0]) or cost(x), 1, 0.5, 2)
    run(problem, evolution_strategy(parents=2, offspring=6), evaluations=1500)
    assert np.ptp(points[750:]) > 0.5
    assert 0.5 <= min(points) <= max(points) <= 2


def test_one_parent_that_competes_with_its_children():
    algorithm = evolution_strategy(parents=1, offspring=4, survival=hooks.KeepBest())
    assert run(floats.problem(lambda x: x @ x, 2, -1, 2), algorithm, evaluations=400).cost < 1e-6


def test_refuses_offspring_among_whom_nothing_is_chosen():
    with pytest.raises(InputError, match="more neighbours than the cluster has members, 6"):
        evolution_strategy(offspring=6)


@pytest.mark.slow
def test_engines_agree_and_it_needs_as_few_evaluations_as_is_usual():
    testing.check_engines(tilted(4), evolution_strategy(), evaluations=1000)
    results = [solve(tilted(10), evolution_strategy(), evaluations=9000, seed=seed) for seed in range(5)]
    assert max(result.cost for result in results) < 1e-10


@pytest.mark.slow
def test_islands_give_one_result_on_any_number_of_workers():
    team = islands(evolution_strategy(), count=3)
    alone, shared = (solve(tilted(4), team, evaluations=9000, seed=1, workers=workers) for workers in (1, 2))
    assert alone.solution.tolist() == shared.solution.tolist()
