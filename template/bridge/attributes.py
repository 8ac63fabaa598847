"""Teaches numba to read a part's fields, constants, properties and methods, also through `super()`."""

from types import FunctionType
from typing import Any

import attrs
from numba import extending
from numba.core import errors
from numba.core.typing.templates import AttributeTemplate

from . import layout, shapes
from .inheritance import SuperType
from .layout import PartType
from .routines import RoutineType


def _find(kind: PartType | SuperType, name: str) -> tuple[PartType, Any]:
    """The part's type, and the field or the member of its class that has this name."""
    if isinstance(kind, PartType) and name in kind.fields:
        return kind, kind.fields[name]
    part, classes = (kind, kind.cls.__mro__) if isinstance(kind, PartType) else (kind.receiver, kind.bases)
    if part is kind and name in attrs.fields_dict(part.cls):
        shapes.READ_FROM_OUTSIDE.add((part.cls, name))
        return part, None
    return part, next((vars(cls)[name] for cls in classes if name in vars(cls)), None)


@extending.infer_getattr
class _PartAttributes(AttributeTemplate):
    key: type = PartType

    def generic_resolve(self, kind: PartType | SuperType, name: str) -> Any:
        part, member = _find(kind, name)
        if isinstance(member, layout.Field):
            return member.kind
        if isinstance(member, FunctionType):
            return RoutineType(member, part)
        if isinstance(member, staticmethod):
            return RoutineType(member.__wrapped__)  # type: ignore[arg-type]
        if isinstance(member, property):
            return RoutineType(member.fget, part).translation(()).returns  # type: ignore[arg-type]
        if isinstance(member, int | float | str | tuple):
            return self.context.resolve_value_type(member)
        raise errors.TypingError(f"{part.cls.__name__} has no {name!r} that compiled code can use")


@extending.infer_getattr
class _SuperAttributes(_PartAttributes):
    key = SuperType


def _get_attribute(context: Any, builder: Any, kind: PartType | SuperType, block: Any, name: str) -> Any:
    part, member = _find(kind, name)
    if isinstance(member, layout.Field):
        return layout.read(context, builder, block, member)
    if isinstance(member, property):
        return RoutineType(member.fget, part).call(context, builder, (), [block])  # type: ignore[arg-type]
    if isinstance(member, FunctionType | staticmethod):
        return block
    return context.get_constant_generic(builder, context.typing_context.resolve_value_type(member), member)


extending.lower_getattr_generic(PartType)(_get_attribute)
extending.lower_getattr_generic(SuperType)(_get_attribute)
