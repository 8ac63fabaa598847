"""The pictures of a comparison. They show each algorithm by its letter and colour, never by its name."""

import io
import string

import numpy as np
from matplotlib import colormaps, colors, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .comparison import Comparison
from .store import Record

_POINTS = 200


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + string.ascii_uppercase[index % 26]


def color(index: int) -> str:
    return colors.to_hex(colormaps["tab20"]((2 * index + index // 10 % 2) % 20))


def of_instance(comparison: Comparison, instance: str) -> bytes:
    figure = Figure(figsize=(12, 3.4), layout="constrained")
    convergence, finals, targets = figure.subplots(1, 3, width_ratios=(4, 3, 3))
    everyone = [run for run in comparison.select(instance) if run["error"] is None]
    moments = np.concatenate([[run[comparison.unit], *comparison.moments(run)] for run in everyone])
    last = max(moments.max(), 1e-9)
    times = np.geomspace(max(moments[moments > 0].min(initial=last / 10), last / 1e4), last, _POINTS)
    for index, algorithm in enumerate(comparison.ranking):
        if runs := [run for run in everyone if run["algorithm"] == algorithm]:
            low, middle, high = np.quantile(
                [_curve(comparison, run, times) for run in runs], (0.25, 0.5, 0.75), axis=0
            )
            convergence.fill_between(times, low, high, color=color(index), alpha=0.2, linewidth=0)
            convergence.plot(times, middle, color=color(index))
            _scatter(finals, index, list(map(comparison.final_excess, runs)))
        reached = np.array([comparison.to_target(run) for run in comparison.select(instance, algorithm)])
        targets.plot(
            times,
            100 * (reached[:, None] <= times).sum(axis=0) / max(len(reached), 1),
            color=color(index),
            drawstyle="steps-post",
        )
    measure = "excess, %" if comparison.references[instance] else "cost above the reference"
    excesses = np.abs([comparison.final_excess(run) for run in everyone])
    convergence.set_yscale(
        "symlog",
        linthresh=10
        ** np.floor(np.log10(np.median(excesses[excesses > 1e-9]) if (excesses > 1e-9).any() else 1)),
    )
    convergence.set_ylim(bottom=min(0, *map(comparison.final_excess, everyone)))
    convergence.yaxis.set_major_formatter("{x:g}")
    convergence.set(
        title="Convergence: median and quartiles", xscale="log", xlabel=comparison.unit, ylabel=measure
    )
    finals.set(title="Final costs", ylabel=measure, xlim=(-0.6, len(comparison.ranking) - 0.4))
    finals.set_xticks(range(len(comparison.ranking)), list(map(letter, range(len(comparison.ranking)))))
    targets.set(
        title="Time to target",
        xscale="log",
        xlabel=comparison.unit,
        ylabel="runs at the target, %",
        ylim=(-3, 103),
    )
    for axes in (convergence, targets):
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    return _svg(figure)


def of_ranks(comparison: Comparison) -> bytes:
    places = range(len(comparison.ranking))
    axes = (figure := Figure(figsize=(6, 0.9 + 0.3 * len(places)), layout="constrained")).add_subplot()
    for index, algorithm in enumerate(comparison.ranking):
        each = [comparison.mean_rank(algorithm, instance) for instance in comparison.instances]
        axes.plot(each, [index] * len(each), "|", color=color(index), markersize=10)
        axes.plot(comparison.mean_rank(algorithm), index, "o", color=color(index), markersize=8)
    axes.set_yticks(places, list(map(letter, places)))
    axes.set(
        xlabel="mean rank, with a tick for each instance",
        xlim=(0.8, len(places) + 0.2),
        ylim=(len(places) - 0.4, -0.6),
    )
    return _svg(figure)


def of_critical_difference(comparison: Comparison) -> bytes:
    """Demšar's diagram: a bar joins the algorithms that the test does not tell apart."""
    table = comparison.over_instances
    places, count, critical = (
        table.numbers("mean rank"),
        len(table.rows),
        table.numbers("critical difference")[0],
    )
    bars: dict[int, int] = {}  # from the last of each group to its first
    for first, beaten in enumerate(table.numbers("better than")):
        if (last := count - 1 - int(beaten)) > first:
            bars.setdefault(last, first)
    depth, right = len(bars) + (count + 1) // 2 + 1, max(count, 1 + critical)
    axes = (figure := Figure(figsize=(7, 1.3 + 0.25 * depth), layout="constrained")).add_subplot()
    axes.plot([1, 1 + critical], [-1, -1], "|-", color="black")
    axes.text(1 + critical / 2, -1.3, f"critical difference {critical:.2f}", ha="center")
    axes.plot(range(1, count + 1), [0] * count, "|-", color="black")
    for height, (last, first) in enumerate(bars.items(), start=1):
        axes.plot([places[first], places[last]], [height] * 2, color="black", linewidth=4, zorder=3)
    for position, (row, place) in enumerate(zip(table.records(), places, strict=True)):
        index, is_left = comparison.ranking.index(str(row["algorithm"])), position < count / 2
        height, end = len(bars) + 1 + min(position, count - 1 - position), 0.9 if is_left else count + 0.1
        axes.plot([place, place, end], [0, height, height], color=color(index))
        axes.text(end, height, f" {letter(index)} ", ha="right" if is_left else "left", va="center")
    axes.set(xlabel="mean rank over instances", xlim=(0.5, right + 0.5), ylim=(depth, -2.3), yticks=[])
    axes.set_xticks(range(1, count + 1))
    axes.spines["left"].set_visible(False)
    return _svg(figure)


def _curve(comparison: Comparison, run: Record, times: np.ndarray) -> np.ndarray:
    excesses = np.append(np.nan, comparison.excess(run, np.array(run["trace_cost"])))
    return excesses[np.searchsorted(comparison.moments(run), times, side="right")]


def _scatter(axes: Axes, index: int, values: list[float]) -> None:
    style = {"color": "0.35"}
    axes.boxplot(
        values,
        positions=[index],
        widths=0.6,
        showfliers=False,
        medianprops={"color": "black"},
        boxprops=style,
        whiskerprops=style,
        capprops=style,
    )
    axes.plot(
        index + np.linspace(-0.2, 0.2, len(values) + 2)[1:-1],
        values,
        "o",
        color=color(index),
        markersize=4,
        alpha=0.7,
    )


def _svg(figure: Figure) -> bytes:
    for axes in figure.axes:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
        axes.title.set_fontsize(11)
    figure.savefig(stream := io.BytesIO(), format="svg", metadata={"Date": None})
    return stream.getvalue()
