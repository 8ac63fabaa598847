import math

import attrs
import numpy as np
import plain
import pytest

from vales.instantiations import dasdan_genetic_algorithm
from vales.problems import functions
from vales.template import Algorithm, hooks, solve


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_selects_by_sigma_scaling_to_within_one_copy_and_keeps_the_best(seed):
    copying = dasdan_genetic_algorithm(crossover_rate=0, mutation_rate=0, until=hooks.UntilCount(1))
    before = [
        tuple(np.random.default_rng([seed, n]).integers(2, size=plain.SIZE).tolist()) for n in range(30)
    ]
    (after,) = plain.generations_of(copying, initial=before, seed=seed)
    costs = np.array([plain.cost(x) for x in before])
    weights = (costs.mean() + costs.std() - costs).clip(0)
    assert after[0] == min(before, key=plain.cost)
    worst = max(after, key=plain.cost)  # the elite takes the place of the worst child
    for x, expected in zip(before, 30 * weights / weights.sum(), strict=True):
        if before.count(x) == 1 and plain.cost(x) < plain.cost(worst):
            assert math.floor(expected) <= after[1:].count(x) <= math.ceil(expected)
        assert expected > 0 or x not in after


def test_two_children_share_out_their_parents_bits():
    crossing = dasdan_genetic_algorithm(
        population_size=2, crossover_rate=1, mutation_rate=0, until=hooks.UntilCount(1)
    )
    level = attrs.evolve(
        crossing.levels[0], generate_clusters=hooks.InOrder(), reduce_population=hooks.Generational()
    )
    for seed in range(10):
        ((first, second),) = plain.generations_of(Algorithm(level), initial=[[0] * 12, [1] * 12], seed=seed)
        assert np.add(first, second).tolist() == [1] * 12
        assert sum(first) > 0
        assert np.count_nonzero(np.diff(first)) <= 2


@pytest.mark.slow
def test_gives_the_cost_of_table_3():
    assert solve(functions.f3("gray"), dasdan_genetic_algorithm(), seed=1).cost == 0


@pytest.mark.slow
def test_makes_60000_trials_unless_it_converges():
    assert solve(functions.f4("gray"), dasdan_genetic_algorithm(), seed=1).evaluations == 60_000


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_ends_at_the_first_generation_that_meets_a_stop_of_table_1(seed):
    history, idle, stops = plain.generations_of(dasdan_genetic_algorithm(), seed=seed), 0, []
    for before, after in zip([[], *history], history, strict=False):
        ones, idle = np.mean(after, axis=0), idle + 1 if set(after) <= set(before) else 0
        agreement = np.maximum(ones, 1 - ones)
        stops.append(agreement.min() >= 0.95 or agreement.mean() >= 0.99 or idle >= 2)
    assert stops.index(True) == len(history) - 1
