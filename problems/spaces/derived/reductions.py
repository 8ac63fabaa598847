"""What numpy's functions do along the axes of traced arrays: reductions, running totals and products."""

import functools
import math
import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.typing import DTypeLike

from .arithmetic import cast, sums
from .building import apply, as_float, as_node, constant, together, view
from .functions import Axes, arranging, follows
from .graph import (
    EXACT,
    Constant,
    Expr,
    Fold,
    Kind,
    Maxima,
    Read,
    Slot,
    Sum,
    Untraceable,
    distinct_reads,
    ranges,
)
from .indexing import checked
from .tracing import Traced, line, traced

if TYPE_CHECKING:
    from scipy.sparse import coo_array

_SHORT = 4  # an axis that may be written out


def _axes(a: Traced, axis: Axes) -> tuple[int, ...]:
    return tuple(range(a.ndim)) if axis is None else normalize_axis_tuple(axis, a.ndim)


def _shapes(a: Traced, axis: Axes, keepdims: bool) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """That of a reduction with its axes kept, and that which was asked for."""
    axes = _axes(a, axis)
    kept = tuple(1 if index in axes else size for index, size in enumerate(a.shape))
    return kept, kept if keepdims else tuple(size for index, size in enumerate(a.shape) if index not in axes)


def _rows(a: Traced, axis: Axes) -> Expr:
    """With a row for each result of the reduction."""
    axes = _axes(a, axis)
    shape = math.prod(_shapes(a, axis, False)[1]), math.prod(a.shape[index] for index in axes)
    return view(a.expr, lambda array: np.moveaxis(array, axes, range(-len(axes), 0)).reshape(shape))


@follows(np.sum)
def total(a: object, axis: Axes = None, dtype: DTypeLike | None = None, *, keepdims: bool = False) -> Traced:
    array = traced(a) if dtype is None else traced(a).astype(dtype)
    result_type = np.zeros(0, array.dtype).sum(dtype=dtype).dtype
    kept, shape = _shapes(array, axis, keepdims)
    if short := _written_out(array, axis):
        return Traced(cast(view(short, lambda column: column.reshape(shape)), result_type), result_type)
    size = math.prod(shape)
    node = sums(size, constant(np.arange(size).reshape(kept)), array.expr, result_type)
    return Traced(cast(node.read(shape), result_type), result_type)


def _written_out(a: Traced, axis: Axes) -> Expr | None:
    """A sum over a short axis, such as the coordinates of a point, needs no node if it reads no more."""
    if not a.size or not 1 < math.prod(a.shape[index] for index in _axes(a, axis)) <= _SHORT:
        return None
    rows = _rows(a, axis)
    if any((read.array != read.array[:, :1]).any() for read in distinct_reads(rows)):
        return None
    columns = (view(rows, operator.itemgetter((..., column))) for column in range(rows.shape[1]))
    return functools.reduce(functools.partial(apply, "add"), columns)


@follows(np.count_nonzero)
def _count_nonzero(a: Traced, axis: Axes = None, *, keepdims: bool = False) -> Traced:
    return total(a.astype(bool), axis, keepdims=keepdims)


@follows(np.any)
def _any(a: Traced, axis: Axes = None, *, keepdims: bool = False) -> Traced:
    return traced(_count_nonzero(a, axis, keepdims=keepdims) > 0)


@follows(np.all)
def _all(a: Traced, axis: Axes = None, *, keepdims: bool = False) -> Traced:
    conditions = a.astype(bool)
    failures = total(~conditions, axis, keepdims=keepdims).expr
    if isinstance(failures, Read) and isinstance(failures.node, Sum):
        failures = attrs.evolve(failures, node=attrs.evolve(failures.node, counts_false=conditions.expr))
    return Traced(apply("equal", failures, 0), bool)


@follows(np.mean)
def _mean(a: Traced, axis: Axes = None, *, keepdims: bool = False) -> Traced:
    return traced(total(a, axis, keepdims=keepdims) / math.prod(a.shape[index] for index in _axes(a, axis)))


@follows(np.var)
def _var(a: Traced, axis: Axes = None, *, ddof: int = 0, keepdims: bool = False) -> Traced:
    squares = total((a - _mean(a, axis, keepdims=True)) ** 2, axis, keepdims=keepdims)
    return traced(squares / (math.prod(a.shape[index] for index in _axes(a, axis)) - ddof))


