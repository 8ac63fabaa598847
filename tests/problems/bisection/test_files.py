import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st

from vales.problems import bisection
from vales.template import InputError


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read(content, name="g.graph", **options):
        (path := tmp_path_factory.mktemp("graph") / name).write_text(content)
        return bisection.read(path, **options)

    return read


@given(st.integers(1, 8), st.integers(0, 999), st.integers(0, 7), st.booleans())
def test_reads_every_metis_format_with_comments_and_isolated_vertices(read, size, seed, code, has_comments):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(1, 9 if code & 1 else 2, (size, size)) * (rng.random((size, size)) < 0.3), 1)
    matrix, masses = upper + upper.T, rng.integers(1, 3 if code & 2 else 2, size)
    lines = ["% a comment", f"{size} {np.count_nonzero(upper)} {code:b}"]
    for vertex in range(size):
        words = [7] * (code >> 2) + [masses[vertex]] * (code >> 1 & 1)
        for other in rng.permutation(np.flatnonzero(matrix[vertex])):
            words += [other + 1, matrix[vertex, other]][: 1 + (code & 1)]
        lines += ["%"] * has_comments + [" ".join(map(str, words))]
    problem = read("\n".join(lines) + "\n", imbalance=1)
    assert (problem.adjacency.toarray() == matrix).all()
    assert (problem.vertex_weights == masses).all()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 2\n2\n% note\n1 3\n\n", "line 4: vertex 2 lists 3, but 3 does not list 2"),
        ("3 2\n2\n1 4\n2\n", "line 3: vertex 4 is not one of 1 to 3"),
        ("3 2\n2\n1 0\n2\n", "line 3: vertex 0 is not one of 1 to 3"),
        ("%\n3 3\n2\n1 3\n2\n", "line 2: the header announces 3 edges, but the lines hold 2"),
        ("5 1\n2\n1\n", "line 1: the header announces 5 vertices, but 2 lines follow"),
        ("9999999 1\n2\n1\n", "line 1: the header announces 9999999 vertices"),
        ("2 1\n2\n1\n1\n", "line 4: the header announces 2 vertices, and this line is one more"),
        ("2 1\n1 2\n1\n", "line 2: vertex 1 lists itself"),
        ("2 2\n2 2\n1 1\n", "line 2: vertex 1 lists 2 twice"),
        ("2 1 1\n2 5\n1 6\n", "line 2: the edge from vertex 1 to 2 weighs 5, and its reverse does not"),
        ("2 1 1\n2 -5\n1 -5\n", "line 2: .* below 0"),
        ("2 1 1\n2 5\n1\n", "line 3: the line of vertex 2 must hold its neighbours, each with a weight"),
        ("2 1 10\n1.5 2\n1 1\n", "line 2: a vertex's weight must be a whole number"),
        ("2 1 10 2\n1 1 2\n1 1 1\n", "line 1: a vertex can have one weight, not 2"),
        ("2 1 7\n2\n1\n", "line 1: the format must be"),
        ("2 1\n2\nx\n", "line 3: 'x' is not a finite number"),
    ],
)
def test_a_faulty_metis_file_is_refused_with_its_line(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("# a path\n10 2 1.5\n2 10 1.5\n10 30 2\n\n40\n", [2, 10, 30, 40]),
        ('source,target,weight\na,"b, c",1.5\n"b, c",d,2\ne\n', ["a", "b, c", "d", "e"]),
        ("from\tto\tw\n0\t1\t1.5\n1\t2\t2\n3\n", [0, 1, 2, 3]),
    ],
)
def test_reads_edge_lists(read, content, labels):
    problem = read(content, "g.edges")
    assert problem.labels == labels
    assert problem.adjacency.toarray().tolist() == [[0, 1.5, 0, 0], [1.5, 0, 2, 0], [0, 2, 0, 0], [0] * 4]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 3\n2 1 4\n", "line 2: line 1 gives the edge from 2 to 1 another weight"),
        ("1 2 3\n2 3\n", "line 2: all edges"),
    ],
)
def test_a_faulty_edge_list_is_refused_with_its_line(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "g.edges")


def test_a_published_partition_has_its_published_cut(tmp_path):
    problem = bisection.read(samples.data("graphs/4elt.graph"), imbalance=0.05)
    sides = bisection.read_solution(samples.data("graphs/4elt.2.ptn"))
    assert problem.cost(sides) == 137
    bisection.write_solution(tmp_path / "out", sides)
    assert (tmp_path / "out").read_text().split("\n")[:-1] == list(map(str, sides))
    assert bisection.read(samples.data("graphs/G500.005")).adjacency[[499]].nnz == 0
