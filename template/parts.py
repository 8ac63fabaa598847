"""Parts: attrs classes whose methods run both as Python and compiled.

A field is a parameter, which never changes, unless it is declared with `state()`.
"""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any, Literal, NewType, TypeVar, cast, dataclass_transform, overload

import attrs
import numpy as np

from .errors import InputError, real_number, refuse_unknown_keywords, whole_number
from .memory import reserved

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

UInt64 = NewType("UInt64", int)
"""Annotates a field whose arithmetic is unsigned when compiled."""

_STATE = "vales.state"
_SCRATCH = "vales.scratch"
_LEAST = "vales.least"


@overload
def state(default: Any = None, *, init: Literal[False] = False) -> Any: ...
@overload
def state(default: Any = None, *, init: Literal[True]) -> Any: ...
def state(default: Any = None, *, init: bool = False) -> Any:
    """Declare a field that changes during a run.

    It is no part of the declaration's value. A number starts at `default`; an array is allocated in
    `prepare`. With `init=True` the field is an argument of the constructor, as a solution's arrays are.
    """
    default = attrs.NOTHING if init and default is None else default
    return attrs.field(default=default, init=init, eq=False, repr=False, metadata={_STATE: True})


def scratch(default: Any = None, *, init: Literal[False] = False) -> Any:
    """Declare working memory: like `state`, but never copied, as each loop that uses it starts it afresh."""
    return attrs.field(
        default=default, init=init, eq=False, repr=False, metadata={_STATE: True, _SCRATCH: True}
    )


def at_least(least: float, *, default: Any = attrs.NOTHING, kw_only: bool = False) -> Any:
    """Declare a numeric parameter with a lower bound."""
    return attrs.field(default=default, kw_only=kw_only, metadata={_LEAST: least})


def kernel(method: F) -> F:
    """Keep a large method behind a call that is compiled once, not inlined into every composition.

    It may return a number, a bool or nothing.
    """
    method.is_kernel = True  # type: ignore[attr-defined]
    return method


def rare(method: F) -> F:
    """A kernel that the hot loop seldom calls, so that the compiler keeps its registers for the rest."""
    method.is_rare = True  # type: ignore[attr-defined]
    return kernel(method)


def fields(cls: Any) -> tuple["attrs.Attribute[Any]", ...]:
    return attrs.fields(cls)


def is_state(field: "attrs.Attribute[Any]") -> bool:
    return _STATE in field.metadata


def is_copied(field: "attrs.Attribute[Any]") -> bool:
    return _STATE in field.metadata and _SCRATCH not in field.metadata


def is_part(value: object) -> bool:
    """An algorithm is none: as a part's parameter it is a plain value, which `Setup.nest` brings to life."""
    return attrs.has(type(value)) and not hasattr(type(value), "is_opaque")


def is_numeric(value: object) -> bool:
    """Whether it is a number, or a tuple of them."""
    return (
        all(map(is_numeric, value))
        if isinstance(value, tuple)
        else isinstance(value, int | float | np.generic)
    )


def annotation(field: "attrs.Attribute[Any]") -> str:
    """The field's type as text, whether or not its module postpones annotations."""
    return getattr(field.type, "__name__", None) or str(field.type)


@dataclass_transform(field_specifiers=(state, scratch, at_least, attrs.field))
def part(cls: type[T]) -> type[T]:
    """Make a hook or a neighbourhood: an immutable attrs class that checks its keywords and numbers."""
    check_relations = getattr(cls, "__attrs_post_init__", None)

    def check(self: Any) -> None:
        for field in attrs.fields(type(self)):
            if field.init:
                object.__setattr__(self, field.name, _checked(self, field))
        if check_relations:
            check_relations(self)

    cls.__attrs_post_init__ = check  # type: ignore[attr-defined]
    cls = attrs.frozen(cls, slots=False)
    initialize = cls.__init__
    known = [str(field.alias) for field in fields(cls) if field.init]

    @functools.wraps(initialize)
    def checked_initialize(self: Any, *args: Any, **kwargs: Any) -> None:
        refuse_unknown_keywords(cls.__name__, kwargs, known)
        initialize(self, *args, **kwargs)

    cls.__init__ = checked_initialize  # type: ignore[method-assign]
    return cls


@dataclass_transform(eq_default=False, field_specifiers=(state, scratch, attrs.field))
def struct(cls: type[T]) -> type[T]:
    """Make a class of working data, such as a solution: mutable, and compared by identity."""
    return attrs.define(cls, eq=False, slots=False, repr=False, on_setattr=attrs.setters.NO_OP)


