"""Formats with a header and then a line for each entry: Gset, DIMACS, qbsolv and Matrix Market."""

import io
import re
import warnings

import attrs
import numpy as np

from ..libraries import sparse
from .graph import Graph, stated_size
from .text import MOST_EDGES, Text

PROBLEM_LINE = re.compile(r"(?im)^[ \t]*+p[ \t;]++(edges?|col|sp|qubo)[ \t;]++\w++[ \t;]++\d")


def read_gset(text: Text, noun: str = "vertex") -> Graph:
    """A header "size count", and then that many lines "i j weight". OR-Library's QUBOs are the same."""
    header, body = text.without_comments("#%").without_semicolons().without_titles().split_first_row()
    size, count, other, *_ = *header.content.split(), "", ""
    if other[:1].isdigit():
        raise header.error(
            "the header must hold a size and a count of lines, and no more.", header.first_line
        )
    if other:
        header.warn(f"passing over {other[:40]!r}.", header.first_line)
    rows = body.table(3, f"two {noun} numbers and a weight")
    return attrs.evolve(
        _graph("a Gset file", header, body, rows, size, [_count(header, count)], noun), repeats_add=True
    )


def read_dimacs(text: Text) -> Graph:
    """A line "p edge size count", then "e i j" or "a i j" and any weight. Edges may count twice."""
    header, body = _problem_line(text)
    _, _, size, count, *_ = *header.content.split(), "", "", ""
    if "\nn" in body.content:
        text.warn("passing over the lines that begin with n.")
    body = attrs.evolve(body, content=re.sub(r"(?im)^[ \t]*+(?:[ea](?=\s)|n\s.*)", "", body.content))
    is_weighted = any(len(line.split()) == 3 for line in body.head(1))
    rows = body.table(2 + is_weighted, "two vertex numbers" + " and a weight" * is_weighted)
    edges = _count(header, count)
    return _graph("a DIMACS file", header, body, rows, size, [edges, 2 * edges, edges / 2], "vertex")


def read_qbsolv(text: Text) -> Graph:
    """A line "p qubo topology size diagonals couplers", and lines "i j weight" that count from 0."""
    header, body = _problem_line(text)
    if len(words := header.content.split()) != 6:
        raise header.error("expected p qubo, a topology, a size, and two counts of lines.", header.first_line)
    rows, count = (
        body.table(3, "two variable numbers and a weight"),
        sum(_count(header, word) for word in words[4:]),
    )
    return _graph("a qbsolv file", header, body, rows, words[3], [count], "variable", first=0)


def read_matrix_market(text: Text) -> Graph:
    """All entries of a square matrix: of a symmetric one, both triangles."""
    from scipy.io import mmread

    header, body = text.without_comments("%#").split_first_row()
    banner, (rows, columns, count, *_) = text.head(1)[0].lower().split(), (*header.content.split(), "", "")
    if rows != columns or "complex" in banner:
        raise header.error("the matrix must be square, and real.", header.first_line)
    held = int(np.count_nonzero(body.row_lengths()))
    size = stated_size(header, rows, held)
    needed = _count(header, count) if "coordinate" in banner else size * (size - 1) // 2
    if held < needed:
        raise header.error(f"the header announces {needed} entries, but {held} follow.", header.first_line)
    # scipy reads a number up to its first odd character, and drops the rest of a line.
    width = 1 if "array" in banner else 2 if "pattern" in banner else 3
    numbers = body.table(width, "an entry")
    if "integer" in banner and (numbers % 1).any():
        raise text.error("the first line says integer, but there are fractions.")
    content = " ".join(["%%MatrixMarket", *banner[1:]]) + "\n%" * (header.first_line - 2)
    try:
        stream = io.BytesIO(f"{content}\n{header.content}{body.content}\n".encode())
        with warnings.catch_warnings():  # either of the types that scipy may return will do
            warnings.filterwarnings("ignore", "The default value for `spmatrix`")
            entries = sparse.coo_array(mmread(stream))
    except (ValueError, OverflowError) as error:
        raise text.error(f"it is no valid Matrix Market file ({str(error).rstrip('.')}).") from None
    pairs = np.stack([entries.row, entries.col], axis=1).astype(np.int64)
    return Graph(text, "a Matrix Market file", size, pairs, entries.data.astype(np.float64))


def _problem_line(text: Text) -> tuple[Text, Text]:
    text = text.without_comments("cC#%").without_semicolons()
    start = found.start() if (found := PROBLEM_LINE.search(text.content)) else 0
    if titles := text.part(0, start).head(1):
        text.warn(f"passing over the title {titles[0][:40]!r}.")
    return text.part(start).split_first_row()


def _count(header: Text, word: str) -> int:
    return header.count(word, "the header's count of lines", least=0, most=2 * MOST_EDGES)


def _graph(
    source: str,
    header: Text,
    body: Text,
    rows: np.ndarray,
    word: str,
    counts: list[float],
    noun: str,
    first: int = 1,
) -> Graph:
    size = stated_size(header, word, len(rows))
    if len(rows) not in counts:
        message = f"the header announces {counts[0]} lines, but {len(rows)} follow."
        raise body.error(message, body.line_of(rows.shape[1] * int(counts[0])))
    pairs = body.indices(rows[:, :2], size, noun, stride=rows.shape[1], first=first)
    weights = rows[:, 2].copy() if rows.shape[1] > 2 else np.ones(len(rows))
    return Graph(body, source, size, pairs, weights, body.first_line + np.flatnonzero(body.row_lengths()))
