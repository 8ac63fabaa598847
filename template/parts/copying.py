"""Room for the state of a struct, and copies of it."""

import math
import mmap
from collections.abc import Iterator
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import DTypeLike

from .declaring import fields, is_copied, is_part
from .lanes import aligned_zeros

T = TypeVar("T")


def blank_like(source: T) -> T:
    """A struct with room for the state of `source`, sharing all its other fields.

    Its arrays are zero until `copy_state` fills them. Rows beyond `rows_in_use` take no memory, and
    the arrays of a class that says `holds_lanes = True` are aligned.
    """
    blank = object.__new__(type(source))
    zeros = (
        reserved
        if hasattr(source, "rows_in_use")
        else aligned_zeros
        if hasattr(source, "holds_lanes")
        else np.zeros
    )
    for field in fields(type(source)):
        value = getattr(source, field.name)
        if is_copied(field) and isinstance(value, np.ndarray):
            value = zeros(value.shape, value.dtype)
        elif is_copied(field) and is_part(value):
            value = blank_like(value)
        object.__setattr__(blank, field.name, value)
    return blank


def copy_state(target: T, source: T) -> None:
    """Overwrite the state of `target` with that of `source`; one is `blank_like` the other.

    A struct with the field `rows_in_use` has only that many rows of its arrays copied. Tuples of structs
    are copied item by item.
    """
    if isinstance(source, tuple):
        for pair in zip(cast(Any, target), source, strict=True):
            copy_state(*pair)
        return
    rows = slice(getattr(source, "rows_in_use", None))
    for field in filter(is_copied, fields(type(source))):
        value = getattr(source, field.name)
        if isinstance(value, np.ndarray):
            getattr(target, field.name)[rows] = value[rows]
        elif is_part(value):
            copy_state(getattr(target, field.name), value)
        else:
            setattr(target, field.name, value)


def reserved(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Zeros that cost nothing until written. `np.zeros` would clear any block that malloc recycles."""
    dtype = np.dtype(dtype)
    size = math.prod(shape) * dtype.itemsize
    if size <= mmap.PAGESIZE or dtype.hasobject:
        return np.zeros(shape, dtype)
    return np.ndarray(shape, dtype, mmap.mmap(-1, size, access=mmap.ACCESS_COPY))


def state_parts(source: object) -> Iterator[object]:
    """A struct, and those within it that `copy_state` copies."""
    yield source
    for field in filter(is_copied, fields(type(source))):
        if is_part(value := getattr(source, field.name)):
            yield from state_parts(value)


def copy_values(target: np.ndarray, source: np.ndarray) -> None:
    """As a loop, since numba is slow to compile an assignment to a slice."""
    for index in range(len(source)):
        target[index] = source[index]
