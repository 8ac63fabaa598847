"""`vales tune` and `vales design`."""

import contextlib
import functools
import inspect
import json
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Annotated

import attrs
from typer import Argument, Option

from ...template import Algorithm, InputError, Problem, Range
from ...template.parts import Hole
from ...template.printing import is_declaration, source
from ...template.toolkit import suggestion
from .. import catalogue, display, settings, tuning
from ..experiments import plans
from ..tuning.finding import check_output
from ..tuning.script import script
from ..user_files import names_in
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

_RESULTS = Path("vales-tuning.jsonl")

Sources = Annotated[list[str], Argument(metavar="INSTANCE...", help="Instances, as for solve.")]
Runs = Annotated[
    int, Option(help="The most runs of the search. The evidence takes up to half as many again.")
]
Seconds = Annotated[float | None, Option(help="For each run.")]
Evaluations = Annotated[int | None, Option(help="For each run, in place of seconds.")]
Test = Annotated[
    list[str] | None,
    Option(metavar="INSTANCE", help="Set it aside. Repeat it. Default: a third of the instances, or seeds."),
]
Seed = Annotated[int, Option(help="Of the search.")]
Workers = Annotated[int, Option(help="Processes. Use no more than there are cores.")]
Output = Annotated[Path | None, Option(metavar="FILE.py", help="Write the declaration, as `algorithm`.")]
Reports = Annotated[list[Path] | None, Option(metavar="FILE", help="Write a .html or .md report. Repeat it.")]
Results = Annotated[Path, Option(help="Where runs are stored.")]
Against = Annotated[
    list[str] | None, Option(metavar="ALGORITHM", help="A rival, in place of the catalogue. Repeat it.")
]


@with_reader_options
def tune(
    sources: Sources,
    algorithm: Annotated[str, Option("--algorithm", "-a", metavar="ALGORITHM", help=ALGORITHM_HELP)],
    runs: Runs,
    range_: Annotated[
        list[str] | None,
        Option(
            "--range", metavar="KEY=LOW:HIGH", help="Tune this parameter. Repeat it. Default: all numbers."
        ),
    ] = None,
    set_: SetOption = None,
    seconds: Seconds = None,
    evaluations: Evaluations = None,
    test: Test = None,
    against: Against = None,
    problem: ProblemOption = None,
    seed: Seed = 0,
    workers: Workers = 1,
    scheduler: SchedulerOption = None,
    output: Output = None,
    report: Reports = None,
    results: Results = _RESULTS,
    as_json: JsonOption = False,
    **reading: object,
) -> None:
    """Find an algorithm's best parameters, and test them on what was set aside. Run it again to go on."""
    with reporting():
        command = _Command(
            sources, test or [], against, problem, reading, output, report or [], results, as_json
        )
        ranges = dict(map(_range, range_ or []))
        command.check([algorithm])
        with command.quietly():
            instances, held, modules = command.load()
            declared = _declared(algorithm, settings.parse(set_ or [], modules), ranges, output)
            search = functools.partial(tuning.tune, declared, instances, ranges=ranges, test=held, runs=runs)
            limits = {"seconds": seconds, "evaluations": evaluations}
            finding = command.run(search, **limits, seed=seed, workers=workers, scheduler=scheduler)
        command.show(finding)


@with_reader_options
def design(
    sources: Sources,
    runs: Runs,
    seconds: Seconds = None,
    evaluations: Evaluations = None,
    part: Annotated[
        list[str] | None,
        Option(metavar="FILE.py:NAME", help="A neighbourhood, hook or algorithm to build from. Repeat it."),
    ] = None,
    test: Test = None,
    against: Against = None,
    problem: ProblemOption = None,
    seed: Seed = 0,
    workers: Workers = 1,
    scheduler: SchedulerOption = None,
    output: Output = None,
    report: Reports = None,
    results: Results = _RESULTS,
    as_json: JsonOption = False,
    **reading: object,
) -> None:
    """Search for an algorithm for the instances, and test it on what was set aside. Run it again to go on."""
    with reporting():
        command = _Command(
            sources, test or [], against, problem, reading, output, report or [], results, as_json
        )
        command.check(part or [])
        with command.quietly():
            instances, held, modules = command.load()
            parts = [_part(text, modules) for text in part or []]
            for item in filter(is_declaration, parts if output else ()):
                script(item)  # refuses now what could not be written later
            search = functools.partial(tuning.design, instances, parts=parts, test=held, runs=runs)
            limits = {"seconds": seconds, "evaluations": evaluations}
            finding = command.run(search, **limits, seed=seed, workers=workers, scheduler=scheduler)
        command.show(finding)


