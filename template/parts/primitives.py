"""The few functions that the bridge compiles to something other than their Python."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numpy as np

T = TypeVar("T")


def read_shared(cell: np.ndarray) -> Any:
    """`cell[0]`, which another thread may write. Compiled, the load is never moved out of a loop."""
    return cell[0]


def natural(index: int) -> int:
    """The index, which must not be negative. Compiled, that spares each use of it a test of the sign.

    Args:
        index: A whole number from 0.
    """
    return index


def wrapping_product(a: int, b: int) -> int:
    """The low 63 bits of a product, for hashing. Compiled, a plain product must not overflow.

    Args:
        a: One factor.
        b: The other.
    """
    return (int(a) * b) & (2**63 - 1)


class PythonCall:
    """As a field, a function of no arguments that stays Python, for `call_python`.

    Args:
        function: What to call. It returns a number.
    """

    def __init__(self, function: Callable[[], Any]) -> None:
        self.function = function


def call_python(call: PythonCall, buffer: np.ndarray, values: np.ndarray) -> float:
    """Copy `values` to the buffer that the function reads, and call it. Compiled, this takes the GIL.

    Args:
        call: The function.
        buffer: The array that it reads.
        values: What to put there first.
    """
    buffer[...] = values
    return float(call.function())


Numbers = int | float | tuple["Numbers", ...]


def blank(numbers: Numbers) -> Numbers:
    """Zeros in the nesting of the numbers, and of their types as Python has them."""
    return tuple(map(blank, numbers)) if isinstance(numbers, tuple) else type(np.asarray(numbers).item())(0)


def leaves(numbers: Numbers) -> Iterator[int | float]:
    if isinstance(numbers, tuple):
        for item in numbers:
            yield from leaves(item)
    else:
        yield numbers


def reshaped(numbers: Numbers, like: T) -> T:
    """The numbers in the nesting and the types of `like`, whose own fill the places that are left.

    Args:
        numbers: A number, or tuples of them.
        like: The model.
    """
    given = leaves(numbers)

    def fill(own: Any) -> Any:
        return tuple(map(fill, own)) if isinstance(own, tuple) else type(own)(next(given, own))

    return cast(T, fill(like))


def temporary(like: T, values: tuple[object, ...]) -> T:
    """A struct of the class of `like`, with these `values` as its fields, which must all be `state`.

    Compiled, it lies on the stack, so it must not outlive the method that makes it.
    """
    made = object.__new__(type(like))
    vars(made).update(zip(vars(like), values, strict=True))
    return made


def number_named(owner: object, name: str) -> float:
    """A field or a property of a part. Compiled, the name must be a constant, as a field's text is."""
    return float(getattr(owner, name))
