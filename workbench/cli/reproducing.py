"""`vales reproduce`."""

import json
from pathlib import Path
from typing import Annotated

import attrs
from typer import Argument, Option

from ...template import InputError
from ...template.toolkit import one_of
from .. import display, plots
from .common import JsonOption, check_outputs, reporting


def reproduce(
    paper: Annotated[str, Argument(help="martin-otto, voudouris-tsang, dasdan or greene")],
    table: Annotated[list[str] | None, Option(metavar="N", help="Default: all. Fig. 11 is 11.")] = None,
    data: Annotated[Path | None, Option(metavar="DIR", envvar="VALES_DATA", help="The instances.")] = None,
    quick: Annotated[bool, Option("--quick", help="A few small instances and three short runs.")] = False,
    seconds: Annotated[float | None, Option(help="Our time in place of the paper's; see its page.")] = None,
    runs: Annotated[int | None, Option(help="For each cell. Default: the paper's.")] = None,
    workers: Annotated[int, Option(help="Threads. Use no more than there are cores.")] = 1,
    plot: Annotated[Path | None, Option(help="Draw the ranking to this file.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Run a paper's experiments, and show our figures beside its own."""
    from .. import reproduction  # scipy.stats is slow to import

    with reporting():
        module = reproduction.PAPERS[one_of("PAPER", paper, list(reproduction.PAPERS))]
        tables = [one_of("--table", number, module.TABLES) for number in table or module.TABLES]
        check_outputs([("the plot", plot)])
        if plot:
            plots.check_format(plot)
        if plot and not hasattr(module, "RANKING"):
            raise InputError(f"--plot draws a ranking, which {paper} does not have.")
        options = reproduction.Options(data, quick, seconds, runs, workers)
        with display.counting_progress("runs") as count:
            figures = module.figures(
                list(dict.fromkeys([*tables, module.RANKING] if plot else tables)), options, count
            )
        if as_json:
            print(json.dumps([attrs.asdict(figure) for figure in figures]), flush=True)
        else:
            display.show_figures(figures)
        if plot:
            plots.save_ranking(plot, [figure for figure in figures if figure.table == module.RANKING])
