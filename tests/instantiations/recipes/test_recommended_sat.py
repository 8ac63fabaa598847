import math

import pytest
import samples

from vales import instantiations as named
from vales.problems import sat
from vales.template import solve

CLAUSES = [[1, 2, 3], [-1, 2, -3], [1, -2, 3], [-1, -2, -3]]


def test_it_ends_when_all_clauses_hold():
    problem = sat.from_clauses(CLAUSES)
    result = solve(problem, named.recommended(problem), evaluations=10**6, seed=1, compiled=False)
    assert (result.cost, result.stop) == (0, "finished")


def test_weights_and_hard_clauses_get_other_recipes():
    chosen = [named.recommended(sat.from_clauses(CLAUSES, [1, 1, 1, last])) for last in (1, 5, math.inf)]
    assert chosen == [named.recommended_sat(), named.guided_local_search(), named.recommended_constrained()]


def test_longer_clauses_get_a_cooler_walk():
    chosen = named.recommended(sat.from_clauses([[*clause, 4, -5] for clause in CLAUSES]))
    assert chosen == named.recommended_sat(clause_length=5)
    assert chosen.members[0].levels[0].reduce_neighbors.temperature == 0.68


@pytest.mark.slow
def test_satisfies_a_hard_random_formula():
    problem = sat.read(samples.data("sat/f600.cnf"))
    assert solve(problem, named.recommended_sat(), evaluations=10**8, seed=1).cost == 0
