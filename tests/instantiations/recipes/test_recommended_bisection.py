import pytest
import samples

from vales.instantiations import recommended_bisection
from vales.problems import bisection
from vales.template import solve


@pytest.mark.parametrize(("name", "best"), [("4elt", 139), ("crack", 184), ("cti", 334)])
def test_reaches_the_best_known_cut(name, best):
    problem = bisection.read(samples.data(f"graphs/{name}.graph"))
    result = solve(problem, recommended_bisection(), target=best, iterations=300, seed=1)
    assert result.cost == best
    assert abs(2 * result.solution.sum() - problem.size) <= 1
