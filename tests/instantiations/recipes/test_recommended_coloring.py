import networkx
import pytest
import samples

from vales.instantiations import recommended, recommended_coloring
from vales.problems import coloring, integers
from vales.problems.coloring.instance import conflicts
from vales.template import solve


def test_it_ends_when_no_conflict_is_left():
    problem = coloring.from_graph(networkx.petersen_graph(), colors=3)
    result = solve(problem, recommended(problem), iterations=9, seed=1, compiled=False)
    assert (result.cost, result.stop) == (0, "finished")


def test_a_users_own_cost_gets_it_only_if_the_values_are_labels():
    u, v = coloring.from_graph(networkx.petersen_graph()).edges.T
    alike = integers.problem(conflicts, 10, 0, 4, data=(u, v), delta="derive")
    adjacent = integers.problem(lambda x: (x[u] == x[v] + 1).sum(), 10, 0, 4, delta="derive")
    assert recommended(alike) == recommended_coloring() != recommended(adjacent)


@pytest.mark.slow
def test_reaches_the_fewest_known_colors():
    problem = coloring.read(samples.data("coloring/DSJC125.5.col"))
    result = solve(problem, recommended_coloring(), evaluations=10**9, target=17, seed=1)
    assert (result.feasible, len(set(result.solution))) == (True, 17)
