import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, variable_neighborhood_descent
from vales.problems import tsp
from vales.template import solve


@pytest.mark.parametrize("seed", range(10))
def test_tries_pairs_only_at_a_minimum_of_single_flips(seed):
    expected, site, failures = [plain.descend(plain.begin(seed)[1])], 0, 0
    while failures < plain.SIZE:
        x = expected[-1]
        pairs = (plain.flip(x, site, other) for other in range(plain.SIZE) if other != site)
        if better := [y for y in pairs if plain.cost(y) < plain.cost(x)]:
            expected, failures = [*expected, plain.descend(better[0])], -1
        site, failures = (site + 1) % plain.SIZE, failures + 1
    assert plain.iterations_of(variable_neighborhood_descent(), seed=seed) == [*expected, expected[-1]]


def test_ends_at_a_minimum_of_every_neighbourhood():
    problem, neighborhoods = (
        tsp.random_euclidean(40),
        (tsp.TwoOpt(), tsp.OrOpt(), tsp.ThreeOpt(), tsp.LinKernighan()),
    )
    result = solve(problem, variable_neighborhood_descent(neighborhoods), initial=range(40), compiled=False)
    assert len(result.levels) == 4
    for neighborhood in neighborhoods:
        descent = deterministic_iterative_improvement(neighborhood)
        assert solve(problem, descent, initial=result.solution, compiled=False).levels[0].accepted == 0
