import coded
import plain
import pytest

from vales.instantiations import kernighan_lin_search
from vales.template import solve


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_figure_2_flip_for_flip(seed):
    visited, last = coded.figure_2(start := coded.start(seed), range(18))
    assert plain.iterations_of(kernighan_lin_search(), coded.problem(), initial=start) == visited
    result = solve(coded.problem(), kernighan_lin_search(), initial=start, compiled=False)
    assert result.decoded.tolist() == coded.point(last)


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_and_on_a_qubo(seed):
    visited, _ = coded.figure_2(plain.begin(seed)[1], range(plain.SIZE), cost=plain.cost)
    assert plain.iterations_of(kernighan_lin_search(), seed=seed) == visited
