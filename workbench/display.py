"""What the command line shows. Users' names go in as `Text`, never as markup."""

import contextlib
import functools
import inspect
import itertools
import logging
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from rich import progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..template import Algorithm, Progress, Result
from ..template.printing import source
from .catalogue import Entry
from .kinds import all_kinds

if TYPE_CHECKING:
    from .experiments.tables import Table as ResultTable
    from .reproduction.figures import Figure

_LONGEST_DEFAULT = 60

out = Console(highlight=False)
err = Console(highlight=False, stderr=True)


def plain(value: object, style: str = "") -> Text:
    """Text in which no character can drive the terminal."""
    return Text("".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(value)), style)


def number(value: float) -> str:
    """Whole numbers in full, and others to ten digits, which hides the noise of summing floats."""
    return (
        str(int(value))
        if isinstance(value, int) or (value % 1 == 0 and abs(value) < 2**53)
        else f"{value:.10g}"
    )


def named_amounts(violations: Mapping[str, float]) -> str:
    return ", ".join(f"{name} by {number(amount)}" for name, amount in violations.items())


def say(message: object) -> None:
    err.print(plain(message), soft_wrap=True)


class _Listener(logging.Handler):
    def __init__(self, hear: Callable[[str], object], level: int) -> None:
        super().__init__(level)
        self._hear = hear

    def emit(self, record: logging.LogRecord) -> None:
        self._hear(record.getMessage())


@contextlib.contextmanager
def _listening(name: str, level: int, hear: Callable[[str], object]) -> Iterator[None]:
    logger, listener = logging.getLogger(name), _Listener(hear, level)
    before = logger.level
    logger.addHandler(listener)
    logger.setLevel(level)
    try:
        yield
    finally:
        logger.removeHandler(listener)
        logger.setLevel(before)


@contextlib.contextmanager
def notices() -> Iterator[None]:
    """Show warnings and the library's notices as single lines on standard error."""
    with _listening("vales", logging.INFO, functools.cache(say)), warnings.catch_warnings():  # each once
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        yield


@contextlib.contextmanager
def live_progress() -> Iterator[Callable[[Progress], None] | None]:
    """A callback for `solve` that draws a bar, if standard error is a terminal."""
    if not err.is_terminal:
        yield None
        return
    status = progress.TextColumn("{task.description}", markup=False)
    columns = progress.SpinnerColumn(), progress.BarColumn(), status
    with progress.Progress(*columns, console=err, transient=True, redirect_stdout=False) as bar:
        task, compiled = bar.add_task("setting up", total=None), itertools.count(1)

        def show_compiling(function: str) -> None:
            bar.update(task, description=f"compiling function {next(compiled)}: {plain(function)}")

        def show(now: Progress) -> None:
            text = f"{now.seconds:5.1f} s   best {number(now.cost)}   {now.iterations:,} iterations"
            bar.update(task, description=text, total=1.0 if now.fraction else None, completed=now.fraction)

        with _listening("vales.compiling", logging.DEBUG, show_compiling):
            yield show


@contextlib.contextmanager
def counting_progress(noun: str) -> Iterator[Callable[[int, int], None]]:
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), noun, progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=err, transient=True, disable=not err.is_terminal) as bar:
        task = bar.add_task(noun, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def show_figures(figures: list["Figure"]) -> None:
    verdicts = {True: Text("yes"), False: Text("NO", "bold red"), None: Text("")}
    for name, group in itertools.groupby(figures, lambda figure: figure.table):
        table, listed = Table("row", "column", title=f"Table {name}", box=None), list(group)
        for heading in ("paper", "ours", "95% interval", "agrees"):
            table.add_column(heading, justify="right")
        for figure in listed:
            interval = " to ".join(map(_figure, figure.interval or ()))
            values = _figure(figure.paper), _figure(figure.ours), interval
            table.add_row(figure.row, figure.column, *values, verdicts[figure.agrees])
        judged = [figure.agrees for figure in listed if figure.agrees is not None]
        table.caption = f"{sum(judged)} of {len(judged)} agree\n"
        out.print(table)


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.4f}" if 0.5 < value < 1 else f"{value:.3f}"


