"""Makes numba's index check name the file and line of the index."""

from typing import Any

from numba.core import callconv, compiler_machinery, cpu, lowering, typed_passes

_NUMBA_MESSAGE = ("index is out of bounds",)


class _LocatingConvention(callconv.CPUCallConv):
    def return_user_exc(self, builder: Any, exc: Any, exc_args: Any = None, *rest: Any, **named: Any) -> None:
        lower = self.context.lower
        # Another builder writes one of numba's own routines, which other lines will share.
        if exc is IndexError and exc_args == _NUMBA_MESSAGE and builder is lower.builder:
            where, name = lower.loc, lower.func_ir.func_id.func_qualname
            exc_args = (f"{where.filename}, line {where.line}: an index in {name} is out of bounds.",)
        super().return_user_exc(builder, exc, exc_args, *rest, **named)


class _LocatingContext(cpu.CPUContext):
    call_conv = property(_LocatingConvention)


class _LocatingLower(lowering.Lower):
    def init(self) -> None:
        super().init()
        self.context.__class__, self.context.lower = _LocatingContext, self  # this function's own copy


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class LocatingLowering(typed_passes.NativeLowering):
    _name = "vales_locating_lowering"
    lowering_class = _LocatingLower
