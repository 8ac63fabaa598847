import itertools

import networkx as nx
import numpy as np
import pytest
from samples import edges, matrix

from vales.instantiations import deterministic_iterative_improvement
from vales.problems import tsp
from vales.template import InputError, solve, testing

SIZE = 9
RING = edges(range(SIZE))


def is_sequential(tour):
    """The edges that differ make one alternating closed walk if, and only if, they are connected."""
    return tour != RING and nx.is_connected(nx.Graph(map(tuple, tour ^ RING)))


@pytest.fixture(scope="module")
def by_changes():
    """All tours that differ from the ring in two to five edges."""
    tours = {edges((0, *rest)) for rest in itertools.permutations(range(1, SIZE))}
    return {k: sorted((tour for tour in tours if len(tour - RING) == k), key=str) for k in range(2, 6)}


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_one_step_finds_a_planted_tour_just_if_a_sequential_exchange_of_k_edges_leads_there(k, by_changes):
    sequential = [tour for tours in by_changes.values() for tour in tours if is_sequential(tour)]
    needs = set()
    for rival in (tour for tours in by_changes.values() for tour in tours[:: len(tours) // 25]):
        distances = np.full((SIZE, SIZE), 1000)
        for tour, length in ((RING, 10), (rival - RING, 9)):
            for a, b in tour:
                distances[a, b] = distances[b, a] = length
        step = tsp.KOpt(tsp.AllCities(), k=k, depth=1)
        found = testing.Sandbox(tsp.from_matrix(distances), step, range(SIZE)).moves()
        need = min((len(tour - RING) for tour in sequential if tour <= rival | RING), default=SIZE)
        assert bool(found) == (need <= k)
        needs.add(need)
    assert {2, 3, 4, 5} <= needs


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
