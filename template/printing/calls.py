"""The calls that make a declaration. Whatever is left out of one, making the call has shown to be idle."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import cast

import attrs

from ..parts import declared_class, is_part, is_several, parameters
from ..protocols import Embedding, Host, Neighborhood
from .vocabulary import public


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

    def plainer(self, value: object) -> "Call":
        """This call of `value`, with `*members` spread, and no wrapper around an algorithm that is a move."""
        call = self
        if isinstance(self.function, type) and any(
            map(is_several, getattr(self.function, "__attrs_attrs__", ()))
        ):
            call = attrs.evolve(self, args=cast(tuple[object, ...], self.args[0]))
        keywords = {name: _unwrapped(item) for name, item in call.keywords.items()}
        bare = Call(call.function, tuple(map(_unwrapped, call.args)), keywords)
        return bare if not is_same(bare, call) and bare.makes(value) else call

    def _with(self, bound: inspect.BoundArguments) -> "Call":
        return Call(self.function, bound.args, bound.kwargs)


def _unwrapped(value: object) -> object:
    inner = value.embedded() if isinstance(value, Embedding) else None
    return inner if inner and is_same(Neighborhood.adopt(inner), value) else value


def calls_of(value: object) -> Iterator[Call]:
    """The call that made it, if that is known and would again; at last that of its class on its fields."""
    origin, fields = origin_of(value), constructor_call(value)
    is_of_levels = origin is None or (isinstance(origin.function, type) and any(map(is_part, origin.args)))
    for call in (_as_stages(fields) if is_of_levels else None, origin):
        if call and call.makes(value):
            yield call
    yield fields


def _as_stages(call: Call) -> Call | None:
    """`Algorithm(level)` as `Algorithm(a >> b)`, if that level is what hosts the stages."""
    if not (call.args and isinstance(host := getattr(call.args[0], "neighborhood", None), Host)):
        return None
    stages = cast(Callable[..., object], public()["Stages"])
    return attrs.evolve(call, args=(stages(*host.guests(), shares=getattr(host, "shares", None)),))


def origin_of(value: object) -> Call | None:
    return getattr(value, "_origin", None)


def constructor_call(value: object) -> Call:
    cls = declared_class(value)
    bound = _signature(cls).bind_partial()
    given = parameters(value) if is_part(value) else {}  # a private field has another name as a parameter
    for name in bound.signature.parameters:
        if name in given or hasattr(value, name):
            bound.arguments[name] = given[name] if name in given else getattr(value, name)
    return Call(cls, bound.args, bound.kwargs)


_signature = functools.lru_cache(maxsize=512)(inspect.signature)


def is_same(first: object, second: object) -> bool:
    try:
        return first is second or (first == second) is True
    except ValueError:  # parts that hold arrays cannot be compared
        return False
