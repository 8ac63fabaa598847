import itertools

import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vales.instantiations import recommended_maxcut
from vales.problems import maxcut
from vales.problems.quadratic import elimination
from vales.template import solve


def cuts(problem):
    sides = np.array(list(itertools.product((0, 1), repeat=problem.size)))
    return sides, (sides[:, problem.pairs[:, 0]] != sides[:, problem.pairs[:, 1]]) @ problem.weights


@settings(max_examples=40)
@given(size=st.integers(2, 10), edges=st.integers(0, 25), seed=st.integers(0, 999), whole=st.booleans())
def test_the_core_keeps_the_best_cut_and_each_of_its_own(size, edges, seed, whole):
    rng = np.random.default_rng(seed)
    weights = rng.integers(-2, 3, edges).astype(float) if whole else rng.normal(size=edges)
    graph = maxcut.MaxCut("with loops and repeats", size, rng.integers(size, size=(edges, 2)), weights, True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(elimination, "_LEAST_COUNT", 1)
        numbering = graph.renumbered()
    sides, costs = cuts(core := numbering.problem)
    assert core.cost_scale.stated(costs.max()) == pytest.approx(cuts(graph)[1].max())
    for index in rng.integers(len(sides), size=4):
        assert graph.cost(full := numbering.outward(sides[index])) == pytest.approx(
            core.cost_scale.stated(costs[index])
        )
        assert numbering.inward(full).tolist() == sides[index].tolist()


def test_a_run_on_the_core_has_the_target_and_the_costs_of_the_graph():
    ladder = maxcut.from_graph(networkx.ladder_graph(60))
    assert ladder.renumbered().problem.size < 90
    result = solve(ladder, recommended_maxcut(), target=178, evaluations=50_000, seed=1, compiled=False)
    assert (result.stop, result.cost, ladder.cost(result.solution)) == ("target", 178, 178)
    assert result.trace["cost"][0] > 89
