"""Bisection, Max-Cut, QUBO and colouring as kinds. Each reads every graph, so they share the guessing."""

import contextlib
import functools
import logging
import re
import weakref
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ... import instantiations
from ...problems import bisection, bits, coloring, derived, integers, maxcut, qubo
from ...problems.formats import graphs, sheets
from ...problems.formats.edge_lists import titled_edges
from ...problems.formats.text import Text, suffix
from ...problems.libraries import sparse
from ...template import InputError, Problem, Result
from .kind import LIKELY, SIZE, TABLE_OPTIONS, Kind, Option, write_numbers
from .layout import as_map, line_width, points_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Labelled = bisection.Bisection | maxcut.MaxCut | qubo.QUBO | coloring.Coloring

_MOST_UNCUT_EDGES = 200_000  # that are drawn
_ANY_GRAPH = {"bisection": 0.7, "maxcut": 0.3, "coloring": 0.2, "qubo": 0.1}
_guessed: weakref.WeakKeyDictionary[Text, dict[str, float]] = weakref.WeakKeyDictionary()


def _recognize(name: str, text: Text) -> float:
    if text not in _guessed:
        _guessed[text] = _guess(text)
    return _guessed[text].get(name, 0)


def _guess(text: Text) -> dict[str, float]:
    form = graphs.format_of(text)
    if form in ("dimacs", "matrix market") or (form == "table" and _has_edges(text)):
        return _ANY_GRAPH
    if form in ("table", "metis", "qbsolv"):
        return {"metis": {"bisection": LIKELY}, "qbsolv": {"qubo": LIKELY}}.get(form, {})
    header, body = graphs.first_numbers(text)
    if len(header) == 1:
        return {"qubo": LIKELY * graphs.is_collection(body)}
    if form is None:
        return {"bisection": 0.2 * (len(header) <= 4)}  # whose reader will name the fault
    has_loop = re.search(r"(?m)^[ \t]*+(\d++)[ \t]++\1[ \t]", body.content)
    is_qubo = has_loop and "-" in body.content  # with no negative entry, all ones would be the answer
    return {"qubo": 0.8, "maxcut": 0.2} if is_qubo else {"maxcut": 0.8, "qubo": 0.2}


def _has_edges(text: Text) -> bool:
    if (
        suffix(text.path) in graphs.EDGE_LIST_SUFFIXES
        or graphs.is_snap(text)
        or text.head(1)[0].endswith("}")
    ):
        return True
    with contextlib.suppress(InputError):
        return (top := sheets.Sheet.top(text)) is not None and titled_edges(top) is not None
    return False


def _read_bits(path: Path, _: Problem) -> np.ndarray:
    return maxcut.read_solution(path)


def _write_sites(path: Path, problem: Labelled, result: Result) -> None:
    write_numbers(path, problem, result)
    if problem.labels is not None:
        first = ", ".join(repr(label) for label in list(problem.labels)[:4])
        logging.getLogger("vales").warning(
            f"{path}: its lines are for the vertices {first} and so on; --json lists them all under 'labels'."
        )


def _labels(problem: Labelled, _: Result) -> dict[str, object]:
    return {} if problem.labels is None else {"labels": list(problem.labels)}


def _draw_edges(axes: "Axes", points: np.ndarray, edges: "sparse.coo_array", is_marked: np.ndarray) -> None:
    is_plain = ~is_marked & (edges.nnz <= _MOST_UNCUT_EDGES)
    for chosen, color, scale in ((is_plain, "0.8", 0.5), (is_marked, "black", 1.5)):
        a, b = points[edges.row[chosen]], points[edges.col[chosen]]
        segments = np.stack([a, b, np.full_like(a, np.nan)], axis=1).reshape(-1, 2)
        axes.plot(*segments.T, color=color, linewidth=scale * line_width(len(points)), zorder=2 * scale)


