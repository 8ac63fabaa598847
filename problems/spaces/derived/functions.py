"""What numpy's functions do with traced arrays: arranging them, and working element by element."""

import functools
import math
import operator
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from .arithmetic import cast
from .building import apply, stored, view
from .graph import Read, Untraceable
from .tracing import Traced, traced, typed

F = TypeVar("F", bound=Callable[..., object])
Axes = int | tuple[int, ...] | None


Traced.hints = {
    **dict.fromkeys(
        ["unique", "unique_counts"], "distinct(a) counts the values, and np.bincount each of them"
    ),
    **dict.fromkeys(["sort", "argsort"], "inverse(p) gives the positions in a permutation"),
    **dict.fromkeys(["argmax", "argmin"], "compare with the extreme, as in a == a.max()"),
    **dict.fromkeys(["nonzero", "flatnonzero", "argwhere"], "multiply by the mask, which keeps the shape"),
    **dict.fromkeys(["prod", "cumprod"], "use all for conditions, or fold"),
    "tolist": "keep it an array",
}


def follows(*functions: object) -> Callable[[F], F]:
    def register(own: F) -> F:
        Traced.functions.update(dict.fromkeys(functions, own))
        return own

    return register


# Arranging


def arranging(function: Callable[..., np.ndarray], a: object, /, *args: object, **options: object) -> Traced:
    return traced(a).arranged(lambda array: function(array, *args, **options))


for _name in [
    "roll",
    "reshape",
    "ravel",
    "transpose",
    "swapaxes",
    "moveaxis",
    "flip",
    "fliplr",
    "flipud",
    "rot90",
    "repeat",
    "tile",
    "broadcast_to",
    "expand_dims",
    "squeeze",
    "diagonal",
    "delete",
    "atleast_1d",
    "atleast_2d",
]:
    follows(getattr(np, _name))(functools.partial(arranging, getattr(np, _name)))
_windows = np.lib.stride_tricks.sliding_window_view
follows(_windows)(functools.partial(arranging, _windows))
follows(np.shape)(lambda a: a.shape)
follows(np.ndim)(lambda a: a.ndim)
follows(np.size)(lambda a, axis=None: a.size if axis is None else a.shape[axis])
follows(np.copy)(Traced.copy)
follows(np.astype)(Traced.astype)
follows(np.zeros_like)(lambda a, dtype=None: np.zeros(a.shape, dtype or a.dtype))
follows(np.ones_like)(lambda a, dtype=None: np.ones(a.shape, dtype or a.dtype))


def _joining(
    function: Callable[..., np.ndarray], arrays: Sequence[object], /, axis: Axes | str = ""
) -> Traced:
    """numpy joins the arrays' places: in the node that they all read, or else in a new one."""
    items, options = [traced(array) for array in arrays], {} if axis == "" else {"axis": axis}
    dtype = np.result_type(*(item.dtype for item in items))
    exprs = [cast(item.expr, dtype) for item in items]
    reads = [expr for expr in exprs if isinstance(expr, Read)]
    if len(reads) == len(exprs) and len({read.node for read in reads}) == 1:
        node, places = reads[0].node, [read.array for read in reads]
    else:
        node, ends = stored(*exprs), np.cumsum([expr.size for expr in exprs])
        places = [np.arange(end - e.size, end).reshape(e.shape) for e, end in zip(exprs, ends, strict=True)]
    return Traced(view(node.read(), lambda array: array[function(places, **options)]), dtype)


for _function in (np.concatenate, np.stack, np.hstack, np.vstack, np.column_stack):
    follows(_function)(functools.partial(_joining, _function))


@follows(np.append)
def _append(arr: object, values: object, axis: int | None = None) -> Traced:
    return _joining(np.concatenate, (arr, values), axis)


@follows(np.take)
def _take(a: object, indices: object, axis: int | None = None) -> object:
    array = traced(a).flatten() if axis is None else traced(a)
    return array[(*[slice(None)] * normalize_axis_index(axis or 0, array.ndim), indices)]


@follows(np.take_along_axis)
def _take_along_axis(arr: object, indices: object, axis: int = -1) -> object:
    index: list[object] = [*np.indices(traced(arr).shape, sparse=True)]
    index[axis] = indices
    return traced(arr)[tuple(index)]


@follows(np.ix_)
def _ix(*vectors: object) -> tuple[Traced, ...]:
    shapes = np.ones((len(vectors), len(vectors)), int) - 2 * np.eye(len(vectors), dtype=int)
    return tuple(traced(vector).reshape(*shape) for vector, shape in zip(vectors, shapes, strict=True))


# Element by element


@follows(np.where)
def where(condition: object, x: object = None, y: object = None, /) -> Traced:
    if x is None:
        raise Untraceable("np.where(mask) has no fixed length; write np.where(mask, a, b)")
    a, b = typed(x), typed(y)
    dtype = np.result_type(*(item.python_type(0) if item.python_type else item.dtype for item in (a, b)))
    chosen = apply("where", cast(traced(condition).expr, bool), cast(a.expr, dtype), cast(b.expr, dtype))
    return Traced(chosen, dtype)


@follows(np.clip)
def _clip(a: np.ndarray, a_min: float | None = None, a_max: float | None = None, **bounds: float) -> object:
    if bounds.keys() - {"min", "max"}:
        raise Untraceable("clip can be followed only with its two bounds")
    least, most = bounds.get("min", a_min), bounds.get("max", a_max)
    a = a if least is None else np.maximum(a, least)
    return a if most is None else np.minimum(a, most)


@follows(np.round, np.around)
def _round(a: Traced, decimals: int = 0) -> object:
    if decimals < 0:
        raise Untraceable("round cannot be followed with negative decimals; divide, round and multiply")
    if a.expr.kind.is_whole:
        return a.copy()
    return np.rint(a * 10.0**decimals) / 10.0**decimals if decimals else np.rint(a)


@follows(np.diff)
def _diff(a: object, n: int = 1, axis: int = -1, prepend: object = None, append: object = None) -> Traced:
    array = traced(a)
    axis = normalize_axis_index(axis, array.ndim)
    shape = (*array.shape[:axis], 1, *array.shape[axis + 1 :])
    parts = [traced(part) for part in (prepend, array, append) if part is not None]
    if len(parts) > 1:
        array = _joining(
            np.concatenate, [p if p.ndim else arranging(np.broadcast_to, p, shape) for p in parts], axis
        )
    for _ in range(n):
        later, earlier = (array[(*[slice(None)] * axis, cut)] for cut in (slice(1, None), slice(-1)))
        array = traced((operator.ne if array.dtype.kind == "b" else operator.sub)(later, earlier))
    return array


def _masked(mask: np.ndarray, a: Traced) -> Traced:
    is_finite = a.expr.kind.magnitude < math.inf
    return traced(a * mask) if is_finite else where(mask, a, a.dtype.type(0))


follows(np.tril)(lambda m, k=0: _masked(np.tri(m.shape[-2], m.shape[-1], k, bool), m))
follows(np.triu)(lambda m, k=0: _masked(~np.tri(m.shape[-2], m.shape[-1], k - 1, bool), m))
