"""Runs numba as a front end: one Python function to LLVM code, neither optimised nor loaded.

A numba dispatcher would optimise and load every small method on its own, and again inside each caller.
"""

import re
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import (
    cgutils,
    codegen,
    compiler,
    compiler_machinery,
    errors,
    ir,
    registry,
    typed_passes,
    untyped_passes,
)

from ..errors import CompileError
from . import bounds, fingerprint, inheritance, layout, shortcuts
from .linker import NUMBA_ENVIRONMENT, Translation

TYPING = registry.cpu_target.typing_context
TARGET = registry.cpu_target.target_context
_ADDRESS = "numba.dynamic.globals"


class _Collector(codegen.JITCodeLibrary):
    """Stands in for numba's code library, and only keeps what it is given."""

    def __init__(self, name: str) -> None:
        super().__init__(TARGET.codegen(), name)
        self.modules: list[Any] = []

    def add_ir_module(self, module: Any) -> None:
        if not self.modules:  # said here, as llvmlite up to 0.47 misplaces an attribute once it has parsed
            next(item for item in module.functions if not item.is_declaration).attributes.add("alwaysinline")
        layout.separate_from_fields(module)
        self.modules.append(llvm.parse_assembly(cgutils.normalize_ir_text(str(module))))


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=True)
class _CheckAssignments(compiler_machinery.AnalysisPass):
    """Refuses the assignments to fields that would mean one thing interpreted and another compiled."""

    _name = "vales_check_assignments"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.SetAttr):
                owner, value = state.typemap[statement.target.name], state.typemap[statement.value.name]
                if isinstance(owner, layout.PartType) and (fault := _fault(owner, statement.attr, value)):
                    raise errors.TypingError(f"{owner.cls.__name__}.{statement.attr} {fault}", statement.loc)
        return False


def _fault(owner: layout.PartType, name: str, value: Any) -> str | None:
    field = owner.fields.get(name)
    if field is None or not field.is_state:
        return "is assigned, so it must be declared with state()"
    if not layout.is_assignable(field.kind):
        return "cannot be replaced during a run; give it its value in prepare() and change it in place"
    if isinstance(value, types.Float) and isinstance(field.kind, types.Integer | types.Boolean):
        return "is given a float, so it must be annotated as one"
    return None


class _Pipeline(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(inheritance.BindSuper, untyped_passes.FixupArgs)
        passes.add_pass_after(_CheckAssignments, typed_passes.NopythonTypeInference)
        lowering = bounds.CheckingLowering if self.state.flags.boundscheck else shortcuts.DirectLowering
        passes.passes = [
            (lowering if step is typed_passes.NativeLowering else step, description)
            for step, description in passes.passes
        ]
        passes.finalize()
        return [passes]


def translate(function: FunctionType, arguments: tuple[Any, ...], symbol: str, returns: Any) -> Translation:
    """Translate a function for these argument types, and name the result `symbol`. `returns` may be None."""
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.nrt = True
    flags.error_model = "numpy"
    flags.boundscheck = not fingerprint.is_stock(function)  # NUMBA_BOUNDSCHECK overrides it
    collector = _Collector(symbol)
    try:
        result = compiler.compile_extra(
            TYPING,
            TARGET,
            function,
            arguments,
            returns,
            flags,
            {},
            library=collector,
            pipeline_class=_Pipeline,
        )
    except CompileError:
        raise
    except Exception as error:  # numba meets code that it does not support with errors of many types
        raise _summary(function, error) from None
    module, *others = collector.modules
    for other in others:
        module.link_in(other)
    for library in dict.fromkeys(collector._linking_libraries):  # numba's own code that the function calls
        module.link_in(library._get_module_for_linking(), preserve=True)
    for variable in module.global_variables:
        if variable.name.startswith(NUMBA_ENVIRONMENT):
            variable.linkage = "linkonce_odr"  # so that it is dropped unless it is used
    module.get_function(result.fndesc.llvm_func_name).name = symbol
    # Asked now, since optimisation folds an address into the code and leaves no sign of it.
    holds_address = any(variable.name.startswith(_ADDRESS) for variable in module.global_variables)
    return Translation(symbol, result.signature.return_type, module, is_cacheable=not holds_address)


def _summary(function: FunctionType, error: Exception) -> CompileError:
    """One sentence with the user's file and line, in place of numba's pages."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = [line.strip(" >") for line in text.splitlines() if line.strip() and "Failed in " not in line]
    lines = lines or [type(error).__name__]
    cause = " ".join(lines[:2]) if lines[0].endswith(":") else lines[0]
    cause = re.sub(r"Function\(<(?:built-in )?function (\w+)[^>]*>\)|#[0-9a-f]{24}", r"\1", cause)
    code = function.__code__
    line = getattr(getattr(error, "loc", None), "line", None) or code.co_firstlineno
    return CompileError(
        f"{code.co_filename}, line {line}: {function.__qualname__} cannot be compiled: {cause.rstrip('.')}."
    )
