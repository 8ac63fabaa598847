"""Pictures of a run and of a ranking. They need the `plot` extra."""

from pathlib import Path
from typing import Any

import numpy as np

from ..template import InputError, Result


def check_format(path: Path) -> None:
    """Refuse a plot that could not be made, before the search."""
    try:
        from matplotlib.backend_bases import FigureCanvasBase
    except ImportError:
        raise InputError("--plot needs matplotlib: pip install 'vales[plot]'.") from None
    if path.suffix[1:].lower() not in set(FigureCanvasBase.get_supported_filetypes()) - {"pgf"}:
        raise InputError(f"{path}: a plot's name must end in a picture format, such as .png, .svg or .pdf.")


def save(path: Path, problem: Any, result: Result, title: str) -> None:
    from matplotlib.figure import Figure

    points = getattr(problem, "display", None)
    figure = Figure(figsize=(6.5 if points is None else 12, 5.5), layout="constrained")
    figure.suptitle(title, parse_math=False)
    if points is not None:
        _draw_tour(figure.add_subplot(1, 2, 1), points[np.append(result.solution, result.solution[0])])
    _draw_trace(figure.add_subplot(111 if points is None else 122), result)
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
    try:
        figure.savefig(path, dpi=150)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}).") from None


def _draw_tour(axes: Any, route: np.ndarray) -> None:
    width = float(np.clip(30 / np.sqrt(len(route)), 0.15, 1.5))
    axes.plot(*route.T, linewidth=width, marker="o" if len(route) < 3000 else "", markersize=2 * width)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _draw_trace(axes: Any, result: Result) -> None:
    evaluations = np.append(result.trace["evaluations"], result.evaluations)
    costs = np.append(result.trace["cost"], result.trace["cost"][-1])
    axes.step(np.maximum(evaluations, 1), costs, where="post")
    axes.plot(max(evaluations[-1], 1), costs[-1], "o", color="C0")
    axes.set(xlabel="evaluations", ylabel="best cost", xscale="log")
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
