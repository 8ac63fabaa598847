"""A traced function: nodes that hold numbers, and between them expressions that work element by element.

An expression has no memory. Indexing and broadcasting act on its leaves, which all have its shape.
"""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ....template import InputError
from .operations import OPERATIONS, PREDICATES, Operation, Range

EXACT = 2.0**53
"""Below this, floats hold every whole number."""

MOST_TERMS = 30_000_000
_DEEPEST = 120  # operations in a row


class Untraceable(InputError):
    """Says what a function did that cannot be followed, and how else to write it."""


@attrs.frozen
class Kind:
    """What is known of all the values of an expression or a node. Whole numbers are held as ints."""

    low: float
    high: float
    is_whole: bool
    depth: int = 0

    @classmethod
    def within(cls, bounds: Range, is_whole: bool, depth: int = 0) -> "Kind":
        if not np.size(bounds[0]):
            return cls(0.0, 0.0, is_whole, depth)
        low, high = float(np.min(bounds[0])), float(np.max(bounds[1]))
        return cls(low, high, is_whole, depth) if low <= high else cls(-math.inf, math.inf, is_whole, depth)

    @classmethod
    def of(cls, values: np.ndarray) -> "Kind":
        kind = cls.within((values, values), True)
        is_whole = values.dtype.kind != "f" or (kind.magnitude < EXACT and (values == np.rint(values)).all())
        return attrs.evolve(kind, is_whole=bool(is_whole))

    @property
    def magnitude(self) -> float:
        return max(-self.low, self.high)

    @property
    def may_be_nan(self) -> bool:
        return not self.is_whole and self.low == -math.inf and self.high == math.inf

    @property
    def is_truth(self) -> bool:
        return self.is_whole and self.low >= 0 and self.high <= 1

    @property
    def dtype(self) -> type[np.int64] | type[np.float64]:
        return np.int64 if self.is_whole else np.float64


@attrs.frozen(eq=False)
class Expr:
    kind: Kind
    args: tuple["Expr", ...] = attrs.field(default=(), kw_only=True)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.args[0].shape

    @property
    def size(self) -> int:
        return math.prod(self.shape)


@attrs.frozen(eq=False)
class Leaf(Expr):
    array: np.ndarray

    @property
    def shape(self) -> tuple[int, ...]:
        return self.array.shape


@attrs.frozen(eq=False)
class Constant(Leaf):
    """Its array holds the values."""


@attrs.frozen(eq=False)
class Read(Leaf):
    """Its array holds places in the node."""

    node: "Node"


@attrs.frozen(eq=False)
class Slot(Leaf):
    """An argument of a fold's step."""

    number: int


@attrs.frozen(eq=False)
class Apply(Expr):
    operation: Operation
    line: str = ""  # of the user's code, for an index that is checked


@attrs.frozen(eq=False)
class Lookup(Expr):
    """The entry of a flattened table at the place `args[0]`."""

    table: np.ndarray


@attrs.frozen(eq=False)
class Gather(Expr):
    """The entry of a node at the place `args[0]`, which depends on the solution."""

    node: "Node"


@attrs.frozen(eq=False)
class Terms:
    """Flat expressions that mean `node[key] += value`."""

    key: Expr
    value: Expr

    @property
    def size(self) -> int:
        return self.value.size


@attrs.frozen(eq=False)
class Node:
    """A vector of numbers that is kept up to date, with bounds for each."""

    low: np.ndarray
    high: np.ndarray
    is_whole: bool

    @property
    def size(self) -> int:
        return len(self.low)

    @property
    def kind(self) -> Kind:
        return Kind.within((self.low, self.high), self.is_whole)

    @property
    def inputs(self) -> Sequence[Expr]:
        return ()

    def read(self, shape: tuple[int, ...] | None = None) -> Expr:
        return Read(self.kind, np.arange(self.size).reshape(self.size if shape is None else shape), self)


@attrs.frozen(eq=False)
class Variables(Node):
    """The solution."""


