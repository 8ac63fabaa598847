import cuts
import plain
import pytest

from vales.instantiations import penalized_bisection_annealing
from vales.problems import bisection
from vales.template import Random, solve


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_anneals_on_the_cut_plus_the_squared_imbalance(seed):
    problem, random, visited = cuts.grid(3, 4), Random(seed), []
    x = start = cuts.start(problem, seed)

    def cost(sides):
        return cuts.cut(problem, sides) + 0.1 * (12 - 2 * sum(sides)) ** 2

    for _ in range(300):
        neighbor = cuts.moved(x, random.below(12))
        x = neighbor if cost(neighbor) - cost(x) <= 0.9 * random.exponential() + 1e-9 else x
        visited.append(x)
    assert not all(map(problem.is_balanced, visited))
    assert (
        plain.iterations_of(
            penalized_bisection_annealing(penalty=0.1, temperature=0.9),
            problem,
            initial=start,
            iterations=300,
            seed=seed,
        )
        == visited
    )


def test_the_answer_is_balanced_when_the_search_ends_out_of_balance():
    cliques = [(a, b) for part in (range(12), range(12, 20)) for a in part for b in part if a < b]
    problem = bisection.from_edges(cliques)
    result = solve(
        problem,
        penalized_bisection_annealing(penalty=0.001, temperature=0),
        iterations=500,
        seed=1,
        compiled=False,
    )
    assert (result.solution.sum(), result.cost) == (10, 2 * 10)
