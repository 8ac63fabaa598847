import attrs
import networkx
import numpy as np
import plain
import pytest
import samples

from vales.instantiations import islands, recommended_maxcut, tabu_search
from vales.problems import bits, maxcut, qubo
from vales.template import Algorithm, Level, hooks, resume, solve


@pytest.mark.slow
def test_cuts_every_edge_of_a_bipartite_graph():
    cube = maxcut.from_graph(networkx.hypercube_graph(7))
    assert solve(cube, recommended_maxcut(), iterations=200_000, seed=1).cost == 7 * 64


def test_comes_near_the_best_known_cut_of_g1():
    result = solve(
        maxcut.read(samples.data("maxcut/G1.txt")), recommended_maxcut(), iterations=1_000_000, seed=1
    )
    assert 0.999 * 11624 <= result.cost <= 11624


@pytest.mark.slow
def test_merging_improves_on_the_chain_that_it_watches():
    lattice, rng = networkx.grid_2d_graph(40, 40, periodic=True), np.random.default_rng(0)
    networkx.set_edge_attributes(lattice, {edge: rng.choice([-1, 1]) for edge in lattice.edges}, "weight")
    glass, level = maxcut.from_graph(lattice), recommended_maxcut().levels[0]
    chain = attrs.evolve(level, reduce_population=hooks.Generational(), population_size=1)

    def cuts(item):  # from given starts, so that both chains take the same course
        options = {"initial": np.zeros((item.population_size, 1600), int), "iterations": 4 * 10**6}
        return np.array([solve(glass, Algorithm(item), seed=seed, **options).cost for seed in range(4)])

    gains = cuts(level) - cuts(chain)
    assert gains.min() >= 0
    assert gains.sum() > 0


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


TRIANGLE = maxcut.from_matrix(1 - np.eye(3))


@pytest.mark.parametrize(
    ("problem", "options", "shape"),
    [
        (TRIANGLE, {"target": 2}, (1, 32)),
        (TRIANGLE, {"target": 2, "workers": 3}, (3, 32)),
        (TRIANGLE, {"iterations": 1, "workers": 3}, (1, 32)),
        (TRIANGLE, {"evaluations": 1}, (1, 1)),
        (maxcut.from_matrix([[0, 1, 1], [0, 0, 1e5], [0, 0, 0]]), {"target": 1, "workers": 2}, (2, 1)),
        (maxcut.from_matrix(1 - np.eye(450)), {"iterations": 0}, (1, 1)),
    ],
)
def test_is_tailored_to_the_graph_the_limits_and_the_workers(problem, options, shape):
    level = solve(problem, recommended_maxcut(), seed=1, compiled=False, **options).algorithm.levels[0]
    assert (level.cluster_count(), level.cluster_size) == shape


def test_is_tailored_within_stages_and_islands():
    composed = islands(recommended_maxcut(), count=2) >> tabu_search()
    result = solve(TRIANGLE, composed, seconds=60, target=2, workers=2, seed=1, compiled=False)
    assert result.algorithm.levels[0].population_size == 2 * 33


def test_a_resumed_run_keeps_the_chains_of_its_first_workers(tmp_path):
    solve(TRIANGLE, recommended_maxcut(), target=2, workers=2, checkpoint=tmp_path / "run", compiled=False)
    assert resume(TRIANGLE, recommended_maxcut(), tmp_path / "run").algorithm.levels[0].cluster_count() == 2


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        ({"stagnation": 100}, [8, 4, 8, 6, 4, 2, 8, 7]),
        ({"iterations": 22}, [8, 4, 8, 6, 4, 2, 8, 7.5]),
        ({"iterations": 10}, [8, 4, 8, 6, 4, 2, 8, 6]),
        ({"iterations": 6}, [8, 4, 8, 6, 4, 2]),
    ],
)
def test_periods_double_until_their_share_of_a_budget_is_spent(limit, expected):
    cooling = hooks.Metropolis(hooks.Doubling(8, 0, sweeps=2))
    search = Algorithm(Level(bits.Flip(), reduce_neighbors=cooling))
    result = solve(qubo.from_matrix([[1]]), search, seed=1, compiled=False, history=True, **limit)
    assert result.history[0]["temperature"][:8] == pytest.approx(expected)
