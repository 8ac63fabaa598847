"""Teaches numba to call a part's methods, and the plain functions that they use."""

import functools
import inspect
import logging
from types import CellType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import extending, types
from numba.core import cgutils, errors, imputils, typing

from ..errors import CompileError
from . import fingerprint, frontend, layout, linker, loader, sharing
from .intrinsics import SUBSTITUTES
from .layout import PartType
from .linker import Translation

_under_way: list[Any] = []  # a stack: the callees found so far, for each function being translated
_open_symbols: set[str] = set()
_progress = logging.getLogger("vales.compiling")


class RoutineType(types.Callable, metaclass=layout.Renewed):
    """A plain function, or a method bound to a part of the type `receiver`."""

    def __init__(self, function: FunctionType, receiver: PartType | None = None) -> None:
        self.function = function
        self.receiver = receiver
        # A receiver's type already holds the fingerprint of all its methods.
        source = receiver.name if receiver else fingerprint.of_function(function)
        identity = fingerprint.digest(source, fingerprint.of_code(function.__code__), function.__qualname__)
        super().__init__(f"{function.__qualname__}#{identity}")

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        parameters = list(inspect.signature(self.function).parameters.values())
        python_signature = inspect.Signature(parameters[1:] if self.receiver else parameters)
        try:
            python_signature.bind(*args, **kws)
        except TypeError as error:
            raise errors.TypingError(f"{self.function.__qualname__}() {error}") from None
        arguments = typing.fold_arguments(
            python_signature,
            args,
            kws,
            lambda index, parameter, kind: types.unliteral(kind),
            lambda index, parameter, default: context.resolve_value_type(default),
            lambda index, parameter, kinds: types.Tuple([types.unliteral(kind) for kind in kinds]),
        )
        signature = typing.signature(self.translation(arguments).returns, *arguments, recvr=self)
        return signature.replace(pysig=python_signature)

    def get_call_signatures(self) -> Any:
        return (), True

    def get_impl_key(self, signature: Any) -> Any:
        return RoutineType

    def symbol(self, arguments: tuple[Any, ...]) -> str:
        return loader.symbol(self.function.__name__, self.name, arguments)

    def translation(self, arguments: tuple[Any, ...]) -> Translation:
        """The LLVM code for these arguments. For a kernel it is machine code, or the promise of that."""
        if known := linker.load(symbol := self.symbol(arguments)):
            return known
        arguments = (self.receiver, *arguments) if self.receiver else tuple(arguments)
        translate = functools.partial(_translate, self.function, arguments, symbol)
        if not getattr(self.function, "is_kernel", False):
            return linker.keep(translate())
        if (returns := _annotated_return(self.function)) is None:
            return linker.build(translate())
        promise = linker.promise(symbol, returns, functools.partial(translate, returns))
        sharing.offer(symbol)
        return promise

    def call(self, context: Any, builder: Any, arguments: tuple[Any, ...], values: list[Any]) -> Any:
        """Emit a call. `values` starts with the receiver, or with a dummy where there is none."""
        callee = self.translation(arguments)
        _under_way[-1].append(callee)
        kinds, values = ((self.receiver, *arguments), values) if self.receiver else (arguments, values[1:])
        prototype = context.call_conv.get_function_type(callee.returns, kinds)
        function = cgutils.get_or_insert_function(builder.module, prototype, callee.symbol)
        if getattr(self.function, "is_rare", False):
            function.attributes.add("cold")
        entry = builder.function.entry_basic_block
        earlier = set(map(id, entry.instructions))
        status, result = context.call_conv.call_function(builder, function, callee.returns, kinds, values)
        if callee.module is None and builder.block is not entry:
            # numba clears the call's result slots on entry, which after inlining is in the caller's hot loop.
            entry.instructions[:] = [i for i in entry.instructions if id(i) in earlier or i.opname != "store"]
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return imputils.fix_returning_optional(
            context, builder, typing.signature(callee.returns), status, result
        )


@extending.register_model(RoutineType)
class _RoutineModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: RoutineType) -> None:
        super().__init__(manager, kind, layout.WORD.as_pointer())


@imputils.lower_constant(RoutineType)
def _helper_constant(context: Any, builder: Any, kind: RoutineType, value: Any) -> Any:
    return context.get_constant_null(kind)


@extending.lower_builtin(RoutineType, RoutineType, types.VarArg(types.Any))
def _call_routine(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return signature.args[0].call(context, builder, signature.args[1:], list(args))


def _annotated_return(function: FunctionType) -> Any:
    """The type that a stock function returns. A user's annotations are not checked, so they are not used."""
    kinds = {None: types.none, bool: types.boolean, int: types.int64, float: types.float64}
    return kinds.get(function.__annotations__.get("return", Any)) if fingerprint.is_stock(function) else None


def _translate(
    function: FunctionType, arguments: tuple[Any, ...], symbol: str, returns: Any = None
) -> Translation:
    sharing.offer()
    if symbol in _open_symbols:
        code = function.__code__
        raise CompileError(
            f"{code.co_filename}, line {code.co_firstlineno}: {function.__qualname__} calls itself, "
            "which compiles only under @numba.njit."
        )
    _progress.debug("%s", function.__qualname__)
    relinked, is_cacheable = _relink(function)
    callees: list[Translation] = []
    _open_symbols.add(symbol)
    _under_way.append(callees)
    try:
        translation = frontend.translate(relinked, arguments, symbol, returns)
    finally:
        _under_way.pop()
        _open_symbols.remove(symbol)
    translation.callees = sorted({callee.symbol for callee in callees})
    translation.is_cacheable &= is_cacheable and all(callee.is_cacheable for callee in callees)
    return translation


class _Helper:
    """What a user's function is replaced by, so that numba sees a RoutineType."""

    def __init__(self, function: FunctionType) -> None:
        self._numba_type_ = RoutineType(function)


def _relink(function: FunctionType) -> tuple[FunctionType, bool]:
    """A copy of the function that sees its helpers in compilable form, and whether its code may be cached.

    It may not if it uses something that a fingerprint cannot see into, such as a jitclass.
    """
    scope = ModuleType("scope")
    is_cacheable = fingerprint.is_transparent(fingerprint.defaults(function))
    for path, value in fingerprint.references(function, through_classes=True):
        helper = fingerprint.as_plain_function(value)
        if helper and helper in SUBSTITUTES:
            value = SUBSTITUTES[helper]
        elif helper and not frontend.TYPING._lookup_global(helper):
            value = _Helper(helper)
        elif path == ("__class__",):
            continue  # for super(); the receiver's fingerprint covers its bases
        elif value is int:
            value = np.int64  # numba's int() keeps a narrow type, where Python's never overflows
        else:
            is_cacheable &= fingerprint.is_transparent(value)
            if len(path) == 1 or _is_library_path(function, path):
                continue
        owner = scope
        for name in path[:-1]:
            owner = vars(owner).setdefault(name, ModuleType(name))
        setattr(owner, path[-1], value)

    replaced = {name: value for name, value in vars(scope).items() if not name.startswith("__")}
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    closure = tuple(CellType(replaced[name]) if name in replaced else cell for name, cell in cells)
    copy = FunctionType(
        function.__code__, function.__globals__ | replaced, None, function.__defaults__, closure
    )
    copy.__kwdefaults__, copy.__qualname__ = function.__kwdefaults__, function.__qualname__
    return copy, is_cacheable


def _is_library_path(function: FunctionType, path: tuple[str, ...]) -> bool:
    return fingerprint.is_library(function.__globals__.get(path[0]))
