"""Whatever the algebra builds is a sound algorithm: on every problem, in both engines, on any workers."""

import pickle

import pytest
import samples
from compositions import composition
from hypothesis import given, settings
from hypothesis import strategies as st

from vales.template import parse, solve, testing
from vales.template.parallel import ThreadPool

SEEDS, PROBLEMS = st.integers(0, 10**6), st.sampled_from(list(samples.SMALL))


@settings(max_examples=8)
@given(SEEDS, PROBLEMS)
def test_costs_are_true(seed, name):
    result = solve(samples.SMALL[name], composition(seed), evaluations=300, seed=seed, check=True)
    assert result.cost == result.trace["cost"][-1] == samples.SMALL[name].cost(result.solution)
    assert result.evaluations >= 300 or result.stop == "finished"


@settings(max_examples=15)
@given(SEEDS)
def test_it_is_a_value(seed):
    algorithm = composition(seed)
    assert algorithm == composition(seed) == pickle.loads(pickle.dumps(algorithm)) == parse(str(algorithm))
    assert hash(algorithm) == hash(composition(seed))


@pytest.mark.slow
@settings(max_examples=30)
@given(SEEDS, PROBLEMS)
def test_workers_change_nothing(seed, name):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ThreadPool, "least_seconds", 0.0)
        one, two = (
            solve(samples.SMALL[name], composition(seed), evaluations=900, seed=1, compiled=False, workers=n)
            for n in (1, 2)
        )
    assert samples.essence(one) == samples.essence(two)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "name"), list(enumerate(samples.SMALL))[::3])
def test_both_engines_agree(seed, name):
    testing.check_engines(samples.SMALL[name], composition(seed), evaluations=3000)
