import attrs
import networkx
import numpy as np
import plain
import pytest
import samples

from vales.instantiations import recommended_maxcut
from vales.problems import bits, maxcut, qubo
from vales.template import Algorithm, Level, hooks, solve


@pytest.mark.slow
def test_cuts_every_edge_of_a_bipartite_graph():
    cube = maxcut.from_graph(networkx.hypercube_graph(7))
    assert solve(cube, recommended_maxcut(), iterations=200_000, seed=1).cost == 7 * 64


def test_comes_near_the_best_known_cut_of_g1():
    result = solve(
        maxcut.read(samples.data("maxcut/G1.txt")), recommended_maxcut(), iterations=5_000_000, seed=1
    )
    assert 0.996 * 11624 <= result.cost <= 11624


@pytest.mark.slow
def test_merging_improves_on_the_chain_that_it_watches():
    lattice, rng = networkx.grid_2d_graph(40, 40, periodic=True), np.random.default_rng(0)
    networkx.set_edge_attributes(lattice, {edge: rng.choice([-1, 1]) for edge in lattice.edges}, "weight")
    glass, level = maxcut.from_graph(lattice), recommended_maxcut().levels[0]
    chain = attrs.evolve(level, reduce_population=hooks.Generational(), population_size=1)
    merged, alone = (
        np.array([solve(glass, Algorithm(item), iterations=10**7, seed=seed).cost for seed in range(4)])
        for item in (level, chain)
    )
    assert merged.sum() > alone.sum()


def test_a_sweep_visits_the_sites_in_turn():
    walk = Algorithm(Level(bits.Flip(), hooks.Sweep(stride=5), hooks.Always()))
    flips = np.diff(
        [[0] * 12, *plain.iterations_of(walk, initial=[0] * 12, iterations=12)], axis=0
    ).nonzero()[1]
    assert flips.tolist() == [0, 5, 10, 1, 6, 11, 2, 7, 3, 8, 4, 9]


def test_tabulated_draws_accept_as_often_as_the_metropolis_rule():
    uphill = qubo.from_matrix(np.eye(50))
    sweeps = Algorithm(Level(bits.Flip(), hooks.Sweep(), hooks.TabulatedMetropolis(0.5)))
    accepted = solve(uphill, sweeps, iterations=60_000, seed=1, compiled=False).levels[0].accepted
    assert accepted / 60_000 == pytest.approx(2 / (1 + np.exp(2)), rel=0.05)


def test_the_best_of_several_starts_is_kept_even_with_no_iteration():
    edge = maxcut.from_matrix([[0, 1], [1, 0]])
    assert solve(edge, recommended_maxcut(), initial=[[0, 0], [0, 1]], iterations=0, compiled=False).cost == 1
