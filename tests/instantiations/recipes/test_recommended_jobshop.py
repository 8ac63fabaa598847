import pytest
import samples

from vales.instantiations import recommended_jobshop
from vales.problems import jobshop
from vales.template import solve


@pytest.mark.slow
@pytest.mark.parametrize(("name", "optimum"), [("ft06", 55), ("ft10", 930), ("ft20", 1165), ("ta71", 5464)])
def test_finds_published_optima(name, optimum):
    problem = jobshop.read(samples.data(f"jobshop/{name}.txt"))
    assert solve(problem, recommended_jobshop(), iterations=500, target=optimum, seed=1).cost == optimum
