"""What the commands share: options, the handling of errors and signals, and the check of output paths."""

import contextlib
import signal
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from ...template import InputError
from ...template.storage.files import check_writable
from .. import display, kinds

ProblemOption = Annotated[
    str | None, Option("--problem", metavar="|".join(kinds.KINDS), help="The kind of problem.")
]
SetOption = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="A parameter of the algorithm.")
]
JsonOption = Annotated[bool, Option("--json", help="Print JSON on standard output.")]
SchedulerOption = Annotated[str | None, Option(metavar="ADDRESS", help="Use the workers of a Dask cluster.")]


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
            with display.notices():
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
