"""Makes the expressions and nodes of a `graph`, with their bounds, and within its limits on size."""

import functools
import math
from collections.abc import Callable
from typing import cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .graph import (
    Apply,
    Constant,
    Expr,
    Kind,
    Leaf,
    Lookup,
    Node,
    Read,
    Sum,
    Terms,
    Untraceable,
    Variables,
    has_slot,
    ranges,
    subexpressions,
)
from .operations import OPERATIONS, PREDICATES

MOST_TERMS = 30_000_000
_DEEPEST = 120  # operations in a row


def constant(values: ArrayLike) -> Constant:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise Untraceable(f"only real numbers can be followed, not values of type {array.dtype}")
    return Constant(Kind.of(array), array)


def rewrite(root: Expr, replace: Callable[[Leaf], Expr]) -> Expr:
    """The expression with other leaves, which all have one shape."""
    found: dict[Expr, Expr] = {}
    for expr in subexpressions(root):
        if isinstance(expr, Leaf):
            found[expr] = replace(expr)
        else:
            found[expr] = attrs.evolve(expr, args=tuple(found[argument] for argument in expr.args))
    return found[root]


def view(root: Expr, arrange: Callable[[np.ndarray], ArrayLike]) -> Expr:
    """Its elements in another arrangement. `arrange` may move, repeat or drop those of an array."""

    def arranged(leaf: Leaf) -> Expr:
        array = np.asarray(arrange(leaf.array))
        if leaf.array.size and not any(leaf.array.strides):
            array = np.broadcast_to(leaf.array.flat[0], array.shape)
        if isinstance(leaf, Read) and isinstance(node := leaf.node, Variables):  # which have unlike bounds
            places = array[tuple(slice(None if stride else 1) for stride in array.strides)]
            return Read(Kind.within((node.low[places], node.high[places]), node.is_whole), array, node)
        return attrs.evolve(leaf, array=array)

    return rewrite(root, arranged)


def together(*items: Expr | float) -> list[Expr]:
    """Broadcast to one shape."""
    exprs = [item if isinstance(item, Expr) else constant(item) for item in items]
    shape = np.broadcast_shapes(*(expr.shape for expr in exprs))
    _require_room(math.prod(shape) // 8)  # zeros may yet thin it out
    return [e if e.shape == shape else view(e, lambda a: np.broadcast_to(a, shape)) for e in exprs]


def _require_room(terms: int) -> None:
    if terms > MOST_TERMS:
        raise Untraceable(
            f"an array has more than {MOST_TERMS:,} terms; list only those that can matter, "
            "as arrays of indices or as a sparse matrix"
        )


def apply(name: str, *items: Expr | float, line: str = "") -> Expr:
    operation, args = OPERATIONS[name], together(*items)
    first = int(name == "where")
    is_whole = all(argument.kind.is_whole for argument in args[first:])
    if not is_whole:
        args[first:] = map(as_float, args[first:])
    if (depth := 1 + max(argument.kind.depth for argument in args)) > _DEEPEST:
        raise Untraceable(
            f"more than {_DEEPEST} operations follow one another, as in a Python loop; "
            "work on whole arrays, or use fold"
        )
    with np.errstate(all="ignore"):
        bounds = operation.bounds(*((np.float64(e.kind.low), np.float64(e.kind.high)) for e in args))
    if name not in PREDICATES and any(argument.kind.may_be_nan for argument in args):
        bounds = math.nan, math.nan
    kind = Kind.within(bounds, operation.gives is int if operation.gives else is_whole, depth)
    if name == "remainder" and is_whole:
        kind = attrs.evolve(kind, high=kind.high - 1)
    return Apply(kind, operation, line, args=tuple(args))


def as_float(expr: Expr) -> Expr:
    if isinstance(expr, Constant | Lookup):
        return attrs.evolve(expr, kind=attrs.evolve(expr.kind, is_whole=False))
    return apply("float", expr) if expr.kind.is_whole else expr


def is_applied(expr: Expr, *names: str) -> bool:
    return isinstance(expr, Apply) and expr.operation.name in names


def _can_matter(value: Expr) -> np.ndarray | bool:
    """False for the elements that have a factor of 0."""
    if isinstance(value, Constant):
        return value.array != 0
    if is_applied(value, "multiply", "negative", "float", "bitwise_and") and value.kind.magnitude < math.inf:
        return functools.reduce(np.logical_and, map(_can_matter, value.args))
    return True


def summed(size: int, *pairs: tuple[Expr, Expr]) -> Sum:
    """The node that gets `node[key] += value` for each pair of a key and a value."""
    parts, low, high = [], np.zeros(size), np.zeros(size)
    is_whole = all(value.kind.is_whole for _, value in pairs)
    for pair in pairs:
        key, value = together(*pair)
        if has_slot(key, value):
            raise Untraceable("a fold's step works on single numbers; for several, let its state be a tuple")
        kept = np.broadcast_to(_can_matter(value), value.shape)
        _require_room(count := int(np.count_nonzero(kept)))
        if count:
            flatten = np.ravel if count == kept.size else functools.partial(_select, kept)
            part = Terms(view(key, flatten), view(value if is_whole else as_float(value), flatten))
            least, most = ranges(part.value)
            if isinstance(part.key, Constant):
                low += np.bincount(part.key.array, least, size)
                high += np.bincount(part.key.array, most, size)
            else:
                low += np.minimum(least, 0).sum()
                high += np.maximum(most, 0).sum()
            parts.append(part)
    margin = 0.0 if is_whole else 1e-9  # for the rounding of these sums
    with np.errstate(all="ignore"):
        low, high = np.fmax(low - margin * abs(low), -math.inf), np.fmin(high + margin * abs(high), math.inf)
    return Sum(low, high, is_whole, tuple(parts))


def _select(kept: np.ndarray, array: np.ndarray) -> np.ndarray:
    return array[kept]


def as_node(expr: Expr) -> Node:
    is_whole_node = isinstance(expr, Read) and np.array_equal(expr.array.ravel(), np.arange(expr.node.size))
    return cast(Read, expr).node if is_whole_node else stored(expr)


def stored(*exprs: Expr) -> Sum:
    """A node that holds the elements of these expressions, one after another."""
    ends = np.cumsum([0, *(expr.size for expr in exprs)])
    keys = (constant(np.arange(*ends[i : i + 2]).reshape(expr.shape)) for i, expr in enumerate(exprs))
    return summed(int(ends[-1]), *zip(keys, exprs, strict=True))
