"""`vales solve` and `vales resume`."""

import contextlib
import functools
import json
import math
import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import attrs
import numpy as np
from typer import Argument, Option

from ... import template
from ...problems.formats.workbooks import require_openpyxl
from ...template import Algorithm, InputError, Problem, Result, Stop, stopwatch
from ...template.checkpoints import Checkpoint
from .. import catalogue, display, instances, kinds, plots, settings
from .common import (
    ALGORITHM_HELP,
    JsonOption,
    ProblemOption,
    SchedulerOption,
    SetOption,
    check_outputs,
    reporting,
    with_reader_options,
)

_DEFAULT_SECONDS = 5.0

WorkersOption = Annotated[int, Option(help="Threads that share the algorithm's clusters.")]
OutputOption = Annotated[Path | None, Option(help="Write the best solution, or a front, to this file.")]
PlotOption = Annotated[Path | None, Option(help="Draw the solution and the convergence to this file.")]


@attrs.frozen
class _Loaded:
    kind: kinds.Kind
    problem: Problem
    algorithm: Algorithm
    algorithm_name: str


@attrs.frozen
class _Command:
    """What `solve` was told about the instance, the algorithm and the outputs. A checkpoint keeps it."""

    source: str | None
    problem: str | None
    reading: dict[str, object]
    algorithm: str | None
    settings: list[str]
    output: str | None
    plot: str | None
    bound: bool

    def check(self, checkpoint: Path | None, initial: Path | None = None) -> None:
        output, plot = (Path(path) if path else None for path in (self.output, self.plot))
        inputs = [("the instance", self.source), ("the algorithm", catalogue.split(self.algorithm or "")[0])]
        check_outputs([("the solution", output), ("the plot", plot), ("the checkpoint", checkpoint)], inputs)
        if plot:
            plots.check_format(plot)
        if output and output.suffix.lower() == ".xlsx":
            require_openpyxl(str(output))

    def load(self) -> "_Loaded":
        name = None if self.algorithm == "recommended" else self.algorithm
        named = name and (
            name,
            catalogue.find(name),
        )  # a misspelt name is refused before a large file is read
        kind, problem = instances.load(self.source, self.problem, **self.reading)
        name, function = named or catalogue.recipe(kind, problem)
        algorithm = catalogue.declare(name, function, settings.parse(self.settings, list(kind.parts)))
        if self.output and problem.objective_count > 1 and not self.output.lower().endswith(".csv"):
            raise InputError(f"{self.output}: a front is written as a table, whose name must end in .csv.")
        return _Loaded(kind, problem, algorithm, name)

    def anchored(self) -> "_Command":
        """With paths that hold in any working folder."""
        source, (file, words) = self.source, catalogue.split(self.algorithm or "")
        if source and (os.path.exists(source) or ".py:" in source):
            source = os.path.abspath(source)
        algorithm = f"{os.path.abspath(file)}:{words}" if file else self.algorithm
        output, plot = (path and os.path.abspath(path) for path in (self.output, self.plot))
        return attrs.evolve(self, source=source, algorithm=algorithm, output=output, plot=plot)


