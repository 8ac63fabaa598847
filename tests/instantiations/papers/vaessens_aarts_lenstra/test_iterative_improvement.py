import plain
import pytest

from vales.instantiations import iterative_improvement


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_is_the_threshold_algorithm_with_threshold_zero(seed):
    expected = plain.threshold_run(seed, 100, lambda old, new, *_: new - old < 0)
    assert plain.iterations_of(iterative_improvement(), iterations=100, seed=seed) == expected