@follows(np.std)
def _std(a: Traced, axis: Axes = None, *, ddof: int = 0, keepdims: bool = False) -> object:
    return np.sqrt(_var(a, axis, ddof=ddof, keepdims=keepdims))


@follows(np.linalg.norm)
def _norm(x: Traced, ord: float | None = None, axis: int | None = None, keepdims: bool = False) -> object:
    if ord not in (None, 1, 2) or (ord and axis is None and x.ndim > 1) or isinstance(axis, tuple):
        raise Untraceable("norm can be followed only for vectors, with ord 1 or 2")
    x = x if x.dtype.kind == "f" else x.astype(float)
    return (
        total(abs(x), axis, keepdims=keepdims) if ord == 1 else np.sqrt(total(x**2, axis, keepdims=keepdims))
    )


def _extreme(
    sign: int, a: Traced, axis: Axes = None, *, keepdims: bool = False, initial: float | None = None
) -> object:
    """A minimum is a maximum with both signs turned."""
    rows, turn = _rows(a, axis), functools.partial(apply, "negative") if sign < 0 else lambda expr: expr
    if not rows.size:
        raise Untraceable("an empty array has no extreme; leave it out")
    source = as_node(turn(rows))
    low, high = (bound.reshape(rows.shape).max(axis=1) for bound in (source.low, source.high))
    low = np.where(source.kind.may_be_nan, -math.inf, low)
    result = Traced(
        turn(Maxima(low, high, source.is_whole, source).read(_shapes(a, axis, keepdims)[1])), a.dtype
    )
    return (
        result
        if initial is None
        else (np.minimum if sign < 0 else np.maximum)(result, np.array(initial, a.dtype))
    )


_max = follows(np.max, np.amax)(functools.partial(_extreme, 1))
_min = follows(np.min, np.amin)(functools.partial(_extreme, -1))
follows(np.ptp)(lambda a, axis=None: np.subtract(np.max(a, axis), np.min(a, axis)))
follows(np.trace)(lambda a, offset=0: total(np.diagonal(a, offset), -1))


@follows(np.bincount)
def bincount(x: object, /, weights: object = None, minlength: int = 0) -> Traced:
    keys, values = traced(x), traced(1 if weights is None else weights)
    if (
        keys.ndim != 1
        or keys.dtype.kind not in "biu"
        or values.shape != (() if weights is None else keys.shape)
    ):
        raise ValueError("bincount takes a vector of ints, and as many weights")
    key, dtype = keys.expr, np.dtype(int if weights is None else float)
    size = max(minlength, int(key.kind.high) + 1) if isinstance(key, Constant) else minlength
    if not size and key.kind.high >= 0:
        enough = f"{key.kind.high + 1:.0f}" if key.kind.high < math.inf else "..."
        raise Untraceable(f"the length of this bincount depends on the solution; give it minlength={enough}")
    key = checked("bin", key, size, line())
    return Traced(sums(size, key, cast(values.expr, dtype), dtype).read(), dtype)


@follows(np.isin)
def _isin(element: Traced, test_elements: object) -> Traced:
    return _any(element[..., None] == traced(test_elements).flatten(), -1)


# Along a sequence


def _running(ufunc: np.ufunc, a: Traced, axis: int | None = 0, dtype: DTypeLike | None = None) -> Traced:
    a = a.flatten() if axis is None else a
    axis, dtype = axis or 0, ufunc.accumulate(np.zeros(0, a.dtype), dtype=dtype).dtype
    rows = _rows(a.astype(dtype), axis)
    if not rows.size:
        return a.astype(dtype)
    with np.errstate(all="ignore"):
        low, high = (ufunc.accumulate(bound, axis=1).ravel() for bound in ranges(rows))
    kind = Kind.within((low, high), rows.kind.is_whole)
    if dtype.kind == "f" and kind.magnitude >= EXACT:
        rows, kind = as_float(rows), attrs.evolve(kind, is_whole=False)
    far = 2**62 if kind.is_whole else math.inf
    start = {"add": 0, "maximum": -far, "minimum": far}[ufunc.__name__]
    step = apply(ufunc.__name__, Slot(kind, np.zeros(()), 0), view(rows, np.ravel))
    low, high = np.fmax(low, -math.inf), np.fmin(high, math.inf)
    node = Fold(low, high, kind.is_whole, (start,), (step,), rows.shape[1])
    shape = np.moveaxis(np.broadcast_to(0, a.shape), axis, -1).shape
    return Traced(cast(view(node.read(shape), lambda array: np.moveaxis(array, -1, axis)), dtype), dtype)


