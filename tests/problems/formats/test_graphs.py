"""Every graph format serves every graph problem."""

import io
import logging

import networkx
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite

from vales.problems import bisection, maxcut, qubo
from vales.template import InputError

PATH = np.eye(4, k=1) + np.eye(4, k=-1)
PATHS = {
    "other-header.csv": "u,v\na,b\nb,c\nc,d\n",
    "no-header.csv": "u,v\nv,w\nw,x\n",
    "fence.csv": "```\nsource,target\na,b\nb,c\nc,d\n```\n",
    "markdown.md": "| from | to |\n|---|---|\n| a | b |\n| b | c |\n| c | d |\n",
    "networkx.edgelist": "0 1 {}\n1 2 {}\n2 3 {}\n",
    "snap.txt": "# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\n10\t20\n20\t35\n35\t47\n",
    "bare.txt": "0 1\n1 2\n2 3\n",
    "numpy.txt": "0.0e+00 1.0e+00\n1.0e+00 2.0e+00\n2.0e+00 3.0e+00\n",
    "path.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n% name: path\n4 4 3\n2 1\n3 2\n4 3\n",
    "path.col": "c a path\np edge 4 3\ne 1 2\ne 2 3\ne 3 4\n",
    "metis": "4 3\n2\n1 3\n2 4\n3\n",
    "gset": "4 3\n1 2 1\n2 3 1\n3 4 1\n",
    "gephi.csv": 'Source,Target,Type,Id,Label,Weight\n0,1,Undirected,7,"a\n#b",1\n1,2,,8,,1\n2,3,,9,,1\n',
    "r.txt": '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "d"\n',
    "r.csv": '"","V1","V2"\n"1",1,2\n"2",2,3\n"3",3,4\n',
    "pandas.csv": ",0,1\n0,5,6\n1,6,7\n2,7,8\n",
    "worded.csv": "year,target_id,,source_id\n1999,b,,a\n2001,c,,b\n2003,d,,c\n",
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    def saved(content, name="g.csv"):
        (path := tmp_path_factory.mktemp("graph") / name).write_text(content)
        return path

    return saved


@pytest.mark.parametrize("name", PATHS)
def test_a_path_reads_alike_from_every_format(saved, name):
    path = saved(PATHS[name], name)
    assert (bisection.read(path).adjacency.toarray() == PATH).all()
    assert maxcut.read(path).cost([0, 1, 0, 1]) == 3
    assert qubo.read(path).cost([1, 0, 1, 0]) == 0 < qubo.read(path).cost([1, 1, 0, 0])


def matrix_market(matrix):
    mmwrite(stream := io.BytesIO(), matrix)
    return stream.getvalue().decode()


@pytest.mark.parametrize(
    "write",
    [
        lambda graph: "\n".join(networkx.generate_edgelist(graph)),
        lambda graph: "\n".join(networkx.generate_edgelist(graph, ",", ["weight"])),
        lambda graph: networkx.to_pandas_edgelist(graph).to_csv(),
        lambda graph: networkx.to_pandas_edgelist(graph).iloc[:, ::-1].to_csv(sep=";", decimal=","),
        lambda graph: networkx.to_pandas_edgelist(graph).to_string(),
        lambda graph: networkx.to_pandas_adjacency(graph).to_csv(),
        lambda graph: matrix_market(networkx.to_scipy_sparse_array(graph)),
        lambda graph: matrix_market(networkx.to_numpy_array(graph)),
    ],
)
@given(size=st.integers(4, 9), seed=st.integers(0, 99))
def test_a_weighted_graph_comes_back(saved, write, size, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(0, 9, (size, size)) / 4, 1) + np.eye(size, k=1)
    read = bisection.read(saved(write(networkx.from_numpy_array(upper + upper.T))))
    assert (read.adjacency.toarray() == upper + upper.T).all()


@given(size=st.integers(2, 6), seed=st.integers(0, 99))
def test_a_qubo_comes_back(saved, size, seed):
    rng = np.random.default_rng(seed)
    q, x = rng.integers(-9, 9, (size, size)) + 0.5, rng.integers(0, 2, size)
    entries = pandas.DataFrame([(q[i, j], i, j) for i, j in np.ndindex(q.shape)], columns=["value", "i", "j"])
    bare = pandas.DataFrame(q).to_csv(header=False, index=False)
    for content in (pandas.DataFrame(q).to_csv(), bare, entries.to_csv(), matrix_market(sparse.coo_array(q))):
        assert qubo.read(saved(content)).cost(x) == x @ q @ x


def test_columns_override_the_guess_and_one_line_says_what_was_read(saved, caplog):
    path = saved("km,a,b,toll\n5,x,y,1\n7,y,z,2\n")
    with caplog.at_level(logging.INFO, "vales.files"):
        assert maxcut.read(path, columns="a,b,toll").cost([0, 1, 0]) == 3
    assert caplog.messages == [f"{path}: 3 vertices and 2 edges from a and b, weighted by toll."]
    assert maxcut.read(path, columns=[2, 3, 1]).cost([0, 1, 0]) == 12
    with pytest.raises(InputError, match="no column 'tol'; did you mean 'toll'"):
        maxcut.read(path, columns="a,b,tol")


def test_a_header_of_unknown_words_is_a_guess_said_aloud(saved):
    with pytest.warns(UserWarning, match="taking 'person friend' for a header"):
        assert bisection.read(saved("person,friend\na,b\nb,c\nc,d\n")).labels == list("abcd")


def test_totals_and_missing_values_do_not_become_vertices_in_silence(saved):
    with pytest.warns(UserWarning, match="line 4: passing over the totals"):
        assert bisection.read(saved("from,to,weight\na,b,1\nb,c,2\nTotal,,3\n")).labels == list("abc")
    with pytest.warns(UserWarning, match="taking 'NA' for a vertex"):
        bisection.read(saved("from,to\n1,2\n2,3\n3,NA\n"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 4 3\ne 1 2\ne 2 3\n", "announces 3 lines, but 2 follow"),
        ("p edge 9000000 1\ne 1 2\n", "far more than 1 lines use"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1\n", "must be square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 99999999\n1 2 1\n", "but 1 follow"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1,5\n", "line 3: '1,5'"),
        ("<?xml version='1.0'?>\n<graphml/>", "save an edge list"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(saved, content, message):
    with pytest.raises(InputError, match=message):
        maxcut.read(saved(content, "g"))
