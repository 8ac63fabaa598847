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
import operator
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = sys.stdlib_module_names | {"attr", "attrs", "llvmlite", "numba", "numpy", "scipy"}
_LITERALS = (bool, int, float, complex, str, bytes, type(None), type(...), np.generic, np.dtype, range, slice)
_CACHE, _LOAD_GLOBAL, _LOAD_CELL = (dis.opmap[name] for name in ("CACHE", "LOAD_GLOBAL", "LOAD_DEREF"))
_LOAD_ATTRIBUTE = dis.opmap["LOAD_ATTR"], dis.opmap.get("LOAD_METHOD")
_ATTRIBUTE_FLAGS = int(sys.version_info >= (3, 12))  # the low bits of its argument
_SET_UP = ("check", "construct", "extend", "prepare")
_LARGEST_COPIED_ARRAY = 10**6  # bytes; numba compiles a larger one in by its address

_met: dict[object, list[object]] = {}  # see _ordinal
_of_our_classes: dict[type, tuple[list[object], str]] = {}


def digest(*items: object) -> str:
    return hashlib.blake2b(repr(items).encode(), digest_size=12).hexdigest()


def is_library(value: object) -> bool:
    """Whether a module, function or class comes from a library that the cache knows by its version."""
    if isinstance(value, np.ufunc):
        return True
    if _is_jitclass(value):
        return False
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    is_named = isinstance(value, ModuleType | type) or inspect.isroutine(value)
    return is_named and str(name).partition(".")[0] in _LIBRARIES


def is_stock(function: FunctionType) -> bool:
    return str(function.__globals__.get("__name__")).startswith("vales.")


def _is_jitclass(value: object) -> bool:
    """Such a class claims to come from numba, but its code is the user's."""
    return isinstance(value, type) and str(type(value).__module__).startswith("numba.experimental")


def defaults(function: FunctionType) -> tuple[Any, ...]:
    return function.__defaults__, tuple((function.__kwdefaults__ or {}).items())


@functools.cache
def _dotted_names(code: CodeType) -> tuple[tuple[str, ...], ...]:
    """The outer names that the code loads, each with the attributes it then takes: ("np", "sqrt")."""
    names: list[tuple[str, ...]] = []
    cells = tuple(dict.fromkeys(code.co_varnames + code.co_cellvars)) + code.co_freevars
    chained, high = False, 0
    for operation, low in zip(
        code.co_code[::2], code.co_code[1::2], strict=True
    ):  # `dis` takes 20 times as long
        if operation == _CACHE:
            continue
        argument, high = high | low, 0
        if operation == dis.EXTENDED_ARG:
            high = argument << 8
        elif chained and operation in _LOAD_ATTRIBUTE:
            names[-1] += (code.co_names[argument >> _ATTRIBUTE_FLAGS],)
        elif chained := operation in (_LOAD_GLOBAL, _LOAD_CELL):
            names.append((code.co_names[argument >> 1] if operation == _LOAD_GLOBAL else cells[argument],))
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names += _dotted_names(constant)
    return tuple(dict.fromkeys(names))


def references(
    function: FunctionType, *, through_classes: bool = False
) -> Iterator[tuple[tuple[str, ...], Any]]:
    """The globals and closed-over values that a function reads, by dotted name, through modules.

    `through_classes` also follows a class to a method, as in `Base.method(self)`.
    """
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
            is_method = isinstance(value, type) and isinstance(getattr(value, attribute, None), FunctionType)
            is_in_module = isinstance(value, ModuleType) and hasattr(value, attribute)
            if not (is_in_module or (through_classes and is_method)):
                break
            path.append(attribute)
            value = getattr(value, attribute)
        yield tuple(path), value


def _members(cls: type) -> list[tuple[str, Any]]:
    """The methods, properties and constants that a class itself defines."""
    return [(name, value) for name, value in vars(cls).items() if not name.startswith(("__", "_abc_"))]


@functools.cache
def names_read_in_a_run(cls: type) -> frozenset[str]:
    """The attribute names in the methods of a class, apart from those that only the set-up calls."""
    members = (item for base in cls.__mro__ for name, item in _members(base) if name not in _SET_UP)
    functions = (getattr(item, "fget", item) for item in members)
    return frozenset(
        name for item in functions if isinstance(item, FunctionType) for name in item.__code__.co_names
    )


def is_transparent(value: object) -> bool:
    """Whether a fingerprint sees all that compiled code can take from this value."""
    if isinstance(value, tuple):
        return all(map(is_transparent, value))
    if isinstance(value, type) and issubclass(value, enum.Enum | tuple):
        return True
    return isinstance(value, (*_LITERALS, np.ndarray, enum.Enum)) or is_library(value)


def of_class(cls: type) -> str:
    """With all its bases, since `super()` reaches the methods that it overrides."""
    return _joined(cls.__qualname__, *map(_of_own_members, cls.__mro__))


_joined = functools.lru_cache(maxsize=4096)(digest)


