"""Calls a user's function so that all it reaches can work with traced arrays.

numpy never asks an index what to do, and Python's `max` compares. So the function runs as a copy, whose
arrays are `Data`, whose `np` returns such arrays, and whose built-ins know traced ones.
"""

import builtins
import copy
import dis
import functools
import linecache
import math
import random
import traceback
import zlib
from collections.abc import Callable, Iterable, Iterator
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import TypeVar, cast

import numpy as np

from .graph import Untraceable
from .tracing import Data, Selection, Traced, holds_traced, traced, users_line

T = TypeVar("T")

_HARMLESS = {"abs", "divmod", "enumerate", "isinstance", "len", "list", "pow", "range", "reversed", "round"}
_HARMLESS |= {"slice", "tuple", "zip"}
_SOURCES_OF_CHANCE = np.random.Generator | np.random.RandomState | random.Random
_CHANCE = "random numbers would be drawn only once; draw them beforehand, and pass them in data=(...)"


class Scope:
    """Makes the copies, and notes what they reach.

    `is_pure` says that nothing was found which could tell how often the function is called. `contents`
    changes when an array or a number that it reaches does.
    """

    def __init__(self) -> None:
        self.is_pure, self.contents = True, list[object]()
        self._copies: dict[int, tuple[object, object]] = {}

    def exposed(self, value: T) -> T:
        if id(value) not in self._copies:
            self._copies[id(value)] = value, value  # for a cycle
            self._copies[id(value)] = value, self._expose(value)
        return cast(T, self._copies[id(value)][1])

    def _expose(self, value: object) -> object:
        if isinstance(value, bool | int | float | str | range | np.generic | None):
            self.contents.append(repr(value))
            return value
        if type(value) in (np.ndarray, np.memmap) and not cast(np.ndarray, value).dtype.hasobject:
            return self._data(cast(np.ndarray, value))
        if hasattr(value, "tocoo"):
            matrix = value.tocoo()
            self.contents += map(_checksum, (matrix.data, *matrix.coords))
            return value
        if isinstance(value, tuple):
            return getattr(type(value), "_make", tuple)(map(self.exposed, value))
        if isinstance(value, functools.partial):
            keywords = {name: self.exposed(item) for name, item in value.keywords.items()}
            return functools.partial(self.exposed(value.func), *self.exposed(value.args), **keywords)
        if _is_numeric_library(value):
            return _adapted(value)
        if isinstance(function := getattr(value, "py_func", value), FunctionType):
            is_ours = str(function.__module__).startswith(__name__.rpartition(".")[0])
            return _adapted(function) if is_ours else self._function(function)
        self.is_pure = False
        return self._other(value)

    def _data(self, array: np.ndarray) -> Data:
        self.contents.append(_checksum(array))
        data = array.view(Data)
        data.flags.writeable = False
        return data

    def _other(self, value: object) -> object:
        if isinstance(value, _SOURCES_OF_CHANCE) or value is random:
            return _Refusal(_CHANCE)
        if isinstance(value, MethodType):
            return MethodType(self.exposed(value.__func__), self.exposed(value.__self__))
        if type(value) is list and any(isinstance(item, np.ndarray) for item in value):
            return list(map(self.exposed, value))
        items = value if type(value) is dict else getattr(value, "__dict__", {})
        if isinstance(value, ModuleType | type) or not any(isinstance(i, np.ndarray) for i in items.values()):
            return value
        twin = copy.copy(value)
        (twin if type(twin) is dict else vars(twin)).update({k: self.exposed(v) for k, v in items.items()})
        return twin

    def _function(self, function: FunctionType) -> FunctionType:
        names = dict(function.__globals__)
        for instruction in _instructions(function.__code__):
            name = instruction.argval
            if instruction.opname in ("STORE_GLOBAL", "IMPORT_NAME") or (
                instruction.opname == "STORE_DEREF" and name in function.__code__.co_freevars
            ):
                self.is_pure = False
            elif instruction.opname == "LOAD_GLOBAL" and name in function.__globals__:
                names[name] = self.exposed(function.__globals__[name])
            elif instruction.opname == "LOAD_GLOBAL" and name in _BUILTINS:
                names[name] = _BUILTINS[name]
            elif instruction.opname == "LOAD_GLOBAL" and name not in _HARMLESS:
                self.is_pure = False
        cells, defaults = (
            tuple(map(self._cell, function.__closure__ or ())),
            self.exposed(function.__defaults__),
        )
        twin = FunctionType(function.__code__, names, function.__name__, defaults, cells)
        twin.__kwdefaults__ = {k: self.exposed(v) for k, v in (function.__kwdefaults__ or {}).items()}
        return twin

    def _cell(self, cell: CellType) -> CellType:
        try:
            value = cell.cell_contents
        except ValueError:  # not assigned yet
            return cell
        return cell if (exposed := self.exposed(value)) is value else CellType(exposed)


