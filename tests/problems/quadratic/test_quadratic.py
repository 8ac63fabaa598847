"""Max-Cut and QUBO."""

import networkx
import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from vales.problems import bits, maxcut, qubo
from vales.template import InputError, testing


@st.composite
def matrices(draw):
    size, rng = draw(st.integers(1, 8)), np.random.default_rng(draw(st.integers(0, 2**32)))
    return rng.normal(size=(size, size)) * (rng.random((size, size)) < draw(st.sampled_from([0, 0.3, 1])))


@given(matrices(), st.booleans())
def test_qubo_is_x_q_x_from_any_source(q, maximize):
    graph = networkx.from_numpy_array(q, create_using=networkx.DiGraph)
    made = [
        qubo.from_matrix(source, maximize=maximize)
        for source in (q, sparse.csr_matrix(q), sparse.coo_array(q))
    ]
    for problem in [*made, qubo.from_graph(graph, maximize=maximize)]:
        sandbox = testing.Sandbox(problem, bits.Flip())
        x = sandbox.values.astype(float)
        assert problem.cost(x) == pytest.approx(x @ q @ x) == problem.own_sense(sandbox.solution.cost)


@given(matrices())
def test_a_cut_weighs_what_networkx_says(weights):
    graph = networkx.from_numpy_array(symmetric := np.triu(weights) + np.triu(weights, 1).T)
    made = [
        maxcut.from_matrix(source) for source in (symmetric, np.tril(symmetric), sparse.csr_array(symmetric))
    ]
    for problem in [*made, maxcut.from_graph(graph)]:
        sandbox = testing.Sandbox(problem, bits.Flip())
        expected = networkx.cut_size(graph, np.flatnonzero(sandbox.values).tolist(), weight="weight")
        assert problem.cost(sandbox.values) == pytest.approx(expected) == -sandbox.solution.cost


@pytest.mark.parametrize(
    "neighborhood", [bits.Flip(), bits.FlipPair(), bits.FlipEach(), bits.UniformCrossover()]
)
@given(matrices())
def test_kept_gains_equal_recomputation(neighborhood, q):
    for problem in (qubo.from_matrix(q), maxcut.from_matrix(np.triu(q))):
        testing.check_neighborhood(problem, neighborhood, steps=8)


def test_reads_gset():
    problem = maxcut.read(samples.data("maxcut/G11.txt"))
    assert (problem.name, problem.size, len(problem.weights), problem.weights.min()) == ("G11", 800, 1600, -1)
    with pytest.warns(UserWarning, match="line 1: passing over 'J'"):
        assert len(maxcut.read(samples.data("maxcut/G1_stray_header_token.txt")).weights) == 19176


def test_or_library_entries_off_the_diagonal_count_twice(tmp_path):
    (path := tmp_path / "two.txt").write_text("2\n2 2\n1 1 5\n1 2 -3\n 1 1\n1 1 7\n")
    problem = qubo.read(path, index=0)
    assert (problem.maximize, problem.cost([1, 0]), problem.cost([1, 1])) == (True, 5, -1)
    assert qubo.read(path, index=1).cost([1]) == 7
    with pytest.raises(InputError, match="holds 2 problems; choose one"):
        qubo.read(path)


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (maxcut.read, "3 2\n1 2 1\n", "line 2: the header announces 2 lines, but 1 follow"),
        (maxcut.read, "3 1\n1 2 1\n\n2 3 1\n", "line 4: the header announces 1 lines, but 2 follow"),
        (maxcut.read, "3 2\n1 2 1\n2 4 1\n", "line 3: vertex 4 is not one of 1 to 3"),
        (maxcut.read, "3 1\n0 2 1\n", "line 2: vertex 0 is not one of 1 to 3"),
        (maxcut.read, "3 2\n1 2 1\n2 3\n", "line 3: expected two vertex numbers and a weight"),
        (maxcut.read, "3 1\n1 2 inf\n", "line 2: 'inf' is not a finite number"),
        (maxcut.read, "3 2 1\n2 3 1\n1 2\n", "line 1: the header must hold a size and a count"),
        (maxcut.read, "99999999999 0\n", "line 1: .* from 1 to 10,000,000"),
        (qubo.read, "2 2\n1 2 1\n2 1 1\n", "line 3: the entry for 2 and 1 appears a second time"),
        (maxcut.read_solution, "0\n1\n2\n", "line 3: 2 is not 0 or 1"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, read, content, message):
    (tmp_path / "x").write_text(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "x")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: maxcut.from_matrix([[0, 1], [2, 0]]), "from vertex 0 to 1 is 1, and back is 2"),
        (lambda: maxcut.from_graph(networkx.DiGraph([(0, 1)])), "undirected"),
        (lambda: maxcut.from_graph(networkx.Graph([("a", "b", {"weight": "heavy"})])), "from 'a' to 'b'"),
        (lambda: qubo.from_matrix(sparse.csr_array([[0, np.nan], [0, 0]])), "Row 0, column 1 .* is nan"),
        (lambda: qubo.from_matrix(sparse.csr_array((2, 3))), "must be square"),
        (lambda: qubo.from_matrix([[1j]]), "real numbers"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@given(matrices(), st.booleans(), st.integers(0, 99))
def test_partition_crossover_beats_every_mix_of_the_groups_that_differ(q, is_cut, seed):
    problem = maxcut.from_matrix(np.triu(q)) if is_cut else qubo.from_matrix(q)
    testing.check_neighborhood(problem, qubo.PartitionCrossover(), steps=3, seed=seed)
    sandbox = testing.Sandbox(problem, qubo.PartitionCrossover(), seed=seed)
    first, second = (parent.solution.values.copy() for parent in sandbox.parents)
    graph = networkx.Graph(problem.pairs.tolist())
    graph.add_nodes_from(range(problem.size))
    mixes = [first]
    for group in networkx.connected_components(graph.subgraph(np.flatnonzero(first != second).tolist())):
        mixes += [np.where(np.isin(range(problem.size), list(group)), second, mix) for mix in mixes]
    sandbox.step()
    assert sandbox.solution.cost <= min(problem.own_sense(problem.cost(mix)) for mix in mixes) + 1e-9


@given(matrices(), st.integers(0, 99))
def test_renumbering_keeps_the_costs_and_sorts_by_the_number_of_partners(q, seed):
    problem, x = qubo.from_matrix(q), np.random.default_rng(seed).integers(0, 2, len(q))
    numbering = problem.renumbered()
    assert numbering.problem.cost(numbering.inward(x)) == pytest.approx(problem.cost(x))
    assert numbering.outward(numbering.inward(x)).tolist() == x.tolist()
    assert (np.diff(np.bincount(numbering.problem.pairs.ravel(), minlength=len(q))) >= 0).all()