def _draw_colors(axes: "Axes", problem: coloring.Coloring, colors: np.ndarray) -> None:
    """Conflicts are black. A graph too dense to show its shape has its classes round a circle."""
    size, (u, v) = problem.size, problem.edges.T
    edges = sparse.coo_array((np.ones(len(u)), (u, v)), (size, size))
    if len(u) <= 4 * size:
        points = points_of(sparse.csr_array(edges + edges.T))
    else:
        places = colors.argsort(kind="stable").argsort() + colors * (1 + size // 200)
        turns = np.exp(2j * np.pi * places / (places.max() + 2 + size // 200))
        points = np.stack([turns.real, turns.imag], axis=1)
    _draw_edges(axes, points, edges, colors[u] == colors[v])
    hues = colors * 0.618 % 1  # so that close numbers differ most
    x, y = points.T
    axes.scatter(x, y, (5 * line_width(size)) ** 2, hues, cmap="turbo", vmin=0, vmax=1, lw=0, zorder=4)
    as_map(axes)


def _draw(axes: "Axes", problem: bisection.Bisection, sides: np.ndarray) -> None:
    points = points_of(problem.adjacency) if problem.points is None else problem.points
    edges, width = sparse.triu(problem.adjacency).tocoo(), line_width(problem.size)
    is_cut, is_large = sides[edges.row] != sides[edges.col], edges.nnz > _MOST_UNCUT_EDGES
    _draw_edges(axes, points, edges, is_cut)
    for side in range(2):
        x, y = points[sides == side].T
        axes.plot(x, y, f"C{side}o", markersize=3.5 * width, markeredgewidth=0, rasterized=is_large)
    as_map(axes)


BISECTION = Kind(
    name="bisection",
    owner=bisection.Bisection,
    smallest=lambda: bisection.random_geometric(2, 1),
    read=bisection.read,
    suffixes=graphs.METIS_SUFFIXES,
    recognize=functools.partial(_recognize, "bisection"),
    built_in={
        "random_geometric": functools.partial(bisection.random_geometric, size=1000, degree=10),
        "random_graph": functools.partial(bisection.random_graph, size=1000, degree=5),
    },
    generated="random_geometric",
    options=(
        SIZE,
        Option("share", float, "Bisection: side 0's part of the weight. Default: 0.5."),
        Option("imbalance", float, "Bisection: 0.03 lets a side be 3% too heavy."),
        *TABLE_OPTIONS,
    ),
    recipe=instantiations.recommended_bisection,
    parts=(bisection,),
    read_solution=_read_bits,
    write_solution=_write_sites,
    describe=_labels,
    draw=_draw,
)
MAXCUT = Kind(
    name="maxcut",
    owner=maxcut.MaxCut,
    smallest=lambda: maxcut.from_matrix([[0]]),
    read=maxcut.read,
    recognize=functools.partial(_recognize, "maxcut"),
    options=TABLE_OPTIONS,
    recipe=instantiations.recommended_maxcut,
    parts=(maxcut, bits),
    read_solution=_read_bits,
    write_solution=_write_sites,
    describe=_labels,
)
QUBO = Kind(
    name="qubo",
    owner=qubo.QUBO,
    smallest=lambda: qubo.from_matrix([[0]]),
    read=qubo.read,
    suffixes=(".qubo",),
    recognize=functools.partial(_recognize, "qubo"),
    options=(Option("index", int, "QUBO: which problem of the file, from 0."), *TABLE_OPTIONS),
    recipe=instantiations.recommended_qubo,
    parts=(qubo, bits),
    read_solution=_read_bits,
    write_solution=_write_sites,
    describe=_labels,
)
COLORING = Kind(
    name="coloring",
    owner=coloring.Coloring,
    smallest=lambda: coloring.from_matrix([[0]]),
    read=coloring.read,
    suffixes=(".col",),
    recognize=functools.partial(_recognize, "coloring"),
    options=(Option("colors", int, "Colouring: the fewest conflicts with this many.", "K"), *TABLE_OPTIONS),
    recipe=instantiations.recommended_coloring,
    parts=(coloring, integers, derived),
    read_solution=lambda path, _: coloring.read_solution(path),
    write_solution=_write_sites,
    arrange=lambda _, colors: np.unique(colors, return_inverse=True)[1],
    describe=_labels,
    draw=_draw_colors,
)
