"""A declaration is a tree of parts. These functions read one, rebuild it, and copy it for a run."""

import functools
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar, cast

import numpy as np

from .declaring import fields, is_part, is_state

T = TypeVar("T")


def declared_class(value: object) -> type:
    return getattr(value, "_declared_class", type(value))


def parameters(value: object) -> dict[str, Any]:
    """The fields that a part was declared with."""
    cls: type = type(value)
    return {alias: getattr(value, name) for alias, name in _parameter_names(cls).items()}


@functools.cache
def _parameter_names(cls: type) -> dict[str, str]:
    return {str(field.alias): field.name for field in fields(cls) if field.init and not is_state(field)}


def changed(value: T, **changes: Any) -> T:
    """A new part like `value`, with the parameters in `changes` replaced."""
    return type(value)(**parameters(value) | changes)


def children(value: object) -> Iterator[Any]:
    """The parts that `value` was declared with, or that it holds if it is a tuple."""
    for item in _items(value):
        yield from [item] if is_part(item) else children(item)


def _items(value: object) -> Iterable[Any]:
    if is_part(value):
        return parameters(value).values()
    return value if type(value) is tuple else ()


def walk(value: object) -> Iterator[Any]:
    """A part and all the parts that it was declared with, each after its own.

    One that `encloses` its parts keeps them to itself, as they work on something other than the solution.
    """
    found, waiting = [], [value]
    while waiting:
        if type(item := waiting.pop()) is tuple:
            waiting += item
        elif is_part(item):
            found.append(item)
            waiting += () if getattr(item, "encloses", False) else _items(item)
    return reversed(found)


def substitute(value: T, replace: Callable[[Any], Any]) -> T:
    """A declaration rebuilt, and so checked again, with `replace` applied to each of its parts."""
    if type(value) is tuple:
        items = tuple(substitute(item, replace) for item in cast(Any, value))
        return value if all(map(operator.is_, items, cast(Any, value))) else cast(T, items)
    if not is_part(value):
        return value
    given = parameters(value)
    rebuilt = {name: substitute(item, replace) for name, item in given.items()}
    is_same = all(map(operator.is_, rebuilt.values(), given.values()))
    return replace(value if is_same else type(value)(**rebuilt))


def thaw(value: T) -> T:
    """A run's own copy of a declaration, whose state can be assigned."""
    if type(value) is tuple:
        return cast(T, tuple(map(thaw, cast(Any, value))))
    if not is_part(value):
        return value
    cls = declared_class(value)
    copy: T = object.__new__(_mutable_twin(cls))
    for field in fields(cls):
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
