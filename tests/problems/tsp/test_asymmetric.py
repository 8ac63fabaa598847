import itertools

import numpy as np
import pytest
import samples

from vales.instantiations import iterated_local_search, recommended
from vales.problems import tsp
from vales.template import solve


@pytest.mark.parametrize("size", [2, 3, 6])
def test_finds_the_brute_force_optimum_in_its_direction(size):
    table = samples.matrix(size, size, low=0)
    problem = tsp.from_matrix(table)
    optimum = min(table[tour, np.roll(tour, -1)].sum() for tour in itertools.permutations(range(size)))
    start = np.arange(size)
    result = solve(
        problem, iterated_local_search(), iterations=60, target=optimum, initial=start, seed=0, compiled=False
    )
    assert (
        problem.bound()
        <= result.cost
        == optimum
        == table[result.solution, np.roll(result.solution, -1)].sum()
    )


def test_a_row_of_a_table_holds_the_distances_from_its_city(tmp_path):
    (tmp_path / "roads.csv").write_text(",a,b,c\na,0,1,2\nb,1,0,3\nc,2,4,0\n")
    problem = tsp.read(tmp_path / "roads.csv")
    assert (problem.cost([0, 1, 2]), problem.cost([0, 2, 1])) == (6, 7)


@pytest.mark.slow
def test_finds_a_published_optimum():
    problem = tsp.read(samples.data("atsp/ft53.atsp"))
    assert solve(problem, recommended(problem), seconds=20, target=6905, seed=0).cost == 6905
