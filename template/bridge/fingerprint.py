"""Digests of code, with every helper and constant that it reaches.

They are taken from bytecode and live values, not from source files. So they work for classes defined in a
notebook or a REPL, and they notice a global that was assigned after the import.
"""

import builtins
import dis
import enum
import functools
import hashlib
import inspect
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = sys.stdlib_module_names | {"attr", "attrs", "llvmlite", "numba", "numpy", "scipy"}
_LITERALS = (bool, int, float, complex, str, bytes, type(None), type(...), np.generic, np.dtype, range, slice)
_LOADS = ("LOAD_GLOBAL", "LOAD_DEREF")


def digest(*items: object) -> str:
    return hashlib.blake2b(repr(items).encode(), digest_size=12).hexdigest()


def is_library(value: object) -> bool:
    """Whether a module, function or class comes from a library that the cache knows by its version."""
    if isinstance(value, np.ufunc):
        return True
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    is_named = isinstance(value, ModuleType | type) or inspect.isroutine(value)
    return is_named and str(name).partition(".")[0] in _LIBRARIES


@functools.cache
def _dotted_names(code: CodeType) -> tuple[tuple[str, ...], ...]:
    """The outer names that the code loads, each with the attributes it then takes: ("np", "sqrt")."""
    names: list[tuple[str, ...]] = []
    chained = False
    for instruction in dis.get_instructions(code):
        if instruction.opname in _LOADS:
            names.append((instruction.argval,))
            chained = True
        elif chained and instruction.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            names[-1] += (instruction.argval,)
        elif instruction.opname != "EXTENDED_ARG":
            chained = False
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names += _dotted_names(constant)
    return tuple(dict.fromkeys(names))


def references(function: FunctionType) -> Iterator[tuple[tuple[str, ...], Any]]:
    """The globals and closed-over values that a function reads, by dotted name, through modules."""
    closure = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            closure[name] = cell.cell_contents
        except ValueError:  # not assigned yet
            continue
    for first, *attributes in _dotted_names(function.__code__):
        scope = next((s for s in (closure, function.__globals__, vars(builtins)) if first in s), None)
        if scope is None:
            continue
        path, value = [first], scope[first]
        for attribute in attributes:
            if not isinstance(value, ModuleType) or not hasattr(value, attribute):
                break
            path.append(attribute)
            value = getattr(value, attribute)
        yield tuple(path), value


def members(cls: type) -> dict[str, Any]:
    """A class's methods, properties and constants, inherited ones included."""
    inherited = (item for base in reversed(cls.__mro__) for item in vars(base).items())
    return {name: value for name, value in inherited if not name.startswith(("__", "_abc_"))}


def is_transparent(value: object) -> bool:
    """Whether a fingerprint sees all that compiled code can take from this value."""
    if isinstance(value, tuple):
        return all(map(is_transparent, value))
    if isinstance(value, type) and issubclass(value, enum.Enum | tuple):
        return True
    return isinstance(value, (*_LITERALS, np.ndarray, enum.Enum)) or is_library(value)


def of_class(cls: type) -> str:
    seen: dict[int, int] = {}
    return digest(cls.__qualname__, [(name, _describe(value, seen)) for name, value in members(cls).items()])


def of_function(function: FunctionType) -> str:
    return digest(_describe(function, {}))


def _describe(value: Any, seen: dict[int, int]) -> object:
    """Nested literals that change whenever the value's meaning to compiled code does."""
    if isinstance(value, enum.Enum):
        return _describe(type(value), seen), value.name
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        return str(value.dtype), value.shape, hashlib.blake2b(value.tobytes()).hexdigest()
    if isinstance(value, _LITERALS):
        return repr(value)
    if isinstance(value, tuple | list):
        return getattr(value, "_fields", None), [_describe(item, seen) for item in value]
    if isinstance(value, frozenset):
        return sorted(repr(_describe(item, seen)) for item in value)
    if isinstance(value, CodeType):
        return of_code(value)
    if is_library(value):
        return getattr(value, "__module__", None), getattr(value, "__qualname__", value.__name__)
    if isinstance(value, property | staticmethod):
        return type(value).__name__, _describe(getattr(value, "fget", None) or value.__wrapped__, seen)  # type: ignore[union-attr]
    if isinstance(value, FunctionType):
        return _describe_function(value, seen)
    if isinstance(value, type):
        enumerated = [(item.name, repr(item.value)) for item in value] if issubclass(value, enum.Enum) else []
        return value.__qualname__, getattr(value, "_fields", None), enumerated
    if type(value).__module__.startswith(("numba.", "ctypes")):
        function = as_plain_function(value)
        return _describe(function, seen) if function else id(value)  # the latter never reaches the disk
    return type(value).__qualname__


@functools.cache
def of_code(code: CodeType) -> str:
    constants = _describe(code.co_consts, {})
    arguments = code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_freevars
    return digest(code.co_code, code.co_exceptiontable, code.co_names, arguments, constants)


def _describe_function(function: FunctionType, seen: dict[int, int]) -> object:
    if id(function) in seen:
        return "function", seen[id(function)]
    seen[id(function)] = len(seen)
    defaults = function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
    return (
        of_code(function.__code__),
        _describe(defaults, seen),
        getattr(function, "is_kernel", False),
        getattr(function, "is_rare", False),
        [(path, _describe(value, seen)) for path, value in references(function)],
    )


def as_plain_function(value: Any) -> FunctionType | None:
    """The Python function of a user's helper, plain or under a bare `@numba.njit`.

    The bridge compiles such a helper itself, because numba's own copy may be stale.
    """
    if isinstance(value, FunctionType):
        return None if is_library(value) else value
    if not type(value).__module__.startswith("numba.") or not hasattr(value, "py_func"):
        return None
    changes_meaning = value.locals or any(map(value.targetoptions.get, ("fastmath", "parallel", "forceobj")))
    is_recursive = any(target is value for _, target in references(value.py_func))
    return value.py_func if value._can_compile and not changes_meaning and not is_recursive else None
