"""Instances of bisection from graph files."""

import numpy as np

from ...template.toolkit import FilePath
from ..formats.graph import Graph
from ..formats.graphs import format_of, read_graph
from ..formats.tables import Columns
from ..formats.text import read_text, reader, stem
from .instance import Bisection, adjacency_of


@reader
def read(
    path: FilePath,
    *,
    share: float = 0.5,
    imbalance: float = 0.0,
    columns: Columns | None = None,
    decimal: str | None = None,
) -> Bisection:
    """Read the graph at `path`: METIS, Chaco, Gset, DIMACS, Matrix Market, SNAP, an edge list or a matrix.

    Side 0 gets `share` of the vertex weight, and a side may be too heavy by the fraction `imbalance`.
    `columns` chooses a table's source, target and perhaps weight, by title or by number from 1, and
    `decimal` is its mark, "." or ",".
    """
    text = read_text(path)
    return _bisection(read_graph(text, format_of(text) or "metis", columns, decimal), share, imbalance)


@reader
def read_edge_list(
    path: FilePath,
    *,
    share: float = 0.5,
    imbalance: float = 0.0,
    columns: Columns | None = None,
    decimal: str | None = None,
) -> Bisection:
    """Read the file at `path` as a table of edges, whatever else it may look like.

    Vertices are whole numbers, taken in their order, or else names, taken as they come; see the problem's
    `labels`. `share`, `imbalance`, `columns` and `decimal` are as in `read`.
    """
    return _bisection(read_graph(read_text(path), "table", columns, decimal), share, imbalance)


def _bisection(listed: Graph, share: float, imbalance: float) -> Bisection:
    graph = listed.undirected()
    weights = np.where(graph.pairs[:, 0] == graph.pairs[:, 1], 0, graph.weights)
    if len(wrong := np.flatnonzero(weights < 0)):
        fault = f"{graph.name_of(wrong[0])} has the weight {weights[wrong[0]]:.15g}, which is below 0"
        raise graph.error(f"{fault}; --columns 1,2 leaves the weights out.", wrong[0])
    masses = np.ones(graph.size, np.int64) if graph.vertex_weights is None else graph.vertex_weights
    adjacency = adjacency_of(graph.size, graph.pairs, weights)
    return Bisection(stem(graph.text.path), adjacency, masses, share, imbalance, labels=graph.labels)
