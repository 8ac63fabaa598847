import collections
import math

import plain
import pytest

from vales.instantiations import simulated_annealing
from vales.problems import qubo
from vales.template import hooks


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_the_metropolis_rule_under_geometric_cooling(seed):
    def accepts(old, new, step, random):
        return math.exp(-random.exponential()) <= math.exp(min(old - new, 0) / (3000 * 0.1 ** (step / 250)))

    annealing = simulated_annealing(temperature=hooks.Geometric(3000, 300))
    assert plain.iterations_of(annealing, iterations=250, seed=seed) == plain.threshold_run(
        seed, 250, accepts
    )


def test_a_constant_temperature_samples_the_boltzmann_distribution():
    problem = qubo.from_matrix([[1, -2], [0, 2]])
    visits = collections.Counter(
        plain.iterations_of(simulated_annealing(temperature=1), problem, iterations=30_000, seed=1)
    )
    weights = {x: math.exp(-problem.cost(x)) for x in visits}
    assert len(visits) == 4
    for x, count in visits.items():
        assert count / 30_000 == pytest.approx(weights[x] / sum(weights.values()), abs=0.02)


def test_the_fitted_temperature_follows_the_scale_of_the_costs():
    runs = [
        plain.iterations_of(
            simulated_annealing(), qubo.from_matrix(plain.WEIGHTS * k), iterations=2000, seed=1
        )
        for k in (1, 1024)
    ]
    assert runs[0] == runs[1]
    assert len(set(runs[0][:500])) > 3 * len(set(runs[0][-500:]))


def test_it_cools_over_a_length_that_is_scaled_as_over_one_that_is_counted():
    ends = hooks.UntilScaled(20), hooks.UntilCount(20 * plain.PROBLEM.size)
    scaled, counted = (plain.iterations_of(simulated_annealing(until=end), seed=1) for end in ends)
    assert scaled == counted
