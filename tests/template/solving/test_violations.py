import pytest
from demanding import AtLeast

from vales import instantiations as named
from vales.template import resume, solve


@pytest.mark.parametrize(("wanted", "violations"), [(4, {}), (6, {"enough": 2})])
def test_a_result_names_what_its_solution_breaks_also_from_a_checkpoint(wanted, violations, tmp_path):
    problem, algorithm, path = AtLeast(wanted), named.iterative_improvement(), tmp_path / "run"
    first = solve(problem, algorithm, iterations=200, seed=0, compiled=False, checkpoint=path)
    for result in (first, resume(problem, algorithm, path)):
        assert (result.feasible, result.violations) == (not violations, violations)
        assert ("enough by 2" in result._repr_html_()) == bool(violations)
