import plain
import pytest

from vales.instantiations import late_acceptance


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_compares_with_the_cost_of_some_iterations_ago(seed):
    costs = []

    def accepts(old, new, step, _):
        costs.append(old)
        return new <= old or new <= costs[max(step - 19, 0)]

    assert plain.iterations_of(late_acceptance(length=20), iterations=300, seed=seed) == plain.threshold_run(
        seed, 300, accepts
    )
