import pytest

from vales.instantiations import recommended, recommended_floats
from vales.problems import floats, integers, mixed
from vales.template import solve


def test_is_the_recipe_and_finds_the_bottom_of_the_valley():
    problem = floats.rosenbrock(2)
    assert recommended(problem) == recommended_floats()
    result = solve(problem, recommended(problem), evaluations=1500, seed=1, compiled=False)
    assert result.solution == pytest.approx([1, 1], abs=1e-4)


def test_a_long_vector_with_deltas_is_annealed():
    problem = floats.problem(lambda x: (x**2).sum(), 101, -1, 1, delta="derive")
    assert recommended(problem).classify() == "single-level point-based"


def test_meets_a_constraint_at_its_best_point():
    problem = floats.problem(lambda x: x.sum(), 2, -2, 2, constraints=[lambda x: x @ x <= 2])
    result = solve(problem, recommended(problem), evaluations=1500, seed=1, compiled=False)
    assert result.feasible
    assert result.cost == pytest.approx(-2, abs=1e-2)


def test_floats_among_mixed_variables_get_a_recipe_that_runs():
    variables = {"x": floats.space(1, 0, 3), "n": integers.space(1, 0, 3)}
    problem = mixed.problem(
        lambda x, n: (x + n).sum(), variables, constraints=[lambda x, n: x + 2 * n >= 2.5]
    )
    result = solve(problem, recommended(problem), evaluations=1500, seed=1, compiled=False)
    assert result.solution == pytest.approx([0.5, 1], abs=0.05)
