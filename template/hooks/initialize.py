"""INITIALIZE: the first population."""

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..errors import InputError
from ..parts import part
from .base import Hook

if TYPE_CHECKING:
    from ..setup import Setup


@part
class Initialize(Hook):
    def construct(self, setup: "Setup") -> ArrayLike | None:
        """The values of one more member, or None to make this and all later ones random. Interpreted."""
        raise NotImplementedError


@part
class RandomStart(Initialize):
    """Random solutions."""

    def construct(self, setup: "Setup") -> None:
        return None


@part
class DefaultStart(Initialize):
    """The problem's own construction for a single solution, and random solutions for a population."""


@part
class Descended(Initialize):
    """The solutions of `start`, each improved by level 2 before the search begins."""

    start: Initialize = DefaultStart()

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.start, Initialize) or isinstance(self.start, Descended):
            raise InputError(f"Descended takes a start such as RandomStart(), not {self.start!r}.")

    def construct(self, setup: "Setup") -> ArrayLike | None:
        return self.start.construct(setup)
