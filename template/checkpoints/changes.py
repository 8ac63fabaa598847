"""Saved values on their way into a program, and back out if they prove not to fit."""

from typing import Any, NamedTuple

import attrs
import numpy as np

from ..parts import is_numeric


class Misfit(Exception):
    """The saved state is not that of this program."""


class Place(NamedTuple):
    owner: object
    name: str  # of the owner's field, which may be a tuple or a list that holds the value
    value: object


class Change(NamedTuple):
    place: Place
    new: object

    def fits(self) -> bool:
        old, new = self.place.value, self.new
        if not isinstance(new, np.ndarray):
            return list(map(_kind, flat(old))) == list(map(_kind, flat(new)))
        if not isinstance(old, np.ndarray) or old.dtype != new.dtype:
            return False
        rows = len(new) if hasattr(self.place.owner, "rows_in_use") else None
        return bool(np.atleast_1d(old)[:rows].shape == new.shape)

    def make(self) -> "Change":
        """Returns the change that takes this one back."""
        owner, name, old = self.place
        if not isinstance(self.new, np.ndarray | list):
            setattr(owner, name, self.new)
            return Change(self.place, old)
        target = old if isinstance(old, list) else np.atleast_1d(np.asarray(old))  # others may hold it too
        rows = slice(len(self.new))
        before, target[rows] = target[rows].copy(), self.new
        return Change(self.place, before)


@attrs.frozen
class Restoration:
    _reversals: list[Change]
    _restored: set[tuple[int, str]]
    fresh: set[str]  # the names of the numbers that the file lacks

    def has_set(self, part: object, name: str) -> bool:
        return (id(part), name) in self._restored

    def undo(self) -> None:
        for change in reversed(self._reversals):
            change.make()


def flat(value: object) -> list[Any]:
    return [leaf for item in value for leaf in flat(item)] if isinstance(value, list | tuple) else [value]


def _kind(value: object) -> type:
    return float if is_numeric(value) else type(value)
