"""The compiled forms of the few functions in `parts` that cannot be translated from their Python."""

from collections.abc import Iterator
from typing import Any

from numba import extending, types
from numba.core import cgutils

from ..parts import (
    call_python,
    copy_state,
    natural,
    number_named,
    read_shared,
    reshaped,
    temporary,
    wrapping_product,
)
from . import lanes, layout


@extending.intrinsic
def _read_shared(typing_context: Any, cell: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(cell)(context, builder, args[0]).data
        return builder.load_atomic(data, "monotonic", 8, typ=data.type.pointee)

    return cell.dtype(cell), generate


@extending.intrinsic
def _natural(typing_context: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.assume(builder.icmp_signed(">=", args[0], layout.WORD(0)))
        return args[0]

    return types.int64(types.int64), generate


@extending.intrinsic
def _wrapping_product(typing_context: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.and_(builder.mul(*args), layout.WORD(2**63 - 1))

    return types.int64(types.int64, types.int64), generate


@extending.intrinsic
def _reshaped(typing_context: Any, numbers: Any, like: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        leaves = _leaves(builder, signature.args[0], args[0])

        def fill(kind: Any, own: Any) -> Any:
            if isinstance(kind, types.BaseTuple):
                items = [fill(item, builder.extract_value(own, index)) for index, item in enumerate(kind)]
                return context.make_tuple(builder, kind, items)
            return context.cast(builder, *next(leaves, (own, kind)), kind)

        return fill(signature.args[1], args[1])

    return types.unliteral(like)(types.unliteral(numbers), types.unliteral(like)), generate


def _leaves(builder: Any, kind: Any, value: Any) -> Iterator[tuple[Any, Any]]:
    if not isinstance(kind, types.BaseTuple):
        yield value, kind
        return
    for index, item in enumerate(kind):
        yield from _leaves(builder, item, builder.extract_value(value, index))


@extending.intrinsic
def _temporary(typing_context: Any, like: Any, values: Any) -> Any:
    values, fields, offset = types.unliteral(values), [], 0
    for field, kind in zip(like.fields.values(), values, strict=True):
        fields.append(field._replace(kind=kind, offset=offset))
        offset += layout.width(kind)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block = cgutils.alloca_once(builder, layout.WORD, size=offset)
        for index, field in enumerate(fields):
            layout.write(builder, block, field, builder.extract_value(args[1], index))
        return block

    return layout.PartType(like.cls, like.fingerprint, tuple(fields))(like, values), generate


@extending.intrinsic(prefer_literal=True)
def _number_named(typing_context: Any, owner: Any, name: Any) -> Any:
    kind = typing_context.resolve_getattr(owner, text := name.literal_value)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = context.get_getattr(owner, text)(context, builder, owner, args[0], text)
        return context.cast(builder, value, kind, types.float64)

    return types.float64(owner, name), generate


@extending.intrinsic
def _copy_state(typing_context: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        _copy_fields(context, builder, target, *args)
        return context.get_dummy_value()

    return (types.none(target, source), generate) if target == source else None


def _copy_fields(context: Any, builder: Any, kind: Any, target: Any, source: Any) -> None:
    if isinstance(kind, types.BaseTuple):
        for index, item in enumerate(kind):
            _copy_fields(context, builder, item, *(builder.extract_value(v, index) for v in (target, source)))
        return
    in_use = kind.fields.get("rows_in_use")
    rows = in_use and layout.read(context, builder, source, in_use)
    for field in kind.fields.values():
        if not field.is_copied or not layout.width(field.kind):
            continue
        old, new = (layout.read(context, builder, block, field) for block in (target, source))
        if isinstance(field.kind, layout.PartType):
            _copy_fields(context, builder, field.kind, old, new)
        elif isinstance(field.kind, types.Array):
            _copy_array(context, builder, field.kind, old, new, rows)
        elif layout.is_assignable(field.kind):
            layout.write(builder, target, field, new)


@extending.intrinsic
def _call_python(typing_context: Any, call: Any, buffer: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        _copy_array(context, builder, buffer, args[1], args[2])
        python = context.get_python_api(builder)
        gil = python.gil_ensure()
        returned = python.call_function_objargs(builder.inttoptr(args[0], python.pyobj), [])
        number = cgutils.alloca_once(builder, python.double)
        with builder.if_then(cgutils.is_not_null(builder, returned)):
            builder.store(python.float_as_double(returned), number)
            python.decref(returned)
        has_raised = cgutils.is_not_null(builder, python.err_occurred())
        python.gil_release(gil)
        with cgutils.if_unlikely(builder, has_raised):
            context.call_conv.return_exc(builder)  # the exception stays set in the thread
        return builder.load(number)

    return (types.float64(call, buffer, values), generate) if buffer == values else None


def _copy_array(context: Any, builder: Any, kind: Any, target: Any, source: Any, rows: Any = None) -> None:
    target, source = (context.make_array(kind)(context, builder, array) for array in (target, source))
    count, size = (
        (rows, builder.extract_value(source.strides, 0)) if rows else (source.nitems, source.itemsize)
    )
    cgutils.raw_memcpy(builder, target.data, source.data, count, size)


SUBSTITUTES: dict[object, Any] = {
    read_shared: _read_shared,
    copy_state: _copy_state,
    natural: _natural,
    wrapping_product: _wrapping_product,
    call_python: _call_python,
    reshaped: _reshaped,
    temporary: _temporary,
    number_named: _number_named,
    **lanes.SUBSTITUTES,
}