def _of_own_members(cls: type) -> str:
    """Our modules do not change in a process, so their classes are read again only if they are patched."""
    values = list(vars(cls).values())
    before, found = _of_our_classes.get(cls, ([], ""))
    if found and len(before) == len(values) and all(map(operator.is_, before, values)):
        return found
    members, seen = _members(cls), {}  # type: ignore[var-annotated]
    found = digest([(name, _describe(value, seen)) for name, value in members])
    functions = [value for _, value in members if isinstance(value, FunctionType)]
    is_ours = cls.__module__.startswith("vales.") and all(map(is_stock, functions))
    if not members or (is_ours and getattr(sys.modules.get(cls.__module__), cls.__name__, None) is cls):
        _of_our_classes[cls] = values, found
    return found


def of_function(function: FunctionType) -> str:
    return digest(_describe(function, {}))


def _describe(value: Any, seen: dict[int, int]) -> object:
    """Nested literals that change whenever the value's meaning to compiled code does."""
    if isinstance(value, enum.Enum):
        return _describe(type(value), seen), value.name
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        content = str(value.dtype), value.shape, hashlib.blake2b(value.tobytes()).hexdigest()
        if value.flags.forc and value.nbytes <= _LARGEST_COPIED_ARRAY:
            return content, value.flags.c_contiguous
        return content, "by address", _ordinal(value, content)
    if isinstance(value, _LITERALS):
        return repr(value)
    if isinstance(value, tuple | list):
        return getattr(value, "_fields", None), [_describe(item, seen) for item in value]
    if isinstance(value, frozenset):
        return sorted(repr(_describe(item, seen)) for item in value)
    if isinstance(value, CodeType):
        return of_code(value)
    if _is_jitclass(value):
        return "jitclass", _ordinal(value, value.__qualname__), value.__qualname__
    if is_library(value):
        return getattr(value, "__module__", None), getattr(value, "__qualname__", value.__name__)
    if isinstance(value, ModuleType):
        return _describe_module(value, seen)
    if isinstance(value, property | staticmethod):
        return type(value).__name__, _describe(getattr(value, "fget", None) or value.__wrapped__, seen)  # type: ignore[union-attr]
    if isinstance(value, FunctionType):
        return _describe_function(value, seen)
    if isinstance(value, type):
        enumerated = [(item.name, repr(item.value)) for item in value] if issubclass(value, enum.Enum) else []
        return value.__qualname__, getattr(value, "_fields", None), enumerated
    if str(type(value).__module__).startswith(("numba.", "ctypes")):
        function = as_plain_function(value)
        return _describe(function, seen) if function else ("opaque", _ordinal(value, "opaque"))
    return type(value).__qualname__


def _ordinal(value: object, likeness: object) -> int:
    """Tells apart the objects of one likeness in this process, and keeps them alive for the code that
    points at them. Such code is never cached, so another process may give the number to another object.
    """
    alike = _met.setdefault(likeness, [])
    if not any(item is value for item in alike):
        alike.append(value)
    return next(number for number, item in enumerate(alike) if item is value)


def _describe_module(module: ModuleType, seen: dict[int, int]) -> object:
    """A module that is handed around as a value, so that any of its attributes may be read."""
    if id(module) in seen:
        return "module", seen[id(module)]
    seen[id(module)] = len(seen)
    return [
        (name, _ordinal(value, "installed") if _is_installed(value) else _describe(value, seen))
        for name, value in list(vars(module).items())
        if not name.startswith("__") and not isinstance(value, list)
    ]


def _is_installed(value: object) -> bool:
    """Whether a module or function belongs to an installed package, which is too large to walk."""
    module = inspect.getmodule(value) if isinstance(value, ModuleType | FunctionType) else None
    return "-packages" in str(getattr(module, "__file__", None))


@functools.cache
def of_code(code: CodeType) -> str:
    constants = _describe(code.co_consts, {})
    arguments = code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_freevars
    return digest(code.co_code, code.co_exceptiontable, code.co_names, arguments, constants)


def _describe_function(function: FunctionType, seen: dict[int, int]) -> object:
    if id(function) in seen:
        return "function", seen[id(function)]
    seen[id(function)] = len(seen)
    code = function.__code__
    return (
        of_code(code),
        None if is_stock(function) else (code.co_filename, tuple(code.co_lines())),  # index errors name them
        _describe(defaults(function), seen),
        getattr(function, "is_kernel", False),
        getattr(function, "is_rare", False),
        [(path, _describe(value, seen)) for path, value in references(function, through_classes=True)],
    )


def as_plain_function(value: Any) -> FunctionType | None:
    """The Python function of a user's helper, plain or under a bare `@numba.njit`.

    The bridge compiles such a helper itself, because numba's own copy may be stale.
    """
    if isinstance(value, FunctionType):
        return None if is_library(value) else value
    if not str(type(value).__module__).startswith("numba.") or not hasattr(value, "py_func"):
        return None
    changes_meaning = value.locals or any(map(value.targetoptions.get, ("fastmath", "parallel", "forceobj")))
    is_recursive = any(target is value for _, target in references(value.py_func))
    return value.py_func if value._can_compile and not changes_meaning and not is_recursive else None
