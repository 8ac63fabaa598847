"""Draws the runs that `tsp_peers.py --output` wrote: plot_peers.py PICTURE RUNS.json..."""

import json
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

if __name__ == "__main__":
    runs = [run for path in sys.argv[2:] for run in json.loads(Path(path).read_text())]
    names, limits, solvers = (
        list(dict.fromkeys(run[key] for run in runs)) for key in ("instance", "limit", "solver")
    )
    figure = Figure(figsize=(10, 4), layout="constrained")
    for axes, limit in zip(
        figure.subplots(1, len(limits), sharey=True, squeeze=False)[0], limits, strict=True
    ):
        for index, solver in enumerate(solvers):
            for row, name in enumerate(names):
                if own := [
                    run
                    for run in runs
                    if (run["instance"], run["limit"], run["solver"]) == (name, limit, solver)
                ]:
                    is_late = np.mean([run["wall"] for run in own]) > 1.2 * limit
                    style = {"color": f"C{index}", "markerfacecolor": "none" if is_late else f"C{index}"}
                    axes.plot(
                        np.mean([run["excess"] for run in own]), row + 0.15 * (index - 1.5), "o", **style
                    )
            axes.plot([], [], "o", color=f"C{index}", label=solver)
        axes.set_xscale("symlog", linthresh=0.01)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_yticks(range(len(names)), names)
        axes.set(
            title=f"{limit:g} s",
            xlabel="mean excess, %; hollow if over the time",
            xlim=(-0.002, 5),
            ylim=(len(names) - 0.5, -0.5),
        )
        axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", frameon=False)
    figure.savefig(sys.argv[1], dpi=110)
