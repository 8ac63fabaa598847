import hard
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.problems import bits, landscapes
from vales.template import InputError, testing


@pytest.mark.parametrize("name", hard.SMALL)
@given(seed=st.integers(0, 999), ones=st.sampled_from([0.03, 0.5, 0.97]))
def test_fitness_follows_the_definition(name, seed, ones):
    problem, fitness = hard.SMALL[name]
    x = (np.random.default_rng(seed).random(problem.size) < ones).astype(int).tolist()
    assert problem.cost(x) == pytest.approx(fitness(x))


@pytest.mark.parametrize("name", hard.SMALL)
def test_deltas_agree_with_recomputation(name):
    testing.check_neighborhood(hard.SMALL[name][0], bits.Flip())


def test_the_maxima_are_the_papers():
    assert [getattr(landscapes, name)().optimum for name in hard.SMALL] == [256, 80, 2304, 1215, 1215]
    assert landscapes.h_trap_2().cost([0] * 243) == pytest.approx(243 * (4 * 1.02 + 0.9))
    assert landscapes.h_trap_2(3**8).cost([0] * 3**8) < landscapes.h_trap_2(3**8).optimum


@pytest.mark.parametrize(
    ("name", "size", "nearest"),
    [
        ("hiff", 100, "64 or 128"),
        ("deceptive", 100, "99 or 102"),
        ("h_trap_2", 1, "3"),
        ("ising", 10**9, "10000000"),
    ],
)
def test_an_illegal_size_is_refused_with_the_nearest_legal_ones(name, size, nearest):
    with pytest.raises(InputError, match=f"take {nearest}\\."):
        getattr(landscapes, name)(size)
