"""The `vales` command."""

import contextlib
import functools
import json
import math
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import attrs
import numpy as np
import typer
from typer import Argument, Option

from .. import template
from ..template import InputError, Stop
from ..template.errors import one_of
from ..template.resolving import check_fit, resolve
from . import catalogue, display, instances, kinds, plots, settings

app = typer.Typer(
    help="Declare a metaheuristic as levels of hooks, and it runs as fast as C.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_DEFAULT_SECONDS = 5.0

ProblemOption = Annotated[
    str | None, Option("--problem", metavar="|".join(kinds.KINDS), help="The kind of problem.")
]
SetOption = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="A parameter of the algorithm.")
]
JsonOption = Annotated[bool, Option("--json", help="Print JSON on standard output.")]


@contextlib.contextmanager
def _reporting() -> Iterator[None]:
    try:
        with display.notices():
            yield
    except InputError as error:
        display.say(f"error: {error}")
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        raise typer.Exit(130) from None


@app.command()
def solve(
    file: Annotated[
        str | None, Argument(help="A file, a built-in name or FILE.py:NAME. Default: random cities.")
    ] = None,
    problem: ProblemOption = None,
    algorithm: Annotated[str | None, Option(metavar="NAME|FILE.py:NAME", help="Default: the recipe.")] = None,
    set_: SetOption = None,
    seconds: Annotated[float | None, Option(help="Limit on reading, set-up and search.")] = None,
    iterations: Annotated[int | None, Option(help="Limit on the iterations of level 1.")] = None,
    evaluations: Annotated[int | None, Option(help="Limit on the neighbours evaluated.")] = None,
    stagnation: Annotated[int | None, Option(help="Limit on iterations without a new best.")] = None,
    target: Annotated[float | None, Option(metavar="COST", help="Stop at this cost.")] = None,
    seed: Annotated[int | None, Option(help="Default: drawn, and reported.")] = None,
    workers: Annotated[int, Option(help="Threads that share the algorithm's clusters.")] = 1,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Share them on a Dask cluster.")] = None,
    size: Annotated[int | None, Option(help="Of a generated or built-in instance.")] = None,
    code: Annotated[str | None, Option(metavar="binary|gray", help="Of the functions f1 to f7.")] = None,
    share: Annotated[
        float | None, Option(help="Bisection: side 0's part of the weight. Default: 0.5.")
    ] = None,
    imbalance: Annotated[float | None, Option(help="Bisection: 0.03 lets a side be 3% too heavy.")] = None,
    bound: Annotated[bool, Option("--bound", help="TSP: report the gap to the Held-Karp bound.")] = False,
    initial: Annotated[Path | None, Option(help="Start from the solution in this file.")] = None,
    output: Annotated[Path | None, Option(help="Write the best solution to this file.")] = None,
    plot: Annotated[Path | None, Option(help="Draw the solution and the convergence to this file.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Run an algorithm on an instance."""
    with _reporting():
        limits: dict[str, Any] = {"iterations": iterations, "evaluations": evaluations}
        limits |= {"target": target, "stagnation": stagnation}
        has_limit = bool(Stop(seconds=seconds, **limits).clauses)
        _check_outputs(output, plot, Path(file) if file else None)
        began = time.perf_counter()
        find = functools.cache(catalogue.find)
        if algorithm:
            find(algorithm)  # a misspelt name is refused before a large file is read
        kind, instance = instances.load(file, problem, size=size, code=code, share=share, imbalance=imbalance)
        name = algorithm or kind.recipe
        declared = catalogue.declare(name, find(name), settings.parse(set_ or [], list(kind.parts)))
        start = _read_start(kind, initial, instance) if initial else None
        reading = time.perf_counter() - began
        if not has_limit:
            seconds = _DEFAULT_SECONDS + round(reading)
            display.say(f"No limit was given, so the run stops after {seconds:g} s at most; see --seconds.")
        limits["seconds"] = None if seconds is None else max(seconds - reading, 0.0)
        with (
            display.live_progress() as show,
            contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout),
        ):
            result = template.solve(
                instance,
                declared,
                seed=seed,
                initial=start,
                progress=show,
                workers=workers,
                scheduler=scheduler,
                bound=bound,
                **limits,
            )

        _print_result(kind, instance.name, name, result, reading, as_json)
        if output:
            kind.write_solution(output, result)
        if plot:
            plots.save(plot, instance, result, f"{display.plain(instance.name)}, {name}: {result.cost:.10g}")
    if result.stop == "interrupted":
        raise typer.Exit(130)


def _read_start(kind: kinds.Kind, path: Path, instance: Any) -> np.ndarray:
    values = kind.read_solution(path, instance)
    try:
        return instance.check(values)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _check_outputs(output: Path | None, plot: Path | None, instance: Path | None) -> None:
    taken = {instance.resolve(): "the instance"} if instance else {}
    for path in filter(None, (output, plot)):
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(
                f"{path}: cannot be written ({'it is a folder' if path.is_dir() else 'no such folder'})."
            )
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"{path}: cannot be written (permission denied).")
        if path.resolve() in taken:
            raise InputError(f"{path}: writing there would overwrite {taken[path.resolve()]}.")
        taken[path.resolve()] = "the solution"
    if plot:
        plots.check_format(plot)


def _print_result(
    kind: kinds.Kind, instance: str, algorithm: str, result: template.Result, reading: float, as_json: bool
) -> None:
    summary = {
        "problem": kind.name,
        "instance": instance,
        "algorithm": algorithm,
        "seed": result.seed,
        "cost": result.cost,
        "solution": result.solution.tolist(),
        "stop": result.stop,
        "iterations": result.iterations,
        "seconds": attrs.asdict(result.seconds) | {"setup": reading + result.seconds.setup},
    }
    if kind.name == "reals":
        summary["point"] = result.decoded.tolist()
    if result.bound is not None:
        summary |= {"bound": result.bound, "gap": result.gap if result.gap != math.inf else None}
    if as_json:
        print(json.dumps(summary), flush=True)
    else:
        display.show_result(summary, result)


@app.command("list")
def list_(as_json: JsonOption = False) -> None:
    """List the named algorithms, and the problems that each runs on."""
    with _reporting():
        if as_json:
            print(json.dumps(catalogue.entries()))
        else:
            display.show_list(catalogue.entries())


@app.command()
def explain(
    name: Annotated[str, Argument(metavar="NAME|FILE.py:NAME")],
    problem: ProblemOption = None,
    set_: SetOption = None,
) -> None:
    """Show an algorithm's levels and hooks; with --problem, that problem's neighbourhoods too."""
    with _reporting():
        chosen = [kinds.named(problem)] if problem else list(kinds.KINDS.values())
        function = catalogue.find(name)
        algorithm = catalogue.declare(
            name, function, settings.parse(set_ or [], [module for kind in chosen for module in kind.parts])
        )
        if problem:
            instance = chosen[0].smallest()
            algorithm = resolve(algorithm, instance)
            check_fit(algorithm, instance, instance.new_solution())
        display.show_algorithm(name, function, algorithm)


@app.command()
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
    from . import reproduction  # scipy.stats is slow to import

    with _reporting():
        module = reproduction.PAPERS[one_of("PAPER", paper, list(reproduction.PAPERS))]
        tables = [one_of("--table", number, module.TABLES) for number in table or module.TABLES]
        _check_outputs(None, plot, None)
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


def main() -> None:
    app(prog_name="vales")
