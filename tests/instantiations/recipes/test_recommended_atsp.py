import pytest
import samples

from vales.instantiations import recommended, recommended_atsp
from vales.problems import tsp
from vales.template import solve
from vales.workbench import catalogue, kinds


def test_is_the_default_for_an_asymmetric_matrix():
    problem = tsp.from_matrix([[0, 1, 2], [2, 0, 1], [1, 2, 0]])
    assert catalogue.recipe(kinds.all_kinds()["tsp"], problem) == ("recommended-atsp", recommended_atsp)


@pytest.mark.slow
def test_finds_published_optima_among_many_equal_arcs():
    for name, optimum in {"p43": 5620, "rbg323": 1326}.items():
        problem = tsp.read(samples.data(f"atsp/{name}.atsp"))
        assert solve(problem, recommended(problem), iterations=5000, target=optimum, seed=0).cost == optimum
