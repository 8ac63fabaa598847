"""Pictures of a run and of a ranking. They need the `plot` extra."""

import importlib.util
import io
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..template import InputError, Problem, Result
from ..template.history import plots as course
from ..template.toolkit import write_file
from .kinds import Kind

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .reproduction.figures import Figure as PaperFigure


def require_matplotlib(what: str) -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError(f"{what} needs matplotlib: pip install 'vales[plot]'.")


def check_format(path: Path) -> None:
    """Refuse a plot that could not be made, before the search."""
    require_matplotlib("--plot")
    from matplotlib.backend_bases import FigureCanvasBase

    if path.suffix[1:].lower() not in set(FigureCanvasBase.get_supported_filetypes()) - {"pgf"}:
        raise InputError(f"{path}: a plot's name must end in a picture format, such as .png, .svg or .pdf.")


def save(path: Path, kind: Kind, problem: Problem, result: Result, title: str) -> None:
    """A front, or else the history or the convergence beside the solution, if its kind can draw that."""
    from matplotlib.figure import Figure

    if result.front is not None and not result.history:
        (figure := result.front.plot()).suptitle(title, parse_math=False)
        return _write(figure, path)
    width, height = 9 if result.history else 6, course.height_of(result.history)
    figure = Figure(figsize=(6 + width, height), layout="constrained")
    grid = figure.add_gridspec(1, 2, width_ratios=(6, width))
    left, right = (figure.add_subfigure(grid[side]) for side in (0, 1))
    kind.draw(picture := left.add_subplot(), problem, result.solution)
    if not picture.has_data():
        figure = Figure(figsize=(0.5 + width, height), layout="constrained")
    figure.suptitle(title, parse_math=False)
    course.draw(right if picture.has_data() else figure, result.trace, result.evaluations, result.history)
    _write(figure, path)


def save_ranking(path: Path, figures: list["PaperFigure"]) -> None:
    """Each algorithm's mean excess in the paper and here, in the paper's order."""
    from matplotlib.figure import Figure

    axes = (figure := Figure(figsize=(7, 6), layout="constrained")).add_subplot()
    rows = np.arange(len(figures))
    errors = [item.interval[1] - item.ours if item.interval else 0 for item in figures]
    axes.barh(rows - 0.2, [item.paper or 0 for item in figures], 0.4, color="0.7", label="the paper")
    axes.barh(rows + 0.2, [item.ours for item in figures], 0.4, xerr=errors, label="vales, with 95% interval")
    axes.set_yticks(rows, [item.row for item in figures])
    axes.set_xscale("symlog", linthresh=0.1)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="mean excess over the optimum, %", xlim=(0, None), ylim=(len(figures) - 0.4, -0.6))
    axes.legend(frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    _write(figure, path)


def _write(figure: "Figure", path: Path) -> None:
    figure.savefig(stream := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    write_file(path, stream.getvalue())
