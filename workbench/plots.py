"""Pictures of a run and of a ranking. They need the `plot` extra."""

import importlib.util
import io
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ..problems import bisection, tsp
from ..template import InputError, Result
from ..template.toolkit import write_file
from . import layout

_MOST_UNCUT_EDGES = 200_000  # that are drawn


def require_matplotlib(what: str) -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError(f"{what} needs matplotlib: pip install 'vales[plot]'.")


def check_format(path: Path) -> None:
    """Refuse a plot that could not be made, before the search."""
    require_matplotlib("--plot")
    from matplotlib.backend_bases import FigureCanvasBase

    if path.suffix[1:].lower() not in set(FigureCanvasBase.get_supported_filetypes()) - {"pgf"}:
        raise InputError(f"{path}: a plot's name must end in a picture format, such as .png, .svg or .pdf.")


def save(path: Path, problem: Any, result: Result, title: str) -> None:
    from matplotlib.figure import Figure

    draw = {tsp.TSP: _draw_tour, bisection.Bisection: _draw_partition}.get(type(problem))
    if isinstance(problem, tsp.TSP) and problem.display is None:
        draw = None
    figure = Figure(figsize=(12 if draw else 6.5, 5.5), layout="constrained")
    figure.suptitle(title, parse_math=False)
    if draw:
        axes = figure.add_subplot(121)
        draw(axes, problem, result.solution)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()
    _draw_trace(figure.add_subplot(122 if draw else 111), result)
    _write(figure, path)


def save_ranking(path: Path, figures: list[Any]) -> None:
    """Each algorithm's mean excess in the paper and here, in the paper's order."""
    from matplotlib.figure import Figure

    axes = Figure(figsize=(7, 6), layout="constrained").add_subplot()
    rows = np.arange(len(figures))
    errors = [item.interval[1] - item.ours if item.interval else 0 for item in figures]
    axes.barh(rows - 0.2, [item.paper for item in figures], 0.4, color="0.7", label="the paper")
    axes.barh(rows + 0.2, [item.ours for item in figures], 0.4, xerr=errors, label="vales, with 95% interval")
    axes.set_yticks(rows, [item.row for item in figures])
    axes.set_xscale("symlog", linthresh=0.1)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="mean excess over the optimum, %", xlim=(0, None), ylim=(len(figures) - 0.4, -0.6))
    axes.legend(frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    _write(axes.figure, path)


def _write(figure: Any, path: Path) -> None:
    figure.savefig(stream := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    write_file(path, stream.getvalue())


def _draw_tour(axes: Any, problem: Any, tour: np.ndarray) -> None:
    route = problem.display[np.append(tour, tour[0])]
    width = _line_width(len(route))
    axes.plot(*route.T, linewidth=width, marker="o" if len(route) < 3000 else "", markersize=2 * width)


def _draw_partition(axes: Any, problem: Any, sides: np.ndarray) -> None:
    points = layout.points_of(problem.adjacency) if problem.points is None else problem.points
    edges, width = sparse.triu(problem.adjacency).tocoo(), _line_width(problem.size)
    is_cut, is_large = sides[edges.row] != sides[edges.col], edges.nnz > _MOST_UNCUT_EDGES
    for chosen, color, scale in ((~is_cut & (not is_large), "0.8", 0.5), (is_cut, "black", 1.5)):
        a, b = points[edges.row[chosen]], points[edges.col[chosen]]
        segments = np.stack([a, b, np.full_like(a, np.nan)], axis=1).reshape(-1, 2)
        axes.plot(*segments.T, color=color, linewidth=scale * width, zorder=2 * scale)
    for side in range(2):
        axes.plot(
            *points[sides == side].T,
            "o",
            markersize=3.5 * width,
            markeredgewidth=0,
            color=f"C{side}",
            rasterized=is_large,
        )


def _line_width(sites: int) -> float:
    return float(np.clip(30 / np.sqrt(sites), 0.15, 1.5))


def _draw_trace(axes: Any, result: Result) -> None:
    evaluations = np.append(result.trace["evaluations"], result.evaluations)
    costs = np.append(result.trace["cost"], result.trace["cost"][-1])
    axes.step(np.maximum(evaluations, 1), costs, where="post")
    axes.plot(max(evaluations[-1], 1), costs[-1], "o", color="C0")
    axes.set(xlabel="evaluations", ylabel="best cost", xscale="log")
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