def _checked(owner: Any, field: "attrs.Attribute[Any]") -> Any:
    """The field's value in its annotated type, so that 0 and 0.5 compile to the same code."""
    value, kind = getattr(owner, field.name), annotation(field)
    name = f"{type(owner).__name__}'s {field.name}"
    if kind.endswith(" | None"):
        if value is None:
            return None
        kind = kind.removesuffix(" | None")
    if kind in ("int", "float"):
        convert = whole_number if kind == "int" else real_number
        return convert(name, value, field.metadata.get(_LEAST, -math.inf))
    if kind == "bool" and not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return value


@functools.cache
def _mutable_twin(cls: type) -> type:
    members = {"__setattr__": object.__setattr__, "__module__": cls.__module__, "_declared_class": cls}
    return type(cls.__name__, (cls,), members | {"__qualname__": cls.__qualname__})


def declared_class(value: object) -> type:
    return getattr(value, "_declared_class", type(value))


def parameters(value: object) -> dict[str, Any]:
    """The fields that a part was declared with."""
    declared = (field for field in fields(type(value)) if field.init and not is_state(field))
    return {str(field.alias): getattr(value, field.name) for field in declared}


def changed(value: T, **changes: Any) -> T:
    return type(value)(**parameters(value) | changes)


def walk(value: object) -> Iterator[Any]:
    """A part and all the parts that it was declared with, each after its own."""
    if type(value) is tuple or is_part(value):
        for item in value if isinstance(value, tuple) else parameters(value).values():
            yield from walk(item)
        if is_part(value):
            yield value


def substitute(value: T, replace: Callable[[Any], Any]) -> T:
    """A declaration rebuilt, and so checked again, with `replace` applied to each of its parts."""
    if type(value) is tuple:
        return cast(T, tuple(substitute(item, replace) for item in cast(Any, value)))
    if not is_part(value):
        return value
    given = parameters(value)
    rebuilt = {name: substitute(item, replace) for name, item in given.items()}
    is_same = all(rebuilt[name] is item for name, item in given.items())
    return replace(value if is_same else type(value)(**rebuilt))


def thaw(value: T) -> T:
    """A run's own copy of a declaration, whose state can be assigned."""
    if type(value) is tuple:
        return cast(T, tuple(map(thaw, cast(Any, value))))
    if not is_part(value):
        return value
    cls = declared_class(value)
    copy: T = object.__new__(_mutable_twin(cls))
    for field in attrs.fields(cls):
        item = getattr(value, field.name, None)
        if isinstance(item, np.ndarray):
            item = item.copy()
            item.flags.writeable = is_state(field)
        setattr(copy, field.name, thaw(item))
    return copy


def blank_like(source: T) -> T:
    """A struct with room for the state of `source`, sharing all its other fields.

    Its arrays are zero until `copy_state` fills them. Rows beyond `rows_in_use` take no memory.
    """
    blank = object.__new__(type(source))
    zeros = reserved if hasattr(source, "rows_in_use") else np.zeros
    for field in fields(type(source)):
        value = getattr(source, field.name)
        if is_copied(field) and isinstance(value, np.ndarray):
            value = zeros(value.shape, value.dtype)
        elif is_copied(field) and is_part(value):
            value = blank_like(value)
        object.__setattr__(blank, field.name, value)
    return blank


def copy_state(target: T, source: T) -> None:
    """Overwrite the state of `target` with that of `source`; one is `blank_like` the other.

    A struct with the field `rows_in_use` has only that many rows of its arrays copied. Tuples of structs
    are copied item by item.
    """
    if isinstance(source, tuple):
        for pair in zip(cast(Any, target), source, strict=True):
            copy_state(*pair)
        return
    rows = slice(getattr(source, "rows_in_use", None))
    for field in filter(is_copied, fields(type(source))):
        value = getattr(source, field.name)
        if isinstance(value, np.ndarray):
            getattr(target, field.name)[rows] = value[rows]
        elif is_part(value):
            copy_state(getattr(target, field.name), value)
        else:
            setattr(target, field.name, value)


def read_shared(cell: np.ndarray) -> Any:
    """`cell[0]`, which another thread may write. Compiled, the load is never moved out of a loop."""
    return cell[0]


def natural(index: int) -> int:
    """The index, which must not be negative. Compiled, that spares each use of it a test of the sign."""
    return index


def wrapping_product(a: int, b: int) -> int:
    """The low 63 bits of a product, for hashing. Compiled, a plain product must not overflow."""
    return (int(a) * b) & (2**63 - 1)


class PythonCall:
    """As a field, a function of no arguments that stays Python, for `call_python`."""

    def __init__(self, function: Callable[[], Any]) -> None:
        self.function = function


def call_python(call: PythonCall, buffer: np.ndarray, values: np.ndarray) -> float:
    """Copy `values` to the buffer that the function reads, and call it. Compiled, this takes the GIL."""
    buffer[...] = values
    return float(call.function())
