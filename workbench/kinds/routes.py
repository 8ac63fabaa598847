"""Vehicle routing as a kind."""

import contextlib
import functools
from typing import TYPE_CHECKING

import numpy as np

from ... import instantiations
from ...problems import vrp
from ...problems.formats.sheets import Sheet
from ...problems.formats.text import Text
from ...problems.vrp.files import tables, vrplib
from ...template import InputError
from .kind import SIZE, TABLE_OPTIONS, Kind, Option
from .layout import as_map, line_width

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_IN_FULL = 30  # routes that are drawn with their legs to the depot as strong as the others
_MOST_LABELED = 60  # stops


def _recognize(text: Text) -> float:
    """A table of places holds stops, and not cities, if it has demands or deadlines."""
    if vrplib.is_solomon(text) or vrplib.is_vrplib(text):
        return 1
    with contextlib.suppress(InputError):
        if (top := Sheet.top(text)) and (table := tables.find(top)):
            titles = [table.titles[column].lower() for column in table.columns.values()]
            has_deadlines = "closes" in table.columns and ":" in "".join(table.cells(table.columns["closes"]))
            return float(has_deadlines or any("demand" in title for title in titles))
    return 0


def _draw(axes: "Axes", problem: vrp.VRP, solution: np.ndarray) -> None:
    if (points := problem.display) is None:
        return
    routes, width = problem.decode(solution), line_width(problem.size)
    for number, route in enumerate(routes):
        color, marker = f"C{number % 10}", "o" if problem.size < 3000 else ""
        axes.plot(*points[route].T, color=color, linewidth=width, marker=marker, markersize=2 * width)
        ends = route[0], 0, *(() if problem.terms.open_routes else (route[-1],))
        alpha = 1.0 if len(routes) <= _MOST_IN_FULL else 0.15
        axes.plot(*points[list(ends)].T, color=color, linewidth=width / 2, alpha=alpha, zorder=1)
        if problem.size <= _MOST_LABELED:
            _label(axes, points, route, problem.terms.labels, number + 1, color)
    axes.plot(*points[0], marker="s", color="black")
    as_map(axes)


def _label(
    axes: "Axes", points: np.ndarray, route: list[int], names: list[str] | None, vehicle: int, color: str
) -> None:
    """The stops' names, and on the first leg an arrow with the vehicle's number."""
    write = functools.partial(
        axes.annotate, xytext=(4, 4), textcoords="offset points", fontsize=8, parse_math=False
    )
    for stop in route:
        write(names[stop][:24] if names else str(stop), tuple(points[stop]))
    tail, tip = (tuple(points[0] + share * (points[route[0]] - points[0])) for share in (0.55, 0.6))
    axes.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "color": color})
    write(f"#{vehicle}", tip, color=color)


VRP = Kind(
    name="vrp",
    owner=vrp.VRP,
    smallest=lambda: vrp.random_capacitated(1),
    read=vrp.read,
    suffixes=(".vrp",),
    recognize=_recognize,
    built_in={"random_capacitated": functools.partial(vrp.random_capacitated, size=200)},
    generated="random_capacitated",
    options=(
        SIZE,
        Option("rounding", str, "Of a routing file's distances.", "|".join(vrplib.ROUNDINGS)),
        Option("capacity", str, "Of a vehicle, in each dimension.", "A[,B]"),
        Option("vehicles", int, "The size of the fleet."),
        Option("fixed_cost", float, "Of each vehicle in use."),
        Option("max_duration", float, "Of a route; in minutes with times of day."),
        Option("open_routes", bool, "Routes end at their last customer."),
        Option("speed", float, "For a table of stops, in km/h."),
        *TABLE_OPTIONS,
    ),
    recipe=instantiations.recommended_vrp,
    parts=(vrp,),
    read_solution=vrp.read_solution,
    write_solution=lambda path, problem, result: vrp.write_solution(path, problem, result.solution),
    describe=lambda _, result: {"decoded": result.decoded},
    draw=_draw,
)
