"""What each part and named algorithm is called in text, and what each name there can mean.

Ours are called as a program calls them after importing `*` from `vales.template`, `vales.problems` and
`vales.instantiations`. The lists `__all__` are the register, so a new public name needs no other entry.
"""

import functools
import importlib
import inspect
import math
from collections.abc import Iterator
from types import ModuleType

from ..parts import PARTS, Hole, is_part
from ..protocols import DeclaredAlgorithm

_NAMED_ALGORITHMS = "vales.instantiations"
_PACKAGES = "vales.template", "vales.problems", _NAMED_ALGORITHMS  # read when text is first asked for


def is_declaration(value: object) -> bool:
    return is_part(value) or isinstance(value, DeclaredAlgorithm | Hole)


@functools.cache
def public() -> dict[str, object]:
    """Our public parts and named algorithms, by names such as "Level" and "tsp.TwoOpt"."""
    found = (entry for package in _PACKAGES for entry in _exports(importlib.import_module(package)))
    return {**dict(found), "math.inf": math.inf}


def _exports(module: ModuleType, prefix: str = "") -> Iterator[tuple[str, object]]:
    bases = (DeclaredAlgorithm, Hole, *PARTS.values())
    for name in module.__all__:
        value = getattr(module, name)
        if isinstance(value, ModuleType):
            yield from _exports(value, f"{prefix}{name}.")
        elif issubclass(value, bases) if isinstance(value, type) else module.__name__ == _NAMED_ALGORITHMS:
            yield prefix + name, value


def spellings() -> dict[str, dict[str, object]]:
    """For each name, all that it can mean, by the names that mean nothing else.

    A part that is not public goes by its module and name. The module can be left out, unless it is ours.
    """
    ours = public()
    known = {id(value) for value in ours.values()}
    others = {name: cls for name, cls in PARTS.items() if id(cls) not in known}
    exact = {**others, **_tailors(), **ours}
    short: dict[str, dict[str, object]] = {}
    for name, value in exact.items():
        meanings = short.setdefault(name.rpartition(".")[2], {})
        if not name.startswith("vales.") and all(value is not other for other in meanings.values()):
            meanings[name] = value
    return {name: found for name, found in short.items() if found} | {
        name: {name: value} for name, value in exact.items()
    }


@functools.cache
def _tailors() -> dict[str, object]:
    """The private functions that our named algorithms give as their `tailor`, and the classes of such."""
    homes = (inspect.getmodule(public()[name]) for name in ("Algorithm", "Stages"))
    classes = (value for module in homes for value in vars(module).values())
    found: dict[str, object] = {
        _full_name(cls): cls
        for cls in classes
        if isinstance(cls, type) and cls.__name__.startswith("_Tailored")
    }
    for function in filter(inspect.isfunction, public().values()):
        parameters = inspect.signature(function).parameters.values()
        if all(item.default is not item.empty for item in parameters) and (tailor := function().tailor):
            found[_full_name(tailor)] = tailor
    return found


def name_of(value: object, known: dict[str, dict[str, object]]) -> str | None:
    """The name of a class or a function among the spellings `known`, or None if each would mislead."""
    for name, other in public().items():
        if other is value:
            return name
    short = (full := _full_name(value)).rpartition(".")[2]
    if not short.isidentifier() or full in public():
        return None
    return short if known.get(short, {}).keys() <= {full} and not full.startswith("vales.") else full


def _full_name(value: object) -> str:
    return f"{getattr(value, '__module__', '')}.{getattr(value, '__name__', '')}"
