"""Max-Cut: split a graph's vertices in two so that the edges between the sides weigh the most."""

from typing import Any

from ..template import InputError
from ..template.errors import checked_keywords
from .frustration import FrustratedPairs
from .quadratic import QuadraticProblem, as_sparse, graph_terms, pairs_of, read_bits, read_terms, write_bits
from .text import FilePath, read_text, stem

__all__ = ["FrustratedPairs", "MaxCut", "from_graph", "from_matrix", "read", "read_bits", "write_bits"]


class MaxCut(QuadraticProblem):
    """A solution is a side, 0 or 1, for each vertex. It is a bit string: see `vales.problems.bits`."""

    def term(self, first: Any, second: Any) -> Any:
        return first ^ second


def read(path: FilePath) -> MaxCut:
    """Read a graph in the format of Gset. An edge that is listed twice counts twice."""
    size, pairs, weights = read_terms(read_text(path).without_comments("#%"), "vertex")
    return MaxCut(stem(path), size, pairs, weights, maximize=True)


@checked_keywords
def from_matrix(weights: Any, *, name: str = "unnamed") -> MaxCut:
    """The graph of a numpy or scipy matrix of weights, which is symmetric or has only one triangle."""
    matrix = as_sparse("weight matrix", weights).tocsr()
    matrix.eliminate_zeros()
    entries = matrix.tocoo()
    is_upper, is_lower = entries.row < entries.col, entries.row > entries.col
    if is_upper.any() and is_lower.any():
        gaps = (abs(matrix - matrix.T) > 1e-13 * abs(matrix)).tocoo()
        if gaps.nnz:
            a, b = gaps.row[0], gaps.col[0]
            raise InputError(
                f"The matrix is asymmetric: from vertex {a} to {b} is {matrix[a, b]:.15g}, "
                f"and back is {matrix[b, a]:.15g}."
            )
    kept = is_upper if is_upper.any() else is_lower
    return MaxCut(name, matrix.shape[0], pairs_of(entries)[kept], entries.data[kept], maximize=True)


@checked_keywords
def from_graph(graph: Any, *, weight: str = "weight") -> MaxCut:
    """A networkx graph. Entry i of a solution belongs to the i-th of `graph.nodes`; a missing weight is 1."""
    if not hasattr(graph, "is_directed") or graph.is_directed():
        raise InputError(f"Max-Cut takes an undirected networkx graph, not a {type(graph).__name__}.")
    nodes, pairs, weights = graph_terms(graph, weight)
    return MaxCut(str(graph.name or "unnamed"), len(nodes), pairs, weights, maximize=True)
