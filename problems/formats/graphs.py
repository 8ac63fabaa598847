"""A graph from a file of any format, and which format a file has."""

import re
import warnings

import attrs
import numpy as np

from . import coordinates, edge_lists, metis, sheets
from .graph import Graph
from .tables import Columns
from .text import Text, suffix

EDGE_LIST_SUFFIXES = ".edges", ".edgelist", ".el"
METIS_SUFFIXES = ".graph", ".metis", ".chaco"
_READERS = {
    "metis": metis.read_metis,
    "gset": coordinates.read_gset,
    "dimacs": coordinates.read_dimacs,
    "qbsolv": coordinates.read_qbsolv,
    "matrix market": coordinates.read_matrix_market,
}


def read_graph(
    text: Text,
    form: str,
    columns: Columns | None = None,
    decimal: str | None = None,
    *,
    has_diagonal: bool = False,
) -> Graph:
    """`form` is one that `format_of` gives. `has_diagonal` if the diagonal of a matrix counts."""
    if form == "table":
        if re.match(
            r"(?i)\s*+(<\?xml|<graphml|<gexf|(strict )?(di)?graph\b[^\n,;]*[\[{]|\*vertices|\{\s*\")",
            text.content,
        ):
            raise text.error("GraphML, GEXF, GML, DOT, Pajek and JSON are not read; save an edge list.")
        return edge_lists.read_table(text, columns, decimal, has_diagonal)
    graph = _READERS[form](text)
    if columns is None:
        return graph
    if re.findall(r"\w+", str(columns)) != ["1", "2"]:
        raise text.error(f"{graph.source} takes no columns but 1,2, which leave its weights out.")
    return attrs.evolve(graph, weights=np.ones(len(graph.pairs)), source=f"{graph.source}, unweighted")


def format_of(text: Text) -> str | None:
    """ "table", the name of a format, or None if the file has a header of numbers that fits none."""
    if "".join(text.head(1)).lower().lstrip("%").startswith("matrixmarket"):
        return "matrix market"
    if found := coordinates.PROBLEM_LINE.search(text.content, 0, 2**20):
        return "qbsolv" if found[1].lower() == "qubo" else "dimacs"
    if (ending := suffix(text.path)) in METIS_SUFFIXES:
        return "metis"
    if ending in EDGE_LIST_SUFFIXES or is_snap(text):
        return "table"
    header, body = first_numbers(text)
    widths = [len(line.split()) for line in body.head()]
    if not all(re.fullmatch(r"\+?\d{1,18}", word, re.ASCII) for word in header[:2]):
        return "table"
    counts = [int(word) for word in header if word.isdecimal() and len(word) < 19]
    is_triples = len(counts) == 2 and set(widths[:-1] or widths) <= {3}
    if ending in sheets.SUFFIXES:
        return "gset" if is_triples and np.count_nonzero(body.row_lengths()) == counts[1] else "table"
    if metis.fits(header, body):
        return "metis"
    if is_triples:
        return "gset"
    return "table" if set(widths) == {len(header)} and len(header) > 1 else None


def is_collection(body: Text) -> bool:
    """Whether Gset's format begins here, as it does after OR-Library's count of problems."""
    return [len(line.split()) for line in body.head(2)] == [2, 3]


def is_snap(text: Text) -> bool:
    return any(re.match(r"#\s*(Nodes:|FromNodeId|(Und|D)irected graph)", line) for line in text.head(10))


def first_numbers(text: Text) -> tuple[list[str], Text]:
    """The words of the first line below any comments and titles, and the rest."""
    with warnings.catch_warnings(action="ignore"):  # the reader will say what it passes over
        header, body = text.without_comments("#%").without_semicolons().without_titles().split_first_row()
    return header.content[:1000].split(), body
