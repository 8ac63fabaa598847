import numpy as np
import pytest
import tradeoffs

from vales.instantiations import pareto_local_search, recommended
from vales.problems import bits, tsp
from vales.template import InputError, hooks, solve, testing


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


def four_of_twelve(algorithm, start):
    """Only pairs of flips keep it feasible. The last four bits are worth nothing."""
    gains = np.array([[*range(1, 9), *[0] * 4], [*range(8, 0, -1), *[0] * 4]])
    options = {"maximize": True, "constraints": [lambda x: x.sum() == 4], "delta": "derive"}
    problem = bits.problem(lambda x: gains @ x, 12, objectives=2, **options)
    return solve(problem, algorithm, initial=start, seed=1, compiled=False).front.costs.tolist()


def test_a_later_stage_explores_the_front_again_with_its_own_moves():
    flips, start = pareto_local_search(bits.Flip()), [1] * 4 + [0] * 8
    assert (
        len(four_of_twelve(flips, start)) < 17 == len(four_of_twelve(flips >> pareto_local_search(), start))
    )


def test_contested_pairs_spread_what_a_random_bit_has_found():
    search = pareto_local_search(
        bits.FlipContested(contested=3, others=2), ends=0.1, until=hooks.UntilCount(80)
    )
    assert four_of_twelve(search, [0] * 8 + [1] * 4) == [[26 - step, 10 + step] for step in range(17)]


@pytest.mark.slow
def test_contested_pairs_compile():
    search = pareto_local_search(bits.FlipContested(contested=3, others=2), ends=0.1)
    testing.check_engines(tradeoffs.PROBLEMS["own, kept"], search)


def test_the_recipe_contests_pairs_only_in_long_strings():
    short, long = (bits.problem(lambda x: (x.sum(), x[0]), size, objectives=2) for size in (128, 129))
    assert ["FlipContested" in str(recommended(item)) for item in (short, long)] == [False, True]
    assert solve(long, recommended(long), evaluations=600, seed=1, compiled=False).front
    with pytest.raises(InputError, match="needs a population_size of 1"):
        solve(long, pareto_local_search(bits.FlipContested(), population_size=2), compiled=False)


def test_no_tour_of_the_front_has_a_forbidden_edge_or_lacks_a_fixed_one():
    first, second = (table + table.T for table in tradeoffs.TABLES.astype(float))
    second[0, 1] = second[1, 0] = np.inf
    problem = tsp.from_matrices(tsp.from_matrix(first, fixed_edges=[(2, 3)]), second)
    result = solve(problem, pareto_local_search(), seed=1, compiled=False)
    assert np.isfinite(tradeoffs.found(problem, result)).all()
    assert not any(len(problem.fixed_edges_missing(tour)) for tour in result.front.solutions)