def explained(name: str, error: Exception) -> Untraceable:
    """The error that tracing a function met, with the user's line."""
    cause = error.__cause__ if isinstance(error.__cause__, Untraceable) else error
    reason = str(cause).rstrip(".") if isinstance(cause, Untraceable) else f"{type(error).__name__}: {error}"
    place = users_line([*traceback.walk_tb(error.__traceback__)][::-1])
    where, text = "{}, line {}: ".format(*place) if place else "", place and linecache.getline(*place).strip()
    return Untraceable(f"{where}{name} cannot be derived: {reason}." + (f"\n    {text}" if text else ""))


def _checksum(array: np.ndarray) -> int:
    return zlib.crc32(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for item in code.co_consts:
        if isinstance(item, CodeType):
            yield from _instructions(item)


class _Refusal:
    def __init__(self, reason: str) -> None:
        self._reason = reason

    def __getattr__(self, name: str) -> object:
        raise Untraceable(self._reason)

    def __call__(self, *_: object, **__: object) -> object:
        raise Untraceable(self._reason)


# numpy and math


def _module_name(value: object) -> str:
    return value.__name__ if isinstance(value, ModuleType) else str(getattr(value, "__module__", ""))


def _is_numeric_library(value: object) -> bool:
    is_named = isinstance(value, ModuleType) or callable(value)
    return isinstance(value, np.ufunc) or (
        is_named and _module_name(value).partition(".")[0] in ("numpy", "math")
    )


def _adapted(value: object) -> object:
    if _module_name(value).startswith("numpy.random"):
        return _Refusal(_CHANCE)
    if isinstance(value, ModuleType):
        return _Library(value)
    if isinstance(value, type) and issubclass(value, np.generic):
        return _Conversion(value)
    if isinstance(value, type | np.ufunc) or not callable(value):
        return value
    return functools.partial(_call, value)


class _Library:
    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> object:
        return _adapted(getattr(self._module, name))


def _call(function: Callable[..., object], /, *args: object, **options: object) -> object:
    if holds_traced(args) and function in (np.array, np.asarray, np.asanyarray, np.ascontiguousarray):
        array = traced(args[0])
        dtype = args[1] if args[1:] else options.get("dtype") or array.dtype
        return array.astype(cast(np.dtype, dtype), copy=function is np.array)
    if holds_traced(args) and _module_name(function) == "math" and hasattr(np, function.__name__):
        found = getattr(np, function.__name__)(*args)
        return found.astype(int) if function in (math.floor, math.ceil, math.trunc) else found
    if holds_traced(args) and function in (np.take, np.sum, np.max, np.min, np.append):
        args = traced(args[0]), *args[1:]  # numpy looks neither into a list nor at the indices
    result = function(*args, **options)
    return tuple(map(_as_data, result)) if type(result) is tuple else _as_data(result)


def _as_data(value: object) -> object:
    return value.view(Data) if type(value) is np.ndarray else value


# The built-ins


class _Conversion:
    """Stands for a type of number: as a function, as a dtype and in `isinstance`."""

    def __init__(self, cls: type) -> None:
        self._class = cls

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(self._class)

    def __call__(self, *args: object) -> object:
        return traced(args[0]).astype(self.dtype) if holds_traced(args) else self._class(*args)

    def __instancecheck__(self, value: object) -> bool:
        return isinstance(value, self._class)


def _folding(name: str, pairwise: np.ufunc, *args: object, **options: object) -> object:
    """One of `max`, `min`, `any` and `all`."""
    items = args[0] if len(args) == 1 else args
    if isinstance(items, Traced | Selection) and not options:
        return getattr(items, name)(0)
    items = list(cast(Iterable[object], items))
    if not holds_traced(items) or options:
        return getattr(builtins, name)(items, **options)
    return functools.reduce(pairwise, items, *([name == "all"] if name in ("any", "all") else []))


def _sum(items: Iterable[int], /, start: int = 0) -> object:
    if not isinstance(items, Traced | Selection):
        return sum(items, start)
    return traced(items.sum(0)) + start if start else items.sum(0)


_PAIRWISE = {"max": np.maximum, "min": np.minimum, "any": np.logical_or, "all": np.logical_and}
_BUILTINS: dict[str, object] = {
    name: functools.partial(_folding, name, how) for name, how in _PAIRWISE.items()
}
_BUILTINS |= {"sum": _sum, "int": _Conversion(int), "float": _Conversion(float), "bool": _Conversion(bool)}
