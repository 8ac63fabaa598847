"""Parts: attrs classes whose methods run both as Python and compiled.

A field is a parameter, which never changes, unless it is declared with `state()`.
"""

import functools
import math
import types
import weakref
from collections.abc import Callable, Iterable
from typing import Any, Literal, NewType, TypeVar, dataclass_transform, overload

import attrs
import numpy as np

from ..errors import InputError, real_number, refuse_unknown_keywords, whole_number
from .holes import sketched

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

UInt64 = NewType("UInt64", int)
"""Annotates a field whose arithmetic is unsigned when compiled."""

PARTS: weakref.WeakValueDictionary[str, type] = weakref.WeakValueDictionary()
"""The classes that `part` has made, by module and name, so that text can name them."""

_STATE = "vales.state"
_SCRATCH = "vales.scratch"
_LEAST = "vales.least"
_SEVERAL = "vales.several"
_COLUMNS = "vales.columns"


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
    """Declare working memory: like `state`, but never copied, as each loop that uses it starts it afresh.

    Args:
        default: The first value of a number.
        init: Always False: it is no argument of the constructor.
    """
    return attrs.field(
        default=default, init=init, eq=False, repr=False, metadata={_STATE: True, _SCRATCH: True}
    )


def at_least(least: float, *, default: Any = attrs.NOTHING, kw_only: bool = False) -> Any:
    """Declare a numeric parameter with a lower bound.

    Args:
        least: The lowest value allowed.
        default: Its value if none is given. Without it, the parameter is required.
        kw_only: Whether it must be given by keyword.
    """
    return attrs.field(default=default, kw_only=kw_only, metadata={_LEAST: least})


def several(kind: type) -> Any:
    """Declare a part's first parameter as a tuple of parts of one `kind`, given as `*members` or a list."""
    return attrs.field(metadata={_SEVERAL: kind})


def columns(count: int, *, is_state: bool = False) -> Any:
    """Declare a struct's array whose rows always have this length, which compiled code then knows.

    Args:
        count: The length of a row.
        is_state: Whether it is like `state(init=True)` otherwise.
    """
    return attrs.field(metadata={_COLUMNS: count} | ({_STATE: True} if is_state else {}))


def columns_of(field: "attrs.Attribute[Any]") -> int | None:
    return field.metadata.get(_COLUMNS)


def is_several(field: "attrs.Attribute[Any]") -> bool:
    return _SEVERAL in field.metadata


def kernel(method: F) -> F:
    """Keep a large method behind a call that is compiled once, not inlined into every composition.

    It may return a number, a bool or nothing.

    Args:
        method: The method to decorate.
    """
    method.is_kernel = True  # type: ignore[attr-defined]
    return method


def rare(method: F) -> F:
    """A kernel that the hot loop seldom calls, so that the compiler keeps its registers for the rest.

    Args:
        method: The method to decorate.
    """
    method.is_rare = True  # type: ignore[attr-defined]
    return kernel(method)


def fields(cls: Any) -> tuple["attrs.Attribute[Any]", ...]:
    return cls.__attrs_attrs__


def is_state(field: "attrs.Attribute[Any]") -> bool:
    return _STATE in field.metadata


def is_copied(field: "attrs.Attribute[Any]") -> bool:
    return _STATE in field.metadata and _SCRATCH not in field.metadata


def is_part(value: object) -> bool:
    """An algorithm is none: as a part's parameter it is a plain value, which `Setup.nest` brings to life."""
    cls: type = type(value)
    return _is_part_class(cls)


@functools.cache
def _is_part_class(cls: type) -> bool:
    return attrs.has(cls) and not hasattr(cls, "is_opaque")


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


