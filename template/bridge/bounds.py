"""Checks the indices in a user's function: with one comparison each, and an error that names the line."""

from typing import Any

from numba import types
from numba.core import cgutils, compiler_machinery, typed_passes
from numba.np import arrayobj

from .shortcuts import DirectLower

_NUMBA_WRAP, _NUMBA_CHECK = arrayobj.fix_integer_index, cgutils.do_boundscheck


class _CheckingLower(DirectLower):
    """Other builders write numba's own routines, which stay as they are, since other lines share them."""

    def lower(self) -> None:
        self._checked: set[int] = set()
        before = arrayobj.fix_integer_index, cgutils.do_boundscheck
        arrayobj.fix_integer_index, cgutils.do_boundscheck = self._wrap, self._check
        try:
            super().lower()
        finally:
            arrayobj.fix_integer_index, cgutils.do_boundscheck = before

    def _wrap(self, context: Any, builder: Any, kind: Any, index: Any, size: Any) -> Any:
        """As unsigned, a negative index is too large as well, so the usual path does not test the sign."""
        if builder is not self.builder or not (context.enable_boundscheck and kind.signed):
            return _NUMBA_WRAP(context, builder, kind, index, size)
        index, usual = context.cast(builder, index, kind, types.intp), builder.block
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, size)):
            wrapped = builder.add(index, size)
            self._check(context, builder, wrapped, size)
            from_the_end = builder.block
        result = builder.phi(index.type)
        result.add_incoming(index, usual)
        result.add_incoming(wrapped, from_the_end)
        self._checked.add(id(result))
        return result

    def _check(self, context: Any, builder: Any, index: Any, size: Any, axis: Any = None) -> None:
        if builder is not self.builder:
            _NUMBA_CHECK(context, builder, index, size, axis)
        elif id(index) not in self._checked:
            where, name = self.loc, self.func_ir.func_id.func_qualname
            message = f"{where.filename}, line {where.line}: an index in {name} is out of bounds."
            with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, size)):
                context.call_conv.return_user_exc(builder, IndexError, (message,))


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class CheckingLowering(typed_passes.NativeLowering):
    _name = "vales_checking_lowering"
    lowering_class = _CheckingLower
