"""Instances from files, matrices and networkx, and solutions from files."""

from typing import TYPE_CHECKING

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template.toolkit import FilePath, checked_keywords, whole_number
from ..formats.graphs import format_of, read_graph
from ..formats.solutions import read_classes
from ..formats.tables import Columns
from ..formats.text import read_text, reader, stem
from ..inputs.graphs import as_sparse, graph_terms, pairs_of
from ..libraries import sparse
from .fewest import FewestColors
from .instance import Coloring

if TYPE_CHECKING:
    from networkx import Graph


def _instance(name: str, size: int, pairs: np.ndarray, colors: int | None) -> Coloring:
    """Each edge counts once, and a loop not at all."""
    keys = np.unique((pairs.min(axis=1) * size + pairs.max(axis=1))[pairs[:, 0] != pairs[:, 1]])
    edges = np.stack(np.divmod(keys, size), axis=1)
    if colors is None:
        return FewestColors(name, size, edges)
    return Coloring(name, size, edges, min(whole_number("colors", colors, least=1), size))


@reader
def read(
    path: FilePath, *, colors: int | None = None, columns: Columns | None = None, decimal: str | None = None
) -> Coloring:
    """Read a graph: DIMACS, METIS, Gset, Matrix Market, SNAP, an edge list or a matrix. Weights do not count.

    Args:
        path: The file.
        colors: With this many colours, the cost is the conflicts. By default it is the colours used.
        columns: A table's source and target, by title or by number from 1.
        decimal: A table's decimal mark, "." or ",".
    """
    text = read_text(path)
    graph = read_graph(text, format_of(text) or "gset", columns, decimal)
    graph = attrs.evolve(graph, weights=np.ones(len(graph.pairs)), repeats_add=False).undirected()
    problem = _instance(stem(path), graph.size, graph.pairs, colors)
    problem.labels = graph.labels
    return problem


@checked_keywords
def from_matrix(
    adjacency: "ArrayLike | sparse.sparray", *, colors: int | None = None, name: str = "unnamed"
) -> Coloring:
    """The graph with an edge wherever `adjacency` is not 0. `colors` is as for `read`; `name` is shown."""
    entries = as_sparse("adjacency matrix", adjacency)
    return _instance(name, entries.shape[0], pairs_of(entries)[entries.data != 0], colors)


@checked_keywords
def from_graph(graph: "Graph", *, colors: int | None = None) -> Coloring:
    """A networkx `graph`. Entry i of a solution is for the i-th of its nodes. `colors` is as for `read`."""
    nodes, pairs, _ = graph_terms(graph, "", "Colouring")
    return _instance(str(graph.name or "unnamed"), len(nodes), pairs, colors)


@reader
def read_solution(path: FilePath) -> np.ndarray:
    """Read the colouring at `path`: a whole number for each vertex. They are numbered again from 0."""
    return read_classes(path)
