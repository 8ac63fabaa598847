"""An instance from the words of a command: a file, a built-in problem, or a problem in a Python file."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path

from ..problems.formats.text import stem
from ..template import InputError, Problem
from ..template.toolkit import suggestion
from . import kinds, settings
from .kinds.registry import with_files
from .user_files import defined_in


def _built_in() -> dict[str, tuple[kinds.Kind, Callable[..., Problem]]]:
    offers = ((kind, *item) for kind in kinds.all_kinds().values() for item in kind.built_in.items())
    return {_key(name): (kind, make) for kind, name, make in offers}


def load(source: str | None, problem: str | None = None, **options: object) -> tuple[kinds.Kind, Problem]:
    """`problem` names the kind of a file, or stands for the source. Options that are None are not given."""
    if source is None and _key(problem or "") in _built_in():
        source, problem = problem, None
    asked = kinds.named(problem) if problem else None
    if source is None and (source := (asked or next(iter(kinds.all_kinds().values()))).generated) is None:
        raise InputError(
            f"--problem {problem} needs a FILE or a built-in name, as it has no generated instance."
        )
    kind, make = _maker(source, asked)
    given = {name: value for name, value in options.items() if value is not None}
    parameters = inspect.signature(make).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    offered = [option.name for option in kind.options] if kind and takes_any else []
    for name in sorted(given.keys() - {*parameters, *offered}):
        raise InputError(f"--{name.replace('_', '-')} does not apply to {source}{_owners(name, kind)}.")
    if not isinstance(instance := make(**given), Problem):
        raise InputError(f"{source} must be a Problem or return one, not a {type(instance).__name__}.")
    kind = kind or kinds.kind_of(instance)
    if asked and asked is not kind:
        raise InputError(f"{source} is a problem of the kind {kind.name}, not {asked.name}.")
    return kind, instance


def _owners(option: str, kind: kinds.Kind | None) -> str:
    owners = [k.name for k in kinds.all_kinds().values() if any(item.name == option for item in k.options)]
    is_elsewhere = kind and owners and kind.name not in owners
    return f"; it needs --problem {' or '.join(owners)}" if is_elsewhere else ""


def label(source: str | None, problem: Problem) -> str:
    """A file's own name, as the one inside may be another's: linhp318.tsp says lin318."""
    if not source or not _exists(Path(source)) or problem.name.startswith(f"{stem(source)}["):
        return problem.name
    return stem(source)


def is_built_in(source: str) -> bool:
    return _key(source.partition("(")[0]) in _built_in()


def _key(name: str) -> str:
    return name.strip().lower().replace("-", "_")


def _maker(source: str, kind: kinds.Kind | None) -> tuple[kinds.Kind | None, Callable[..., object]]:
    path, (name, bracket, arguments) = Path(source), source.partition("(")
    file, _, attribute = source.rpartition(":")
    if not _exists(path):
        if file.endswith(".py"):
            return None, defined_in(Path(file), attribute)
        if is_built_in(source):
            owner, make = _built_in()[_key(name)]
            return owner, _with_arguments(make, name, arguments) if bracket else make
        if _key(name).isidentifier():
            raise InputError(
                f"{source} is no file and no built-in problem; {suggestion(_key(name), _built_in())}"
            )
    if (read := (kind := kind or kinds.detect(path)).read) is None:
        raise InputError(f"No file holds that kind of problem; those that do are {', '.join(with_files())}.")
    return kind, functools.partial(read, path)


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def _with_arguments(make: Callable[..., Problem], name: str, arguments: str) -> Callable[..., Problem]:
    def bind(*positional: object, **keywords: object) -> Callable[..., Problem]:
        signature = inspect.signature(getattr(make, "func", make))
        named = signature.bind_partial(*positional).arguments
        signature.bind_partial(*positional, **keywords)
        return functools.partial(make, **named, **keywords)

    bound = settings.value_of(
        f"{name}({arguments}", {name.strip().replace("-", "_"): bind}, "Cannot read the instance"
    )
    if not callable(bound):
        raise InputError(f"{name}({arguments} must be one call, as in {name}(size=10).")
    return bound
