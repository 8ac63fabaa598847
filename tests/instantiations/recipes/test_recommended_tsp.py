import numpy as np

from vales.instantiations import recommended_tsp
from vales.problems import tsp
from vales.template import resume, solve


def test_finds_the_optimum_of_a_large_grid():
    grid = tsp.from_coordinates([(10 * x, 10 * y) for x in range(30) for y in range(30)], "EUC_2D")
    assert solve(grid, recommended_tsp(), iterations=50_000, target=9000, seed=1).cost == 9000


def test_takes_a_population_only_where_the_time_lets_it_converge():
    sizes = [
        recommended_tsp().tailor(*run).levels[0].population_size
        for run in ((1000, 10), (5000, 10), (50_000, 1))
    ]
    assert sizes[0] > sizes[1] > sizes[2] == 1
    ran = solve(
        tsp.random_euclidean(8), recommended_tsp(), seconds=60, iterations=1, compiled=False
    ).algorithm
    assert ran.classify() == "multi-level population-based"


def test_renumbering_is_not_seen_from_outside(tmp_path):
    problem = tsp.from_coordinates(np.random.default_rng(0).random((40, 2)), fixed_edges=[(0, 1)])
    problem.labels, start = [f"city {number}" for number in range(40)], np.arange(40)
    unmoved = solve(problem, recommended_tsp(), initial=start, iterations=0, compiled=False)
    assert unmoved.solution.tolist() == start.tolist()
    result = solve(problem, recommended_tsp(), iterations=30, compiled=False, checkpoint=tmp_path / "run")
    assert result.cost == problem.cost(result.solution) < unmoved.cost / 2
    assert result.decoded == [f"city {number}" for number in result.solution]
    assert resume(problem, recommended_tsp(), tmp_path / "run").decoded == result.decoded
