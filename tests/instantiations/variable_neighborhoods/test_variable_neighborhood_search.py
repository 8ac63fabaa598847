import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, variable_neighborhood_search
from vales.problems import bits


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_shakes_harder_after_each_failure(seed):
    random, x = plain.begin(seed)
    expected, strength = [plain.descend(x)], 1 if plain.descend(x) != x else 2
    for _ in range(39):
        outcome = plain.descend(plain.random_neighbor(expected[-1], random, steps=strength))
        is_better = plain.cost(outcome) < plain.cost(expected[-1])
        expected.append(outcome if is_better else expected[-1])
        strength = 1 if is_better else strength % 6 + 1
    search = variable_neighborhood_search(bits.Flip(), deterministic_iterative_improvement(), max_kicks=6)
    assert plain.iterations_of(search, iterations=40, seed=seed) == expected
