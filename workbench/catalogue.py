"""Algorithms by name: the stock ones, and those in a user's file."""

import inspect
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from .. import instantiations
from ..template import Algorithm, InputError
from ..template.errors import refuse_unknown_keywords, suggestion
from ..template.resolving import check_fit, resolve
from .kinds import KINDS, Kind

STOCK: dict[str, Any] = {
    name.replace("_", "-"): getattr(instantiations, name) for name in instantiations.__all__
}


def find(name: str) -> Callable[..., Algorithm]:
    """The function behind `NAME` or `FILE.py:NAME`."""
    file, _, attribute = name.rpartition(":")
    if file:
        return _from_file(Path(file), attribute.replace("-", "_"))
    if name.endswith(".py"):
        raise InputError(f"Name the algorithm in {name} after a colon, as in {name}:my_algorithm.")
    if (key := name.replace("_", "-")) not in STOCK:
        raise InputError(f"There is no algorithm {name!r}; {suggestion(key, STOCK)}")
    return STOCK[key]


def declare(name: str, function: Callable[..., Algorithm], settings: dict[str, Any]) -> Algorithm:
    signature = inspect.signature(function)
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in signature.parameters.values()):
        refuse_unknown_keywords(name, settings, signature.parameters)
    try:
        signature.bind(**settings)
    except TypeError as error:
        raise InputError(f"{name} is {error}; give it with --set.") from None
    if not isinstance(algorithm := function(**settings), Algorithm):
        raise InputError(f"{name} must be an Algorithm or return one, not a {type(algorithm).__name__}.")
    return algorithm


def fits(algorithm: Algorithm, kind: Kind) -> bool:
    problem = kind.smallest()
    try:
        check_fit(resolve(algorithm, problem), problem, problem.new_solution())
    except InputError:
        return False
    return True


def entries() -> list[dict[str, Any]]:
    declared = ((name, function, function()) for name, function in STOCK.items())
    return [
        {
            "name": name,
            "problems": [kind.name for kind in KINDS.values() if fits(algorithm, kind)],
            "levels": len(algorithm.levels),
            "source": function.source,
        }
        for name, function, algorithm in declared
    ]


def _from_file(path: Path, name: str) -> Callable[..., Algorithm]:
    module = _run_file(path)
    if name not in vars(module):
        public = [key for key in vars(module) if not key.startswith("_")]
        raise InputError(f"{path} does not define {name!r}; {suggestion(name, public)}")
    value = vars(module)[name]
    return value if callable(value) else lambda: value


def _run_file(path: Path) -> ModuleType:
    """Run from its source, as a script would be, with its folder on the path for its own imports."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    module = ModuleType(f"vales_user_{path.stem}")
    sys.modules[module.__name__] = module
    module.__file__ = str(path)
    sys.path.insert(0, str(path.resolve().parent))
    try:
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        raise InputError(f"{error.filename or path}, line {error.lineno or 1}: {error.msg}.") from None
    except Exception as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{path}, line {lines[-1] if lines else 1}: {cause}") from None
    return module
