"""A method of a part as a call into machine code, made without the GIL."""

import ctypes
import sys
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import _helperlib, types
from numba.core import cgutils, compiler_lock, target_extension

from ..errors import CompileError
from . import attributes as attributes  # it registers itself with numba
from . import frontend, layout, linker, sharing, shortcuts
from .blocks import Memory
from .routines import RoutineType

_DEEPEST_STACK = 5000


class NativeCall:
    """A bound method that takes no arguments and returns nothing. `link` compiles it, or finds it cached."""

    def __init__(self, method: Any) -> None:
        self._method = method
        self._lay_out()

    def _lay_out(self) -> None:
        self._memory = Memory()
        self._receiver = self._memory.block(self._method.__self__)

    def link(self, on_compile: Callable[[], None]) -> None:
        known = len(layout.READ_FROM_OUTSIDE)
        try:
            self._link(on_compile)
        except CompileError:
            if len(layout.READ_FROM_OUTSIDE) == known:
                raise
            self._lay_out()
            self.link(on_compile)

    def _link(self, on_compile: Callable[[], None]) -> None:
        routine = RoutineType(self._method.__func__, self._receiver.kind)
        with compiler_lock.global_compiler_lock, target_extension.target_override("cpu"):
            symbol = linker.symbol("entry", routine.symbol(()))
            entry = linker.load(symbol)
            if entry is None or linker.open_promises(entry):
                on_compile()
                entry = _compile(routine, symbol)
            self.draws_from_numpy = linker.draws_from_numpy(entry)
            # PYFUNCTYPE keeps the GIL, and raises the exception that the entry point sets.
            self._function = ctypes.PYFUNCTYPE(None, ctypes.c_void_p)(linker.address(entry))

    @staticmethod
    def seed_numpy(seed: int) -> None:
        """In compiled code `np.random` is numba's generator, of which each thread has its own."""
        _helperlib.rnd_seed(_helperlib.rnd_get_np_state_ptr(), seed % 2**32)

    def __call__(self) -> None:
        self._function(self._receiver.address)

    def pull(self, *sources: Any) -> None:
        for source in sources:
            self._memory.pull(source)

    def pull_links(self, *sources: Any) -> None:
        self._memory.pull_links(sources)

    def push(self, *sources: Any) -> None:
        for source in sources:
            self._memory.push(source)


def _compile(routine: RoutineType, symbol: str) -> linker.Translation:
    """Each call in the compiled code nests a run of numba's compiler, so the stack gets deep."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _DEEPEST_STACK))
    try:
        with shortcuts.in_haste():
            frontend.TARGET.refresh()
            with sharing.on_all_cores():
                entry = linker.load(symbol) or linker.build(_entry_point(routine, symbol))
            while promised := linker.open_promises(entry):
                linker.fulfil(promised[0])
        return entry
    except CompileError as error:
        raise error.with_traceback(None) from None
    finally:
        sys.setrecursionlimit(limit)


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
