"""Graphs in the format of METIS and Chaco, edge lists, and partition files."""

import itertools
import re
import warnings

import numpy as np
from scipy import sparse

from ...template.toolkit import FilePath, checked_keywords
from ..formats.sheets import Sheet
from ..formats.text import MOST_SITES, Text, read_text, stem, suffix
from ..graphs import MOST_EDGES
from .instance import Bisection, adjacency_of, is_bad_weight

_EDGE_LIST_SUFFIXES = ".edges", ".edgelist", ".el", ".csv", ".tsv"
COLUMN_TITLES = {("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2")}

_MOST_HEADINGS = 10


@checked_keywords
def read(path: FilePath, *, share: float = 0.5, imbalance: float = 0.0) -> Bisection:
    """Read a METIS or Chaco graph, or an edge list named .edges, .edgelist, .el, .csv or .tsv."""
    if suffix(path) in _EDGE_LIST_SUFFIXES:
        return read_edge_list(path, share=share, imbalance=imbalance)
    text = read_text(path).without_semicolons()
    header, body = text.without_comments("%#").without_titles().split_first_row()
    size, edges, (has_labels, has_masses, has_weights) = _header(header)
    lines, lengths = _vertex_lines(text, body, size)
    numbers, lead, stride = body.numbers(), has_labels + has_masses, 1 + has_weights
    if len(wrong := np.flatnonzero((lengths < lead) | ((lengths - lead) % stride != 0))):
        holds = (
            ["its size"] * has_labels
            + ["its weight"] * has_masses
            + ["its neighbours" + ", each with a weight" * has_weights]
        )
        raise text.error(
            f"the line of vertex {wrong[0] + 1} must hold {', then '.join(holds)}.", lines[wrong[0]]
        )

    firsts, is_edge = np.cumsum(lengths) - lengths, np.ones(len(numbers), bool)
    for offset in range(lead):
        is_edge[firsts + offset] = False
    masses = numbers[firsts + has_labels] if has_masses else np.ones(size)
    if len(wrong := np.flatnonzero(is_bad_weight(masses))):
        raise text.error(
            f"a vertex's weight must be a whole number from 0 to 2**32, not {masses[wrong[0]]:.15g}.",
            lines[wrong[0]],
        )
    entries = numbers[is_edge].reshape(-1, stride)
    weights = entries[:, 1] if has_weights else np.ones(len(entries))
    adjacency = _symmetric(text, lines, (lengths - lead) // stride, entries[:, 0], weights)
    if len(entries) != 2 * edges:
        raise text.error(
            f"the header announces {edges} edges, but the lines hold {len(entries) // 2}.", header.first_line
        )
    return Bisection(stem(path), adjacency, masses.astype(np.int64), share, imbalance)


def _header(header: Text) -> tuple[int, int, list[int]]:
    words = header.content.split()
    if not 2 <= len(words) <= 4:
        raise header.error(
            "the header must hold the numbers of vertices and edges, and perhaps a format.", header.first_line
        )
    size = header.count(words[0], "the number of vertices")
    edges = header.count(words[1], "the number of edges", least=0, most=MOST_EDGES)
    code, constraints = (*words[2:], "0", "1")[0], words[3:]
    if not re.fullmatch("[01]{1,3}", code):
        raise header.error(
            f"the format must be up to three digits, each 0 or 1, not {code[:40]!r}.", header.first_line
        )
    if constraints not in ([], ["0"], ["1"]):
        raise header.error(f"a vertex can have one weight, not {constraints[0][:40]}.", header.first_line)
    return size, edges, [int(digit) for digit in code.zfill(3)]


def _vertex_lines(text: Text, body: Text, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Each vertex's line, and how many words it has. A blank line is a vertex; a comment is not."""
    lengths = body.row_lengths()[1:]
    lines = body.first_line + 1 + np.arange(len(lengths))
    is_vertex = (lengths > 0) | (text.row_lengths()[lines - 1] == 0)
    lines, lengths = lines[is_vertex], lengths[is_vertex]
    if len(lines) < size:
        found = len(lines) - int(len(lines) > 0 and lengths[-1] == 0)
        raise text.error(f"the header announces {size} vertices, but {found} lines follow.", body.first_line)
    if len(extra := np.flatnonzero(lengths[size:])):
        message = f"the header announces {size} vertices, and this line is one more; blank lines count."
        raise text.error(message, lines[size + extra[0]])
    return lines[:size], lengths[:size]


def _symmetric(
    text: Text, lines: np.ndarray, degrees: np.ndarray, ends: np.ndarray, weights: np.ndarray
) -> sparse.csr_array:
    size = len(lines)
    rows = np.repeat(np.arange(size), degrees)

    def refuse(is_wrong: np.ndarray, fault: str) -> None:
        if len(wrong := np.flatnonzero(is_wrong)):
            entry = wrong[0]
            names = {"a": rows[entry] + 1, "b": f"{ends[entry]:.15g}", "weight": f"{weights[entry]:.15g}"}
            raise text.error(fault.format(**names), lines[rows[entry]])

    refuse((ends != np.floor(ends)) | (ends < 1) | (ends > size), f"vertex {{b}} is not one of 1 to {size}.")
    refuse(ends == rows + 1, "vertex {a} lists itself.")
    refuse(weights < 0, "the edge from vertex {a} to {b} has the weight {weight}, which is below 0.")
    columns = ends.astype(np.int64) - 1
    order = np.argsort(rows * size + columns, kind="stable")
    columns, ends, weights = columns[order], ends[order], weights[order]
    keys = rows * size + columns
    refuse(np.append(False, keys[1:] == keys[:-1])[: len(keys)], "vertex {a} lists {b} twice.")
    mirrors = np.argsort(
        columns, kind="stable"
    )  # in a symmetric matrix, the entry that is each one's reverse
    if not np.array_equal(keys, (columns * size + rows)[mirrors]):
        refuse(~np.isin(columns * size + rows, keys), "vertex {a} lists {b}, but {b} does not list {a}.")
    refuse(
        weights != weights[mirrors],
        "the edge from vertex {a} to {b} weighs {weight}, and its reverse does not.",
    )
    matrix = sparse.csr_array((weights, columns, np.append(0, np.cumsum(degrees))), (size, size))
    matrix.eliminate_zeros()
    return matrix


@checked_keywords
def read_edge_list(path: FilePath, *, share: float = 0.5, imbalance: float = 0.0) -> Bisection:
    """Read lines of two vertices and perhaps a weight. A vertex alone on a line needs no edge.

    Vertices are whole numbers, taken in their order, or else names, taken as they come; see the problem's
    `labels`. An edge may be listed again, as in both directions, with the same weight.
    """
    text = read_text(path).without_comments("#%")
    sheet = Sheet.of(text)
    rows = list(zip(sheet.lines, sheet.rows, strict=True))
    rows = rows[_heading_rows(sheet) :]
    if not rows:
        raise text.error("the file holds no edges.")
    edges = [(line, cells) for line, cells in rows if len(cells) > 1]
    for line, cells in edges:
        if len(cells) > 3 or len(cells) != len(edges[0][1]) or not all(cells):
            raise text.error("all edges must be two vertices, or all two vertices and a weight.", line)
    names = list(dict.fromkeys(name for _, cells in rows for name in cells[:2]))
    labels = sorted(set(map(int, names))) if all(map(_is_whole, names)) else names
    if len(labels) > MOST_SITES:
        raise text.error(f"it has {len(labels):,} vertices, and the limit is {MOST_SITES:,}.")
    place = {label: index for index, label in enumerate(labels)}
    index = place if labels is names else {name: place[int(name)] for name in names}
    pairs = np.sort(
        np.array([(index[cells[0]], index[cells[1]]) for _, cells in edges], np.int64).reshape(-1, 2)
    )
    is_weighted, lines = bool(edges) and len(edges[0][1]) == 3, [line for line, _ in edges]
    weights = (
        sheet.numbers([[cells[2] for _, cells in edges]], lines)[:, 0] if is_weighted else np.ones(len(edges))
    )
    _, firsts, copies = np.unique(
        pairs[:, 0] * len(labels) + pairs[:, 1], return_index=True, return_inverse=True
    )
    if len(wrong := np.flatnonzero((weights != weights[firsts[copies]]) | (weights < 0))):
        earlier = edges[firsts[copies[wrong[0]]]][0]
        fault = (
            "a weight must not be below 0"
            if weights[wrong[0]] < 0
            else f"line {earlier} gives this edge another weight"
        )
        raise text.error(f"{fault}.", edges[wrong[0]][0])
    adjacency = adjacency_of(len(labels), pairs[firsts], weights[firsts])
    return Bisection(stem(path), adjacency, np.ones(len(labels), np.int64), share, imbalance, labels=labels)


def _is_whole(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19


def _heading_rows(sheet: Sheet) -> int:
    """Column titles such as source and target, or any words above a list of numbers."""
    for index, cells in enumerate(sheet.rows[:_MOST_HEADINGS]):
        if tuple(cell.lower() for cell in cells[:2]) in COLUMN_TITLES:
            return index + 1
    words = len(list(itertools.takewhile(lambda cells: not any(map(_is_whole, cells[:2])), sheet.rows)))
    rest = itertools.chain.from_iterable(cells[:2] for cells in sheet.rows[words:])
    if not 0 < words < len(sheet.rows) or not all(map(_is_whole, rest)):
        return 0
    warnings.warn(
        f"{sheet.text.path}, line {sheet.lines[0]}: taking {words} rows of words for headings.", stacklevel=4
    )
    return words
