import pytest
from fleets import Case

from vales.instantiations import slack_induction_by_string_removals
from vales.template import solve, testing


@pytest.mark.parametrize(("seed", "open_routes"), [(1, False), (2, True), (3, False)])
def test_finds_the_brute_force_optimum_under_all_terms(seed, open_routes):
    case, algorithm = Case(5, seed, open_routes=open_routes), slack_induction_by_string_removals()
    optimum = case.optimum()
    result = solve(case.problem, algorithm, iterations=500, target=optimum + 1e-6, seed=0, compiled=False)
    assert result.feasible
    assert result.cost == pytest.approx(optimum)


@pytest.mark.slow
def test_both_engines_agree_under_all_terms():
    testing.check_engines(Case(12).problem, slack_induction_by_string_removals(), evaluations=200)
