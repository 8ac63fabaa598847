import collections
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import edges, matrix
from scipy import stats

from vales.instantiations import best_improvement, deterministic_iterative_improvement
from vales.problems import tsp
from vales.template import solve, testing

ALL = tsp.Nearest(99)
SCANNED = [tsp.TwoOpt, tsp.OrOpt, tsp.ThreeOpt, tsp.LinKernighan]
NEIGHBORHOODS = [
    *(kind(tsp.Nearest(4)) for kind in SCANNED),
    tsp.LinKernighan(breadth=(9, 9, 9), depth=3),
    tsp.LinKernighan(tsp.Alpha(3, steps=4), new_edges=True),
    tsp.KOpt(tsp.Nearest(3), k=3, depth=4),
    tsp.KOpt(tsp.Alpha(2, steps=4)),
    tsp.DoubleBridge(),
    tsp.DoubleBridge(local=False),
    tsp.LongBridge(least=0),
    tsp.CoolingEdgeAssembly(tsp.Nearest(4)),
    tsp.Reinsert(),
    tsp.OrderCrossover(),
    tsp.OnePointOrderCrossover(),
    tsp.PartitionCrossover(),
    tsp.DistancePreservingCrossover(),
]


@st.composite
def instances(draw):
    size, rng = draw(st.integers(1, 14)), np.random.default_rng(draw(st.integers(0, 2**32)))
    fixed = (
        [(city, city + 1) for city in range(size - 1) if rng.random() < 0.3] if draw(st.booleans()) else []
    )
    if draw(st.booleans()):
        return tsp.from_coordinates(rng.integers(0, 4, (size, 2)), fixed_edges=fixed)  # many coincide
    weights = rng.integers(-5, 30, (size, size))
    return tsp.from_matrix(weights + weights.T, fixed_edges=fixed)


@pytest.mark.parametrize("neighborhood", NEIGHBORHOODS, ids=lambda part: type(part).__name__)
@given(problem=instances(), seed=st.integers(0, 99))
@pytest.mark.slow
def test_deltas_equal_recomputation_and_undo_restores(neighborhood, problem, seed):
    sandbox_steps = 3 if neighborhood.offers("scan") else 20
    testing.check_neighborhood(problem, neighborhood, steps=sandbox_steps, seed=seed)


@pytest.mark.parametrize("kind", SCANNED[:3])
def test_sampling_reaches_what_a_scan_does(kind):
    testing.check_sampling(tsp.random_euclidean(7), kind(tsp.Nearest(3)))


def all_tours(size):
    return {edges((0, *rest)) for rest in itertools.permutations(range(1, size))}


def reached(neighborhood, size=8):
    sandbox = testing.Sandbox(tsp.random_euclidean(size), neighborhood, range(size))
    return {edges(sandbox.neighbor(move)) for move, _ in sandbox.moves()} - {edges(range(size))}


@pytest.mark.parametrize(("kind", "changes"), [(tsp.TwoOpt, {2}), (tsp.ThreeOpt, {2, 3})])
def test_k_opt_holds_every_tour_that_differs_in_up_to_k_edges(kind, changes):
    assert reached(kind(ALL)) == {tour for tour in all_tours(8) if len(tour - edges(range(8))) in changes}


def test_or_opt_holds_every_move_of_up_to_three_cities():
    expected = set()
    for start, length in itertools.product(range(8), (1, 2, 3)):
        tour = np.roll(range(8), -start).tolist()
        stretch, rest = tour[:length], tour[length:]
        for gap, piece in itertools.product(range(1, len(rest)), (stretch, stretch[::-1])):
            expected.add(edges(rest[:gap] + piece + rest[gap:]))
    assert reached(tsp.OrOpt(ALL)) == expected - {edges(range(8))}


@pytest.mark.parametrize("kind", SCANNED[:3])
@given(problem=instances(), seed=st.integers(0, 99))
def test_attributes_are_the_edges_that_change(kind, problem, seed):
    sandbox = testing.Sandbox(problem, kind(tsp.Nearest(2)), seed=seed)
    for move, _ in sandbox.moves(0):
        old, new = edges(sandbox.values), edges(sandbox.neighbor(move))
        listed = sandbox.neighborhood.attributes(sandbox.solution, move)
        decoded = [{frozenset(divmod(edge, problem.size)) for edge in side if edge >= 0} for side in listed]
        assert decoded == [old - new, new - old]


@pytest.mark.parametrize("kind", [tsp.TwoOpt, tsp.ThreeOpt])
@pytest.mark.parametrize("seed", range(3))
def test_the_gain_criterion_does_not_lose_the_best_move(kind, seed):
    problem = tsp.random_euclidean(12, seed)
    best = min(delta for _, delta in testing.Sandbox(problem, kind(ALL), range(12)).moves())
    result = solve(problem, best_improvement(kind(ALL)), initial=range(12), iterations=1, compiled=False)
    assert result.cost == pytest.approx(problem.cost(range(12)) + best)


