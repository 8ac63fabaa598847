import collections
import math

import numpy as np
import plain
import pytest
import samples

from vales.instantiations import genetic_algorithm, grasp
from vales.problems import bisection, bits, tsp
from vales.template import Algorithm, Anywhere, ConstructByMoves, InputError, Level, hooks, solve, testing
from vales.template.toolkit import Shortlist

DELTAS = [7, 1, math.inf, 5, 2, 9, 3]


def constructed(problem, start, seed=0):
    algorithm = Algorithm(Level(Anywhere(), hooks.ItselfFirst(hooks.RandomNeighbor())), initialize=start)
    return solve(problem, algorithm, iterations=1, seed=seed, compiled=False)


@pytest.mark.parametrize(
    ("size", "alpha", "admitted"), [(1, 1, {1}), (3, 1, {1, 2, 3}), (9, 0.5, {1, 2, 3, 5}), (9, 0, {1})]
)
def test_a_shortlist_draws_evenly_within_its_size_and_its_range(size, alpha, admitted):
    shortlist = Shortlist.allocate(testing.Sandbox(plain.PROBLEM, Anywhere()).search, 0, size, alpha)
    for choice, delta in enumerate(DELTAS):
        shortlist.add(choice, delta)
    counts = collections.Counter(DELTAS[shortlist.draw()] for _ in range(400))
    assert set(counts) == admitted
    assert min(counts.values()) > 300 / len(admitted)
    shortlist.clear()
    with pytest.raises(IndexError, match="has no choice"):
        shortlist.draw()


@pytest.mark.parametrize("name", samples.SMALL)
@pytest.mark.parametrize("start", [hooks.RandomizedGreedy(), hooks.RandomizedGreedy(ConstructByMoves())])
def test_beats_chance_on_every_problem(name, start):
    problem = samples.SMALL[name]
    greedy, random = (
        sum(problem.own_sense(constructed(problem, hook, seed).cost) for seed in range(4))
        for hook in (start, hooks.RandomStart())
    )
    assert greedy < random


@pytest.mark.parametrize("candidates", [tsp.Nearest(1), tsp.Nearest(5)])
def test_a_greedy_path_is_the_nearest_neighbor_tour(candidates):
    problem = tsp.random_euclidean(30)
    tour = constructed(problem, hooks.RandomizedGreedy(tsp.GrowPath(candidates), alpha=0)).solution
    for position in range(1, 30):
        assert problem.distance(tour[position - 1], tour[position:]).argmin() == 0


def test_a_path_keeps_fixed_edges():
    problem = tsp.from_coordinates(np.random.default_rng(0).random((9, 2)), fixed_edges=[(0, 5), (5, 7)])
    assert {frozenset((0, 5)), frozenset((5, 7))} < samples.edges(
        constructed(problem, hooks.RandomizedGreedy()).solution
    )


def test_a_side_grows_to_one_clique_and_jumps_between_islands():
    cliques = [(a + first, b + first) for first in (0, 5) for a in range(5) for b in range(a)]
    start = hooks.RandomizedGreedy(alpha=0)
    assert constructed(bisection.from_edges(cliques), start).cost == 0
    assert constructed(bisection.from_edges([(a, a + 1) for a in range(0, 12, 2)], 12), start).cost <= 1


def test_a_side_is_balanced_under_awkward_weights():
    problem = bisection.from_edges([(0, 1), (1, 2), (2, 3), (3, 4)], vertex_weights=[3, 2, 3, 2, 2])
    for seed in range(6):
        assert problem.is_balanced(constructed(problem, hooks.RandomizedGreedy(), seed).solution)


@pytest.mark.parametrize("wrap", [lambda start: start, hooks.SharedStart])
def test_each_member_gets_its_own_unless_it_was_given(wrap):
    problem, given = bits.problem(lambda x: int(x[:8].sum()), 30), np.ones(30, int)
    start = wrap(hooks.RandomizedGreedy(alpha=0))
    keep = genetic_algorithm(population_size=4, replacement=hooks.Elitist(3), until=hooks.UntilCount(1))
    members = plain.generations_of(Algorithm(keep, initialize=start), problem, initial=[given], seed=0)[0]
    assert len(set(members[:3])) == 3
    assert [problem.cost(x) for x in members[:3]] == [0, 0, 0]


def test_it_stops_at_a_limit():
    calls = []
    problem = bits.problem(lambda x: calls.append(1) or int(x.sum()), 200)
    assert solve(problem, grasp(), evaluations=50, seed=1, compiled=False).evaluations == 50
    assert len(calls) < 60


def test_what_does_not_fit_is_refused():
    with pytest.raises(InputError, match="alpha must be at most 1"):
        hooks.RandomizedGreedy(alpha=2)
    with pytest.raises(InputError, match="takes a Construction"):
        hooks.RandomizedGreedy(bits.Flip())
    with pytest.raises(InputError, match="needs solutions of type Tour"):
        constructed(plain.PROBLEM, hooks.RandomizedGreedy(tsp.GrowPath()))
