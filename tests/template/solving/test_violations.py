import numpy as np
import pytest

from vales import instantiations as named
from vales.problems import bits
from vales.template import Problem, resume, solve, struct


@struct
class Ones(bits.BitString):
    def evaluate(self):
        return -float(self.values.sum())


class AtLeast(Problem):
    """Four bits, of which `wanted` must be set."""

    def __init__(self, wanted):
        self.wanted = wanted

    def new_solution(self):
        return Ones(np.zeros(4, np.int64))

    def defaults(self):
        return bits.defaults()

    def violations(self, values):
        return {"enough": missing} if (missing := self.wanted - int(np.sum(values))) > 0 else {}


@pytest.mark.parametrize(("wanted", "violations"), [(4, {}), (6, {"enough": 2})])
def test_a_result_names_what_its_solution_breaks_also_from_a_checkpoint(wanted, violations, tmp_path):
    problem, algorithm, path = AtLeast(wanted), named.iterative_improvement(), tmp_path / "run"
    first = solve(problem, algorithm, iterations=200, seed=0, compiled=False, checkpoint=path)
    for result in (first, resume(problem, algorithm, path)):
        assert (result.feasible, result.violations) == (not violations, violations)
        assert ("enough by 2" in result._repr_html_()) == bool(violations)
