import plain
import pytest

from vales.instantiations import (
    genetic_algorithm,
    island_model,
    islands,
    iterative_improvement,
    late_acceptance,
)
from vales.template import Random, hooks, solve


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_a_ring_of_hill_climbers(seed):
    random, expected = Random(seed), []
    ring = [plain.random_solution(random) for _ in range(4)]
    for _ in range(5):
        for place in plain.each_cluster(random, range(4)):
            for _ in range(3):
                ring[place] = min(ring[place], plain.random_neighbor(ring[place], random), key=plain.cost)
        expected.append(ring := [min(ring[place], ring[place - 1], key=plain.cost) for place in range(4)])
        ring = list(ring)
    search = island_model(iterative_improvement(), interval=3)
    assert plain.generations_of(search, iterations=61, seed=seed) == expected


def test_the_best_of_each_population_replaces_the_worst_of_the_next():
    evolution = genetic_algorithm(population_size=6)
    apart, joined = (
        plain.generations_of(
            island_model(evolution, count=3, interval=2, migrants=sent), iterations=19, seed=1
        )[0]
        for sent in (0, 1)
    )
    for first in (0, 6, 12):
        own = sorted(map(plain.cost, apart[first : first + 6]))
        migrant = min(map(plain.cost, (apart * 2)[first + 12 : first + 18]))
        expected = sorted([*own[:-1], migrant]) if migrant < own[-1] and migrant not in own else own
        assert sorted(map(plain.cost, joined[first : first + 6])) == expected
    assert apart != joined


def test_by_default_there_are_ten_rounds_or_one():
    result = solve(
        plain.PROBLEM, islands(iterative_improvement()), iterations=400, compiled=False, history=True
    )
    assert result.history["level 1"]["evaluations"].tolist() == list(range(10, 401, 10))
    ending = islands(iterative_improvement(until=hooks.UntilCount(7)), count=3)
    assert solve(plain.PROBLEM, ending, compiled=False).iterations == 21


def test_turns_stay_within_their_share_so_that_no_worker_passes_the_limit():
    rounds = plain.generations_of(islands(late_acceptance()), iterations=40 * 3 + 39, seed=1)
    assert len(rounds) == 13  # whole ones, of four turns of 3 iterations; turns of 4 would make nine
