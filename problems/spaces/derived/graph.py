"""A traced function: nodes that hold numbers, and between them expressions that work element by element.

An expression has no memory. Indexing and broadcasting act on its leaves, which all have its shape.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs
import numpy as np

from ....template import InputError
from .operations import Operation, Range

EXACT = 2.0**53
"""Below this, floats hold every whole number."""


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


def gathers_of(*roots: Expr) -> list[Gather]:
    return [expr for expr in subexpressions(*roots) if isinstance(expr, Gather)]


def has_gather(*roots: Expr) -> bool:
    return bool(gathers_of(*roots))


def has_slot(*roots: Expr) -> bool:
    return any(isinstance(expr, Slot) for expr in subexpressions(*roots))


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
