"""numpy's types and ufuncs, in terms of the graph's two kinds of number."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .building import apply, as_float, constant, summed, together
from .graph import EXACT, Constant, Expr, Sum, Untraceable, is_uniform
from .operations import KEEP_WHOLE, OPERATIONS

_ALIASES = {"fabs": "absolute", "float_power": "power"}
_LOGICAL = {"logical_and": "bitwise_and", "logical_or": "bitwise_or", "logical_xor": "bitwise_xor"}


class Typed(NamedTuple):
    """An expression, and the type that numpy would give it. A Python number's yields to that of an array."""

    expr: Expr
    dtype: np.dtype
    python_type: type | None = None


def cast(expr: Expr, dtype: DTypeLike) -> Expr:
    """The values that an array of this type would hold."""
    dtype, kind = np.dtype(dtype), expr.kind
    if isinstance(expr, Constant) and dtype.kind != "b" and dtype.itemsize < 8:
        return constant(expr.array.astype(dtype))
    if dtype.kind == "b":
        return expr if kind.is_truth else apply("not_equal", expr, 0)
    if dtype.kind in "iu":
        return _wrapped(expr if kind.is_whole else apply("int", expr), dtype)
    if dtype == np.float64:
        return expr if kind.magnitude < EXACT else as_float(expr)
    if dtype == np.float32:
        return expr if kind.is_whole and kind.magnitude < 2**24 else apply("single", as_float(expr))
    raise Untraceable(f"numbers of type {dtype} cannot be followed; convert them with .astype(float)")


def _wrapped(expr: Expr, dtype: np.dtype) -> Expr:
    """Ints whose bounds are not known are taken to fit in 64 bits."""
    least, most, kind = np.iinfo(dtype).min, np.iinfo(dtype).max, expr.kind
    if dtype.itemsize < 8:
        if least <= kind.low and kind.high <= most:
            return expr
        return apply("add", apply("remainder", apply("subtract", expr, least), most - least + 1), least)
    if 2**63 <= kind.magnitude < math.inf or (dtype.kind == "u" and kind.low < 0):
        raise Untraceable(f"this may overflow {dtype}; convert it first with .astype(float)")
    return expr


def elementwise(ufunc: np.ufunc, *operands: Typed) -> Typed:
    name = _ALIASES.get(ufunc.__name__, ufunc.__name__)
    if name not in {*OPERATIONS, *_LOGICAL, "positive", "conjugate"}:
        raise Untraceable(f"np.{name} cannot be followed; write it with arithmetic and np.where")
    given = tuple(operand.python_type or operand.dtype for operand in operands)
    args = [operand.expr for operand in operands]
    if name.startswith("logical"):
        return Typed(apply(_LOGICAL.get(name, name), *(cast(arg, bool) for arg in args)), np.dtype(bool))
    *taken, dtype = ufunc.resolve_dtypes((*given, None))
    if is_real := taken[0].kind == "f":
        args = [cast(arg, kind) for arg, kind in zip(args, taken, strict=True)]
    if name in ("positive", "conjugate") or (
        name in ("floor", "ceil", "rint", "trunc") and args[0].kind.is_whole
    ):
        return Typed(args[0], dtype)
    if name == "invert" and dtype.kind == "b":
        name = "logical_not"
    elif name == "power" and _is_always(args[1], 2):
        name, args = "square", together(*args)[:1]
    elif name == "power" and not is_real and args[1].kind.low < 0:
        raise Untraceable("ints have no negative powers; convert the base with .astype(float)")
    result = apply(name, *args)
    is_exact = name in KEEP_WHOLE and result.kind.magnitude < EXACT
    if dtype.kind == "f" and result.kind.is_whole and not is_exact:
        result = apply(name, *map(as_float, args))
    return Typed(cast(result, dtype), dtype)


def _is_always(expr: Expr, value: float) -> bool:
    return isinstance(expr, Constant) and is_uniform(expr.array) and expr.array.flat[0] == value


def sums(size: int, key: Expr, value: Expr, dtype: np.dtype) -> Sum:
    """The node of `node[key] += value`, for sums of this type."""
    node = summed(size, (key, value))
    is_too_large = dtype.kind == "f" and node.is_whole and node.kind.magnitude >= EXACT
    return summed(size, (key, as_float(value))) if is_too_large else node
