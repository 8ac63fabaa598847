import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement
from vales.problems import qubo
from vales.template import solve


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_figure_1(seed):
    _, start = plain.begin(seed)
    expected = list(plain.first_improvements(start))
    assert plain.iterations_of(deterministic_iterative_improvement(), seed=seed) == [*expected, expected[-1]]


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_dont_look_bits_still_reach_a_local_minimum_where_all_interactions_are_known(seed):
    sparse = qubo.from_matrix(plain.WEIGHTS * (plain.WEIGHTS % 7 == 0))
    result = solve(
        sparse, deterministic_iterative_improvement(dont_look_bits=True), seed=seed, compiled=False
    )
    assert result.stop == "finished"
    assert min(map(sparse.cost, plain.neighbors(tuple(result.solution)))) >= result.cost
