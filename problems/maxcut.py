"""Max-Cut: split a graph's vertices in two so that the edges between the sides weigh the most."""

from typing import Any

from ..template.toolkit import FilePath, Renumbering, checked_keywords
from .formats.graphs import format_of, read_graph
from .formats.tables import Columns
from .formats.text import read_text, reader, stem
from .inputs.graphs import graph_terms, undirected_entries
from .quadratic.crossover import PartitionCrossover
from .quadratic.elimination import Core, Offset
from .quadratic.frustration import FrustratedPairs
from .quadratic.instance import Bits, QuadraticProblem, read_solution, write_solution
from .quadratic.lockstep import FlipInLockstep

__all__ = [
    "FlipInLockstep",
    "FrustratedPairs",
    "MaxCut",
    "PartitionCrossover",
    "from_graph",
    "from_matrix",
    "read",
    "read_solution",
    "write_solution",
]


class MaxCut(QuadraticProblem):
    """A solution is a side, 0 or 1, for each vertex. It is a bit string: see `vales.problems.bits`."""

    def term(self, first: Bits, second: Bits) -> Bits:
        return first ^ second

    def renumbered(self) -> Renumbering:
        """Also without the vertices whose best sides follow from their few neighbours."""
        is_plain = self.maximize and self.cost_scale is MaxCut.cost_scale
        if not (is_plain and (core := Core.of(self.size, self.pairs, self.weights)).rounds):
            return super().renumbered()
        smaller = MaxCut(self.name, int(core.is_left.sum()), core.pairs, core.weights, maximize=True)
        smaller.cost_scale = Offset(error=self.tolerance, constant=core.constant)
        ordered = QuadraticProblem.renumbered(smaller)
        return Renumbering(
            ordered.problem,
            lambda sides: ordered.inward(sides[core.is_left]),
            lambda sides: core.completed(ordered.outward(sides)),
        )


@reader
def read(path: FilePath, *, columns: Columns | None = None, decimal: str | None = None) -> MaxCut:
    """Read the graph at `path`: Gset, METIS, DIMACS, Matrix Market, SNAP, an edge list or a matrix.

    An edge that is listed twice counts twice in Gset's format, and once in the others.
    `columns` chooses a table's source, target and perhaps weight, by title or by number from 1, and
    `decimal` is its mark, "." or ",".
    """
    text = read_text(path)
    graph = read_graph(text, format_of(text) or "gset", columns, decimal).undirected()
    problem = MaxCut(stem(path), graph.size, graph.pairs, graph.weights, maximize=True)
    problem.labels = graph.labels
    return problem


@checked_keywords
def from_matrix(weights: Any, *, name: str = "unnamed") -> MaxCut:
    """The graph of a numpy or scipy matrix of weights, which is symmetric or has only one triangle.

    `weights` is the matrix. `name` is shown in results.
    """
    return MaxCut(name, *undirected_entries(weights), maximize=True)


@checked_keywords
def from_graph(graph: Any, *, weight: str = "weight") -> MaxCut:
    """A networkx graph. Entry i of a solution belongs to the i-th of `graph.nodes`; a missing weight is 1.

    `weight` names the edges' attribute.
    """
    nodes, pairs, weights = graph_terms(graph, weight, "Max-Cut")
    return MaxCut(str(graph.name or "unnamed"), len(nodes), pairs, weights, maximize=True)
