"""An instance from the words of a command: a file, a built-in problem, or a problem in a Python file."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..problems import bisection, functions, landscapes, tsp
from ..template import InputError, Problem
from ..template.toolkit import suggestion
from . import kinds, settings
from .detection import detect
from .user_files import defined_in

BUILT_IN: dict[str, Callable[..., Problem]] = {
    "random_euclidean": functools.partial(tsp.random_euclidean, size=1000),
    "random_clustered": functools.partial(tsp.random_clustered, size=1000),
    "random_geometric": functools.partial(bisection.random_geometric, size=1000, degree=10),
    "random_graph": functools.partial(bisection.random_graph, size=1000, degree=5),
    **{name: getattr(landscapes, name) for name in landscapes.__all__ if name.islower()},
    **{name: getattr(functions, name) for name in functions.__all__},
}
_GENERATED = {"tsp": "random_euclidean", "bisection": "random_geometric"}


def load(source: str | None, problem: str | None = None, **options: Any) -> tuple[kinds.Kind, Problem]:
    """`problem` names the kind of a file, or stands for the source. Options that are None are not given."""
    if source is None and _key(problem or "") in BUILT_IN:
        source, problem = problem, None
    kind = kinds.named(problem) if problem else None
    if source is None and (source := _GENERATED.get(kind.name if kind else "tsp")) is None:
        raise InputError(
            f"--problem {problem} needs a FILE or a built-in name, as it has no generated instance."
        )
    make = _maker(source, kind)
    given = {name: value for name, value in options.items() if value is not None}
    parameters = inspect.signature(make).parameters
    for name in given:
        if name not in parameters and not ("options" in parameters and name in ("share", "imbalance")):
            raise InputError(f"--{name} does not apply to {source}.")
    if not isinstance(instance := make(**given), Problem):
        raise InputError(f"{source} must be a Problem or return one, not a {type(instance).__name__}.")
    found = kinds.kind_of(instance)
    if kind and kind is not found:
        raise InputError(f"{source} is a problem of the kind {found.name}, not {kind.name}.")
    return found, instance


def is_built_in(source: str) -> bool:
    return _key(source.partition("(")[0]) in BUILT_IN


def _key(name: str) -> str:
    return name.strip().lower().replace("-", "_")


def _maker(source: str, kind: kinds.Kind | None) -> Callable[..., Any]:
    path, (name, bracket, arguments) = Path(source), source.partition("(")
    file, _, attribute = source.rpartition(":")
    if not _exists(path):
        if file.endswith(".py"):
            return defined_in(Path(file), attribute)
        if is_built_in(source):
            return _with_arguments(BUILT_IN[_key(name)], arguments) if bracket else BUILT_IN[_key(name)]
        if _key(name).isidentifier():
            raise InputError(
                f"{source} is no file and no built-in problem; {suggestion(_key(name), BUILT_IN)}"
            )
    if (read := (kind or detect(path)).read) is None:
        raise InputError(f"No file holds that kind of problem; those that do are {', '.join(kinds.FILED)}.")
    return functools.partial(read, path)


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def _with_arguments(make: Callable[..., Problem], arguments: str) -> Callable[..., Problem]:
    def bind(*positional: Any, **keywords: Any) -> Callable[..., Problem]:
        signature = inspect.signature(getattr(make, "func", make))
        named = signature.bind_partial(*positional).arguments
        signature.bind_partial(*positional, **keywords)
        return functools.partial(make, **named, **keywords)

    return settings.value_of(f"_({arguments}", {"_": bind}, "Cannot read the arguments in")
