"""The compiled form of `parts.lanes`: LLVM's vectors, which it maps to whatever the processor has."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from ..parts import lane_bits, lanes, lanes_where, lowest_bit, put_lanes
from . import layout

_WIDEST = 32


class LanesType(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(f"{width} lanes of {dtype}")


@extending.register_model(LanesType)
class _LanesModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(manager[kind.dtype].get_value_type(), kind.width))


def _index_type(array: Any) -> Any:
    return types.int64 if array.ndim == 1 else types.UniTuple(types.int64, array.ndim)


def _holds_lanes(array: Any) -> bool:
    return isinstance(array, types.Array) and array.layout == "C" and isinstance(array.dtype, types.Number)


def _address(context: Any, builder: Any, kind: Any, array: Any, place: Any, held: LanesType) -> Any:
    array = context.make_array(kind)(context, builder, array)
    indices = [place] if kind.ndim == 1 else cgutils.unpack_tuple(builder, place)
    if context.enable_boundscheck:
        shape, last = cgutils.unpack_tuple(builder, array.shape), layout.WORD(held.width - 1)
        for index, size in zip([*indices, builder.add(indices[-1], last)], [*shape, shape[-1]], strict=True):
            cgutils.do_boundscheck(context, builder, index, size)
    first = cgutils.get_item_pointer(context, builder, kind, array, indices)
    return builder.bitcast(first, context.get_value_type(held).as_pointer())


@extending.intrinsic(prefer_literal=True)
def _lanes(typing_context: Any, array: Any, place: Any, width: Any) -> Any:
    if not (_holds_lanes(array) and 0 < getattr(width, "literal_value", 0) <= _WIDEST):
        return None
    held = LanesType(array.dtype, width.literal_value)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, args[0], args[1], held), align=1)

    return held(array, _index_type(array), width), generate


@extending.intrinsic
def _put_lanes(typing_context: Any, array: Any, place: Any, values: Any) -> Any:
    if not (_holds_lanes(array) and isinstance(values, LanesType) and values.dtype == array.dtype):
        return None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, args[0], args[1], values), align=1)
        return context.get_dummy_value()

    return types.none(array, _index_type(array), values), generate


@extending.intrinsic
def _lanes_where(typing_context: Any, mask: Any, chosen: Any, others: Any) -> Any:
    if not (isinstance(chosen, LanesType) and (mask, others) == (_mask_of(chosen), chosen)):
        return None
    return chosen(mask, chosen, others), lambda context, builder, signature, args: builder.select(*args)


@extending.intrinsic
def _lane_bits(typing_context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(mask.width)), layout.WORD)

    return (types.int64(mask), generate) if isinstance(mask, LanesType) and mask == _mask_of(mask) else None


@extending.intrinsic
def _lowest_bit(typing_context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.false_bit)

    return types.int64(types.int64), generate


def _mask_of(kind: LanesType) -> LanesType:
    return LanesType(types.boolean, kind.width)


def _common_type(left: Any, right: Any) -> Any:
    """In which numpy would work, or None where that depends on what numba cannot tell."""
    if not (isinstance(left, LanesType) and left.dtype in types.signed_domain | types.real_domain):
        return None
    dtype = (
        right.dtype if isinstance(right, LanesType) and right.width == left.width else types.unliteral(right)
    )
    if dtype == left.dtype or types.unliteral(right) == types.int64:  # which stands for Python's int
        return left
    are_whole = {dtype, left.dtype} <= types.signed_domain
    return LanesType(max(dtype, left.dtype), left.width) if are_whole else None


def _converted(context: Any, builder: Any, value: Any, kind: Any, wanted: LanesType) -> Any:
    vector, index = context.get_value_type(wanted), ir.IntType(32)
    if isinstance(kind, LanesType):
        return value if kind == wanted else builder.sext(value, vector)
    number = context.cast(builder, value, kind, wanted.dtype)
    first = builder.insert_element(vector(ir.Undefined), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, wanted.width)(None))


def _define(operation: Any, whole: Callable[..., Any], real: Callable[..., Any]) -> None:
    def result(left: Any, right: Any) -> Any:
        common = _common_type(left, right)
        return _mask_of(common) if common and operation is operator.le else common

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        common = _common_type(*signature.args)
        operands = (
            _converted(context, builder, *pair, common) for pair in zip(args, signature.args, strict=True)
        )
        return (real if common.dtype in types.real_domain else whole)(builder, *operands)

    extending.type_callable(operation)(lambda context: result)
    extending.lower_builtin(operation, LanesType, types.Any)(generate)


_define(operator.add, ir.IRBuilder.add, ir.IRBuilder.fadd)
_define(operator.iadd, ir.IRBuilder.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.mul, ir.IRBuilder.fmul)
_define(
    operator.le,
    lambda builder, a, b: builder.icmp_signed("<=", a, b),
    lambda builder, a, b: builder.fcmp_ordered("<=", a, b),
)

SUBSTITUTES: dict[object, Any] = {
    lanes: _lanes,
    put_lanes: _put_lanes,
    lanes_where: _lanes_where,
    lane_bits: _lane_bits,
    lowest_bit: _lowest_bit,
}
