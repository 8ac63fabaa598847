"""`vales solve` and `vales resume`."""

import contextlib
import functools
import json
import math
import os
import shlex
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import attrs
import numpy as np
from typer import Argument, Option

from ... import template
from ...template import Algorithm, InputError, Problem, Result, Stop
from ...template.checkpoints import Checkpoint
from .. import catalogue, display, instances, kinds, plots, settings
from .common import JsonOption, ProblemOption, SchedulerOption, SetOption, check_outputs, reporting

_DEFAULT_SECONDS = 5.0

WorkersOption = Annotated[int, Option(help="Threads that share the algorithm's clusters.")]
OutputOption = Annotated[Path | None, Option(help="Write the best solution to this file.")]
PlotOption = Annotated[Path | None, Option(help="Draw the solution and the convergence to this file.")]


@attrs.define
class _Command:
    """What `solve` was told about the instance, the algorithm and the outputs. A checkpoint keeps it."""

    source: str | None
    problem: str | None
    reading: dict[str, Any]
    algorithm: str | None
    settings: list[str]
    output: str | None
    plot: str | None
    bound: bool

    def check(self, checkpoint: Path | None, initial: Path | None = None) -> None:
        output, plot = (Path(path) if path else None for path in (self.output, self.plot))
        inputs = [("the instance", self.source), ("the algorithm", (self.algorithm or "").rpartition(":")[0])]
        check_outputs([("the solution", output), ("the plot", plot), ("the checkpoint", checkpoint)], inputs)
        if plot:
            plots.check_format(plot)

    def load(self) -> tuple[kinds.Kind, Problem, Algorithm]:
        find = functools.cache(catalogue.find)
        if self.algorithm:
            find(self.algorithm)  # a misspelt name is refused before a large file is read
        kind, instance = instances.load(self.source, self.problem, **self.reading)
        self.algorithm = name = self.algorithm or kind.recipe
        return (
            kind,
            instance,
            catalogue.declare(name, find(name), settings.parse(self.settings, list(kind.parts))),
        )

    def anchored(self) -> "_Command":
        """With paths that hold in any working folder."""
        source, algorithm = (
            name and (os.path.abspath(name) if os.path.exists(name) or ".py:" in name else name)
            for name in (self.source, self.algorithm)
        )
        output, plot = (path and os.path.abspath(path) for path in (self.output, self.plot))
        return attrs.evolve(self, source=source, algorithm=algorithm, output=output, plot=plot)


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
    workers: WorkersOption = 1,
    scheduler: SchedulerOption = None,
    size: Annotated[int | None, Option(help="Of a generated or built-in instance.")] = None,
    code: Annotated[str | None, Option(metavar="binary|gray", help="Of the functions f1 to f7.")] = None,
    share: Annotated[
        float | None, Option(help="Bisection: side 0's part of the weight. Default: 0.5.")
    ] = None,
    imbalance: Annotated[float | None, Option(help="Bisection: 0.03 lets a side be 3% too heavy.")] = None,
    index: Annotated[int | None, Option(help="QUBO: which problem of the file, from 0.")] = None,
    layout: Annotated[
        str | None, Option(metavar="plane|geographic|matrix", help="Of a table of cities.")
    ] = None,
    decimal: Annotated[
        str | None, Option(metavar=".|,", help="The decimal mark in a table of cities.")
    ] = None,
    bound: Annotated[bool, Option("--bound", help="TSP: report the gap to the Held-Karp bound.")] = False,
    initial: Annotated[Path | None, Option(help="Start from the solution in this file.")] = None,
    output: OutputOption = None,
    plot: PlotOption = None,
    checkpoint: Annotated[Path | None, Option(help="Save the run here, for vales resume.")] = None,
    checkpoint_every: Annotated[float, Option(metavar="S", help="Seconds between two saves.")] = 60,
    as_json: JsonOption = False,
) -> None:
    """Run an algorithm on an instance."""
    with reporting():
        limits: dict[str, Any] = {
            "iterations": iterations,
            "evaluations": evaluations,
            "target": target,
            "stagnation": stagnation,
        }
        has_limit = bool(Stop(seconds=seconds, **limits).clauses)
        options = {
            "size": size,
            "code": code,
            "share": share,
            "imbalance": imbalance,
            "index": index,
            "layout": layout,
            "decimal": decimal,
        }
        command = _Command(file, problem, options, algorithm, set_ or [], _text(output), _text(plot), bound)
        command.check(checkpoint)
        began = time.perf_counter()
        kind, instance, declared = command.load()
        start = _read_start(kind, initial, instance) if initial else None
        reading = time.perf_counter() - began
        if not has_limit:
            seconds = _DEFAULT_SECONDS + round(reading)
            display.say(f"No limit was given, so the run stops after {seconds:g} s at most; see --seconds.")
        limits["seconds"] = None if seconds is None else max(seconds - reading, 0.0)
        saving = (
            template.Checkpointing(checkpoint, every=checkpoint_every, notes=attrs.asdict(command.anchored()))
            if checkpoint
            else None
        )
        run = functools.partial(
            template.solve,
            instance,
            declared,
            seed=seed,
            initial=start,
            workers=workers,
            scheduler=scheduler,
            checkpoint=saving,
            bound=bound,
            **limits,
        )
        _conclude(command, kind, instance, _watched(run, as_json), reading, checkpoint, as_json)


