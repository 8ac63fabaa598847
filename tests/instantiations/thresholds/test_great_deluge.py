import plain
import pytest

from vales.instantiations import great_deluge


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_stays_under_a_falling_level(seed):
    water = plain.cost(plain.begin(seed)[1])

    def accepts(old, new, *_):
        nonlocal water
        if old < new < water:
            water -= (water - new) / 16
            return True
        return new <= old

    assert plain.iterations_of(great_deluge(rain=1 / 16), iterations=300, seed=seed) == plain.threshold_run(
        seed, 300, accepts
    )
