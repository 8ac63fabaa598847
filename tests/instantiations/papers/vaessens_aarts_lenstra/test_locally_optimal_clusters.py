import plain
import pytest

from vales.instantiations import locally_optimal_clusters
from vales.template import Random, hooks


def settle(cluster):
    """Takes in the first offspring that is welcome, until there is none."""
    for cut in range(1, plain.SIZE):
        for head, tail in (cluster, cluster[::-1]):
            merged = plain.best_of_both(cluster, [head[:cut] + tail[cut:]], distinct=True)
            if merged != cluster:
                return settle(merged)
    return cluster


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_7_2(seed):
    random, expected = Random(seed), []
    population = [plain.random_solution(random) for _ in range(6)]
    for _ in range(3):
        clusters = [[plain.tournament(population, random, 1) for _ in range(2)] for _ in range(3)]
        created = [x for cluster in plain.each_cluster(random, clusters) for x in settle(cluster)]
        expected.append(population := plain.best_of_both(population, created, distinct=True))
    assert (
        plain.generations_of(
            locally_optimal_clusters(population_size=6, until=hooks.UntilCount(3)), seed=seed
        )
        == expected
    )