@attrs.frozen(eq=False)
class Sum(Node):
    parts: tuple[Terms, ...]
    counts_false: Expr | None = None  # the conditions, if it was made for `all`

    @property
    def inputs(self) -> Sequence[Expr]:
        return [item for part in self.parts for item in (part.key, part.value)]


@attrs.frozen(eq=False)
class Maxima(Node):
    """The greatest entry in each of the equally long rows of a node."""

    source: Node

    @property
    def inputs(self) -> Sequence[Expr]:
        return [self.source.read()]


@attrs.frozen(eq=False)
class Fold(Node):
    """A state of a few numbers, after each step along each row. It holds all of the first number first."""

    starts: tuple[float, ...]
    steps: tuple[Expr, ...]  # flat; the new state, from the old one in slots
    length: int  # of a row

    @property
    def inputs(self) -> Sequence[Expr]:
        return self.steps


@attrs.frozen(eq=False)
class Call(Node):
    """The result of a function that is not traced."""

    source: Variables
    function: Callable[[np.ndarray], np.ndarray]

    @property
    def inputs(self) -> Sequence[Expr]:
        return [self.source.read()]


# Reading


def subexpressions(*roots: Expr) -> list[Expr]:
    """Each once, and after its arguments."""
    found: dict[Expr, None] = {}

    def visit(expr: Expr) -> None:
        if expr not in found:
            for argument in expr.args:
                visit(argument)
            found[expr] = None

    for root in roots:
        visit(root)
    return list(found)


def sources(*roots: Expr) -> list[Node]:
    return list(dict.fromkeys(e.node for e in subexpressions(*roots) if isinstance(e, Read | Gather)))


def in_order(roots: Iterable[Node]) -> Iterator[Node]:
    """These nodes and all that they read, each after its sources."""
    seen, waiting = set[Node](), [(node, False) for node in roots][::-1]
    while waiting:
        node, is_ready = waiting.pop()
        if is_ready:
            yield node
        elif node not in seen:
            seen.add(node)
            waiting += [(node, True), *((source, False) for source in sources(*node.inputs)[::-1])]


def distinct_reads(*roots: Expr) -> dict[Read, Read]:
    """For each read, the first one of the same places."""
    firsts: dict[Read, Read] = {}
    for read in (e for e in subexpressions(*roots) if isinstance(e, Read)):
        alike = (
            e for e in dict.fromkeys(firsts.values()) if e.node is read.node and _same(e.array, read.array)
        )
        firsts[read] = next(alike, read)
    return firsts


def reads_of(*roots: Expr) -> list[Read]:
    return list(dict.fromkeys(distinct_reads(*roots).values()))


def has_gather(*roots: Expr) -> bool:
    return any(isinstance(expr, Gather) for expr in subexpressions(*roots))


def _same(a: np.ndarray, b: np.ndarray) -> bool:
    return np.array_equal(a.flat[:4], b.flat[:4]) and np.array_equal(a, b)


def is_uniform(array: np.ndarray) -> bool:
    return array.size > 0 and (not any(array.strides) or bool((array == array.flat[0]).all()))


def ranges(root: Expr) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest value of each element."""
    found: dict[Expr, Range] = {}
    for expr in subexpressions(root):
        low, high = found[expr] = np.float64(expr.kind.low), np.float64(expr.kind.high)
        if isinstance(expr, Constant) and low < high:
            found[expr] = (values := np.asarray(expr.array, np.float64)), values
        elif isinstance(expr, Read) and not (is_uniform(expr.node.low) and is_uniform(expr.node.high)):
            found[expr] = expr.node.low[expr.array], expr.node.high[expr.array]
        elif isinstance(expr, Apply):
            with np.errstate(all="ignore"):
                own = expr.operation.bounds(*(found[argument] for argument in expr.args))
            found[expr] = np.fmax(own[0], low), np.fmin(own[1], high)
    return np.broadcast_to(found[root][0], root.shape), np.broadcast_to(found[root][1], root.shape)


# Building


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
            return Read(Kind.within((node.low[places], node.high[places]), True), array, node)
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
        if any(isinstance(item, Slot) for item in subexpressions(key, value)):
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
