import itertools
import tracemalloc

import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st
from samples import edges, matrix
from scipy.spatial import distance

from vales.instantiations import recommended_tsp, simulated_annealing
from vales.problems import tsp
from vales.problems.tsp.hilbert import hilbert_order
from vales.template import Algorithm, InputError, Level, solve, testing


def brute_force(problem):
    return min(problem.cost((0, *rest)) for rest in itertools.permutations(range(1, problem.size)))


@pytest.mark.parametrize("size", range(1, 9))
def test_solves_one_to_eight_cities(size):
    problem = tsp.random_euclidean(size, seed=size)
    assert solve(problem, recommended_tsp(), iterations=50, seed=1).cost == pytest.approx(
        brute_force(problem)
    )


@pytest.mark.parametrize(
    ("points", "length"),
    [
        (np.ones((500, 2)), 0),
        (np.repeat([[0, 0], [0, 1], [1, 1], [1, 0]], 40, axis=0), 4),
        ([(0, y * 0.1) for y in np.random.default_rng(0).permutation(300)], 59.8),
        ([(1e9 + x, 1e9 + y) for x in range(4) for y in range(4)], 16),
        ([(1e-9 * x, 1e-9 * y) for x in range(4) for y in range(4)], 16e-9),
    ],
)
def test_degenerate_points(points, length):
    result = solve(tsp.from_coordinates(points), recommended_tsp(), iterations=300, seed=1)
    assert result.cost == pytest.approx(length, rel=1e-9, abs=0)


def test_zero_is_a_distance_and_fractions_stay():
    weights = np.full((6, 6), 0.5)
    for city in range(6):
        weights[city, city - 1] = weights[city - 1, city] = 0 if city else 0.25
    assert solve(tsp.from_matrix(weights), recommended_tsp(), iterations=20, compiled=False).cost == 0.25
    assert type(tsp.from_matrix(weights * 4).cost(range(6))) is int


@pytest.mark.parametrize(
    ("metric", "theirs"), [("euclidean",) * 2, ("manhattan", "cityblock"), ("maximum", "chebyshev")]
)
@pytest.mark.parametrize("dimensions", [1, 2, 5])
def test_norms_agree_with_scipy(metric, theirs, dimensions):
    points, cities = np.random.default_rng(0).random((9, dimensions)), np.arange(9)
    found = tsp.from_coordinates(points, metric).distance(cities[:, None], cities)
    assert found == pytest.approx(distance.cdist(points, points, theirs))


@pytest.mark.parametrize("metric", ["manhattan", "GEOM", "ATT"])
@pytest.mark.slow
def test_other_metrics_compile_to_the_same_costs(metric):
    problem = tsp.from_coordinates(np.random.default_rng(0).random((1600, 2)) * 80, metric)
    result = solve(problem, simulated_annealing(temperature=0), iterations=20_000, seed=1)
    assert result.cost == pytest.approx(result.trace["cost"][-1], rel=1e-12)


def candidates(problem, rule):
    return testing.Sandbox(problem, tsp.TwoOpt(rule)).neighborhood.near


@given(size=st.integers(1, 60), count=st.integers(1, 12), kind=st.sampled_from(["points", "equal", "matrix"]))
def test_nearest_candidates_agree_with_sorting(size, count, kind):
    points, cities = (
        np.random.default_rng(size).integers(0, 3 if kind == "equal" else 999, (size, 2)),
        np.arange(size),
    )
    problem = (
        tsp.from_matrix(matrix(size) + matrix(size).T) if kind == "matrix" else tsp.from_coordinates(points)
    )
    near, table = candidates(problem, tsp.Nearest(count)), problem.distance(cities[:, None], cities)
    for city in cities:
        assert near.distances[city].tolist() == sorted(np.delete(table[city], city))[:count]
        assert len(set(near.cities[city]) - {city}) == min(count, size - 1)


def test_quadrant_candidates_hold_the_nearest_of_each_quadrant():
    problem = tsp.random_clustered(300)
    near, points = candidates(problem, tsp.Quadrant(each=2, count=10)), problem.display
    for city, row in enumerate(near.cities):
        order = np.argsort(problem.distance(city, np.arange(300)))[1:]
        quadrants = (points[order] > points[city]) @ [1, 2]
        expected = {other for quadrant in range(4) for other in order[quadrants == quadrant][:2]}
        assert expected | set(order[:2]) <= set(row)
        assert len(set(row)) == 10


def start(problem, construction):
    algorithm = Algorithm(Level(tsp.TwoOpt()), initialize=construction)
    return solve(problem, algorithm, iterations=0, seed=1, compiled=False).solution


@pytest.mark.parametrize("problem", [tsp.random_clustered(400), tsp.from_matrix(matrix(50) + matrix(50).T)])
def test_the_nearest_neighbour_start_always_takes_the_nearest(problem):
    tour = start(problem, tsp.NearestNeighbor())
    for position in range(problem.size - 1):
        assert problem.distance(tour[position], tour[position + 1 :]).argmin() == 0


