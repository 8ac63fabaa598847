"""The travelling salesman problem as a kind."""

import contextlib
import functools
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ... import instantiations
from ...problems import tsp
from ...problems.formats import sheets
from ...problems.formats.tables import Table
from ...problems.formats.text import Text, suffix
from ...problems.tsp.files.formats import is_tsplib
from ...problems.tsp.files.tables import FORMS, LAYOUTS
from ...template import InputError
from .kind import LIKELY, SIZE, TABLE_OPTIONS, Kind, Option
from .layout import as_map, line_width

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _recognize(text: Text) -> float:
    """A spreadsheet holds cities unless another kind is surer, and other text does if its header says so."""
    if is_tsplib(text):
        return LIKELY
    if (top := sheets.Sheet.top(text)) is not None:
        with contextlib.suppress(InputError):
            if Table.titled(top, FORMS) or Table.worded(top, FORMS):
                return LIKELY
    return 0.6 * (suffix(text.path) in sheets.SUFFIXES)


def _read_tour(path: Path, problem: tsp.TSP) -> np.ndarray:
    tour = tsp.read_solution(path)
    if len(tour) == problem.size and len(missing := problem.fixed_edges_missing(tour) + 1):
        raise InputError(f"{path}: the tour lacks the fixed edge {missing[0, 0]}-{missing[0, 1]}.")
    return tour


def _draw(axes: "Axes", problem: tsp.TSP, tour: np.ndarray) -> None:
    if problem.display is not None:
        route, width = problem.display[np.append(tour, tour[0])], line_width(len(tour))
        axes.plot(*route.T, linewidth=width, marker="o" if len(route) < 3000 else "", markersize=2 * width)
        as_map(axes)


TSP = Kind(
    name="tsp",
    owner=tsp.TSP,
    smallest=lambda: tsp.random_euclidean(1),
    read=tsp.read,
    suffixes=(".tsp", ".atsp", ".tour"),
    recognize=_recognize,
    built_in={
        "random_euclidean": functools.partial(tsp.random_euclidean, size=1000),
        "random_clustered": functools.partial(tsp.random_clustered, size=1000),
    },
    generated="random_euclidean",
    options=(SIZE, Option("layout", str, "Of a table of cities.", "|".join(LAYOUTS)), *TABLE_OPTIONS),
    recipe=instantiations.recommended_tsp,
    has_recipe=lambda problem: not isinstance(problem, tsp.AsymmetricTSP),
    parts=(tsp,),
    read_solution=_read_tour,
    write_solution=lambda path, problem, result: tsp.write_solution(path, result.solution, problem.labels),
    arrange=lambda _, tour: np.roll(tour, -tour.argmin()),
    describe=lambda problem, result: {"decoded": result.decoded} if problem.labels else {},
    draw=_draw,
)
