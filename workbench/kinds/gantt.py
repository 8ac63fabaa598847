"""A schedule as a Gantt chart."""

from typing import TYPE_CHECKING

import numpy as np

from ...problems.shops.shop import Shop

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEIGHT = 0.7  # of a bar, in rows
_MOST_ROWS = 40  # that get a label
_LETTERS = 85  # of a label's size that fit across the chart


def draw_gantt(axes: "Axes", problem: Shop, solution: np.ndarray) -> None:
    """A row for each machine and a colour for each job. A line joins the operations of a critical path."""
    from matplotlib import colormaps
    from matplotlib.collections import PolyCollection

    operations, starts = problem.operations, problem.starts(solution)
    ends, rows, names = starts + operations.times, operations.machines, operations.machine_names
    span, path = ends.max() or 1.0, problem.critical_path(solution)
    x, y = np.stack([starts, ends, ends, starts], 1), rows[:, None] + _HEIGHT / 2 * np.array([-1, -1, 1, 1])
    bars, colors = (
        np.stack([x, y], 2),
        0.3 + 0.7 * colormaps["tab20"]((2 * operations.jobs + operations.jobs // 10) % 20),
    )
    width = min(1.0, 25 / len(operations) ** 0.5)
    axes.add_collection(
        PolyCollection(list(bars), facecolors=colors, edgecolors="white", linewidths=width / 2)
    )
    axes.add_collection(
        PolyCollection(list(bars[path]), facecolors="none", edgecolors="black", linewidths=width)
    )
    corners = np.stack([starts[path], ends[path]], 1).ravel(), np.repeat(rows[path], 2) + _HEIGHT / 2
    axes.plot(*corners, color="black", linewidth=max(width, 0.5), label="critical path of the makespan")
    for operation in np.flatnonzero(operations.times * _LETTERS >= span) if len(names) <= _MOST_ROWS else ():
        name = str(operations.job_names[operations.jobs[operation]])
        if len(name) <= operations.times[operation] * _LETTERS / span:
            middle = (starts[operation] + ends[operation]) / 2, rows[operation]
            axes.text(*middle, name, ha="center", va="center", fontsize=6.5, parse_math=False)
    ticks = range(0, len(names), 1 + (len(names) - 1) // _MOST_ROWS)
    axes.set_yticks(ticks, [str(names[row])[:30] for row in ticks], parse_math=False, fontsize=8)
    axes.set(xlabel="time", ylabel="machine", xlim=(0, 1.01 * span), ylim=(len(names) - 0.4, -0.6))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderaxespad=0)
    axes.spines[["top", "right"]].set_visible(False)
