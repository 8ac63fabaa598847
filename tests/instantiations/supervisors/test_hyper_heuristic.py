import plain
import pytest

from vales.instantiations import (
    deterministic_iterative_improvement,
    hyper_heuristic,
    simulated_annealing,
    tabu_search,
)
from vales.problems import bits
from vales.template import Adaptive, hooks, solve


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_without_learning_it_draws_runs_and_judges(seed):
    (random, x), expected = plain.begin(seed), []
    for _ in range(30):
        is_first = random.uniform() < 0.5
        y = plain.random_neighbor(x, random)
        expected.append(x := min(x, y if is_first else plain.descend(y), key=plain.cost))
    heuristics = Adaptive(bits.Flip(), bits.Flip() >> deterministic_iterative_improvement(), segment=1000)
    search = hyper_heuristic(heuristics, acceptance=hooks.Improving())
    assert plain.iterations_of(search, iterations=30, seed=seed) == expected


def test_an_algorithm_that_never_ends_gets_a_hundredth_of_the_run():
    search = hyper_heuristic(Adaptive(simulated_annealing(), tabu_search()))
    assert 85 <= solve(plain.PROBLEM, search, evaluations=12_000, seed=1, compiled=False).iterations <= 100
