"""Lanes: a few neighbouring entries of an array, which compiled code holds in vector registers.

Interpreted, they are a small numpy array. They take `+`, `-`, `*` and `<=`, with other lanes of their width
or a number on the right. Whole numbers widen and wrap round as in numpy; floats must be of one type.
"""

import math

import numpy as np
from numpy.typing import DTypeLike

Place = int | tuple[int, int]

_LINE = 64  # bytes


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Zeros that begin where a line of the processor's cache does, so that lanes need not straddle two.

    Args:
        shape: Of the array.
        dtype: Of its entries.
    """
    room = np.zeros(math.prod(shape) * np.dtype(dtype).itemsize + _LINE, np.uint8)
    return np.ndarray(shape, dtype, room.data, -room.ctypes.data % _LINE)


def lanes(array: np.ndarray, place: Place, width: int) -> np.ndarray:
    """A copy of `width` entries along the array's last axis, for arithmetic on all of them at once.

    Args:
        array: Of one or two dimensions.
        place: The index of the first entry.
        width: A constant of the module, at most 32.
    """
    return _span(array, place, width).copy()


def put_lanes(array: np.ndarray, place: Place, values: np.ndarray) -> None:
    """Write lanes to an array of their type.

    Args:
        array: Of one or two dimensions.
        place: The index of the first entry.
        values: The lanes.
    """
    _span(array, place, len(values))[...] = values


def lanes_where(mask: np.ndarray, chosen: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Like `np.where`, for lanes.

    Args:
        mask: What a comparison of lanes gave.
        chosen: The values where it holds.
        others: Those where it does not.
    """
    return np.where(mask, chosen, others)


def lane_bits(mask: np.ndarray) -> int:
    """A number whose bit i says whether a comparison holds in lane i.

    Args:
        mask: What a comparison of lanes gave.
    """
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def lowest_bit(bits: int) -> int:
    """The position of the lowest bit that is set.

    Args:
        bits: A number above 0.
    """
    return (int(bits) & -int(bits)).bit_length() - 1


def _span(array: np.ndarray, place: Place, width: int) -> np.ndarray:
    row, first = (array[place[0]], place[1]) if isinstance(place, tuple) else (array, place)
    if not 0 <= first <= len(row) - width:
        raise IndexError(f"{width} lanes from {first} do not fit an axis of {len(row)}")
    return row[first : first + width]
