"""Joins translated functions into machine code, and loads it from the compiler or from the disk."""

import ctypes
import functools
import os
import sys
from pathlib import Path
from typing import Any

import attrs
import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.core import environment, registry

from ..errors import CompileError
from . import cache, layout
from .fingerprint import digest

NUMBA_ENVIRONMENT = "_ZN08NumbaEnv"


@attrs.define(eq=False)
class Translation:
    """One function for one set of argument types. It has no module once it is loaded as machine code."""

    symbol: str
    returns: Any
    module: Any = None
    callees: list["Translation"] = attrs.Factory(list)
    is_cacheable: bool = True
    draws_from_numpy: bool = False  # known of machine code only


_known: dict[str, Translation] = {}
_kept_alive: list[object] = []


def symbol(name: str, *identity: object) -> str:
    """A name for code that changes with the function, its argument types, the compilers and the processor."""
    readable = "".join(filter(str.isalnum, name.encode("ascii", "ignore").decode()))
    return f"vales_{readable}_{digest(_toolchain(), identity)}"


def address(loaded: Translation) -> int:
    return _engine().get_function_address(loaded.symbol)


def load(symbol: str) -> Translation | None:
    """The code of that name, if this process or the disk has it and all that it calls."""
    if symbol not in _known and (entry := cache.read(symbol)) and all(map(load, entry.callees)):
        found = Translation(symbol, layout.from_json(entry.returns))
        if entry.is_machine_code:
            _install(entry.code)
            found.draws_from_numpy = _draws_from_numpy(entry)
        else:
            found.module, found.callees = (
                llvm.parse_bitcode(entry.code),
                [_known[name] for name in entry.callees],
            )
        _known[symbol] = found
    return _known.get(symbol)


def keep(translation: Translation) -> Translation:
    """Tidy a function that will be inlined, and cache it, so that a new composition need not translate it."""
    module = translation.module
    passes, builder = _passes(level=0)
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, builder)
    returns = layout.to_json(translation.returns)
    if translation.is_cacheable and returns and not _environments(module):
        callees = sorted({callee.symbol for callee in translation.callees})
        cache.write(translation.symbol, cache.Entry(module.as_bitcode(), False, returns, callees))
    _known[translation.symbol] = translation
    return translation


def build(root: Translation) -> Translation:
    """Inline all that `root` calls except kernels, optimise the whole once, load it and cache it."""
    if not isinstance(root.returns, types.NoneType | types.Boolean | types.Number):
        raise CompileError(f"A kernel returns a number, a bool or nothing, but one returns {root.returns}.")
    inlined = _reachable(root)
    module = _link(root, inlined)
    for level in (0, 3):  # inline first, so that numba's pass can pair and drop reference counts
        passes, builder = _passes(level)
        passes.add_refprune_pass()
        passes.run(module, builder)
    kernels = {callee.symbol for item in inlined for callee in item.callees if callee.module is None}
    entry = cache.Entry(_machine().emit_object(module), True, layout.to_json(root.returns), sorted(kernels))
    _install(entry.code)
    for name in _environments(module):  # code that prints or enters object mode needs numba's Python objects
        _kept_alive.append(found := environment.lookup_environment(name) or environment.Environment({}))
        ctypes.c_void_p.from_address(_engine().get_global_value_address(name)).value = id(found)
    if is_cacheable := root.is_cacheable and not _environments(module):
        cache.write(root.symbol, entry)
    _known[root.symbol] = Translation(root.symbol, types.unliteral(root.returns), is_cacheable=is_cacheable)
    _known[root.symbol].draws_from_numpy = _draws_from_numpy(entry)
    return _known[root.symbol]


def _draws_from_numpy(entry: cache.Entry) -> bool:
    return b"numba_get_np_random_state" in entry.code or any(
        _known[name].draws_from_numpy for name in entry.callees
    )


def _environments(module: Any) -> list[str]:
    return [item.name for item in module.global_variables if item.name.startswith(NUMBA_ENVIRONMENT)]


def _reachable(root: Translation) -> list[Translation]:
    found, waiting = {root.symbol: root}, [root]
    while waiting:
        for callee in waiting.pop().callees:
            if callee.module is not None and callee.symbol not in found:
                found[callee.symbol] = callee
                waiting.append(callee)
    return list(found.values())


def _link(root: Translation, inlined: list[Translation]) -> Any:
    module = root.module.clone()
    for item in inlined[1:]:
        module.link_in(item.module, preserve=True)
    for value in (*module.functions, *module.global_variables):
        is_set_after_loading = value.name.startswith(NUMBA_ENVIRONMENT)
        if not (is_set_after_loading or value.is_declaration or value.name == root.symbol):
            value.linkage = "internal"
    return module


def _passes(level: int) -> tuple[Any, Any]:
    options = llvm.create_pipeline_tuning_options(speed_level=level)
    options.loop_vectorization = level > 0
    options.loop_unrolling = False  # our loops are short and uneven, so it only adds mispredicted branches
    builder = llvm.create_pass_builder(_machine(), options)
    passes = builder.getModulePassManager()
    if level == 0:
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
    return passes, builder


def _install(machine_code: bytes) -> None:
    _engine().add_object_file(llvm.ObjectFileRef.from_data(machine_code))
    _engine().finalize_object()


def _machine() -> Any:
    return registry.cpu_target.target_context.codegen()._tm


@functools.cache
def _engine() -> Any:
    registry.cpu_target.target_context.refresh()  # publishes the symbols of numba's runtime
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


@functools.cache
def _toolchain() -> str:
    bridge = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    processor = registry.cpu_target.target_context.codegen().magic_tuple()
    return digest(
        bridge, settings, processor, sys.version, numba.__version__, llvmlite.__version__, np.__version__
    )
