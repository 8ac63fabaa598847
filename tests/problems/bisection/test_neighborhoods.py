import cuts
import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.instantiations import fiduccia_mattheyses
from vales.problems import bisection
from vales.problems.bisection.moves.flow import FREE, Network
from vales.problems.bisection.multilevel.coarsening import Tower
from vales.template import Random, testing

REFINE = fiduccia_mattheyses(patience=5)
NEIGHBORHOODS = [
    bisection.MoveVertex(),
    bisection.MoveVertex(penalty=0.05),
    bisection.Exchange(),
    bisection.ExchangeEdges(),
    bisection.ClusterExchange(),
    bisection.MinimumCut(band=1),
    bisection.AlignedCrossover(),
    bisection.Compaction(REFINE, smallest=3),
    bisection.Compaction(REFINE, keep=True, smallest=3),
    bisection.CompactionCrossover(REFINE, smallest=3),
]


@pytest.mark.parametrize(
    "options", [{}, {"size": 9, "whole": True}, {"vertex_weights": [1, 3] * 7, "imbalance": 0.1}]
)
@pytest.mark.parametrize("neighborhood", NEIGHBORHOODS)
def test_deltas_and_undo_agree_with_recomputation(neighborhood, options):
    testing.check_neighborhood(cuts.graph(**options), neighborhood, steps=12)


@pytest.mark.parametrize("neighborhood", [bisection.MoveVertex(), bisection.Exchange()])
def test_sampling_reaches_what_a_scan_does(neighborhood):
    testing.check_sampling(cuts.graph(9), neighborhood)


@pytest.mark.parametrize("seed", range(8))
def test_the_kick_exchanges_two_connected_clusters_from_the_boundary(seed):
    grid, before = cuts.grid(8, 8), np.arange(64) // 32
    sandbox, graph = (
        testing.Sandbox(grid, bisection.ClusterExchange(), before, seed=seed),
        networkx.Graph(grid.adjacency),
    )
    sandbox.step()
    clusters = [np.flatnonzero((sandbox.values != before) & (before == side)) for side in (0, 1)]
    assert 1 <= len(clusters[0]) == len(clusters[1]) <= 16
    assert all(networkx.is_connected(graph.subgraph(cluster)) for cluster in clusters)
    assert clusters[0].max() >= 24
    assert clusters[1].min() < 40


@given(st.integers(0, 999), st.sampled_from([0.5, 2, 6]))
def test_each_floor_of_a_tower_is_the_contraction_of_the_one_below(seed, degree):
    matrix, masses = bisection.random_graph(60, degree, seed).adjacency, np.ones(60, np.int64)
    tower, random = Tower.over(matrix, masses, 30, 30), Random(seed)
    tower.labels[:] = labels = np.arange(60) % 2
    graph = tower.graph
    while tower.ascend(10, random):
        parents = tower.parents[tower.bases[tower.floor - 1] :][: len(masses)]
        merge = np.eye(graph.size)[parents]
        matrix, masses = merge.T @ matrix @ merge * (1 - np.eye(graph.size)), masses @ merge
        built = np.zeros_like(matrix)
        for vertex in range(graph.size):
            built[vertex, graph.ends[graph.entries(vertex)]] = graph.weights[graph.entries(vertex)]
        assert (built == matrix).all()
        assert [graph.mass(vertex) for vertex in range(graph.size)] == masses.tolist()
        assert (tower.labels[parents] == labels).all()
        labels = tower.labels[: graph.size].copy()
    assert graph.size < 30
    assert masses.max() <= 10


@given(st.integers(0, 999))
def test_the_flow_is_that_of_networkx(seed):
    graph = networkx.Graph(cuts.graph(12, seed).adjacency)
    network = Network.allocate(12, 144, 1e-12)
    network.size, network.terminals[:] = 12, [0, *[FREE] * 10, 1]
    network.starts[:] = network.stops[:] = 12 * np.arange(12)
    for a, b, weight in graph.edges(data="weight"):
        network.join(a, b, weight)
    flow = sum(iter(network.augment, 0))
    assert flow == pytest.approx(networkx.maximum_flow_value(graph, 0, 11, "weight"), abs=1e-9)
    for side in (0, 1):
        assert networkx.cut_size(
            graph, np.flatnonzero(network.reached == side), weight="weight"
        ) == pytest.approx(flow)


def test_a_minimum_cut_straightens_a_slanted_boundary():
    grid = cuts.grid(8, 40)
    sandbox = testing.Sandbox(
        grid,
        bisection.MinimumCut(band=0.8),
        (grid.points.sum(axis=1) > 23) | ((grid.points.sum(axis=1) == 23) & (grid.points[:, 0] < 4)),
    )
    for _ in range(6):
        sandbox.step()
    assert grid.cost(sandbox.values) == 8
