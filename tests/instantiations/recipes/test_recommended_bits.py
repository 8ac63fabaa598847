import pytest

from vales.instantiations import recommended_bits
from vales.problems import landscapes
from vales.template import solve


@pytest.mark.slow
def test_solves_a_larger_hiff_than_the_papers():
    assert (
        solve(landscapes.hiff(1024), recommended_bits(), target=11 * 1024, iterations=5000, seed=1).stop
        == "target"
    )
