"""INITIALIZE: the first population."""

import attrs
from numpy.typing import ArrayLike

from ..errors import InputError
from ..parts import part
from ..protocols import DeclaredAlgorithm, Hook, Setup


@part
class Initialize(Hook):
    def construct(self, setup: Setup) -> ArrayLike | None:
        """The values of one more member, or None to make this and all later ones random. Interpreted."""
        raise NotImplementedError


@part
class RandomStart(Initialize):
    """Random solutions."""

    def construct(self, setup: Setup) -> None:
        return None


@part
class DefaultStart(Initialize):
    """The problem's own construction for a single solution, and random solutions for a population."""


@part
class SharedStart(Initialize):
    """One construction of `start` for all members. Where that is random, each still gets its own."""

    start: Initialize = DefaultStart()

    def __attrs_post_init__(self) -> None:
        _require_start(self, self.start)

    def construct(self, setup: Setup) -> ArrayLike | None:
        return setup.shared(SharedStart, lambda: self.start.construct(setup))


@part
class Descended(Initialize):
    """The solutions of `start`, each improved before the search begins: by level 2, or `by` an algorithm."""

    start: Initialize = DefaultStart()
    by: DeclaredAlgorithm | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        _require_start(self, self.start)

    def construct(self, setup: Setup) -> ArrayLike | None:
        return self.start.construct(setup)


def _require_start(owner: Initialize, start: object) -> None:
    if not isinstance(start, Initialize) or isinstance(start, Descended):
        raise InputError(f"{type(owner).__name__} takes a start such as RandomStart(), not {start!r}.")
