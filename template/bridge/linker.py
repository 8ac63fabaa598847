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
from . import cache
from .fingerprint import digest

_RETURN_TYPES = {str(kind): kind for kind in (types.none, types.boolean, *types.number_domain)}
_NUMBA_ENVIRONMENT = "_ZN08NumbaEnv"


@attrs.define(eq=False)
class Translation:
    """One function for one set of argument types. It has no module once it is loaded as machine code."""

    symbol: str
    returns: Any
    module: Any = None
    libraries: list[Any] = attrs.Factory(list)  # numba's own code that the module calls
    callees: list["Translation"] = attrs.Factory(list)
    is_cacheable: bool = True


_loaded: dict[str, Translation] = {}
_kept_alive: list[object] = []


def symbol(name: str, *identity: object) -> str:
    """A name for code that changes with the function, its argument types, the compilers and the processor."""
    readable = "".join(filter(str.isalnum, name.encode("ascii", "ignore").decode()))
    return f"vales_{readable}_{digest(_toolchain(), identity)}"


def address(loaded: Translation) -> int:
    return _engine().get_function_address(loaded.symbol)


def load(symbol: str) -> Translation | None:
    """The machine code of that name, if this process or the disk has it and all the kernels it calls."""
    if symbol not in _loaded and (entry := cache.read(symbol)) and all(map(load, entry.kernels)):
        _install(symbol, entry, is_cacheable=True)
    return _loaded.get(symbol)


def build(root: Translation) -> Translation:
    """Inline all that `root` calls except kernels, optimise the whole once, load it and cache it."""
    if str(root.returns) not in _RETURN_TYPES:
        raise CompileError(f"A kernel returns a number, a bool or nothing, but one returns {root.returns}.")
    inlined = _reachable(root)
    module = _link(root, inlined)
    _optimize(module)
    variables = [variable.name for variable in module.global_variables]
    environments = [name for name in variables if name.startswith(_NUMBA_ENVIRONMENT)]
    holds_addresses = environments or any(name.startswith("numba.dynamic.globals") for name in variables)
    kernels = {callee.symbol for item in inlined for callee in item.callees if callee.module is None}
    entry = cache.Entry(_machine().emit_object(module), str(root.returns), tuple(sorted(kernels)))
    is_cacheable = root.is_cacheable and not holds_addresses
    _install(root.symbol, entry, is_cacheable=is_cacheable)
    for name in environments:  # code that prints or enters object mode needs numba's Python objects
        _kept_alive.append(found := environment.lookup_environment(name) or environment.Environment({}))
        ctypes.c_void_p.from_address(_engine().get_global_value_address(name)).value = id(found)
    if is_cacheable:
        cache.write(root.symbol, entry)
    return _loaded[root.symbol]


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
        module.get_function(item.symbol).add_function_attribute("alwaysinline")
    for library in dict.fromkeys(library for item in inlined for library in item.libraries):
        module.link_in(library._get_module_for_linking(), preserve=True)
    for value in (*module.functions, *module.global_variables):
        is_set_after_loading = value.name.startswith(_NUMBA_ENVIRONMENT)
        if is_set_after_loading:
            value.linkage = "linkonce_odr"
        elif not value.is_declaration and value.name != root.symbol:
            value.linkage = "internal"
    return module


def _optimize(module: Any) -> None:
    """Inline first, so that numba's pass can pair and drop reference counts; then optimise fully."""
    for level in (0, 3):
        options = llvm.create_pipeline_tuning_options(speed_level=level)
        options.loop_vectorization = level > 0
        builder = llvm.create_pass_builder(_machine(), options)
        passes = builder.getModulePassManager()
        if level == 0:
            passes.add_sroa_pass()
            passes.add_instruction_combine_pass()
            passes.add_simplify_cfg_pass()
        passes.add_refprune_pass()
        passes.run(module, builder)


def _install(symbol: str, entry: cache.Entry, *, is_cacheable: bool) -> None:
    _engine().add_object_file(llvm.ObjectFileRef.from_data(entry.code))
    _engine().finalize_object()
    _loaded[symbol] = Translation(symbol, _RETURN_TYPES[entry.returns], is_cacheable=is_cacheable)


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
