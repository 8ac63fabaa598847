from vales.instantiations import recommended_tsp
from vales.problems import tsp
from vales.template import solve


def test_finds_the_optimum_of_a_large_grid():
    grid = tsp.from_coordinates([(10 * x, 10 * y) for x in range(30) for y in range(30)], "EUC_2D")
    assert solve(grid, recommended_tsp(), iterations=50_000, target=9000, seed=1).cost == 9000
