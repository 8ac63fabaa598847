import numpy as np
import pytest
from samples import essence

from vales.instantiations import recommended_tsp
from vales.problems import tsp
from vales.template import resume, solve


@pytest.mark.parametrize("limit", [{"iterations": 50_000}, {}], ids=["kicks", "only a target"])
@pytest.mark.slow
def test_finds_the_optimum_of_a_large_grid(limit):
    grid = tsp.from_coordinates([(10 * x, 10 * y) for x in range(30) for y in range(30)], "EUC_2D")
    assert solve(grid, recommended_tsp(), target=9000, seed=1, **limit).cost == 9000


def test_takes_a_population_unless_time_is_very_short_or_kicks_are_counted():
    sizes = [
        recommended_tsp().tailor(*run).levels[0].population_size
        for run in ((1000, 10), (50_000, 10), (50_000, 1), (1_000_000, 3600))
    ]
    assert sizes[0] > sizes[1] > sizes[2] == sizes[3] == 1
    problem = tsp.random_euclidean(8)
    for limit, kind in [
        ({"target": 99}, "population"),
        ({"evaluations": 1}, "population"),
        ({"iterations": 1}, "point"),
    ]:
        ran = solve(problem, recommended_tsp(), compiled=False, **limit).algorithm
        assert ran.classify() == f"multi-level {kind}-based"


def test_under_a_limit_on_work_workers_do_not_change_the_run():
    problem, options = tsp.random_clustered(16), {"evaluations": 1500, "seed": 1, "compiled": False}
    alone = solve(problem, recommended_tsp(), **options)
    assert essence(solve(problem, recommended_tsp(), workers=2, **options)) == essence(alone)


def test_renumbering_is_not_seen_from_outside(tmp_path):
    problem = tsp.from_coordinates(np.random.default_rng(0).random((40, 2)), fixed_edges=[(0, 1)])
    problem.labels, start = [f"city {number}" for number in range(40)], np.arange(40)
    unmoved = solve(problem, recommended_tsp(), initial=start, iterations=0, compiled=False)
    assert unmoved.solution.tolist() == start.tolist()
    result = solve(problem, recommended_tsp(), iterations=30, compiled=False, checkpoint=tmp_path / "run")
    assert result.cost == problem.cost(result.solution) < unmoved.cost / 2
    assert result.decoded == [f"city {number}" for number in result.solution]
    assert resume(problem, recommended_tsp(), tmp_path / "run").decoded == result.decoded
