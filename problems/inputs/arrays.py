"""Checks on the arrays that users pass in. Stock parts check no indices, so these come first."""

import math
import numbers
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError
from ...template.toolkit import as_values, whole_number
from ..formats.text import MOST_SITES

EXACT_BELOW = 2.0**53  # costs are float64, which holds every whole number up to here
TOO_LARGE = 1e150  # to add up and multiply
_MOST_OBJECTIVES = 16


def real_table(name: str, data: object) -> tuple[np.ndarray, np.dtype]:
    """A new two-dimensional array of floats, and the type that they were given in."""
    try:
        given = np.asarray(data.toarray() if hasattr(data, "toarray") else data)
        if given.dtype.kind not in "biufO":
            raise TypeError
        table = np.array(given, np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {name} must be a table of real numbers, with rows of equal length.") from None
    if table.ndim != 2 or table.size == 0:
        raise InputError(f"The {name} must be a table with rows and columns, not of shape {table.shape}.")
    return table, given.dtype


def require_all(name: str, table: np.ndarray, is_valid: np.ndarray) -> None:
    if len(wrong := np.argwhere(~is_valid)):
        row, column = wrong[0]
        raise InputError(
            f"Row {row}, column {column} of the {name} is {table[row, column]}, not a finite number."
        )


def finite_table(name: str, data: object) -> np.ndarray:
    table, _ = real_table(name, data)
    require_all(name, table, np.isfinite(table))
    return table


def square_table(name: str, data: object) -> np.ndarray:
    return require_square(name, finite_table(name, data))


def require_square(name: str, table: np.ndarray) -> np.ndarray:
    if table.shape[0] != table.shape[1]:
        raise InputError(f"The {name} must be square, not {table.shape[0]} by {table.shape[1]}.")
    return table


def site_count(size: object, name: str = "size") -> int:
    if (count := whole_number(name, size, least=1)) > MOST_SITES:
        raise InputError(f"{name} must be at most {MOST_SITES:,}, not {count:,}.")
    return count


def checked_bounds(
    size: int, lower: ArrayLike, upper: ArrayLike, require: Callable[[str, np.ndarray], None]
) -> np.ndarray:
    """A row of floats for each bound, with an entry for each site. `require` is given each name and row."""
    rows = np.empty((2, size := site_count(size)))
    for row, name, bound in zip(rows, ("lower", "upper"), (lower, upper), strict=True):
        try:
            if (given := np.asarray(bound)).dtype.kind not in "biufO":
                raise TypeError
            row[:] = np.broadcast_to(given, size)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{name} must be a number, or {size} of them.") from None
        require(name, row)
    if len(empty := np.flatnonzero(rows[0] > rows[1])):
        raise InputError(f"Entry {empty[0]} has a lower bound above its upper bound.")
    return rows


def is_whole(values: np.ndarray) -> bool:
    return bool((values == np.floor(values)).all())


def tolerance_for(
    largest_delta: float, largest_cost: float, *, whole: bool, typical: float = math.inf
) -> float:
    """A margin above the rounding error of a delta, and below 1 if all costs are whole numbers.

    It is far above that error, unless a `typical` delta is far below the largest.
    """
    if not largest_cost < TOO_LARGE:
        raise InputError("The instance's numbers are too large to add up; scale them down.")
    margin = max(1e-11 * min(largest_delta, 1e3 * typical), 1e-14 * largest_delta)
    return min(margin, 0.25) if whole and largest_cost < EXACT_BELOW else margin


def first_repeat(values: np.ndarray) -> int | None:
    """The index of the first entry that equals an earlier one."""
    _, firsts = np.unique(values, return_index=True)
    return None if len(firsts) == len(values) else int(np.setdiff1d(np.arange(len(values)), firsts)[0])


def as_permutation(values: ArrayLike, size: int, noun: str) -> np.ndarray:
    order = as_values(values, size, np.int64)
    if len(outside := np.flatnonzero((order < 0) | (order >= size))):
        raise InputError(f"The solution has {noun} {order[outside[0]]}, and they count from 0 to {size - 1}.")
    if np.bincount(order).max() > 1:
        raise InputError(f"The solution has {noun} {order[first_repeat(order)]} twice.")
    return order


def require_no_delta_function(delta: object) -> None:
    if callable(delta):
        raise InputError('These variables take no delta function; pass delta="derive".')


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def objective_names(objectives: int | Sequence[str]) -> tuple[str, ...]:
    """From their number, or from the names themselves."""
    if isinstance(objectives, numbers.Number):
        return tuple(f"objective {number + 1}" for number in range(_objective_count(objectives)))
    names = tuple(objectives) if isinstance(objectives, tuple | list) else ()
    if not (names and all(isinstance(name, str) for name in names) and len({*names}) == len(names)):
        raise InputError(
            f"objectives takes their number, or a tuple with a different name for each, not {objectives!r}."
        )
    _objective_count(len(names))
    return names


def _objective_count(given: object) -> int:
    if (count := whole_number("objectives", given, least=1)) > _MOST_OBJECTIVES:
        raise InputError(f"objectives must be at most {_MOST_OBJECTIVES}, not {count}.")
    return count
