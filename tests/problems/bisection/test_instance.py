import itertools

import cuts
import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from vales import instantiations as named
from vales.problems import bisection
from vales.template import InputError, solve


@pytest.mark.parametrize(
    ("size", "options", "limits"),
    [
        (10, {}, (5, 5)),
        (9, {}, (4, 5)),
        (10, {"share": 0.3}, (7, 7)),
        (200, {"imbalance": 0.03}, (97, 103)),
        (1, {}, (0, 1)),
    ],
)
def test_the_weight_that_side_1_may_have(size, options, limits):
    assert bisection.from_edges([], size, **options).load_limits == limits


def test_networkx_and_scipy_give_the_cut_that_networkx_does():
    graph = networkx.les_miserables_graph()
    sides = np.arange(len(graph)) % 2
    expected = networkx.cut_size(graph, list(graph)[::2], weight="weight")
    matrix = networkx.to_scipy_sparse_array(graph)
    for problem in (
        bisection.from_graph(graph),
        bisection.from_matrix(matrix),
        bisection.from_matrix(sparse.triu(matrix)),
    ):
        assert problem.cost(sides) == expected
    assert bisection.from_graph(graph).labels == list(graph)


def test_the_generators_have_the_degree_asked_for():
    assert bisection.random_graph(4000, 5).adjacency.nnz / 4000 == pytest.approx(5, abs=0.15)
    assert bisection.random_geometric(4000, 6).adjacency.nnz / 4000 == pytest.approx(5.9, abs=0.2)
    for size in (6, 7):
        assert (bisection.random_graph(size, size).adjacency.toarray() == 1 - np.eye(size)).all()


@given(st.lists(st.integers(0, 30), min_size=1, max_size=7))
def test_vertex_weights_are_refused_only_if_no_split_is_balanced(masses):
    path = list(itertools.pairwise(range(len(masses))))
    sums = {np.dot(masses, sides) for sides in itertools.product((0, 1), repeat=len(masses))}
    if sum(masses) // 2 in sums:
        problem = bisection.from_edges(path, len(masses), vertex_weights=masses)
    else:
        with pytest.raises(InputError, match="raise the imbalance by") as refusal:
            bisection.from_edges(path, len(masses), vertex_weights=masses)
        imbalance = min(float(str(refusal.value).split()[-1].rstrip(".")), 1)
        problem = bisection.from_edges(path, len(masses), vertex_weights=masses, imbalance=imbalance)
    assert problem.is_balanced(
        solve(problem, named.chained_local_optimization(), iterations=5, check=True).solution
    )


@pytest.mark.parametrize(
    "options", [{"size": 11}, {"share": 0.25}, {"imbalance": 0.4}, {"vertex_weights": [1, 2, 3] * 4}]
)
def test_chained_local_optimization_finds_the_optimum_under_any_balance(options):
    problem = cuts.graph(**{"size": 12} | options)
    result = solve(
        problem, named.chained_local_optimization(temperature=1), iterations=60, seed=1, compiled=False
    )
    assert result.cost == pytest.approx(cuts.optimum(problem))


@pytest.mark.parametrize("size", [1, 2, 3, 6])
def test_tiny_graphs_and_zero_weights_are_solved(size):
    edges = list(itertools.combinations(range(size), 2))
    problem = bisection.from_edges(edges, size, weights=[0] * len(edges))
    for algorithm in (
        named.recommended_bisection,
        named.kernighan_lin,
        named.guided_local_search,
        named.penalized_bisection_annealing,
    ):
        assert solve(problem, algorithm(), iterations=5, check=True).cost == 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bisection.from_edges([(0, 5)], 3), "Edge 0 has the vertex 5"),
        (lambda: bisection.from_edges([(0, 1)], weights=[-1]), "below 0"),
        (lambda: bisection.from_edges([(0, 1)], vertex_weights=[1]), "There are 1 vertex weights"),
        (lambda: bisection.from_edges([(0, 1)], imbalance=3), "such as 0.03"),
        (lambda: bisection.from_matrix([[0, 1], [2, 0]]), "asymmetric: from vertex 0 to 1"),
        (lambda: bisection.from_matrix([[0]], imbalanse=0), "did you mean 'imbalance'"),
        (lambda: bisection.from_graph(networkx.DiGraph([(0, 1)])), "undirected"),
        (lambda: cuts.grid(2, 2).check([1, 1, 1, 0]), "weighs 3, and must weigh 2"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
