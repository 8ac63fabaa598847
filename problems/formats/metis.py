"""Graphs in the format of METIS and Chaco: a line of neighbours for each vertex."""

import re

import numpy as np

from .graph import Graph
from .text import MOST_EDGES, Text


def fits(header: list[str], body: Text) -> bool:
    """Whether the body has as many lines and words as this header would announce."""
    if not re.fullmatch(r"\d{1,18} \d{1,18}( [01]{1,3}( \d)?)?", " ".join(header), re.ASCII):
        return False
    size, edges, lengths = int(header[0]), int(header[1]), body.row_lengths()[1:]
    has_labels, has_masses, has_weights = map(int, [*header, "0"][2].zfill(3))
    words = size * (has_labels + has_masses) + 2 * edges * (1 + has_weights)
    return bool(np.count_nonzero(lengths) <= size <= len(lengths) and lengths.sum() == words)


def read_metis(text: Text) -> Graph:
    text = text.without_semicolons()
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
    if len(wrong := np.flatnonzero((masses % 1 != 0) | (masses < 0) | (masses > 2**32))):
        raise text.error(
            f"a vertex's weight must be a whole number from 0 to 2**32, not {masses[wrong[0]]:.15g}.",
            lines[wrong[0]],
        )
    entries = numbers[is_edge].reshape(-1, stride)
    weights = entries[:, 1] if has_weights else np.ones(len(entries))
    pairs, weights = _symmetric(text, lines, (lengths - lead) // stride, entries[:, 0], weights)
    if len(entries) != 2 * edges:
        raise text.error(
            f"the header announces {edges} edges, but the lines hold {len(entries) // 2}.", header.first_line
        )
    return Graph(
        text, "a METIS file", size, pairs, weights, lines[pairs[:, 0]], vertex_weights=masses.astype(np.int64)
    )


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
) -> tuple[np.ndarray, np.ndarray]:
    """Each edge once, with its weight, provided that both its ends list it alike."""
    size = len(lines)
    rows = np.repeat(np.arange(size), degrees)

    def refuse(is_wrong: np.ndarray, fault: str) -> None:
        if len(wrong := np.flatnonzero(is_wrong)):
            entry = wrong[0]
            names = {"a": rows[entry] + 1, "b": f"{ends[entry]:.15g}", "weight": f"{weights[entry]:.15g}"}
            raise text.error(fault.format(**names), lines[rows[entry]])

    refuse((ends != np.floor(ends)) | (ends < 1) | (ends > size), f"vertex {{b}} is not one of 1 to {size}.")
    refuse(ends == rows + 1, "vertex {a} lists itself.")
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
    return np.stack([rows, columns], axis=1)[rows < columns], weights[rows < columns]
