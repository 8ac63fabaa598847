"""What the commands share: options, the handling of errors and signals, and the check of output paths."""

import contextlib
import inspect
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from ...template import InputError
from ...template.storage.files import check_writable
from .. import display, kinds, user_files

ProblemOption = Annotated[
    str | None, Option("--problem", metavar="|".join(kinds.all_kinds()), help="The kind of problem.")
]
SetOption = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="A parameter of the algorithm.")
]
ALGORITHM_HELP = "A name, an expression such as 'simulated-annealing >> tabu-search', or FILE.py:NAME."
JsonOption = Annotated[bool, Option("--json", help="Print JSON on standard output.")]
SchedulerOption = Annotated[str | None, Option(metavar="ADDRESS", help="Use the workers of a Dask cluster.")]


def with_reader_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer a flag for each option of each kind, in place of the command's `**reading`."""
    signature = inspect.signature(command)
    parameters = {
        name: item for name, item in signature.parameters.items() if item.kind is not item.VAR_KEYWORD
    }
    own = set(parameters)
    for kind in kinds.all_kinds().values():
        for option in kind.options:
            if option.name in own:
                display.say(
                    f"The option {option.name} of {kind.name} is hidden by that of vales {command.__name__}."
                )
            flag = Option(f"--{option.name.replace('_', '-')}", metavar=option.metavar, help=option.help)
            annotation = Annotated[option.takes | None, flag]  # type: ignore[name-defined]
            added = inspect.Parameter(
                option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
            )
            parameters.setdefault(option.name, added)
    command.__signature__ = signature.replace(parameters=list(parameters.values()))  # type: ignore[attr-defined]
    return command


@contextlib.contextmanager
def reporting() -> Iterator[None]:
    """Bad input exits 2. SIGTERM is taken as Ctrl-C is, and each exits with 128 plus its number."""
    received = [signal.SIGINT.value]

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, interrupt))
        try:
            with display.notices(), user_files.each_run_once():
                yield
        except InputError as error:
            display.say(f"error: {error}")
            raise typer.Exit(2) from None
        except KeyboardInterrupt:
            raise typer.Exit(128 + received[-1]) from None


def check_outputs(
    outputs: Iterable[tuple[str, Path | None]], inputs: Iterable[tuple[str, str | Path | None]] = ()
) -> None:
    """Each path comes with what it is for."""
    taken = {Path(path).resolve(): what for what, path in inputs if path}
    for what, path in outputs:
        if path is not None:
            check_writable(path)
            if path.resolve() in taken:
                raise InputError(f"{path}: writing there would overwrite {taken[path.resolve()]}.")
            taken[path.resolve()] = what