@pytest.mark.parametrize("kind", SCANNED)
@pytest.mark.parametrize("strategy", ["best", "first", "don't look"])
def test_every_strategy_descends(kind, strategy):
    problem = tsp.random_euclidean(25)
    first = deterministic_iterative_improvement(kind(), dont_look_bits=strategy == "don't look")
    algorithm = best_improvement(kind()) if strategy == "best" else first
    result = solve(problem, algorithm, initial=range(25), compiled=False)
    assert result.stop == "finished"
    assert result.cost == pytest.approx(result.trace["cost"][-1])
    assert result.cost < 0.5 * problem.cost(range(25))


def lk_minimum(problem, **options):
    descent = deterministic_iterative_improvement(tsp.LinKernighan(ALL, **options))
    return solve(problem, descent, initial=range(problem.size)).solution


def has_better_3_opt_neighbor(problem, tour):
    return min(delta for _, delta in testing.Sandbox(problem, tsp.ThreeOpt(ALL), tour).moves()) < 0


@pytest.mark.slow
def test_lin_kernighan_is_3_optimal_with_the_alternate_steps_and_not_without():
    problems = [
        tsp.from_matrix(weights + weights.T) for weights in (matrix(18, seed, low=0) for seed in range(8))
    ]
    full = {"breadth": (99, 99), "depth": 2}
    assert not any(has_better_3_opt_neighbor(p, lk_minimum(p, **full)) for p in problems)
    assert any(has_better_3_opt_neighbor(p, lk_minimum(p, **full, alternates=False)) for p in problems)


def test_lin_kernighan_makes_chains_of_all_three_beginnings_and_of_some_depth():
    beginnings, depths, problem = set(), set(), tsp.random_euclidean(60)
    for seed in range(6):
        descent = deterministic_iterative_improvement(tsp.TwoOpt())
        start = solve(problem, descent, initial=np.random.default_rng(seed).permutation(60), compiled=False)
        sandbox = testing.Sandbox(
            problem, tsp.LinKernighan(breadth=(5, 5, 3), depth=3 + 4 * (seed % 2)), start.solution
        )
        for move, delta in sandbox.moves():
            tour, chains = sandbox.neighbor(move), sandbox.neighborhood.chains
            assert problem.cost(tour) == pytest.approx(start.cost + delta)
            assert len(edges(tour) - edges(start.solution)) <= chains.depth + 1
            beginnings.add(chains.cycle_depths)
            depths.add(chains.depth)
    assert beginnings == {0, 1, 2}
    assert 3 < max(depths) <= 7


def test_the_double_bridge_is_a_d_c_b():
    sandbox = testing.Sandbox(tsp.random_euclidean(12), tsp.DoubleBridge(), range(12))
    assert edges(sandbox.neighbor((1, 4, 6, 9))) == edges([10, 11, 0, 1, 7, 8, 9, 5, 6, 2, 3, 4])


def bridges(problem, kick, count):
    sandbox = testing.Sandbox(problem, kick)
    return [sandbox.neighborhood.sample(sandbox.solution, sandbox.search.random) for _ in range(count)]


def test_the_unbiased_bridge_is_uniform_and_the_local_one_is_short():
    counts = collections.Counter(
        map(frozenset, bridges(tsp.random_euclidean(8), tsp.DoubleBridge(local=False), 3500))
    )
    assert len(counts) == 70
    assert stats.chisquare(list(counts.values())).pvalue > 0.01
    large = tsp.random_euclidean(5000)
    spans = [
        np.mean(large.distance(*np.array(bridges(large, tsp.DoubleBridge(local=local), 50)).T[:2]))
        for local in (True, False)
    ]
    assert spans[0] < spans[1] / 2


@pytest.mark.parametrize("seed", range(12))
def test_partition_crossover_keeps_shared_edges_adds_none_and_is_no_worse(seed):
    problem, rng = tsp.random_euclidean(150, seed), np.random.default_rng(seed)
    descent = deterministic_iterative_improvement(tsp.LinKernighan())
    parents = [solve(problem, descent, initial=rng.permutation(150)).solution for _ in range(2)]
    child = partition_child(problem, *parents)
    assert edges(parents[0]) & edges(parents[1]) <= edges(child) <= edges(parents[0]) | edges(parents[1])
    assert problem.cost(child) <= min(map(problem.cost, parents)) + 1e-9


def partition_child(problem, first, second):
    sandbox = testing.Sandbox(problem, tsp.PartitionCrossover(), first)
    sandbox.parents[1].solution.values[:] = second
    sandbox.parents[1].solution.reload()
    sandbox.step()
    return sandbox.values


def test_partition_crossover_takes_the_best_of_each_component():
    circle = tsp.from_coordinates([(np.cos(angle), np.sin(angle)) for angle in np.arange(16) * np.pi / 8])
    first, second = list(range(16)), list(range(16))
    first[2:5], second[10:13] = first[4:1:-1], second[12:9:-1]
    assert edges(partition_child(circle, first, second[::-1])) == edges(range(16))
