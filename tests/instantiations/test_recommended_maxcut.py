import networkx
import samples

from vales.instantiations import recommended_maxcut
from vales.problems import maxcut
from vales.template import solve


def test_cuts_every_edge_of_a_bipartite_graph():
    cube = maxcut.from_graph(networkx.hypercube_graph(7))
    assert solve(cube, recommended_maxcut(), iterations=200_000, seed=1).cost == 7 * 64


def test_comes_near_the_best_known_cut_of_g1():
    result = solve(
        maxcut.read(samples.data("maxcut/G1.txt")), recommended_maxcut(), iterations=5_000_000, seed=1
    )
    assert 0.996 * 11624 <= result.cost <= 11624