@with_reader_options
def solve(
    file: Annotated[
        str | None, Argument(help="A file, a built-in name or FILE.py:NAME. Default: a random one.")
    ] = None,
    problem: ProblemOption = None,
    algorithm: Annotated[
        str | None, Option(metavar="ALGORITHM", help=f"{ALGORITHM_HELP} Default: the recipe.")
    ] = None,
    set_: SetOption = None,
    seconds: Annotated[float | None, Option(help="Limit on reading, set-up and search.")] = None,
    iterations: Annotated[int | None, Option(help="Limit on the iterations of level 1.")] = None,
    evaluations: Annotated[int | None, Option(help="Limit on the neighbours evaluated.")] = None,
    stagnation: Annotated[int | None, Option(help="Limit on iterations without a new best.")] = None,
    target: Annotated[float | None, Option(metavar="COST", help="Stop at this cost.")] = None,
    seed: Annotated[int | None, Option(help="Default: drawn, and reported.")] = None,
    workers: WorkersOption = 1,
    scheduler: SchedulerOption = None,
    bound: Annotated[bool, Option("--bound", help="Report the gap to the problem's bound.")] = False,
    history: Annotated[bool, Option("--history", help="Let --plot show the course of each level.")] = False,
    remember: Annotated[bool, Option("--remember", help="Evaluate no solution twice.")] = False,
    front_size: Annotated[
        int | None, Option(help="With several objectives, the most solutions to keep.")
    ] = None,
    initial: Annotated[Path | None, Option(help="Start from the solution in this file.")] = None,
    output: OutputOption = None,
    plot: PlotOption = None,
    checkpoint: Annotated[Path | None, Option(help="Save the run here, for vales resume.")] = None,
    checkpoint_every: Annotated[float, Option(metavar="S", help="Seconds between two saves.")] = 60,
    as_json: JsonOption = False,
    **options: object,
) -> None:
    """Run an algorithm on an instance."""
    with reporting():
        work = Stop(iterations=iterations, evaluations=evaluations, target=target, stagnation=stagnation)
        has_limit = bool((Stop(seconds=seconds) | work).clauses)
        options = {name: value for name, value in options.items() if value is not None}
        command = _Command(file, problem, options, algorithm, set_ or [], _text(output), _text(plot), bound)
        command.check(checkpoint)
        if history and not plot:
            raise InputError("--history is shown in the plot, so give --plot FILE as well.")
        began = stopwatch.now()
        loaded = command.load()
        start = _read_start(loaded, initial) if initial else None
        reading = stopwatch.now() - began
        if not has_limit:
            seconds = _DEFAULT_SECONDS + round(reading)
            display.say(f"No limit was given, so the run stops after {seconds:g} s at most; see --seconds.")
        saving = (
            template.Checkpointing(checkpoint, every=checkpoint_every, notes=attrs.asdict(command.anchored()))
            if checkpoint
            else None
        )
        run = functools.partial(
            template.solve,
            loaded.problem,
            loaded.algorithm,
            seed=seed,
            initial=start,
            workers=workers,
            scheduler=scheduler,
            checkpoint=saving,
            bound=bound,
            history=history,
            remember=remember,
            front_size=front_size,
            seconds=None if seconds is None else max(seconds - reading, 0.0),
            stop=work,
        )
        _conclude(command, loaded, _watched(run, as_json), reading, checkpoint, as_json)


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
        loaded = command.load()
        run = functools.partial(
            template.resume,
            loaded.problem,
            loaded.algorithm,
            checkpoint,
            workers=workers,
            scheduler=scheduler,
        )
        result = _watched(run, as_json)
        if command.bound and result.stop != "interrupted":
            result = attrs.evolve(result, bound=loaded.problem.bound())
        _conclude(command, loaded, result, 0.0, checkpoint, as_json)


def _text(path: Path | None) -> str | None:
    return None if path is None else str(path)


def _read_start(loaded: _Loaded, path: Path) -> np.ndarray:
    values = loaded.kind.read_solution(path, loaded.problem)
    try:
        return loaded.problem.check(values)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _watched(run: Callable[..., Result], as_json: bool) -> Result:
    with display.live_progress() as show, contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout):
        return run(progress=show)


def _conclude(
    command: _Command, loaded: _Loaded, result: Result, reading: float, checkpoint: Path | None, as_json: bool
) -> None:
    kind, problem = loaded.kind, loaded.problem
    if (solution := kind.arrange(problem, result.solution)) is not result.solution:
        result = attrs.evolve(result, solution=solution, decoded=problem.decode(solution))
    # A file that is named for its size, as benchmarks are, is more to be trusted than the name inside it.
    label = instances.label(command.source, problem)
    name = label if label.endswith(str(len(solution))) else problem.name
    _print_result(loaded, name, result, reading, as_json)
    if command.output and result.front is not None:
        result.front.to_csv(command.output)
    elif command.output:
        kind.write_solution(Path(command.output), problem, result)
    if command.plot:
        title = f"{display.plain(name)}, {loaded.algorithm_name}: {display.costs(result)}"
        title += "" if result.feasible else ", not feasible"
        plots.save(Path(command.plot), kind, problem, result, title)
    if result.stop == "interrupted":
        if checkpoint:
            display.say(f"To go on: vales resume {shlex.quote(str(checkpoint))}")
        raise KeyboardInterrupt


def _print_result(loaded: _Loaded, instance: str, result: Result, reading: float, as_json: bool) -> None:
    summary = {
        "problem": loaded.kind.name,
        "instance": instance,
        "algorithm": loaded.algorithm_name,
        "seed": result.seed,
        "cost": result.cost,
        "solution": result.solution.tolist(),
        "stop": result.stop,
        "iterations": result.iterations,
        "seconds": attrs.asdict(result.seconds) | {"setup": reading + result.seconds.setup},
    }
    if type(loaded.problem).constraints_broken_by is not Problem.constraints_broken_by:
        summary |= {"feasible": result.feasible, "violations": result.violations}
    summary |= (details := loaded.kind.describe(loaded.problem, result))
    if (front := result.front) is not None:
        summary["front"] = {"names": front.names, "costs": front.costs, "solutions": front.solutions}
    if result.bound is not None:
        summary |= {"bound": result.bound, "gap": result.gap if result.gap != math.inf else None}
    if as_json:
        print(json.dumps(summary, default=lambda array: array.tolist()), flush=True)
    else:
        display.show_result(summary, details, result)
    if not result.feasible:
        display.say(
            f"No feasible solution was found; the best breaks {display.named_amounts(result.violations)}."
        )
