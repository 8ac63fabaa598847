import itertools

import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, scatter_search
from vales.template import Algorithm, Crossover, hooks, part


@part
class Halves(Crossover):
    def cross(self, parents, values, random):
        values[6:] = parents[1].solution.values[6:]


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_combines_all_pairs_improves_them_and_updates_in_two_tiers(seed):
    random, expected = plain.Random(seed), []
    members = [plain.random_solution(random) for _ in range(5)]
    for _ in range(3):
        pool = members + [plain.descend(a[:6] + b[6:]) for a, b in itertools.permutations(members, 2)]
        expected.append(sorted(members := plain.reference_set(pool, 5, 2)))
    descent = deterministic_iterative_improvement()
    search = scatter_search(Halves(), descent, population_size=5, elites=2, until=hooks.UntilCount(3))
    found = plain.generations_of(Algorithm(search, initialize=hooks.RandomStart()), seed=seed)
    assert list(map(sorted, found)) == expected
