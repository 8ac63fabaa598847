import pytest

from vales.instantiations import recommended_reals
from vales.problems import functions
from vales.template import solve


@pytest.mark.slow
def test_finds_the_bottom_of_rosenbrocks_saddle():
    result = solve(functions.f2(), recommended_reals(), iterations=300, seed=1)
    assert result.decoded == pytest.approx([1, 1], abs=0.02)
