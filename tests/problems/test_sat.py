import itertools
import math

import pytest

from vales.instantiations import tabu_search
from vales.problems import sat
from vales.template import InputError, solve

CLAUSES = [[1, 1, -2], [2, -2], [], [-1, 3], [-3], [2, 3]]
WEIGHTS = [3, 4, 5, 0.5, 7, math.inf]


def test_the_cost_is_the_weight_of_the_false_clauses_even_of_odd_ones():
    problem = sat.from_clauses(CLAUSES, WEIGHTS)
    for x in itertools.product(range(2), repeat=3):
        is_false = [not any(x[abs(item) - 1] == (item > 0) for item in clause) for clause in CLAUSES]
        assert problem.cost(x) == sum(itertools.compress(WEIGHTS[:-1], is_false))
        assert problem.constraints_broken_by(x) == ({"hard clauses": 1} if is_false[-1] else {})


@pytest.mark.parametrize(("clauses", "feasible"), [([[1], [-1]], False), ([[1], [-2]], True), ([], True)])
def test_a_formula_may_have_only_hard_clauses(clauses, feasible):
    result = solve(sat.from_clauses(clauses, math.inf), tabu_search(), iterations=9, seed=1, compiled=False)
    assert (result.cost, result.feasible) == (0, feasible)


@pytest.mark.parametrize("content", ["1\n0\n1\n", "s SATISFIABLE\nv 1 -2 3 0\n"])
def test_a_solution_file(content, tmp_path):
    (tmp_path / "x").write_text(content)
    assert sat.read_solution(tmp_path / "x").tolist() == [1, 0, 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(([[1, 0]],), "number from 1"), (([1, 2],), "lists of literals"), (([[1]], -1), "at least 0")],
)
def test_a_mistake_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        sat.from_clauses(*arguments)
