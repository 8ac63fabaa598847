"""A declaration is a tree of parts. These functions read one, rebuild it, and copy it for a run."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import attrs
import numpy as np

from .fields import fields, is_part, is_state

T = TypeVar("T")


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


@functools.cache
def _mutable_twin(cls: type) -> type:
    members = {"__setattr__": object.__setattr__, "__module__": cls.__module__, "_declared_class": cls}
    return type(cls.__name__, (cls,), members | {"__qualname__": cls.__qualname__})
