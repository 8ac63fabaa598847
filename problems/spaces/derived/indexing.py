"""numpy's indexing, with indices that depend on the solution."""

import functools
import math
from collections.abc import Sequence
from types import EllipsisType

import numpy as np

from .building import apply, constant, rewrite, together, view
from .graph import Constant, Expr, Gather, Kind, Leaf, Lookup, Read, Slot

Index = Expr | np.ndarray | slice | EllipsisType | None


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
            coordinates.append(view(_checked(item, size, line), functools.partial(np.take, indices=origins)))
        else:
            coordinates.append(constant(_ruler(base.shape, axis, size)[tuple(still)]))
    return rewrite(base, functools.partial(_at, coordinates))


def _ruler(shape: tuple[int, ...], axis: int, size: int) -> np.ndarray:
    """An array whose entries are their own index on this axis, which has this size."""
    line = np.arange(size).reshape(size, *[1] * (len(shape) - axis - 1))
    return np.broadcast_to(line, (*shape[:axis], size, *shape[axis + 1 :]))


def _checked(index: Expr, size: int, line: str) -> Expr:
    return index if index.kind.low >= 0 and index.kind.high < size else apply("index", index, size, line=line)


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
