"""The places in a declaration, each with the way to put something else there."""

import functools
import inspect
import re
from collections.abc import Callable, Collection, Iterator
from types import UnionType
from typing import Any, Self, Union, get_args, get_origin

import attrs

from ...template import Algorithm
from ...template.parts import sketched
from ...template.printing import Call, is_declaration
from ...template.printing.calls import calls_of

_CLOSED = {"Level.preferred", "Level.cluster_size", "Algorithm.tailor"}  # these follow from the rest


@attrs.frozen
class Place:
    value: Any
    put: Callable[[Any], Algorithm] = lambda value: value  # gives the whole, with another value here

    def items(self) -> list[Self]:
        """Of a tuple."""

        def put(index: int, item: object) -> Algorithm:
            return self.put((*self.value[:index], item, *self.value[index + 1 :]))

        return [type(self)(item, functools.partial(put, index)) for index, item in enumerate(self.value)]

    def sites(self) -> Iterator["Site"]:
        """The calls that make it: as it was written, and then by its fields. A function is called first."""
        if is_declaration(value := self.value):
            yield from (Site.of(call, self) for call in calls_of(value))
        elif isinstance(value, functools.partial) and value.keywords:
            yield Site.of(Call(value.func, value.args, value.keywords), self, fixed=value.keywords)
        elif callable(value):
            yield Site.of(Call(getattr(value, "func", value), getattr(value, "args", ()), {}), self)
            yield from Place(value(), self.put).sites()


@attrs.frozen
class Site:
    """A call with all its arguments by name, and the place of what it makes."""

    function: Callable[..., object]
    bound: inspect.BoundArguments
    place: Place
    fixed: Collection[str]

    @classmethod
    def of(cls, call: Call, place: Place, fixed: Collection[str] = ()) -> Self:
        (bound := call.bound()).apply_defaults()
        return cls(call.function, bound, place, fixed)

    def label(self, name: str) -> str:
        return f"{getattr(self.function, '__name__', 'algorithm')}.{name}"

    def kinds(self, name: str) -> set[str]:
        """The names in the parameter's annotation, but for those in brackets."""
        annotation = self.bound.signature.parameters[name].annotation
        members = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
        return set(re.findall(r"\w+", re.sub(r"\[.*?\]", "", " ".join(map(str, members)))))

    def arguments(self) -> dict[str, Place]:
        """Those that may change."""

        def put(name: str, value: object) -> Algorithm:
            return self.place.put(self.made(**{name: value}))

        return {
            name: Place(value, functools.partial(put, name))
            for name, value in self.bound.arguments.items()
            if name not in self.fixed and self.label(name) not in _CLOSED
        }

    def made(self, /, **changes: object) -> Any:
        bound = inspect.BoundArguments(self.bound.signature, self.bound.arguments | changes)
        sketch = sketched(self.function, bound.args, bound.kwargs)
        return self.function(*bound.args, **bound.kwargs) if sketch is None else sketch
