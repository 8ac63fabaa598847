"""Compiles a method that Python is to call. Importing this imports numba, and teaches it about parts."""

import functools
import sys
from collections.abc import Callable
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, compiler_lock, target_extension

from ..errors import CompileError
from . import attributes as attributes  # it registers itself with numba
from . import frontend, linker, loader, shapes, sharing, shortcuts
from .layout import PartType
from .routines import RoutineType
from .tuples import tuple_type

_DEEPEST_STACK = 5000  # each call in the compiled code nests a run of numba's compiler


def compile_entry(
    method: FunctionType, receiver: shapes.Part, symbol: str, on_compile: Callable[[], None]
) -> loader.Function:
    with compiler_lock.global_compiler_lock, target_extension.target_override("cpu"), shortcuts.in_haste():
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(max(limit, _DEEPEST_STACK))
        try:
            frontend.TARGET.refresh()
            routine = RoutineType(method, _numba_type(receiver))
            if (entry := linker.load(symbol)) is None or linker.open_promises(entry):
                on_compile()
                with sharing.on_all_cores():
                    entry = entry or linker.build(_entry_point(routine, symbol))
                while promised := linker.open_promises(entry):
                    linker.fulfil(promised[0])
            return linker.install(entry)
        except CompileError as error:
            raise error.with_traceback(None) from None
        finally:
            sys.setrecursionlimit(limit)


def _numba_type(root: shapes.Part) -> PartType:
    @functools.cache
    def convert(shape: Any) -> Any:
        match shape:
            case str() | np.dtype():
                return numba.from_dtype(np.dtype(shape))
            case shapes.Constant(value=None):
                return types.none
            case shapes.Constant(value=value):
                return types.literal(value) if isinstance(value, str) else RoutineType(value)
            case shapes.Array(item, ndim, is_writeable, is_aligned):
                return types.Array(convert(item), ndim, "C", readonly=not is_writeable, aligned=is_aligned)
            case shapes.Part(cls, fingerprint, fields):
                return PartType(cls, fingerprint, tuple(f._replace(kind=convert(f.kind)) for f in fields))
        return tuple_type(list(map(convert, shape)))

    return convert(root)


def _entry_point(routine: RoutineType, symbol: str) -> linker.Translation:
    """A C function that releases the GIL, calls the method, and turns its error into a Python exception."""
    context, callee, kinds = frontend.TARGET, routine.translation(()), (routine.receiver,)
    module = context.create_module(symbol)
    prototype = ir.FunctionType(ir.VoidType(), [context.get_value_type(routine.receiver)])
    function = ir.Function(module, prototype, symbol)
    builder = ir.IRBuilder(function.append_basic_block())
    python = context.get_python_api(builder)
    method = ir.Function(module, context.call_conv.get_function_type(callee.returns, kinds), callee.symbol)

    thread = python.save_thread()
    status, _ = context.call_conv.call_function(builder, method, callee.returns, kinds, function.args)
    python.restore_thread(thread)
    with cgutils.if_unlikely(builder, status.is_error):
        context.call_conv.raise_error(builder, python, status)
    builder.ret_void()

    parsed = llvm.parse_assembly(str(module))
    return linker.Translation(symbol, types.none, parsed, [callee.symbol], callee.is_cacheable)
