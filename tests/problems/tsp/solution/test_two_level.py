import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.problems.tsp.solution import two_level
from vales.problems.tsp.solution.two_level import BACKWARD, FORWARD, TwoLevelList


@pytest.mark.parametrize("drift", [0, 2**30 + 5])
@given(size=st.integers(3, 120), seed=st.integers(0, 2**32))
def test_behaves_as_an_array(drift, size, seed):
    rng = np.random.default_rng(seed)
    array, cities = rng.permutation(size), TwoLevelList.allocate(size)
    cities.load(array)
    cities.cities[:, two_level._INDEX] += drift
    cities.offsets -= drift
    for _ in range(60):
        first, last = np.sort(rng.choice(size, 2, replace=False))
        if last - first < size - 1:
            cities.reverse(int(array[first]), int(array[last]))
            array[first : last + 1] = array[first : last + 1][::-1].copy()
        assert [cities.position(city) for city in array] == list(range(size))
        assert [cities.step(city, FORWARD) for city in array] == np.roll(array, -1).tolist()
        assert [cities.step(city, BACKWARD) for city in array] == np.roll(array, 1).tolist()


def test_a_long_reversal_touches_few_cities():
    size, rng = 100_000, np.random.default_rng(0)
    cities = TwoLevelList.allocate(size)
    cities.load(np.arange(size))
    for _ in range(100):
        before = cities.cities.copy()
        cities.reverse(*sorted(rng.choice(size, 2, replace=False).tolist(), key=cities.position))
        assert (cities.cities != before).any(axis=1).sum() < 3 * np.sqrt(size)
