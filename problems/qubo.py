"""QUBO: minimise or maximise x'Qx over vectors of zeros and ones."""

import re
from typing import Any

import numpy as np

from ..template import InputError
from ..template.toolkit import FilePath, checked_keywords, whole_number
from .formats.coordinates import read_gset
from .formats.graphs import format_of, read_graph
from .formats.tables import Columns
from .formats.text import Text, read_text, reader, stem
from .inputs.arrays import first_repeat
from .inputs.graphs import as_sparse, graph_terms, pairs_of
from .quadratic.crossover import PartitionCrossover
from .quadratic.frustration import FrustratedPairs
from .quadratic.instance import Bits, QuadraticProblem, read_solution, write_solution
from .quadratic.lockstep import FlipInLockstep

__all__ = [
    "QUBO",
    "FlipInLockstep",
    "FrustratedPairs",
    "PartitionCrossover",
    "from_graph",
    "from_matrix",
    "read",
    "read_solution",
    "write_solution",
]


class QUBO(QuadraticProblem):
    """A solution is a bit string: see `vales.problems.bits`."""

    def term(self, first: Bits, second: Bits) -> Bits:
        return first & second


@reader
def read(
    path: FilePath, *, index: int | None = None, columns: Columns | None = None, decimal: str | None = None
) -> QUBO:
    """Read the problem at `path`: OR-Library, qbsolv, a matrix, a table of entries, or any graph.

    OR-Library's problems are maximised, and list one triangle of a symmetric Q, so an entry off the diagonal
    counts twice. A file of several needs the `index` of one, from 0. All other files are minimised, and
    each entry counts once. `columns` chooses a table's row, column and value, by title or by number from 1,
    and `decimal` is its mark, "." or ",".
    """
    text = read_text(path)
    if (form := format_of(text)) in (None, "gset") and columns is None:
        return _from_or_library(text, index)
    if index:
        raise text.error(f"index {index} is too high for 1 problem, counted from 0.")
    graph = read_graph(text, form or "table", columns, decimal, has_diagonal=True)
    text.report(f"{graph.size:,} variables and {len(graph.pairs):,} entries from {graph.source}, to minimise")
    problem = QUBO(stem(path), graph.size, graph.pairs, graph.weights, maximize=False)
    problem.labels = graph.labels
    return problem


def _from_or_library(text: Text, index: int | None) -> QUBO:
    graph = read_gset(
        _one_problem(text.without_comments("#%").without_semicolons().without_titles(), index), "variable"
    )
    pairs, weights = graph.pairs, graph.weights
    if (repeat := first_repeat(graph.first_listings())) is not None:
        i, j = pairs[repeat] + 1
        raise graph.error(
            f"the entry for {i} and {j} appears a second time, and the format lists one triangle.", repeat
        )
    text.report(f"{graph.size:,} variables and {len(pairs):,} entries from an OR-Library file, to maximise")
    name = stem(text.path) + ("" if index is None else f"[{index}]")
    return QUBO(
        name, graph.size, pairs, np.where(pairs[:, 0] == pairs[:, 1], weights, 2 * weights), maximize=True
    )


def _one_problem(text: Text, index: int | None) -> Text:
    first, rest = text.split_first_row()
    problems = [text]
    if len(first.content.split()) == 1:
        starts = [
            header.start()
            for header in re.finditer(r"(?m)^[^\S\n]*+\S++[^\S\n]++\S++[^\S\n]*+$", rest.content)
        ]
        if (count := first.count(first.content.strip(), "the number of problems")) != len(starts):
            raise text.error(
                f"the file announces {count} problems, but holds {len(starts)}.", first.first_line
            )
        problems = [
            rest.part(start, end) for start, end in zip([0, *starts[1:]], [*starts[1:], None], strict=True)
        ]
    if index is None and len(problems) > 1:
        raise text.error(f"the file holds {len(problems)} problems; choose one with index=0, or --index 0.")
    if (chosen := whole_number("index", index or 0, least=0)) >= len(problems):
        raise text.error(f"index {chosen} is too high for {len(problems)} problems, counted from 0.")
    return problems[chosen]


@checked_keywords
def from_matrix(matrix: Any, *, maximize: bool = False, name: str = "unnamed") -> QUBO:
    """x'Qx for a square numpy or scipy matrix Q, which need not be symmetric.

    `matrix` is Q. With `maximize`, higher is better. `name` is shown in results.
    """
    entries = as_sparse("matrix", matrix)
    return QUBO(name, entries.shape[0], pairs_of(entries), entries.data, bool(maximize))


@checked_keywords
def from_graph(graph: Any, *, weight: str = "weight", maximize: bool = False) -> QUBO:
    """A networkx graph, each of whose edges adds its weight times x[i] x[j]. A loop is a linear term.

    `weight` names the attribute of the edges of `graph`. With `maximize`, higher is better.
    """
    if not hasattr(graph, "is_directed"):
        raise InputError(f"from_graph takes a networkx graph, not a {type(graph).__name__}.")
    nodes, pairs, weights = graph_terms(graph, weight)
    return QUBO(str(graph.name or "unnamed"), len(nodes), pairs, weights, bool(maximize))
