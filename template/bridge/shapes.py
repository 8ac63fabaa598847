"""What compiled code must know of a value: its type, said without numba, so that cached code needs none."""

import functools
from typing import Any, NamedTuple

import attrs
import numpy as np

from .fingerprint import digest

READ_FROM_OUTSIDE: set[tuple[type, str]] = set()
"""The parameters that were left out of a block, and that the code of another class turned out to read."""


class Field(NamedTuple):
    kind: Any  # a shape, or in `layout` a numba type
    offset: int
    is_state: bool
    name: str
    is_copied: bool
    columns: int | None  # of an array, if they are fixed


@attrs.frozen(repr=False)
class Constant:
    """None, a text or a function. It is compiled in, and takes no room."""

    value: Any
    fingerprint: str

    def __repr__(self) -> str:
        return f"Constant({self.fingerprint})"


class Array(NamedTuple):
    item: "np.dtype[Any] | Part"
    ndim: int
    is_writeable: bool = True
    is_aligned: bool = True


@attrs.frozen(eq=False, repr=False)
class Part:
    cls: type
    fingerprint: str
    fields: tuple[Field, ...]
    name: str  # which changes with all of these

    def __repr__(self) -> str:
        return self.name

    @functools.cached_property
    def numbers(self) -> np.dtype[Any]:
        """A record that lies over the numbers of the state in a block."""
        fields = [field for field in self.fields if field.is_state and _holds_numbers(field.kind)]
        formats, offsets = [_record(field.kind) for field in fields], [8 * field.offset for field in fields]
        return np.dtype({"names": [field.name for field in fields], "formats": formats, "offsets": offsets})


Shape = str | Constant | Array | Part | tuple["Shape", ...]
"""A text is the dtype of a number: FLOAT, INT, UNSIGNED or BOOL."""

FLOAT, INT, UNSIGNED, BOOL = "f8", "i8", "u8", "?"


@functools.lru_cache(maxsize=4096)
def part(cls: type, fingerprint: str, fields: tuple[Field, ...]) -> Part:
    return Part(cls, fingerprint, fields, digest(fingerprint, fields))


def _holds_numbers(shape: object) -> bool:
    return all(map(_holds_numbers, shape)) and bool(shape) if type(shape) is tuple else isinstance(shape, str)


def _record(shape: Any) -> np.dtype[Any]:
    """Each number has a word of its own."""
    if isinstance(shape, str):
        return np.dtype(shape)
    items = list(map(_record, shape))
    ends = np.cumsum([0, *(max(item.itemsize, 8) for item in items)]).tolist()
    names = [f"f{place}" for place in range(len(items))]
    return np.dtype({"names": names, "formats": items, "offsets": ends[:-1], "itemsize": ends[-1]})
