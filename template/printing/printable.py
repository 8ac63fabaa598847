"""How an algorithm shows itself."""

import copy
import html
from collections.abc import Callable, Mapping
from typing import Self, SupportsIndex, TypeVar

from ..parts import sketched
from ..protocols import DeclaredAlgorithm
from .calls import Call, origin_of
from .outline import outline
from .writing import source

_WIDTH = 100

A = TypeVar("A", bound="Printable")


class Printable(DeclaredAlgorithm):
    """Remembers the call that made it. That is no part of its value: only `str` reads it."""

    def __new__(cls, /, *args: object, **keywords: object) -> Self:
        sketch = sketched(cls, args, keywords)
        return _remembering(cls, Call(cls, args, keywords)) if sketch is None else sketch

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return _remembering, (type(self), origin_of(self)), self.__getstate__()

    def __str__(self) -> str:
        """The shortest Python that rebuilds it, on one line. `parse` reads it back."""
        return source(self)

    def classify(self) -> str:
        raise NotImplementedError

    def outline(self, *, defaults: bool = False, width: int = _WIDTH) -> str:
        """The tree of its levels and hooks, and of the searches that they run, as text.

        Args:
            defaults: Also show the hooks and parameters that are at their defaults.
            width: The length beyond which a line is broken.
        """
        return outline(f"{self.classify()} local search", self, defaults=defaults, width=width)

    def _repr_html_(self) -> str:
        texts = source(self, _WIDTH), self.outline()
        return "".join(f'<pre style="line-height: 1.2">{html.escape(text)}</pre>' for text in texts)


def made_by(
    algorithm: A, function: Callable[..., A], args: tuple[object, ...], keywords: Mapping[str, object]
) -> A:
    """An equal algorithm that prints as a call of a function.

    Args:
        algorithm: What the call returned.
        function: The function that was called.
        args: Its positional arguments.
        keywords: Its other arguments.
    """
    named = copy.copy(algorithm)
    vars(named)["_origin"] = Call(function, args, keywords)
    return named


def _remembering(cls: type[A], origin: Call | None) -> A:
    blank = object.__new__(cls)
    vars(blank)["_origin"] = origin
    return blank
