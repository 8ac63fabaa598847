"""Lets compiled code index a tuple of parts of different types, and loop over it.

An item is its place in the tuple and its address. Each use of it is a switch over the places.
"""

import operator
from collections.abc import Callable
from typing import Any

from numba import extending, types
from numba.core import cgutils, errors, typing
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global

from .layout import WORD, PartType
from .routines import RoutineType


class OneOf(types.Callable):
    """One of several parts, or the same method of one of them."""

    def __init__(self, kinds: tuple[Any, ...]) -> None:
        self.kinds = kinds
        super().__init__(f"OneOf({', '.join(map(str, kinds))})")

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        signatures = [context.resolve_function_type(kind, args, kws) for kind in self.kinds]
        if any(item is None or item.args != signatures[0].args for item in signatures):
            raise errors.TypingError("the methods of a tuple's parts must take the same arguments")
        returns = _unified(context, [item.return_type for item in signatures])
        return signatures[0].replace(return_type=returns, recvr=self)

    def get_call_signatures(self) -> Any:
        return (), True

    def get_impl_key(self, signature: Any) -> Any:
        return OneOf


class PartTuple(types.Tuple, types.IterableType):
    """A constant index gives the part in its own type, as in any tuple."""

    def __new__(cls, kinds: list[PartType]) -> Any:
        return object.__new__(cls)

    @property
    def uniform(self) -> Any:
        return types.UniTuple(OneOf(self.types), len(self))

    @property
    def iterator_type(self) -> Any:
        return self.uniform.iterator_type

    def __unliteral__(self) -> "PartTuple":
        return self


def tuple_type(kinds: list[Any]) -> Any:
    are_mixed_parts = len(set(kinds)) > 1 and all(isinstance(kind, PartType) for kind in kinds)
    return PartTuple(kinds) if are_mixed_parts else types.Tuple(kinds)


extending.register_model(PartTuple)(extending.models.TupleModel)


@extending.register_model(OneOf)
class _OneOfModel(extending.models.StructModel):
    def __init__(self, manager: Any, kind: OneOf) -> None:
        super().__init__(manager, kind, [("place", types.int64), ("block", kind.kinds[0])])


def _unified(context: Any, kinds: list[Any]) -> Any:
    """A method that only raises has no say in the type."""
    kinds = [kind for kind in kinds if kind != types.none] or [types.none]
    if (unified := context.unify_types(*map(types.unliteral, kinds))) is None:
        raise errors.TypingError(f"the parts of a tuple give different types: {', '.join(map(str, kinds))}")
    return unified


def _one_of(context: Any, builder: Any, kind: OneOf, place: Any, block: Any) -> Any:
    item = context.make_helper(builder, kind)
    item.place, item.block = place, block
    return item._getvalue()


def _switch(
    context: Any, builder: Any, kind: OneOf, value: Any, returns: Any, case: Callable[[Any, Any], Any]
) -> Any:
    """Emit `case(type, block)` for each place. It gives a value and its type."""
    item, end = context.make_helper(builder, kind, value), builder.append_basic_block()
    result, block = cgutils.alloca_once(builder, context.get_value_type(returns), zfill=True), item.block
    branches = [builder.append_basic_block() for _ in kind.kinds]
    switch = builder.switch(item.place, branches[0])
    for place, branch in enumerate(branches):
        if place:
            switch.add_case(WORD(place), branch)
        builder.position_at_end(branch)
        found, found_kind = case(kind.kinds[place], block)
        if isinstance(returns, OneOf):
            builder.store(_one_of(context, builder, returns, WORD(place), found), result)
        elif found_kind != types.none:
            builder.store(context.cast(builder, found, found_kind, returns), result)
        builder.branch(end)
    builder.position_at_end(end)
    return builder.load(result)


@extending.lower_builtin(OneOf, OneOf, types.VarArg(types.Any))
def _call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    arguments = signature.args[1:]

    def case(routine: RoutineType, block: Any) -> Any:
        value = routine.call(context, builder, arguments, [block, *args[1:]])
        return value, routine.translation(arguments).returns

    return _switch(context, builder, signature.args[0], args[0], signature.return_type, case)


@extending.infer_getattr
class _Attributes(AttributeTemplate):
    key = OneOf

    def generic_resolve(self, kind: OneOf, name: str) -> Any:
        found = tuple(self.context.resolve_getattr(item, name) for item in kind.kinds)
        if None in found:
            return None
        are_blocks = all(isinstance(item, PartType | RoutineType) for item in found)
        return OneOf(found) if are_blocks and len(set(found)) > 1 else _unified(self.context, list(found))


@extending.lower_getattr_generic(OneOf)
def _get_attribute(context: Any, builder: Any, kind: OneOf, value: Any, name: str) -> Any:
    resolve = context.typing_context.resolve_getattr

    def case(item: PartType, block: Any) -> Any:
        return context.get_getattr(item, name)(context, builder, item, block, name), resolve(item, name)

    return _switch(context, builder, kind, value, resolve(kind, name), case)


def _as_uniform(context: Any, builder: Any, kind: PartTuple, value: Any) -> Any:
    blocks = enumerate(cgutils.unpack_tuple(builder, value, len(kind)))
    items = [_one_of(context, builder, kind.uniform.dtype, WORD(place), block) for place, block in blocks]
    return context.make_tuple(builder, kind.uniform, items)


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        if isinstance(args[0], PartTuple) and isinstance(args[1], types.Integer):
            return typing.signature(args[0].uniform.dtype, args[0], types.intp)
        return None


@extending.lower_builtin(operator.getitem, PartTuple, types.intp)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    get = context.get_function(operator.getitem, signature.return_type(kind.uniform, types.intp))
    return get(builder, [_as_uniform(context, builder, kind, args[0]), args[1]])


@extending.lower_builtin("getiter", PartTuple)
def _iterate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    iterate = context.get_function("getiter", signature.return_type(kind.uniform))
    return iterate(builder, [_as_uniform(context, builder, kind, args[0])])
