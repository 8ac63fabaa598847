import pytest
import samples

from vales.instantiations import recommended
from vales.problems import vrp
from vales.template import solve


@pytest.mark.slow
def test_finds_a_published_optimum():
    problem = vrp.read(samples.data("cvrp/A-n32-k5.vrp"))
    result = solve(problem, recommended(problem), iterations=100_000, seed=0)
    assert (result.cost, result.feasible) == (784, True)
