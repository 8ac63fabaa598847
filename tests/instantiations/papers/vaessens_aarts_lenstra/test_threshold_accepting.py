import plain
import pytest

from vales.instantiations import threshold_accepting
from vales.problems import qubo
from vales.template import hooks, solve


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_a_falling_threshold(seed):
    expected = plain.threshold_run(seed, 200, lambda old, new, step, _: new - old < 2000.1 * (1 - step / 200))
    assert (
        plain.iterations_of(threshold_accepting(threshold=hooks.Linear(2000.1, 0)), iterations=200, seed=seed)
        == expected
    )


@pytest.mark.parametrize(("threshold", "accepted"), [(0, 0), (1, 0), (1.5, 1)])
def test_the_threshold_is_strict(threshold, accepted):
    result = solve(
        qubo.from_matrix([[1]]),
        threshold_accepting(threshold=threshold),
        iterations=1,
        initial=[0],
        compiled=False,
    )
    assert result.levels[0].accepted == accepted
