"""numpy's indexing, with indices that depend on the solution."""

import functools
import math
from collections.abc import Sequence
from types import EllipsisType
from typing import Literal

import numpy as np

from .building import apply, constant, rewrite, together, view
from .evaluation import Evaluation
from .graph import (
    Constant,
    Expr,
    Gather,
    Kind,
    Leaf,
    Lookup,
    Read,
    Slot,
    Untraceable,
    Variables,
    has_gather,
    has_slot,
    reads_of,
)

Index = Expr | np.ndarray | slice | EllipsisType | None

_TRIALS = 16  # values of a variable, among them its bounds, at which a doubtful index is tried


def indexed(base: Expr, index: Sequence[Index], line: str) -> Expr:
    """`base[index]`, where an expression or an array in the index holds ints. `line` is for errors."""
    used = sum(item is not None and item is not ... for item in index)
    axes, axis = {}, 0
    for place, item in enumerate(index):
        if isinstance(item, Expr):
            axes[axis] = place, item
        axis += len(base.shape) - used if item is ... else item is not None
    still = [np.zeros(item.shape, np.intp) if isinstance(item, Expr) else item for item in index]
    coordinates: list[Expr] = []
    for axis, size in enumerate(base.shape):
        if axis in axes:  # numpy's rules say where each element of this index ends up
            place, item = axes[axis]
            numbers = np.arange(item.size).reshape(item.shape)
            origins = _ruler(base.shape, axis, max(item.size, 1))[
                (*still[:place], numbers, *still[place + 1 :])
            ]
            coordinates.append(
                view(checked("index", item, size, line), functools.partial(np.take, indices=origins))
            )
        else:
            coordinates.append(constant(_ruler(base.shape, axis, size)[tuple(still)]))
    return rewrite(base, functools.partial(_at, coordinates))


def _ruler(shape: tuple[int, ...], axis: int, size: int) -> np.ndarray:
    """An array whose entries are their own index on this axis, which has this size."""
    line = np.arange(size).reshape(size, *[1] * (len(shape) - axis - 1))
    return np.broadcast_to(line, (*shape[:axis], size, *shape[axis + 1 :]))


def checked(check: Literal["index", "bin"], index: Expr, size: int, line: str) -> Expr:
    """With a check at run time, unless its bounds prove it safe. One that is sure to fail is refused."""
    if index.kind.low >= 0 and index.kind.high < size:
        return index
    least, most = _reached(index)
    if check == "bin" and most >= size:
        raise Untraceable(f"this bincount can meet {most}, so give it a minlength of at least {most + 1}")
    if most >= size or least < (-size if check == "index" else 0):
        raise Untraceable(f"the {check} can be {most if most >= size else least}, outside 0 to {size - 1}")
    return apply(check, index, size, line=line)


def _reached(index: Expr) -> tuple[int, int]:
    """Extremes that some solutions give, if each element reads one variable. Otherwise none is known."""
    x = reads[0].node if len(reads := reads_of(index)) == 1 else None
    if not isinstance(x, Variables) or has_gather(index) or has_slot(index) or not index.size:
        return 0, -1
    values = np.unique(np.rint(np.linspace(x.kind.low, x.kind.high, _TRIALS)))
    found = (Evaluation(np.clip(value, x.low, x.high))(index) for value in values)
    extremes = np.array([(entries.min(), entries.max()) for entries in found])
    return int(extremes.min()), int(extremes.max())


def _at(coordinates: list[Expr], leaf: Leaf) -> Expr:
    """Only the axes along which the leaf varies count. If none has a moving index, it stays a leaf."""
    varying = [axis for axis in range(leaf.array.ndim) if _varies(leaf.array, axis)]
    table = leaf.array[(*(slice(None) if axis in varying else 0 for axis in range(leaf.array.ndim)), ...)]
    along, shape = [coordinates[axis] for axis in varying], coordinates[0].shape
    if isinstance(leaf, Slot) or all(isinstance(item, Constant) for item in along):
        fixed = tuple(item.array for item in along if isinstance(item, Constant))
        return view(leaf, lambda _: np.broadcast_to(table[fixed], shape))
    steps = [math.prod(table.shape[axis + 1 :]) for axis in range(table.ndim)]
    place = functools.reduce(functools.partial(apply, "add"), map(_times, along, steps))
    kind = leaf.kind if isinstance(leaf, Constant) else Kind.of(table)
    is_ruler = (
        kind.is_whole and kind.high == table.size - 1 and (table.ravel() == np.arange(table.size)).all()
    )
    entry = place if is_ruler else Lookup(kind, table, args=(place,))
    return Gather(leaf.kind, leaf.node, args=(entry,)) if isinstance(leaf, Read) else entry


def _times(coordinate: Expr, step: int) -> Expr:
    if isinstance(coordinate, Constant):
        return constant(coordinate.array * step)
    return coordinate if step == 1 else apply("multiply", *together(coordinate, step))


def _varies(array: np.ndarray, axis: int) -> bool:
    rows = np.moveaxis(array, axis, 0)
    return bool(rows.strides[0] and ((rows[0] != rows[-1]).any() or (rows != rows[0]).any()))