follows(np.cumsum)(lambda a, axis=None, dtype=None: _running(np.add, a, axis, dtype))
for _ufunc, _own in {np.add: total, np.maximum: _max, np.minimum: _min}.items():
    follows((_ufunc, "accumulate"))(functools.partial(_running, _ufunc))
    follows((_ufunc, "reduce"))(lambda a, axis=0, own=_own, **options: own(a, axis, **options))


# Products


def _contracted(factors: Sequence[Traced], axis: Axes) -> Traced:
    dtype = np.result_type(*(factor.dtype for factor in factors))
    wide = [factor.astype(float if dtype.kind == "f" else int) for factor in factors]
    return total(functools.reduce(operator.mul, wide), axis).astype(dtype)


@follows(np.matmul)
def _matmul(a: object, b: object, /) -> Traced:
    if hasattr(a, "tocoo"):
        return _sparse_product(a.tocoo(copy=True), traced(b))
    if hasattr(b, "tocoo"):
        return _sparse_product(b.tocoo(copy=True).T, traced(a).T).T
    left, right = traced(a), traced(b)
    if not left.ndim or not right.ndim or left.shape[-1] != right.shape[-min(right.ndim, 2)]:
        raise ValueError(f"matmul: the shapes {left.shape} and {right.shape} do not fit")
    if right.ndim == 1:
        return _contracted((left, right), -1)
    right = right if left.ndim == 1 else arranging(np.expand_dims, right, -3)
    return _contracted((arranging(np.expand_dims, left, -1), right), -2)


def _sparse_product(matrix: "coo_array", b: Traced) -> Traced:
    if matrix.ndim != 2 or b.ndim not in (1, 2) or matrix.shape[1] != len(b):
        raise ValueError(f"matmul: the shapes {matrix.shape} and {b.shape} do not fit")
    matrix.sum_duplicates()
    dtype, shape = np.result_type(matrix.dtype, b.dtype), (matrix.shape[0], *b.shape[1:])
    wide = np.dtype(float if dtype.kind == "f" else int)
    values = traced(traced(b.astype(wide)[matrix.col]).T * matrix.data.astype(wide))
    keys = np.arange(size := math.prod(shape)).reshape(shape)[matrix.row].T
    key, value = together(constant(keys), values.expr)
    return Traced(cast(sums(size, key, value, wide).read(shape), dtype), dtype)


@follows(np.dot)
def _dot(a: object, b: object) -> object:
    left, right = traced(a), traced(b)
    if right.ndim > 2:
        raise Untraceable("dot cannot be followed beyond matrices; use @ or np.einsum")
    return _matmul(left, right) if left.ndim and right.ndim else left * right


follows(np.outer)(lambda a, b: traced(a).reshape(-1, 1) * traced(b).flatten())


@follows(np.einsum)
def _einsum(subscripts: str, *operands: object, optimize: object = False) -> Traced:
    inputs, arrow, output = subscripts.replace(" ", "").partition("->")
    if "." in subscripts:
        raise Untraceable("einsum cannot be followed with an ellipsis; name each axis")
    letters = sorted(set(inputs) - {","})
    output = output if arrow else "".join(letter for letter in letters if inputs.count(letter) == 1)
    order = [*output, *(letter for letter in letters if letter not in output)]

    def aligned(own: str, array: np.ndarray) -> np.ndarray:
        present = np.einsum(f"{own}->{''.join(letter for letter in order if letter in own)}", array)
        return np.expand_dims(present, [axis for axis, letter in enumerate(order) if letter not in own])

    pairs = zip(inputs.split(","), map(traced, operands), strict=True)
    factors = [operand.arranged(functools.partial(aligned, own)) for own, operand in pairs]
    return _contracted(factors, tuple(range(len(output), len(order))))
