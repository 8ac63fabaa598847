"""The compiled forms of the two functions in `parts` that cannot be translated from their Python."""

from typing import Any

from numba import extending, types
from numba.core import cgutils

from .. import parts
from . import layout


@extending.intrinsic
def _read_shared(typing_context: Any, cell: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(cell)(context, builder, args[0]).data
        return builder.load_atomic(data, "monotonic", 8, typ=data.type.pointee)

    return cell.dtype(cell), generate


@extending.intrinsic
def _copy_state(typing_context: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        _copy_fields(context, builder, target, *args)
        return context.get_dummy_value()

    return (types.none(target, source), generate) if target == source else None


def _copy_fields(context: Any, builder: Any, kind: layout.PartType, target: Any, source: Any) -> None:
    for field in kind.fields.values():
        if not field.is_state or not layout.width(field.kind):
            continue
        old, new = (layout.read(context, builder, block, field) for block in (target, source))
        if isinstance(field.kind, layout.PartType):
            _copy_fields(context, builder, field.kind, old, new)
        elif isinstance(field.kind, types.Array):
            old, new = (context.make_array(field.kind)(context, builder, array) for array in (old, new))
            cgutils.raw_memcpy(builder, old.data, new.data, new.nitems, new.itemsize)
        else:
            layout.write(builder, target, field, new)


SUBSTITUTES = {parts.read_shared: _read_shared, parts.copy_state: _copy_state}
