"""A declaration as the shortest Python that rebuilds it."""

import functools
import math
import operator
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from ..parts import Choice, Hole, Range, Sketch
from .calls import Call, calls_of
from .layout import Expression, joined
from .vocabulary import is_declaration, name_of, spellings

OPERATORS: dict[str, Callable[[object, object], object]] = {
    "|": operator.or_,
    "&": operator.and_,
    ">>": operator.rshift,
}


def source(value: object, width: int | None = None) -> str:
    """On one line, or in lines of `width`. What has no source, such as a lambda, stands between < and >."""
    expression = Writer().write(value)
    return str(expression) if width is None else "\n".join(expression.lines(width))


Hole.source = source

_SYMBOLS = {"or": "|", "and": "&", "rshift": ">>", "add": "+", "sub": "-", "mul": "*", "truediv": "/"}


class Writer:
    def __init__(self) -> None:
        self._known = spellings()

    def write(self, value: object) -> Expression:
        if isinstance(value, Hole):
            return self._hole(value)
        if is_declaration(value):
            expressions = (self._declaration(value, call) for call in calls_of(value))
            first = next(expressions)
            return (
                first if first.is_all_python() else next(filter(Expression.is_all_python, expressions), first)
            )
        if type(value) is tuple:
            return Expression("(", tuple(map(self.write, value)), ",)" if len(value) == 1 else ")")
        if type(value) is list:
            return Expression("[", tuple(map(self.write, value)), "]")
        if text := _literal(value.item() if isinstance(value, np.generic) else value):
            return Expression(text)
        return self.name(value)

    def name(self, value: object) -> Expression:
        if callable(value) and (name := name_of(value, self._known)):
            return Expression(name)
        described = str(getattr(value, "__name__", type(value).__name__))
        return Expression(f"<{described.strip('<>')}>", is_python=False)

    def shortened(self, call: Call, value: object) -> Call:
        return call.without_defaults(value)

    def needs_keyword(self, argument: object) -> bool:
        return isinstance(argument, bool)

    def _declaration(self, value: object, call: Call) -> Expression:
        call = self._with_keywords(self.shortened(call, value)).plainer(value)
        if len(call.args) > 1 and not call.keywords and all(map(is_declaration, call.args)):
            for symbol, function in OPERATORS.items():
                if Call(functools.reduce, (function, call.args), {}).makes(value):
                    return joined(symbol, list(map(self.write, call.args)))
        return self._call(call)

    def _hole(self, hole: Hole) -> Expression:
        if isinstance(hole, Choice):
            return self._call(Call(Choice, hole.options, {}))
        if isinstance(hole, Range):
            given = {name: item for name in ("log", "default") if (item := getattr(hole, name)) is not None}
            return self._call(Call(Range, (hole.low, hole.high), given))
        assert isinstance(hole, Sketch)
        name, operands = getattr(hole.function, "__name__", "").strip("_"), tuple(map(self.write, hole.args))
        if name == "until":
            owner = f"({operands[0]})" if operands[0].operator else operands[0]
            return Expression(f"{owner}.until(", tuple(map(self.write, hole.arguments()[1:])), ")")
        if symbol := _SYMBOLS.get(name):
            if symbol in OPERATORS:
                return joined(symbol, list(operands))
            return Expression("(", (Expression(items=operands, operator=symbol),), ")")
        return self._call(Call(hole.function, hole.args, hole.keywords))

    def _call(self, call: Call) -> Expression:
        name = self.name(call.function)
        return attrs.evolve(name, opening=f"{name}(", items=tuple(self._arguments(call)), closing=")")

    def _with_keywords(self, call: Call) -> Call:
        """From the first argument on that is not plain by its position."""
        places = list(call.bound().signature.parameters.values())[: len(call.args)]
        if any(parameter.kind is not parameter.POSITIONAL_OR_KEYWORD for parameter in places):
            return call
        first = next((place for place, item in enumerate(call.args) if self.needs_keyword(item)), len(places))
        moved = {
            parameter.name: item for parameter, item in zip(places[first:], call.args[first:], strict=True)
        }
        return Call(call.function, call.args[:first], {**moved, **call.keywords})

    def _arguments(self, call: Call) -> Iterator[Expression]:
        yield from map(self.write, call.args)
        for name, argument in call.keywords.items():
            yield attrs.evolve(self.write(argument), keyword=f"{name}=")


def _literal(value: object) -> str | None:
    if type(value) is str:
        return repr(value) if '"' in value else f'"{repr(value)[1:-1]}"'
    if type(value) is float and not math.isnan(value):
        return repr(value).replace("inf", "math.inf").replace("e+", "e")
    return repr(value) if value is None or type(value) in (bool, int) else None
