"""The calls that make a declaration. Whatever is left out of one, making the call has shown to be idle."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping

import attrs

from ..parts import declared_class
from ..parts.trees import parameters


@attrs.frozen
class Call:
    function: Callable[..., object]
    args: tuple[object, ...]
    keywords: Mapping[str, object]

    def makes(self, value: object) -> bool:
        try:
            return is_same(self.function(*self.args, **self.keywords), value)
        except (TypeError, ValueError):
            return False

    def bound(self) -> inspect.BoundArguments:
        return _signature(self.function).bind(*self.args, **self.keywords)

    def without_defaults(self, value: object) -> "Call":
        """This call of `value`, less each argument that makes no difference."""
        bound = self.bound()
        for name, argument in list(bound.arguments.items()):
            if (default := bound.signature.parameters[name].default) is not inspect.Parameter.empty:
                del bound.arguments[name]
                if not (is_same(argument, default) or self._with(bound).makes(value)):
                    bound.arguments[name] = argument
        return self._with(bound)

    def _with(self, bound: inspect.BoundArguments) -> "Call":
        return Call(self.function, bound.args, bound.kwargs)


def calls_of(value: object) -> Iterator[Call]:
    """The call that made it, if that is known and would again; then that of its class on its fields."""
    if (origin := origin_of(value)) and origin.makes(value):
        yield origin
    yield constructor_call(value)


def origin_of(value: object) -> Call | None:
    return getattr(value, "_origin", None)


def constructor_call(value: object) -> Call:
    cls, given = declared_class(value), parameters(value)
    bound = _signature(cls).bind_partial()
    for name, parameter in bound.signature.parameters.items():
        field = "members" if parameter.kind is parameter.VAR_POSITIONAL and "members" in given else name
        if field in given:
            bound.arguments[name] = given[field]
    return Call(cls, bound.args, bound.kwargs)


_signature = functools.lru_cache(maxsize=512)(inspect.signature)


def is_same(first: object, second: object) -> bool:
    try:
        return first is second or (first == second) is True
    except ValueError:  # parts that hold arrays cannot be compared
        return False
