"""What the command line and the plots need to know about a kind of problem."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, Generic

import attrs
import numpy as np
from typing_extensions import TypeVar

from ...problems.formats.sheets import write_sheet
from ...problems.formats.text import Text, read_numeric
from ...template import Algorithm, Problem, Result, Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

P = TypeVar("P", bound=Problem, default=Any)

LIKELY = 0.9  # what `recognize` gives for a file that only a more special kind would claim


@attrs.frozen
class Option:
    """A keyword of a reader or of a built-in instance, offered as a flag of `vales solve` and `compare`.

    Args:
        name: The keyword. Its flag has hyphens for underscores, and kinds may share it.
        takes: `int`, `float`, `str` or `bool`.
        help: What `vales solve -h` says about it.
        metavar: How the help shows its value.
    """

    name: str
    takes: type
    help: str
    metavar: str | None = None


SIZE = Option("size", int, "Of a generated or built-in instance.")
TABLE_OPTIONS = (
    Option("columns", str, "A table's columns, by title or by number from 1.", "A,B[,C]"),
    Option("decimal", str, "The decimal mark in a table.", ".|,"),
)


def _read_numbers(path: Path, _: Problem) -> np.ndarray:
    return read_numeric(path).numbers()


def write_numbers(path: Path, _: Problem, result: Result) -> None:
    write_sheet(path, ([value] for value in result.solution.tolist()))


@attrs.frozen(kw_only=True, eq=False)
class Kind(Generic[P]):
    """A kind of problem. Another package adds one under the entry point group `vales.kinds`.

    Args:
        name: Its name for `--problem`.
        smallest: Makes an instance on which `vales list` tries whether an algorithm fits.
        owner: The class of its problems or of their solutions, by which one from a Python file is known.
        read: Makes an instance from a path, and from those `options` that were given, as keywords.
        suffixes: Endings such as ".col", which prove that a file is of this kind.
        recognize: How surely a file is of this kind, from 0 to 1. It gets the file's `path`, its `content`,
            and its first lines from `head()`. The surest kind reads the file, with a notice below 0.9.
        built_in: Functions that make an instance, by name.
        generated: The name of the built-in instance to solve if no file is given.
        options: The keywords of `read` and of `built_in`.
        recipe: Declares the default algorithm, and takes `--set`. Without it, `recommended(problem)` runs.
        has_recipe: Whether `recipe` suits a problem. If not, `recommended(problem)` runs.
        parts: The modules in which `--set` finds neighbourhoods.
        read_solution: Gets a path and the problem. By default a solution file has a number on each line.
        write_solution: Gets a path, the problem and the result.
        arrange: Gets the problem and a solution, and gives the equivalent one that users expect to see.
        describe: Gets the problem and the result, and gives more entries for `--json`, such as "decoded".
        draw: Gets matplotlib's axes, the problem and a solution. Axes that it leaves empty are not shown.
    """

    name: str
    smallest: Callable[[], P]
    owner: type[P] | type[Solution] | None = None
    read: Callable[..., P] | None = None
    suffixes: Sequence[str] = ()
    recognize: Callable[[Text], float] = lambda _: 0
    built_in: Mapping[str, Callable[..., P]] = attrs.Factory(dict)
    generated: str | None = None
    options: Sequence[Option] = ()
    recipe: Callable[..., Algorithm] | None = None
    has_recipe: Callable[[P], bool] = lambda _: True
    parts: Sequence[ModuleType] = ()
    read_solution: Callable[[Path, P], np.ndarray] = _read_numbers
    write_solution: Callable[[Path, P, Result], None] = write_numbers
    arrange: Callable[[P, np.ndarray], np.ndarray] = lambda _, solution: solution
    describe: Callable[[P, Result], Mapping[str, object]] = lambda *_: {}
    draw: Callable[["Axes", P, np.ndarray], None] = lambda *_: None
