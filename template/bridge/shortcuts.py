"""Short ways through numba for the commonest statements. They change no meaning, only the wait."""

import contextlib
import gc
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from numba import types
from numba.core import cgutils, compiler_machinery, errors, ir, lowering, typed_passes
from numba.np import arrayobj

from . import layout

_SCALARS = types.Number | types.Boolean
_NUMBA_CALL_TYPE = types.Function.get_call_type
_COLORLESS = SimpleNamespace(code=str, errmsg=str, filename=str, highlight=str, indicate=str, reset=str)
_call_types: dict[tuple[Any, ...], Any] = {}


@contextlib.contextmanager
def in_haste() -> Iterator[None]:
    """No hunt for garbage among the compiler's many objects, and no colour for the errors that it catches."""
    before = gc.isenabled(), errors._termcolor_inst, types.Function.get_call_type
    gc.disable()
    errors._termcolor_inst, types.Function.get_call_type = _COLORLESS, _remembered_call_type
    try:
        yield
    finally:
        collects, errors._termcolor_inst, types.Function.get_call_type = before
        if collects:
            gc.enable()


def _remembered_call_type(function: Any, context: Any, args: Any, kws: Any) -> Any:
    """numba tries an operator's templates one by one, at each use and in each round of typing."""
    if kws or not all(map(_is_plain, args)):
        return _NUMBA_CALL_TYPE(function, context, args, kws)
    if (signature := _call_types.get(key := (function, context, *args))) is not None:
        function._impl_keys[signature.args] = function.typing_key
        return signature
    signature = _NUMBA_CALL_TYPE(function, context, args, kws)
    if function.get_impl_key(signature) is function.typing_key:  # not an overload, which depends on flags
        _call_types[key] = signature
    return signature


def _is_plain(kind: Any) -> bool:
    if isinstance(kind, types.BaseTuple):
        return all(map(_is_plain, kind))
    return isinstance(kind, _SCALARS | types.Array | types.SliceType)


class DirectLower(lowering.Lower):
    """Writes fewer instructions for LLVM to parse and then remove."""

    def init(self) -> None:
        super().init()
        self._uncounted: set[str] = set()  # variables that only ever hold a field, which has no meminfo

    def lower_inst(self, statement: Any) -> None:
        if isinstance(statement, ir.Del) and not self._is_counted(statement.value):
            return
        if isinstance(statement, ir.Assign) and self._reads_field(statement):
            self._uncounted.add(statement.target.name)
        super().lower_inst(statement)

    def _is_counted(self, name: str) -> bool:
        return name not in self._uncounted and not isinstance(self.typeof(name), _SCALARS | layout.PartType)

    def _reads_field(self, assignment: Any) -> bool:
        value = assignment.value
        if assignment.target.name not in self._singly_assigned_vars or getattr(value, "op", "") != "getattr":
            return False
        owner = self.typeof(value.value.name)
        return isinstance(owner, layout.PartType) and value.attr in owner.fields

    def lower_binop(self, result: Any, expression: Any, operation: Any) -> Any:
        if expression.static_lhs is not ir.UNDEFINED or expression.static_rhs is not ir.UNDEFINED:
            return super().lower_binop(result, expression, operation)
        typing, signature = self.context.typing_context, self.fndesc.calltypes[expression]
        values = list(map(self._cast_var, (expression.lhs, expression.rhs), signature.args))
        function = typing.resolve_value_type(operation)
        emit = self.context.get_function(function, function.get_call_type(typing, signature.args, {}))
        return self.context.cast(self.builder, emit(self.builder, values), signature.return_type, result)

    def lower_getitem(self, result: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        if (address := self._element(array, index, signature)) is None:
            return super().lower_getitem(result, expression, array, index, signature)
        value = arrayobj.load_item(self.context, self.builder, signature.args[0], address)
        return self.context.cast(self.builder, value, signature.return_type, result)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> None:
        if (address := self._element(array, index, signature)) is None:
            super().lower_setitem(array, index, value, signature)
            return
        kind, _, given = signature.args
        item = self.context.cast(self.builder, self._cast_var(value, given), given, kind.dtype)
        arrayobj.store_item(self.context, self.builder, kind, item, address)

    def _element(self, array: Any, index: Any, signature: Any) -> Any:
        """The address of a number or a part in an array, or None for any other kind of indexing."""
        context, builder, (kind, index_kind) = self.context, self.builder, signature.args[:2]
        is_tuple = isinstance(index_kind, types.BaseTuple)
        axes = list(index_kind) if is_tuple else [index_kind]
        is_array = type(kind) is types.Array and isinstance(kind.dtype, _SCALARS | layout.PartType)
        if not (is_array and 0 < len(axes) == kind.ndim and all(isinstance(a, types.Integer) for a in axes)):
            return None
        model, value = context.data_model_manager[kind], self._cast_var(array, kind)
        data, shape, strides = (model.get(builder, value, name) for name in ("data", "shape", "strides"))
        shape, given = cgutils.unpack_tuple(builder, shape), self._cast_var(index, index_kind)
        strides = cgutils.unpack_tuple(builder, strides) if kind.layout == "A" else None
        places = cgutils.unpack_tuple(builder, given, len(axes)) if is_tuple else [given]
        for axis, size in enumerate(shape):
            places[axis] = arrayobj.fix_integer_index(context, builder, axes[axis], places[axis], size)
            if context.enable_boundscheck:
                cgutils.do_boundscheck(context, builder, places[axis], size, axis)
        return cgutils.get_item_pointer2(context, builder, data, shape, strides, kind.layout, places)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class DirectLowering(typed_passes.NativeLowering):
    _name = "vales_direct_lowering"
    lowering_class = DirectLower