@pytest.mark.parametrize("seed", range(5))
def test_the_greedy_start_matches_the_textbook_rule_where_all_cities_are_near(seed):
    problem, chosen = tsp.random_euclidean(7, seed), []
    paths = {city: {city} for city in range(7)}
    for a, b in sorted(itertools.combinations(range(7), 2), key=lambda pair: problem.distance(*pair)):
        if paths[a] is not paths[b] and all(sum(city in edge for edge in chosen) < 2 for city in (a, b)):
            chosen.append(frozenset((a, b)))
            paths |= dict.fromkeys(joined := paths[a] | paths[b], joined)
    assert set(chosen) < edges(start(problem, tsp.Greedy()))


@pytest.mark.parametrize("construction", [tsp.Greedy(), tsp.NearestNeighbor()])
@pytest.mark.parametrize("count", [5, 29, 30])
def test_starts_honour_fixed_edges(construction, count):
    order = np.random.default_rng(0).permutation(30)
    fixed = [(order[i - 1], order[i]) for i in range(count)]
    problem = tsp.from_coordinates(tsp.random_euclidean(30).display, fixed_edges=fixed)
    assert set(map(frozenset, fixed)) <= edges(start(problem, construction))


def test_a_large_instance_takes_no_square_matrix():
    solve(tsp.random_euclidean(20), recommended_tsp(), iterations=1)
    tracemalloc.start()
    try:
        result = solve(tsp.random_clustered(30_000), recommended_tsp(), iterations=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 3000 * 30_000
    assert result.cost < result.trace["cost"][0] * 0.92


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: tsp.from_coordinates([[0, 1], [np.nan, 2]]), "Row 1, column 0 of the coordinates is nan"),
        (lambda: tsp.from_coordinates([[0, 1], [2]]), "rows of equal length"),
        (lambda: tsp.from_coordinates([]), "table with rows and columns"),
        (lambda: tsp.from_coordinates([[0, 0], [1e200, 0]]), "too large"),
        (lambda: tsp.from_coordinates([[0, 1]], "euclidian"), "did you mean 'euclidean'"),
        (lambda: tsp.from_coordinates([[0, 1]], "EUC_3D"), "takes 3 coordinates"),
        (lambda: tsp.from_matrix([[0, 1]]), "must be square"),
        (lambda: tsp.from_matrix(np.ones((4, 4)), fixed_edges=[(0, 4)]), "has city 4"),
        (lambda: tsp.from_matrix(np.ones((4, 4)), fixed_edges=[(0, 1), (0, 2), (0, 3)]), "third at one city"),
        (lambda: tsp.from_matrix(np.ones((4, 4)), fixed_edges=[(0, 1), (1, 2), (2, 0)]), "closes a cycle"),
        (
            lambda: tsp.from_matrix(np.ones((4, 4)), fixed_edges=[(0, 2)]).cost(range(4)),
            "lacks the fixed edge",
        ),
        (lambda: tsp.random_euclidean(4).cost([0, 2, 2, 1]), "city 2 twice"),
        (lambda: tsp.random_euclidean(3).cost([1, 2, 3]), "city 3, and they count from 0"),
        (lambda: tsp.random_euclidean(0), "at least 1"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_hilbert_curve_goes_through_a_grid_in_unit_steps():
    grid = np.random.default_rng(0).permutation(np.argwhere(np.ones((16, 16)))).astype(float)
    assert (np.abs(np.diff(grid[hilbert_order(grid)], axis=0)).sum(axis=1) == 1).all()


def test_a_start_is_kept_when_its_fixed_edges_run_round_the_end():
    problem = tsp.from_coordinates(np.random.default_rng(0).random((6, 2)), fixed_edges=[(5, 0), (4, 5)])
    start = testing.Sandbox(problem, tsp.TwoOpt(), range(6)).values
    assert samples.edges(start) == samples.edges(range(6))


@pytest.mark.parametrize("mark", [np.inf, np.nan, -1, 1e300])
def test_the_diagonal_of_a_matrix_may_hold_anything(mark):
    assert tsp.from_matrix([[mark, 3, 5], [3, mark, 4], [5, 4, mark]]).cost(range(3)) == 12


@pytest.mark.parametrize("dtype", ["<f8", ">f8", ">f4", ">i4", ">u2"])
def test_arrays_may_have_any_byte_order(dtype):
    assert tsp.from_matrix(np.array([[0, 3, 5], [3, 0, 4], [5, 4, 0]], dtype)).cost(range(3)) == 12
    assert tsp.from_coordinates(np.array([[0, 0], [3, 0], [3, 4]], dtype)).cost(range(3)) == 12


@pytest.mark.parametrize(("there", "dtype"), [(0.1, "<f4"), (0.1, "<f8"), (1e9, "<f4"), (1e9, ">f4")])
def test_the_rounding_of_float32_is_no_asymmetry(there, dtype):
    table = np.array([[0, there], [np.nextafter(np.float32(there), np.float32(0)), 0]], np.float32)
    assert tsp.from_matrix(table.astype(dtype)).distance(1, 0) == table[0, 1]


@pytest.mark.parametrize(("there", "back"), [(10**9, 10**9 + 1), (0.1, 0.100001)])
def test_a_small_true_asymmetry_is_kept(there, back):
    assert tsp.from_matrix([[0, there], [back, 0]]).distance([0, 1], [1, 0]).tolist() == [there, back]
