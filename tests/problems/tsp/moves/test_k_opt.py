import collections
import itertools

import networkx as nx
import numpy as np
import pytest
from samples import edges, matrix

from vales.instantiations import deterministic_iterative_improvement
from vales.problems import tsp
from vales.template import InputError, solve, testing

SIZE = 10
RING = edges(range(SIZE))


def is_sequential(tour):
    """The edges that differ make one alternating closed walk if, and only if, they are connected."""
    return tour != RING and nx.is_connected(nx.Graph(map(tuple, tour ^ RING)))


@pytest.fixture(scope="module")
def rivals():
    """Tours, each with the fewest edges of a sequential exchange that adds only edges of that tour."""
    tours = (edges((0, *rest)) for rest in itertools.permutations(range(1, SIZE)) if rest[0] < rest[-1])
    near = [tour for tour in tours if len(tour - RING) <= 5]
    sequential = [tour - RING for tour in near if is_sequential(tour)]
    by_need = collections.defaultdict(list)
    for tour in near[::4]:
        by_need[min((len(added) for added in sequential if added <= tour), default=None)].append(tour)
    return [(tour, need) for need in range(2, 6) for tour in by_need[need][:15]]


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_one_step_finds_a_planted_tour_just_if_a_sequential_exchange_of_k_edges_leads_there(k, rivals):
    assert {need for _, need in rivals} >= {2, 3, 4, 5}
    for rival, need in rivals:
        distances = np.full((SIZE, SIZE), 1000)
        for tour, length in ((RING, 10), (rival - RING, 9)):
            for a, b in tour:
                distances[a, b] = distances[b, a] = length
        step = tsp.KOpt(tsp.AllCities(), k=k, depth=1)
        found = testing.Sandbox(tsp.from_matrix(distances), step, range(SIZE)).moves()
        assert bool(found) == (need <= k)


@pytest.mark.slow
def test_longer_steps_and_deeper_chains_reach_shorter_tours():
    def total(**options):
        descent = deterministic_iterative_improvement(tsp.KOpt(tsp.Nearest(6), **options))
        problems = (tsp.from_matrix(w + w.T) for w in (matrix(80, seed, low=0) for seed in range(6)))
        return sum(solve(problem, descent, initial=range(80)).cost for problem in problems)

    assert total(k=2, depth=1) > total(k=3, depth=1) > total(k=3, depth=10) > total(k=5, depth=10)


@pytest.mark.parametrize("options", [{"k": 1}, {"k": 9}, {"depth": 0}, {"depth": 10**6}])
def test_refuses_sizes_out_of_range(options):
    with pytest.raises(InputError, match=f"KOpt's {next(iter(options))} must be at"):
        tsp.KOpt(**options)
