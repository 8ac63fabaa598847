"""Joins translated functions into machine code, and keeps both in the cache."""

from collections.abc import Callable
from typing import Any

import attrs
import llvmlite.binding as llvm
from numba import types
from numba.core import environment, registry

from ..errors import CompileError
from . import cache, layout, loader

NUMBA_ENVIRONMENT = "_ZN08NumbaEnv"


@attrs.define(eq=False)
class Translation:
    """One function for one set of argument types: a module to inline, machine code, or a promise of that."""

    symbol: str
    returns: Any
    module: Any = None
    callees: list[str] = attrs.Factory(list)
    is_cacheable: bool = True
    code: cache.Entry | None = None
    translate: Callable[[], "Translation"] | None = None  # what keeps the promise
    environments: list[str] = attrs.Factory(list)  # numba's Python objects, for code that prints


_known: dict[str, Translation] = {}
_kept_alive: list[object] = []


def load(symbol: str) -> Translation | None:
    """The code of that name, if this process or the disk has it and all that it calls."""
    return _known.get(symbol) or _read(symbol)


def _read(symbol: str) -> Translation | None:
    if (entries := cache.read_with_callees(symbol, _known)) is None:
        return None
    for name, entry in entries.items():
        module, code = (None, entry) if entry.is_machine_code else (llvm.parse_bitcode(entry.code), None)
        _known[name] = Translation(name, layout.from_json(entry.returns), module, entry.callees, code=code)
    return _known[symbol]


def promise(symbol: str, returns: Any, translate: Callable[[], Translation]) -> Translation:
    """A kernel that can be called before it is compiled."""
    return _known.setdefault(symbol, Translation(symbol, returns, translate=translate))


def fulfil(symbol: str) -> Translation:
    translate = _known[symbol].translate
    return (_read(symbol) or build(translate())) if translate else _known[symbol]


def open_promises(root: Translation) -> list[str]:
    return [item.symbol for item in _reachable(root) if item.translate]


def keep(translation: Translation) -> Translation:
    """Tidy a function that will be inlined, and cache it, so that a new composition need not translate it."""
    module = translation.module
    passes, builder = _passes(level=0)
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, builder)
    returns = layout.to_json(translation.returns)
    if translation.is_cacheable and returns and not _environments(module):
        cache.write(translation.symbol, cache.Entry(module.as_bitcode(), False, returns, translation.callees))
    _known[translation.symbol] = translation
    return translation


def build(root: Translation) -> Translation:
    """Inline all that `root` calls except kernels, optimise the whole once, and cache the machine code."""
    if not isinstance(root.returns, types.NoneType | types.Boolean | types.Number):
        raise CompileError(f"A kernel returns a number, a bool or nothing, but one returns {root.returns}.")
    inlined = _reachable(root, only_inlined=True)
    module = _link(root, inlined)
    for level in (0, 3):  # inline first, so that numba's pass can pair and drop reference counts
        passes, builder = _passes(level)
        passes.add_refprune_pass()
        passes.run(module, builder)
    kernels = sorted({name for item in inlined for name in item.callees if _known[name].module is None})
    externals = [item.name for item in (*module.functions, *module.global_variables) if item.is_declaration]
    externals = [name for name in externals if not name.startswith(("llvm.", cache.PREFIX))]
    code = cache.Entry(_machine().emit_object(module), True, layout.to_json(root.returns), kernels, externals)
    built = Translation(root.symbol, types.unliteral(root.returns), None, kernels, code=code)
    built.environments = _environments(module)
    built.is_cacheable = root.is_cacheable and not built.environments
    if built.is_cacheable:
        cache.write(root.symbol, code)
    _known[root.symbol] = built
    return built


def install(root: Translation) -> loader.Function:
    """Put the code in memory with all that it calls. No promise may be open."""
    reached = _reachable(root)
    function = loader.install(root.symbol, {item.symbol: item.code for item in reached if item.code})
    for item in reached:
        while item.environments:
            name = item.environments.pop()
            _kept_alive.append(found := environment.lookup_environment(name) or environment.Environment({}))
            loader.set_pointer(name, found)
    return function


def _environments(module: Any) -> list[str]:
    return [item.name for item in module.global_variables if item.name.startswith(NUMBA_ENVIRONMENT)]


def _reachable(root: Translation, *, only_inlined: bool = False) -> list[Translation]:
    found, waiting = {root.symbol: root}, [root]
    while waiting:
        for callee in map(_known.__getitem__, waiting.pop().callees):
            if callee.symbol not in found and not (only_inlined and callee.module is None):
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


def _machine() -> Any:
    return registry.cpu_target.target_context.codegen()._tm
