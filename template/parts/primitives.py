"""The few functions that the bridge compiles to something other than their Python."""

from collections.abc import Callable
from typing import Any

import numpy as np


def read_shared(cell: np.ndarray) -> Any:
    """`cell[0]`, which another thread may write. Compiled, the load is never moved out of a loop."""
    return cell[0]


def natural(index: int) -> int:
    """The index, which must not be negative. Compiled, that spares each use of it a test of the sign."""
    return index


def wrapping_product(a: int, b: int) -> int:
    """The low 63 bits of a product, for hashing. Compiled, a plain product must not overflow."""
    return (int(a) * b) & (2**63 - 1)


class PythonCall:
    """As a field, a function of no arguments that stays Python, for `call_python`."""

    def __init__(self, function: Callable[[], Any]) -> None:
        self.function = function


def call_python(call: PythonCall, buffer: np.ndarray, values: np.ndarray) -> float:
    """Copy `values` to the buffer that the function reads, and call it. Compiled, this takes the GIL."""
    buffer[...] = values
    return float(call.function())
