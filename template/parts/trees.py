"""A declaration is a tree of parts. These functions read one, rebuild it, and copy it for a run."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import attrs
import numpy as np

from .declaring import fields, is_part, is_state

T = TypeVar("T")


def declared_class(value: object) -> type:
    return getattr(value, "_declared_class", type(value))


def parameters(value: object) -> dict[str, Any]:
    """The fields that a part was declared with."""
    declared = (field for field in fields(type(value)) if field.init and not is_state(field))
    return {str(field.alias): getattr(value, field.name) for field in declared}


def changed(value: T, **changes: Any) -> T:
    """A new part like `value`, with the parameters in `changes` replaced."""
    return type(value)(**parameters(value) | changes)


def children(value: object) -> Iterator[Any]:
    """The parts that `value` was declared with, or that it holds if it is a tuple."""
    items = value if type(value) is tuple else parameters(value).values() if is_part(value) else ()
    for item in items:
        yield from [item] if is_part(item) else children(item)


def walk(value: object) -> Iterator[Any]:
    """A part and all the parts that it was declared with, each after its own.

    One that `encloses` its parts keeps them to itself, as they work on something other than the solution.
    """
    for child in () if getattr(value, "encloses", False) else children(value):
        yield from walk(child)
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


@functools.cache
def _mutable_twin(cls: type) -> type:
    members = {"__setattr__": object.__setattr__, "__module__": cls.__module__, "_declared_class": cls}
    return type(cls.__name__, (cls,), members | {"__qualname__": cls.__qualname__})


def mix_in(value: T, mixin: type, **values: object) -> T:
    """Let a struct, or a run's copy of a part, take on the methods and fields of `mixin`. Returns it.

    The mixin's methods come first, and reach the value's own through `super()`. `values` are for its fields.

    Args:
        value: The struct or part to change.
        mixin: A struct class, or a plain one without fields.
    """
    is_thawed, cls = declared_class(value) is not type(value), _mixed(mixin, declared_class(value))
    object.__setattr__(value, "__class__", _mutable_twin(cls) if is_thawed else cls)
    defaults = {field.name: field.default for field in fields(cls) if field.name not in vars(value)}
    vars(value).update(defaults | values)
    return value


@functools.cache
def _mixed(mixin: type, cls: type) -> type:
    if issubclass(cls, mixin):
        return cls
    own = {field.name: field for field in fields(cls)}
    added = {field.name: field for field in getattr(mixin, "__attrs_attrs__", ())}
    members = {"__module__": cls.__module__, "__attrs_attrs__": tuple((own | added | own).values())}
    return type(cls.__name__, (mixin, cls), members)