def resume(
    checkpoint: Annotated[Path, Argument(metavar="FILE", help="A checkpoint of vales solve.")],
    instance: Annotated[str | None, Option(metavar="FILE", help="The instance, if it has moved.")] = None,
    algorithm: Annotated[
        str | None, Option(metavar="FILE.py:NAME", help="The algorithm, if it has moved.")
    ] = None,
    workers: WorkersOption = 1,
    scheduler: SchedulerOption = None,
    output: OutputOption = None,
    plot: PlotOption = None,
    as_json: JsonOption = False,
) -> None:
    """Go on with a run from its checkpoint, under the same limits."""
    with reporting():
        try:
            command = _Command(**Checkpoint.read(checkpoint).header["notes"])
        except TypeError:
            raise InputError(f"{checkpoint} was not saved by vales solve; resume it from Python.") from None
        given = {"source": instance, "algorithm": algorithm, "output": _text(output), "plot": _text(plot)}
        command = attrs.evolve(command, **{name: value for name, value in given.items() if value})  # type: ignore[arg-type]
        command.check(checkpoint)
        kind, problem, declared = command.load()
        run = functools.partial(
            template.resume, problem, declared, checkpoint, workers=workers, scheduler=scheduler
        )
        result = _watched(run, as_json)
        if command.bound and result.stop != "interrupted":
            result = attrs.evolve(result, bound=problem.bound())
        _conclude(command, kind, problem, result, 0.0, checkpoint, as_json)


def _text(path: Path | None) -> str | None:
    return None if path is None else str(path)


def _read_start(kind: kinds.Kind, path: Path, instance: Any) -> np.ndarray:
    values = kind.read_solution(path, instance)
    try:
        return instance.check(values)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _watched(run: Callable[..., Result], as_json: bool) -> Result:
    with display.live_progress() as show, contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout):
        return run(progress=show)


def _conclude(
    command: _Command,
    kind: kinds.Kind,
    instance: Problem,
    result: Result,
    reading: float,
    checkpoint: Path | None,
    as_json: bool,
) -> None:
    _print_result(kind, instance.name, str(command.algorithm), result, reading, as_json)
    if command.output:
        kind.write_solution(Path(command.output), instance, result)
    if command.plot:
        title = f"{display.plain(instance.name)}, {command.algorithm}: {result.cost:.10g}"
        plots.save(Path(command.plot), instance, result, title)
    if result.stop == "interrupted":
        if checkpoint:
            display.say(f"To go on: vales resume {shlex.quote(str(checkpoint))}")
        raise KeyboardInterrupt


def _print_result(
    kind: kinds.Kind, instance: str, algorithm: str, result: Result, reading: float, as_json: bool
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
    if kind.name == "reals" or (kind.name == "tsp" and isinstance(result.decoded, list)):
        summary["decoded"] = np.asarray(result.decoded).tolist()
    if result.bound is not None:
        summary |= {"bound": result.bound, "gap": result.gap if result.gap != math.inf else None}
    if as_json:
        print(json.dumps(summary), flush=True)
    else:
        display.show_result(summary, result)
