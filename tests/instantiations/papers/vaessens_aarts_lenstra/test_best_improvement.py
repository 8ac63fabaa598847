import plain
import pytest

from vales.instantiations import best_improvement


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_takes_the_best_neighbour_until_none_is_better(seed):
    (_, x), expected = plain.begin(seed), []
    while plain.cost(best := min(plain.neighbors(x), key=plain.cost)) < plain.cost(x):
        expected.append(x := best)
    assert plain.iterations_of(best_improvement(), seed=seed) == [*expected, x]
