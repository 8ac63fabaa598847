import itertools

import numpy as np
import pytest
import samples

from vales.instantiations import iterated_local_search, ruin_and_recreate
from vales.problems import tsp
from vales.template import Default, InputError, solve, testing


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


@pytest.mark.parametrize("most_assigned", [0, 99])
def test_reduced_costs_keep_the_cost_of_each_tour(monkeypatch, most_assigned):
    monkeypatch.setattr(tsp.assignment, "_MOST_ASSIGNED", most_assigned)
    problem, rng = tsp.from_matrix(samples.matrix(12, 12, low=0)), np.random.default_rng(0)
    numbering, tour, exits = problem.renumbered(), rng.permutation(12), np.arange(1, 24, 2)
    doubled = numbering.inward(tour)
    assert numbering.problem.cost(doubled[::-1]) == problem.cost(tour)
    assert numbering.outward(doubled[::-1]).tolist() == tour.tolist()
    arcs = numbering.problem.distance(exits[:, None], exits - 1)
    assert arcs[~np.eye(12, dtype=bool)].min() == 0
    assert (arcs.trace() == problem.bound()) == bool(most_assigned)


@pytest.mark.parametrize("role", ["move", "second move", "descent", "kick", "crossover"])
def test_each_default_is_right_and_leads_somewhere(role):
    problem = tsp.from_matrix(samples.matrix(5, 5, low=0))
    testing.check_neighborhood(problem, Default(role), steps=1)
    sandbox = testing.Sandbox(problem, Default(role))
    first = sandbox.solution.cost
    assert any(sandbox.step() or sandbox.solution.cost != first for _ in range(2000))
    assert sandbox.solution.cost < np.inf


@pytest.mark.parametrize("neighborhood", [tsp.TwoOpt(), tsp.Reinsert(), tsp.Insertion()], ids=str)
def test_a_neighborhood_that_would_have_no_move_is_refused(neighborhood):
    problem = tsp.from_matrix(samples.matrix(5, 5))
    with pytest.raises(InputError, match=f"{type(neighborhood).__name__} needs symmetric distances"):
        solve(problem, ruin_and_recreate(neighborhood), iterations=1, compiled=False)
