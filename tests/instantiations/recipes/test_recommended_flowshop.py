import pytest
import samples

from vales.instantiations import recommended_flowshop
from vales.problems import flowshop
from vales.template import solve


@pytest.mark.slow
@pytest.mark.parametrize(("name", "optimum"), [("ta001", 1278), ("ta011", 1582), ("ta031", 2724)])
def test_finds_published_optima(name, optimum):
    problem = flowshop.read(samples.data(f"flowshop/{name}.fsp"))
    assert solve(problem, recommended_flowshop(), iterations=100_000, target=optimum, seed=1).cost == optimum
