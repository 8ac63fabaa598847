"""Room for arrays of which a run may use only the first few rows."""

import math
import mmap

import numpy as np
from numpy.typing import DTypeLike


def reserved(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Zeros that cost nothing until written. `np.zeros` would clear any block that malloc recycles."""
    dtype = np.dtype(dtype)
    size = math.prod(shape) * dtype.itemsize
    if size <= mmap.PAGESIZE or dtype.hasobject:
        return np.zeros(shape, dtype)
    return np.ndarray(shape, dtype, mmap.mmap(-1, size, access=mmap.ACCESS_COPY))
