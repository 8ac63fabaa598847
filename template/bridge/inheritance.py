"""Makes `super()` compile in a part's methods."""

from types import SimpleNamespace
from typing import Any

from numba import extending, types
from numba.core import byteflow, compiler_machinery, imputils, interpreter, ir, typing

from .layout import WORD, PartType, Renewed


class SuperType(types.Type, metaclass=Renewed):
    """A part, as `super()` shows it."""

    def __init__(self, receiver: PartType, depth: int) -> None:
        self.receiver, self.bases = receiver, receiver.cls.__mro__[depth + 1 :]
        super().__init__(f"super({receiver}, {depth})")


class _SuperFunction(types.Callable, metaclass=Renewed):
    """`super`, in a method of the class that has this many classes before it in the receiver's order."""

    def __init__(self, depth: int) -> None:
        self.depth = depth
        super().__init__(f"super#{depth}")

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        return typing.signature(SuperType(args[0], self.depth), *args)

    def get_call_signatures(self) -> Any:
        return (), True

    def get_impl_key(self, signature: Any) -> Any:
        return _SuperFunction


@imputils.lower_constant(_SuperFunction)
def _super_constant(context: Any, builder: Any, kind: _SuperFunction, value: Any) -> Any:
    return context.get_constant_null(kind)


@extending.lower_builtin(_SuperFunction, PartType)
def _call_super(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return args[0]


@extending.register_model(_SuperFunction)
@extending.register_model(SuperType)
class _SuperModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: SuperType) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class BindSuper(compiler_machinery.FunctionPass):
    """Gives `super` what Python takes from the frame: the method's class and its first argument."""

    _name = "vales_bind_super"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        function = state.func_id.func
        if "__class__" not in function.__code__.co_freevars:
            return False
        cls = function.__closure__[function.__code__.co_freevars.index("__class__")].cell_contents
        assignments = [
            item for block in state.func_ir.blocks.values() for item in block.find_insts(ir.Assign)
        ]
        receiver = next(item.target for item in assignments if isinstance(item.value, ir.Arg))
        supers = set()
        for item in assignments:
            value = item.value
            if isinstance(value, ir.Global) and value.value is super:
                value.value = SimpleNamespace(
                    _numba_type_=_SuperFunction(state.args[0].cls.__mro__.index(cls))
                )
                supers.add(item.target.name)
            elif isinstance(value, ir.FreeVar) and value.name == "__class__":
                value.value = None
            elif isinstance(value, ir.Expr) and value.op == "call" and value.func.name in supers:
                value.args = [receiver]
        return True


def _trace_super_attribute(self: Any, state: Any, instruction: Any) -> None:
    *_, function = (state.pop() for _ in range(3))
    view = state.make_temp()
    state.append(instruction, res=view, function=function)
    state.push(view)
    self.op_LOAD_ATTR(state, instruction)


def _interpret_super_attribute(
    self: Any, instruction: Any, res: str, function: str = "", item: str = ""
) -> None:
    if function:
        self.store(ir.Expr.call(self.get(function), [], (), loc=self.loc), res)
    else:
        self.store(ir.Expr.getattr(self.get(item), self.code_names[instruction.arg >> 2], loc=self.loc), res)


# From Python 3.12, `super().name` is one instruction, which numba does not know.
if not hasattr(byteflow.TraceRunner, "op_LOAD_SUPER_ATTR"):
    byteflow.TraceRunner.op_LOAD_SUPER_ATTR = _trace_super_attribute
    interpreter.Interpreter.op_LOAD_SUPER_ATTR = _interpret_super_attribute
