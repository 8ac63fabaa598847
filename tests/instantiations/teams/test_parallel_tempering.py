import itertools

import numpy as np
import plain
import pytest

from vales.instantiations import parallel_tempering
from vales.problems import qubo
from vales.template import Algorithm, Default, InputError, Level, hooks, solve

WEIGHTS = np.array([[-3, 2, 0], [0, -1, 2], [0, 0, 1]])


def test_each_rung_samples_its_boltzmann_distribution():
    search = parallel_tempering(replicas=3, temperatures=hooks.Ladder(4, 1), interval=hooks.UntilCount(1))
    visited = np.array(plain.generations_of(search, qubo.from_matrix(WEIGHTS), iterations=15_000, seed=1))
    states = np.array(list(itertools.product((0, 1), repeat=3)))
    for rung, temperature in enumerate((4, 2, 1)):
        weights = np.exp(-np.einsum("si,ij,sj->s", states, WEIGHTS, states) / temperature)
        seen = np.bincount(visited[:, rung] @ [4, 2, 1], minlength=8) / len(visited)
        assert seen == pytest.approx(weights / weights.sum(), abs=0.03)


def test_better_solutions_sink_to_the_cold_end():
    search = parallel_tempering(
        replicas=2, temperatures=hooks.Ladder(1e9, 1e-9), interval=hooks.UntilCount(1)
    )
    for hot, cold in plain.generations_of(search, iterations=100, seed=1)[::2]:
        assert plain.cost(cold) <= plain.cost(hot)


def test_the_fitted_ladder_needs_no_budget():
    result = solve(
        plain.PROBLEM, parallel_tempering(replicas=3), stagnation=2000, seed=1, compiled=False, history=True
    )
    low, middle, high = sorted(set(result.history[0]["temperature"][-100:]))
    assert middle / low == pytest.approx(high / middle) == pytest.approx(10**0.5)


def test_the_exchange_needs_a_ladder():
    with pytest.raises(InputError, match="a temperature such as"):
        Algorithm(Level(Default("move"), reduce_population=hooks.ReplicaExchange()))
