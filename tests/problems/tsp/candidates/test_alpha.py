import itertools

import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csgraph

from vales.instantiations import (
    edge_assembly_search,
    fast_local_search,
    guided_local_search,
    iterated_lin_kernighan,
)
from vales.problems import tsp
from vales.problems.tsp.candidates.spanning import SpanningForest
from vales.template import InputError, part, solve, testing


@given(size=st.integers(2, 12), density=st.floats(0.1, 1), seed=st.integers(0, 999))
def test_forests_and_bottlenecks_with_ties_and_islands(size, density, seed):
    rng = np.random.default_rng(seed)
    pairs = np.array([pair for pair in itertools.combinations(range(size), 2) if rng.random() < density])
    pairs = rng.permutation(pairs.reshape(-1, 2).astype(int))
    lengths, pi = rng.integers(1, 4, len(pairs)), rng.integers(0, 2, size).astype(float)
    weights = np.full((size, size), np.inf)
    weights[*pairs.T] = weights[*pairs.T[::-1]] = lengths + pi[pairs].sum(axis=1)
    forest, tree = (
        SpanningForest.over(size, pairs, lengths, bottlenecks=True),
        csgraph.minimum_spanning_tree(weights),
    )
    assert (forest.span(pi), forest.degrees.sum()) == (tree.sum(), 2 * tree.nnz)
    for via in range(size):
        weights = np.minimum(weights, np.maximum.outer(weights[via], weights[via]))
    assert forest.bottlenecks.tolist() == weights[*pairs.T].tolist()


def lists_of(problem, candidates):
    return testing.Sandbox(problem, tsp.TwoOpt(candidates)).neighborhood.near.cities


@pytest.mark.parametrize("seed", range(3))
def test_alpha_is_what_a_forced_edge_adds_to_the_minimum_tree(seed):
    problem = tsp.random_euclidean(12, seed)
    distances = problem.distance(*np.indices((12, 12)))

    def tree_with(a, b):
        forced = distances + 1
        forced[a, b] = forced[b, a] = 0.5
        return csgraph.minimum_spanning_tree(forced).sum() + distances[a, b]

    for city, chosen in enumerate(lists_of(problem, tsp.Alpha(4, steps=0, among=tsp.AllCities()))):
        least = sorted(tree_with(city, other) for other in range(12) if other != city)[:4]
        assert sorted(tree_with(city, other) for other in chosen) == pytest.approx(least)


@pytest.mark.slow
def test_the_ascent_brings_more_edges_of_a_good_tour_into_short_lists():
    problem = tsp.random_clustered(300)
    tour = solve(problem, edge_assembly_search(population_size=20), iterations=2000, seed=1).solution
    missed = [
        (lists_of(problem, candidates)[tour] != np.roll(tour, 1)[:, None]).all(axis=1).sum()
        for candidates in (tsp.Alpha(3), tsp.Alpha(3, steps=0), tsp.Nearest(3))
    ]
    assert missed[0] < missed[1] < missed[2]


def test_the_weights_leave_the_costs_right_under_penalties():
    guided = guided_local_search(fast_local_search(tsp.LinKernighan(tsp.Alpha(4))))
    result = solve(samples.SMALL["tsp"], guided, iterations=60, seed=1, check=True)
    assert result.cost == samples.optimum("tsp")


@pytest.mark.slow
def test_both_engines_agree():
    search = iterated_lin_kernighan(lin_kernighan=tsp.KOpt(tsp.Alpha(4), k=4, depth=3))
    testing.check_engines(tsp.random_euclidean(40), search, evaluations=400)


def test_it_chooses_among_candidates():
    with pytest.raises(InputError, match="among takes a Candidates"):
        tsp.Alpha(among=5)


@part
class Listed(tsp.Candidates):
    rows: tuple

    def select(self, setup):
        return list(self.rows)


def test_a_users_candidates_may_be_lists_and_are_checked():
    problem = tsp.random_euclidean(3)
    assert lists_of(problem, tsp.Alpha(among=Listed(([1], [2], [0])))).tolist() == [[1], [2], [0]]
    for rows in (
        ([1.0], [2], [0]),
        ([1], [1], [0]),
        ([1], [2], [3]),
        ([1], [2], [0, 1]),
        np.zeros((3, 0), int),
    ):
        with pytest.raises(InputError, match="a row of other cities"):
            lists_of(problem, tsp.Alpha(among=Listed(rows)))