def _part(text: str, modules: list[ModuleType]) -> object:
    """Where parts share a name, that of the instances' kind is meant."""
    file, words = catalogue.split(text)
    names = settings.parts_in(modules) | (names_in(Path(file)) if file else {})
    if isinstance(part := settings.value_of(words, names, "--part cannot read"), str):
        known = [name for name in names if not name.startswith("_")]
        raise InputError(f"{file or 'vales'} has no part {part!r}; {suggestion(part, known)}")
    return part


def _range(text: str) -> tuple[str, tuple[float, float]]:
    key, _, ends = text.partition("=")
    try:
        low, high = (
            int(end) if end.strip().lstrip("+-").isdigit() else float(end) for end in ends.split(":")
        )
    except ValueError:
        raise InputError(f"--range takes KEY=LOW:HIGH with two numbers, not {text!r}.") from None
    return key.strip().replace("-", "_"), (low, high)


def _declared(
    name: str, given: dict[str, object], ranges: dict[str, tuple[float, float]], output: Path | None
) -> Algorithm | Hole | Callable[..., Algorithm]:
    """What --set fixes is not tuned. The `ranges` that it has put in place, it takes out."""
    for key in sorted(given.keys() & ranges.keys()):
        raise InputError(f"{key} is given twice: with --set, and with --range.")
    parameters = inspect.signature(function := catalogue.find(name)).parameters
    if ranges.keys() <= parameters.keys():  # so a parameter without a default can have a range too
        given = given | {key: Range(*ranges.pop(key)) for key in list(ranges)}
    declared = catalogue.sketch(name, function, given)
    if output:  # refuse now what could not be written later
        for example in declared.examples if isinstance(declared, Hole) else [declared]:
            script(example)
    is_function = inspect.isfunction(function) and not isinstance(declared, Hole)
    return functools.partial(function, **given) if is_function else declared


@attrs.frozen
class _Command:
    sources: list[str]
    test: list[str]
    against: list[str] | None
    problem: str | None
    reading: dict[str, object]
    output: Path | None
    reports: list[Path]
    results: Path
    as_json: bool

    def check(self, algorithms: list[str]) -> None:
        if self.output:
            check_output(self.output, [".py"])
        for path in self.reports:
            check_output(path, [".html", ".md"])
        words = [*self.sources, *self.test, *algorithms, *(self.against or ())]
        inputs = [("an input", path) for text in words for path in (text, catalogue.split(text)[0])]
        reports = [("another report", path) for path in self.reports]
        check_outputs([("the results", self.results), ("the declaration", self.output), *reports], inputs)

    def quietly(self) -> contextlib.AbstractContextManager[object]:
        """What a user's code prints must not spoil the JSON."""
        return contextlib.redirect_stdout(sys.stderr if self.as_json else sys.stdout)

    def load(self) -> tuple[dict[str, Problem], dict[str, Problem], list[ModuleType]]:
        """The instances, those set aside, and the modules of their parts. A file in both is set aside."""
        held = {Path(text).resolve() for text in self.test}
        if not (sources := [text for text in self.sources if Path(text).resolve() not in held]):
            raise InputError("--test sets every instance aside, so none is left for the search.")
        plan = plans.Plan([*sources, *self.test], problem=self.problem, reading=self.reading)
        problems, modules, _ = plan.load_instances()
        named, count = list(problems.items()), len(set(sources))
        return dict(named[:count]), dict(named[count:]), modules

    def run(self, search: Callable[..., tuning.Finding], **options: object) -> tuning.Finding:
        rivals = [catalogue.declare(name, catalogue.find(name), {}) for name in self.against or ()]
        with display.counting_progress("runs") as count:
            try:
                return search(against=rivals or None, results=self.results, progress=count, **options)
            finally:
                if self.results.exists():
                    display.say(f"Finished runs are in {self.results}, and are not made again.")

    def show(self, finding: tuning.Finding) -> None:
        if self.as_json:
            print(json.dumps(finding.to_dict()), flush=True)
        else:
            for line in f"{source(finding.algorithm, display.out.width)}\n\n{finding.verdict}\n".split("\n"):
                display.out.print(display.plain(line), soft_wrap=True)
            display.show_tables(finding.tables())
            display.out.print(display.plain(str(finding.effort)), soft_wrap=True)
        for path in filter(None, (self.output, *self.reports)):
            finding.save(path)
