"""Draws a run. It needs the `plot` extra."""

import collections
from typing import TYPE_CHECKING

import numpy as np

from .tables import AXES, History, extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, FigureBase

_PANEL_HEIGHT = 1.7  # inches
_COUNTS = " uses", " successes", " chance"

Line = tuple[str, np.ndarray, np.ndarray]


def new_figure(history: History | None) -> "Figure":
    figures = extra("matplotlib.figure", "A plot needs matplotlib: pip install 'vales[plot]'.")
    return figures.Figure(figsize=(9, height_of(history)), layout="constrained")


def height_of(history: History | None) -> float:
    return max(_PANEL_HEIGHT * (len(_panels(history)) + 1) if history else 0, 5.5)


def draw(figure: "FigureBase", trace: np.ndarray, evaluations: int, history: History | None) -> None:
    """A panel for each kind of series, or without a history, the best cost as it fell."""
    if not history or not (panels := _panels(history)):
        _draw_trace(figure.add_subplot(), trace, evaluations)
        return
    heights = [2] + [1] * (len(panels) - 1)
    column = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (title, lines) in zip(column, panels.items(), strict=True):
        drawn = [axes.plot(x, y, linewidth=1)[0] for _, x, y in lines]
        if title == "cost":
            drawn += axes.step(*_steps(trace, evaluations), where="post", color="black", linewidth=1.2)
            _zoom(axes, np.concatenate([y for _, _, y in lines]), trace["cost"][-1])
        labels = [label for label, _, _ in lines] + ["best"] * (title == "cost")
        legend = axes.legend(
            drawn, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small"
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
        axes.set_ylabel(title, parse_math=False)
        tidy(axes)
    column[-1].set_xlabel("evaluations")


def _panels(history: History) -> dict[str, list[Line]]:
    panels: dict[str, list[Line]] = collections.defaultdict(list)
    for level, table in history.items():
        for name in (table.dtype.names or ()) if len(table) else ():
            kind = next((kind for kind in _COUNTS if name.endswith(kind)), None)
            label = f"{level}: {name.removesuffix(kind)}" if kind else level
            if name not in (*AXES, "best"):
                panels[kind.strip() if kind else name].append((label, *_line(table, name, "search" in level)))
    return panels


def _line(table: np.ndarray, name: str, has_pauses: bool) -> tuple[np.ndarray, np.ndarray]:
    """A search that stands as a move gets a gap where others ran."""
    x, y, steps = table["evaluations"], table[name].astype(float), np.diff(table["evaluations"])
    longest = 5 * max(np.median(steps), 1) if has_pauses and len(steps) else np.inf
    gaps = np.flatnonzero(steps > longest) + 1
    return np.insert(x, gaps, x[gaps]), np.insert(y, gaps, np.nan)


def _zoom(axes: "Axes", costs: np.ndarray, best: float) -> None:
    """A random start would leave the rest of the run a flat line."""
    finite = costs[np.isfinite(costs)]
    if len(finite) and np.isfinite(best):
        far = finite[np.argsort(np.abs(finite - best))[int(0.97 * (len(finite) - 1))]]
        if far != best:
            axes.set_ylim(*sorted((best - 0.05 * (far - best), far + 0.1 * (far - best))))


def _steps(trace: np.ndarray, evaluations: int) -> tuple[np.ndarray, np.ndarray]:
    return np.append(trace["evaluations"], evaluations), np.append(trace["cost"], trace["cost"][-1])


def _draw_trace(axes: "Axes", trace: np.ndarray, evaluations: int) -> None:
    moments, costs = _steps(trace, evaluations)
    axes.step(np.maximum(moments, 1), costs, where="post")
    axes.plot(max(moments[-1], 1), costs[-1], "o", color="C0")
    axes.set(xlabel="evaluations", ylabel="best cost", xscale="log")
    tidy(axes)


def tidy(axes: "Axes") -> None:
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
