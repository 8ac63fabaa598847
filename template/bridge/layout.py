"""The numba type of a part: a pointer to a block of 8-byte words, with no reference count."""

import functools
import operator
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.np import numpy_support

from .fingerprint import digest
from .shapes import Field as Field

WORD = ir.IntType(64)

_NAMED = {str(kind): kind for kind in (types.none, types.boolean, *types.number_domain)}  # and all parts


class Renewed(type(types.Type)):  # type: ignore[misc]
    """numba keeps one instance for each type name. Let it refer to the newest Python objects of that name,
    since the globals of older ones may have changed after their fingerprint was taken.
    """

    def _intern(cls, fresh: Any) -> Any:
        kept = super()._intern(fresh)
        vars(kept).update(vars(fresh))
        _NAMED[kept.name] = kept
        return kept


class PartType(types.Type, metaclass=Renewed):
    """Its name holds the fingerprint of the class and of the fields' types: an edit makes a new type."""

    def __init__(self, cls: type, fingerprint: str, fields: tuple[Field, ...]) -> None:
        self.cls = cls
        self.fingerprint = fingerprint
        self.fields = {field.name: field for field in fields}
        self.size = sum(width(field.kind) for field in self.fields.values())
        super().__init__(f"{cls.__name__}#{digest(fingerprint, fields)}")


@extending.register_model(PartType)
class _PartModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: PartType) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@extending.lower_builtin(operator.is_, PartType, PartType)
def _is_same_part(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.icmp_unsigned("==", *args)


def to_json(kind: Any) -> Any:
    """A type as plain data for the cache, or None if it has no such form."""
    if type(kind) is types.Array and kind.aligned:
        return (dtype := to_json(kind.dtype)) and [dtype, kind.ndim, kind.layout, not kind.mutable]
    if type(kind) in (types.Tuple, types.UniTuple):
        items = [to_json(item) for item in kind]
        return {"tuple": items} if all(items) else None
    return name if (name := str(types.unliteral(kind))) in _NAMED else None


def from_json(data: Any) -> Any:
    if isinstance(data, list):
        return types.Array(from_json(data[0]), *data[1:])
    return (
        types.Tuple([from_json(item) for item in data["tuple"]]) if isinstance(data, dict) else _NAMED[data]
    )


def width(kind: Any) -> int:
    """How many words a field takes: an array has its address and shape, a constant has none."""
    if isinstance(kind, types.Array):
        return 1 + kind.ndim
    if isinstance(kind, types.BaseTuple):
        return sum(map(width, kind))
    return int(isinstance(kind, PartType | types.Number | types.Boolean))


def is_assignable(kind: Any) -> bool:
    if isinstance(kind, types.BaseTuple):
        return all(map(is_assignable, kind))
    return isinstance(kind, PartType | types.Number | types.Boolean)


def read(context: Any, builder: Any, block: Any, field: Field) -> Any:
    kind = field.kind
    if isinstance(kind, types.Array):
        return _read_array(context, builder, block, field)
    if isinstance(kind, types.BaseTuple):
        items = [read(context, builder, block, item) for item in _items(field)]
        return context.make_tuple(builder, kind, items)
    if not width(kind):
        return context.get_constant_null(kind)
    stored = WORD if isinstance(kind, types.Boolean) else context.get_value_type(kind)
    value = _load(builder, block, field.offset, stored, constant=not field.is_state)
    _set_alias_class(value, f"field {field.name}")
    if isinstance(kind, PartType):  # lets LLVM load the part's fields ahead of a loop
        value.set_metadata("dereferenceable", builder.module.add_metadata([WORD(8 * max(kind.size, 1))]))
        value.set_metadata("align", builder.module.add_metadata([WORD(8)]))
    return builder.icmp_unsigned("!=", value, WORD(0)) if isinstance(kind, types.Boolean) else value


def write(builder: Any, block: Any, field: Field, value: Any) -> None:
    if isinstance(field.kind, types.BaseTuple):
        for index, item in enumerate(_items(field)):
            write(builder, block, item, builder.extract_value(value, index))
        return
    if isinstance(field.kind, types.Boolean):
        value = builder.zext(value, WORD)
    store = builder.store(value, _address(builder, block, field.offset, value.type))
    _set_alias_class(store, f"field {field.name}")


def separate_from_fields(module: Any) -> None:
    """Tell LLVM that no other access touches a field, so that a store to an array does not reload them."""
    for function in module.functions:
        for instruction in (item for block in function.blocks for item in block.instructions):
            if isinstance(instruction, ir.LoadInstr | ir.StoreInstr) and "tbaa" not in instruction.metadata:
                _set_alias_class(instruction, "other")


def _set_alias_class(access: Any, name: str) -> None:
    module = access.module
    tags = vars(module).setdefault("alias_tags", {})
    if name not in tags:
        node = module.add_metadata([name, module.add_metadata(["vales"]), WORD(0)])
        tags[name] = module.add_metadata([node, node, WORD(0)])
    access.set_metadata("tbaa", tags[name])


@extending.lower_setattr_generic(PartType)
def _assign_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    write(builder, args[0], signature.args[0].fields[name], args[1])


def _items(field: Field) -> list[Field]:
    items, offset = [], field.offset
    for kind in field.kind:
        items.append(field._replace(kind=kind, offset=offset))
        offset += width(kind)
    return items


def _address(builder: Any, block: Any, offset: int, stored: Any) -> Any:
    return builder.bitcast(builder.gep(block, [WORD(offset)], inbounds=True), stored.as_pointer())


def _load(builder: Any, block: Any, offset: int, stored: Any, *, constant: bool) -> Any:
    value = builder.load(_address(builder, block, offset, stored))
    if constant:
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _read_array(context: Any, builder: Any, block: Any, field: Field) -> Any:
    """A C-contiguous view. Its contents may change during a run, but never its address or shape."""
    kind, model = field.kind, context.data_model_manager[field.kind]
    data, itemsize = context.get_data_type(kind.dtype).as_pointer(), WORD(_item_size(kind.dtype))
    shape = [_load(builder, block, field.offset + 1 + axis, WORD, constant=True) for axis in range(kind.ndim)]
    shape[-1] = WORD(field.columns) if field.columns else shape[-1]
    strides = [itemsize]
    for extent in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], extent))
    members = {
        "nitems": functools.reduce(lambda a, b: builder.mul(a, b, flags=["nsw"]), shape),
        "itemsize": itemsize,
        "data": _load(builder, block, field.offset, data, constant=True),
        "shape": cgutils.pack_array(builder, shape),
        "strides": cgutils.pack_array(builder, strides),
    }
    array = model.get_value_type()(None)  # with no meminfo, so reference counting compiles to nothing
    for name, value in members.items():
        array = model.set(builder, array, value, name)
    return array


def _item_size(dtype: Any) -> int:
    return 8 if isinstance(dtype, PartType) else numpy_support.as_dtype(dtype).itemsize
