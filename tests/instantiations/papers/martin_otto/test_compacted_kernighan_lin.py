import cuts
import numpy as np
import pytest

from vales.instantiations import (
    compacted_kernighan_lin,
    fiduccia_mattheyses,
    simulated_annealing,
    tabu_search,
)
from vales.problems import bisection
from vales.template import Algorithm, InputError, hooks, solve


def from_random(algorithm):
    return Algorithm(algorithm, initialize=hooks.RandomStart())


@pytest.mark.slow
def test_finds_the_straight_cut_that_a_flat_search_misses():
    grid = cuts.grid(40, 150)
    assert solve(grid, from_random(compacted_kernighan_lin()), iterations=10, seed=1).cost == 40
    assert np.mean([solve(grid, fiduccia_mattheyses(), seed=seed).cost for seed in range(5)]) > 50


def test_refines_with_any_algorithm_that_ends():
    algorithm = compacted_kernighan_lin(tabu_search(until=hooks.UntilStagnant(10)))
    assert solve(cuts.grid(4, 24), from_random(algorithm), iterations=6, seed=1, compiled=False).cost == 4
    with pytest.raises(InputError, match="ends on its own"):
        compacted_kernighan_lin(simulated_annealing())


@pytest.mark.parametrize("edges", [[], [(0, leaf) for leaf in range(1, 301)]])
@pytest.mark.slow
def test_a_star_and_a_graph_without_edges(edges):
    assert (
        solve(bisection.from_edges(edges, 301), compacted_kernighan_lin(), iterations=2).cost
        == len(edges) // 2
    )


def test_is_multi_level():
    assert compacted_kernighan_lin().classify() == "multi-level point-based"