@dataclass_transform(field_specifiers=(state, scratch, at_least, several, attrs.field))
def part(cls: type[T]) -> type[T]:
    """Make a hook or a neighbourhood: an immutable attrs class that checks its keywords and numbers.

    Args:
        cls: The class to decorate. Its annotated fields become its parameters.
    """
    check_relations = getattr(cls, "__attrs_post_init__", None)

    def check(self: Any) -> None:
        for field in fields(type(self)):
            if field.init:
                object.__setattr__(self, field.name, _checked(self, field))
        if check_relations:
            check_relations(self)

    cls.__attrs_post_init__ = check  # type: ignore[attr-defined]
    cls = attrs.frozen(cls, slots=False)
    initialize = cls.__init__
    known = {str(field.alias): field.type for field in fields(cls) if field.init}
    initialize.__annotations__ |= known  # attrs gives those of the converters
    takes_several = any(map(is_several, fields(cls)))

    @functools.wraps(initialize)
    def checked_initialize(self: Any, *args: Any, **kwargs: Any) -> None:
        refuse_unknown_keywords(cls.__name__, kwargs, known)
        if takes_several and next(iter(known)) not in kwargs:
            args = args if len(args) == 1 and isinstance(args[0], list | tuple) else (args,)
        initialize(self, *args, **kwargs)

    @functools.wraps(initialize)
    def part_or_sketch(kind: type, /, *args: Any, **kwargs: Any) -> Any:
        return object.__new__(kind) if (sketch := sketched(kind, args, kwargs)) is None else sketch

    cls.__init__ = checked_initialize  # type: ignore[method-assign]
    cls.__new__ = part_or_sketch  # type: ignore[method-assign, assignment]
    PARTS[f"{cls.__module__}.{cls.__name__}"] = cls
    return cls


@dataclass_transform(eq_default=False, field_specifiers=(state, scratch, columns, attrs.field))
def struct(cls: type[T]) -> type[T]:
    """Make a class of working data, such as a solution: mutable, and compared by identity.

    Args:
        cls: The class to decorate.
    """
    return attrs.define(cls, eq=False, slots=False, repr=False, on_setattr=attrs.setters.NO_OP)


def _checked(owner: Any, field: "attrs.Attribute[Any]") -> Any:
    """The field's value in its annotated type, so that 0 and 0.5 compile to the same code."""
    value, kind = getattr(owner, field.name), annotation(field)
    name = f"{type(owner).__name__}'s {field.name}"
    if is_several(field):
        return _members(name, value, field.metadata[_SEVERAL])
    if kind.endswith(" | None"):
        if value is None:
            return None
        kind = kind.removesuffix(" | None")
    if kind in ("int", "float"):
        convert = whole_number if kind == "int" else real_number
        return convert(name, value, field.metadata.get(_LEAST, -math.inf))
    if kind == "bool" and not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return _adopted(value, field.type)


def _adopted(value: object, kind: object) -> object:
    """A class may define `adopt`, to take values of other types for its own."""
    return adopt(value) if (adopt := getattr(kind, "adopt", None)) else value


def _members(name: str, given: Iterable[object], kind: type) -> tuple[object, ...]:
    if not (members := tuple(_adopted(item, kind) for item in given)):
        raise InputError(f"{name} must not be empty.")
    for item in members:
        require_kind(name, item, kind)
    return members


def require_kind(name: str, value: Any, kind: type) -> None:
    """Raise an InputError about the parameter `name` unless `value` is an instance of `kind`."""
    if isinstance(value, type) and issubclass(value, kind):
        raise InputError(f"{name} got the class {value.__name__}; call it: {value.__name__}().")
    if not isinstance(value, kind):
        wanted = f"{name} takes {'an' if kind.__name__[0] in 'AEIO' else 'a'} {kind.__name__}"
        if isinstance(value, types.FunctionType) and value.__annotations__.get("return") is kind:
            raise InputError(f"{wanted}, and got the function {value.__name__}; call it: {value.__name__}().")
        raise InputError(f"{wanted}, and {value!r} is not one.")
    if "__attrs_attrs__" not in vars(type(value)) and vars(type(value)).get("__annotations__"):
        raise InputError(f"{type(value).__name__} has fields, so it needs the decorator @part.")
