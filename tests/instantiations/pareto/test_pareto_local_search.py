import numpy as np
import pytest
import tradeoffs

from vales.instantiations import pareto_local_search
from vales.problems import tsp
from vales.template import solve, testing


@pytest.mark.parametrize("case", tradeoffs.CASES)
def test_ends_where_the_front_covers_all_its_neighbours(case):
    problem, algorithm = tradeoffs.PROBLEMS[case], pareto_local_search()
    result = solve(problem, algorithm, seed=1, compiled=False)
    front, searched = np.array(tradeoffs.found(problem, result)), problem.renumbered()
    assert result.stop == "finished"
    for values in result.front.solutions[::4]:
        sandbox = testing.Sandbox(searched.problem, algorithm.levels[0].neighborhood, searched.inward(values))
        for neighbor in (sandbox.neighbor(move) for move, _ in sandbox.moves()):
            if not searched.problem.constraints_broken_by(neighbor):
                assert (front <= searched.problem.minimized_costs(neighbor) + 1e-8).all(axis=1).any()


def test_no_tour_of_the_front_has_a_forbidden_edge_or_lacks_a_fixed_one():
    first, second = (table + table.T for table in tradeoffs.TABLES.astype(float))
    second[0, 1] = second[1, 0] = np.inf
    problem = tsp.from_matrices(tsp.from_matrix(first, fixed_edges=[(2, 3)]), second)
    result = solve(problem, pareto_local_search(), seed=1, compiled=False)
    assert np.isfinite(tradeoffs.found(problem, result)).all()
    assert not any(len(problem.fixed_edges_missing(tour)) for tour in result.front.solutions)
