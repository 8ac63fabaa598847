import plain
import pytest

from vales.instantiations import interrupted_runs
from vales.template import Random, hooks


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_7_2(seed):
    random, expected = Random(seed), []
    population = [plain.random_solution(random) for _ in range(4)]
    for _ in range(5):
        survivors, population = [plain.tournament(population, random) for _ in range(4)], []
        for x in plain.each_cluster(random, survivors):
            for _ in range(3):
                x = min(x, plain.random_neighbor(x, random), key=plain.cost)
            population.append(x)
        expected.append(population)
    algorithm = interrupted_runs(runs=4, interval=3, acceptance=hooks.Improving(), until=hooks.UntilCount(5))
    assert plain.generations_of(algorithm, seed=seed) == expected