def show_tables(tables: list["ResultTable"]) -> None:
    for given in tables:
        table = Table(title=given.title, title_justify="left", box=None, pad_edge=False, caption=" ")
        for heading, form in given.columns.items():
            table.add_column(
                heading.replace(" ", "\n", 1),
                justify="right" if form else "left",
                overflow="fold",
                no_wrap=bool(form),
            )
        for row in given.cells():
            table.add_row(*map(plain, row))
        needed = Console(width=10_000).measure(table).maximum
        Console(highlight=False, width=max(out.width, min(needed, 110) if out.is_terminal else needed)).print(
            table
        )


def costs(result: Result) -> str:
    return ", ".join(map(number, np.array(result.cost, object, ndmin=1)))


def show_result(summary: dict[str, Any], details: Mapping[str, object], result: Result) -> None:
    """Of the kind's `details`, those that fit on a line."""
    rows = {
        "instance": f"{summary['instance']} ({summary['problem']}, size {len(result.solution):,})",
        "algorithm": summary["algorithm"],
        "cost": costs(result),
    }
    if result.front is not None:
        rows["front"] = repr(result.front).removeprefix("<Front of ").removesuffix(">")
    if not result.feasible:
        rows["feasible"] = f"no, it breaks {named_amounts(result.violations)}"
    if result.bound is not None and result.gap is not None:
        rows["bound"] = f"{number(result.bound)}, so at most {result.gap:.3%} from the optimum"
    for name, value in details.items():
        if isinstance(value, list) and value and all(isinstance(x, float) for x in value):
            rows["point" if name == "decoded" else name] = ", ".join(f"{x:.8g}" for x in value)
        elif isinstance(value, str | int | float):
            rows[name] = number(value) if isinstance(value, float) else value
    rows |= {
        "stop": f"{result.stop}, after {result.iterations:,} iterations",
        "seconds": ", ".join(f"{name} {spent:.2f}" for name, spent in summary["seconds"].items()),
        "seed": result.seed,
    }
    for name, value in rows.items():
        out.print(
            Text.assemble((f"{name:<10} ", "dim"), plain(value, "bold" if name == "cost" else "")),
            soft_wrap=True,
        )


def show_list(entries: list[Entry]) -> None:
    table = Table(box=None, pad_edge=False)
    table.add_column("algorithm", no_wrap=True, min_width=max(len(entry["name"]) for entry in entries))
    for heading in ("levels", "problems", "source"):
        table.add_column(heading)
    for entry in entries:
        problems = "all" if entry["problems"] == list(all_kinds()) else " ".join(entry["problems"])
        table.add_row(entry["name"], str(entry["levels"]), problems, _short(entry["source"]))
    out.print(table)


def _short(citation: str) -> str:
    """The first author, and the section if there is one."""
    _, _, section = citation.partition(", section")
    author = citation.split()[0].rstrip(",:")
    return f"{author} {section.removeprefix('s').strip()}".strip()


def show_algorithm(
    name: str, function: Callable[..., Algorithm], algorithm: Algorithm, defaults: bool
) -> None:
    """What the algorithm is and takes, if it is a function's, and then its tree."""
    out.print(plain(name, "bold"))
    if inspect.isfunction(function):
        summary = re.split(r"\n(?:Args|Source):", inspect.getdoc(function) or "")[0]
        for remark in filter(None, (summary, getattr(function, "source", ""))):
            out.print(plain(" ".join(remark.split()), "italic"))
        for place, parameter in enumerate(inspect.signature(function).parameters.values()):
            setting = f"{parameter.name} = {_brief(parameter.default)}"
            out.print(Text.assemble(("      " if place else "--set ", "dim"), plain(setting)), soft_wrap=True)
    out.print()
    for line in algorithm.outline(defaults=defaults, width=out.width).splitlines():
        text = plain(line)
        text.highlight_regex(r"^[│├└─ ]+([A-Z]+( [A-Z]+)*(?=  |$))?", "dim")
        text.highlight_regex(r"(?<=─ )(level \d+|search \w+)", "bold")
        out.print(text, soft_wrap=True)


def _brief(default: object) -> str:
    if default is inspect.Parameter.empty:
        return "(required)"
    text = source(default)
    return "the levels below" if isinstance(default, Algorithm) and len(text) > _LONGEST_DEFAULT else text
