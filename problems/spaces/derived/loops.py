"""Python source for loops over terms, and for the value of an expression inside them.

The text holds no number from the data. Those are fields, so new data of the same kind gives the same text.
"""

import contextlib
import functools
from collections.abc import Callable, Hashable, Iterator
from typing import TypeVar, cast

import numpy as np

from .cells import Marks
from .graph import (
    Apply,
    Constant,
    Expr,
    Fold,
    Gather,
    Lookup,
    Node,
    Read,
    Slot,
    Untraceable,
    distinct_reads,
    gathers_of,
    has_gather,
    has_slot,
    is_uniform,
    reads_of,
    sources,
    subexpressions,
)
from .operations import CHECKS

T = TypeVar("T")

_MOST_LOOPS = 3  # a term with more reads is listed first, and then worked out in one loop
_MOST_LINES = 6000
_FAULTS = {"index": "an index is out of bounds", "bin": "a bin is below 0, or not below minlength"}


class Source:
    """The methods of a class, and the fields that they name."""

    def __init__(self, names: dict[Node, str]) -> None:
        self.names, self.lines = names, list[str]()
        self.constants: dict[str, np.ndarray | float] = {}
        self.workspaces: dict[str, Callable[[], object]] = {}
        self.readers: dict[Gather, str] = {}  # the fields, for those that `touched` has met
        self._depth, self._built = 1, dict[Hashable, tuple[object, object]]()

    def add(self, *lines: str) -> None:
        self.lines += ("    " * self._depth + line for line in lines)
        if len(self.lines) > _MOST_LINES:
            raise Untraceable("it has too many steps, as from a Python loop; work on whole arrays")

    @contextlib.contextmanager
    def block(self, *header: str) -> Iterator[None]:
        self.add(*header)
        self._depth, before = self._depth + 1, len(self.lines)
        yield
        if len(self.lines) == before:
            self.add("pass")
        self._depth -= 1

    def cells(self, node: Node) -> str:
        return f"self.{self.names[node]}"

    def constant(self, value: np.ndarray | float) -> str:
        self.constants[name := f"k{len(self.constants)}"] = value
        return f"self.{name}"

    def array(self, values: np.ndarray, dtype: type) -> str:
        array: np.ndarray = np.ascontiguousarray(values, dtype).ravel()
        array.flags.writeable = False
        return self.constant(array)

    def workspace(self, allocate: Callable[[], object]) -> str:
        self.workspaces[name := f"w{len(self.workspaces)}"] = allocate
        return f"self.{name}"

    def once(self, array: np.ndarray, purpose: Hashable, build: Callable[[], T]) -> T:
        """What is built from an array serves all views that show the same memory alike."""
        key = array.ctypes.data, array.shape, array.strides, array.dtype, purpose
        if key not in self._built:
            self._built[key] = array, build()
        return cast(T, self._built[key][1])

    # Loops. Each yields with the source inside its body.

    @contextlib.contextmanager
    def marked(self, marks: str) -> Iterator[None]:
        """Over the entries `e` of a set."""
        with self.block(f"for c in range({marks}.count):"):
            self.add(f"e = {marks}.item(c)")
            yield

    @contextlib.contextmanager
    def every(self, *exprs: Expr) -> Iterator["Term"]:
        with self.block(f"for p in range({self.constant(exprs[0].size)}):"):
            yield Term(self, exprs)

    @contextlib.contextmanager
    def having(self, places: np.ndarray, size: int, term: "Term") -> Iterator[None]:
        """Over the terms whose place is `e`. Their data is laid out in this order, to be read in a stream."""
        if len(places) == size and _is_counting(places) and places[0] == 0:
            self.add("p = e")
            yield
            return
        rows, term.order = self.once(places, size, lambda: self._inverted(places, size))
        with self.block(f"for p in range(int({rows}[e]), int({rows}[e + 1])):"):
            self.add("p = natural(p)")
            yield

    def _inverted(self, places: np.ndarray, size: int) -> tuple[str, np.ndarray | None]:
        rows = self.array(np.r_[0, np.cumsum(np.bincount(places, minlength=size))], np.uint32)
        return rows, None if (places[:-1] <= places[1:]).all() else _sorting(places)

    @contextlib.contextmanager
    def reading(self, read: Read, *exprs: Expr) -> Iterator["Term"]:
        """Over the terms for which this read has changed."""
        term = Term(self, exprs, read)
        with self.marked(f"{self.cells(read.node)}.changed"):
            new, old = term.value(read, "new"), term.value(read, "old")
            if read.node.is_whole:
                self.add(f"if {new} == {old}: continue")
            with self.having(read.array, read.node.size, term):
                yield term

    def concerned(self, *exprs: Expr) -> Iterator["Term"]:
        """Over the terms that read something which has changed, or that could after a move."""
        if has_gather(*exprs):
            changes = " or ".join(f"{self.cells(node)}.changed.count" for node in sources(*exprs))
            with self.block(f"if {changes}:"), self.every(*exprs) as term:
                yield term
        else:
            yield from self.touched(*exprs)

    def touched(self, *exprs: Expr) -> Iterator["Term"]:
        """Over the terms that read something which has changed, each once."""
        reads, gathers = reads_of(*exprs), gathers_of(*exprs)
        if has_slot(*gathers):  # a fold's state chooses the entry, so it is not known beforehand
            yield from self.concerned(*exprs)
        elif gathers or len(reads) > _MOST_LOOPS:
            listed = self.workspace(functools.partial(Marks.allocate, exprs[0].size))
            for read in reads:
                with self.reading(read, read) as term:
                    self.add(f"{listed}.add({term.number()})")
            for gather in gathers:
                readers = self.readers.setdefault(gather, f"r{len(self.readers)}")
                with self.marked(f"{self.cells(gather.node)}.changed"):
                    self.add(f"self.{readers}.list_in({listed}, e)")
            with self.block(f"for c in range({listed}.count):"):
                self.add(f"p = {listed}.item(c)")
                yield Term(self, exprs)
            self.add(f"{listed}.clear()")
        else:
            for rank, read in enumerate(reads):
                with self.reading(read, *exprs) as term:
                    for earlier in reads[:rank]:  # whose loop has had the term
                        self.add(f"if {term.has_changed(earlier)}: continue")
                    yield term


def _is_counting(array: np.ndarray) -> bool:
    return bool(array[-1] - array[0] == len(array) - 1 and (array[1:] - array[:-1] == 1).all())


def _sorting(places: np.ndarray) -> np.ndarray:
    """A stable order in linear time: numpy sorts 16 bits by radix."""
    order = np.argsort(places.astype(np.uint16), kind="stable")
    if places.max() >> 16:
        order = order[np.argsort((places[order] >> 16).astype(np.uint16), kind="stable")]
    return order.astype(np.uint32)


def _narrowest(expr: Expr) -> type:
    return np.float64 if not expr.kind.is_whole else np.int32 if expr.kind.magnitude < 2**31 else np.int64


class Term:
    """The element `p` of some flat expressions, inside a loop. Each value gets a variable, once."""

    def __init__(self, source: Source, exprs: tuple[Expr, ...], own: Read | None = None) -> None:
        self._source, self._firsts, self._own = source, distinct_reads(*filter(None, [own]), *exprs), own
        self._exprs, self._variables = exprs, dict[Hashable, str]()
        self.order: np.ndarray | None = None  # in which the loop takes the terms
        self.given: dict[Read, str] = {}  # reads that the loop has a variable for

    def _let(self, text: str) -> str:
        if text not in self._variables:
            self._variables[text] = f"v{len(self._source.lines)}"
            self._source.add(f"{self._variables[text]} = {text}")
        return self._variables[text]

    def _column(self, array: np.ndarray, dtype: type) -> str:
        source, number = self._source, float if dtype is np.float64 else int

        def text() -> str:
            if is_uniform(array):
                return source.constant(number(array.flat[0]))
            ordered = array if self.order is None else array[self.order]
            if dtype is np.uint32 and _is_counting(ordered):
                return f"natural(p + {source.constant(int(ordered[0]))})"
            return f"{number.__name__}({source.array(ordered, dtype)}[p])"

        return self._let(source.once(array, (id(self.order), dtype), text))

    def number(self) -> str:
        return (
            "p" if self.order is None else self._let(self._source.once(self.order, "numbers", self._numbers))
        )

    def _numbers(self) -> str:
        return f"int({self._source.array(cast(np.ndarray, self.order), np.uint32)}[p])"

    def first(self, read: Read) -> Read:
        """The one that stands for all reads of the same places."""
        return self._firsts[read]

    def place(self, read: Read) -> str:
        first = self._firsts[read]
        return "e" if first is self._own else self._column(first.array, np.uint32)

    def key(self, key: Expr, side: str) -> str:
        return self._column(key.array, np.uint32) if isinstance(key, Constant) else self.value(key, side)

    def has_changed(self, read: Read) -> str:
        if read.node.is_whole:
            return f"{self.value(read, 'new')} != {self.value(read, 'old')}"
        return f"{self._source.cells(read.node)}.changed.has[{self.place(read)}]"  # NaN differs from itself

    def load_constants(self) -> None:
        """Ahead of an inner loop."""
        for expr in subexpressions(*self._exprs):
            if isinstance(expr, Constant):
                self.value(expr, "new")

    def value(self, root: Expr, side: str) -> str:
        """From the "old" or the "new" numbers."""
        found: dict[Expr, str] = {}
        for expr in subexpressions(root):
            found[expr] = self._one(expr, side, [found[argument] for argument in expr.args])
        return found[root]

    def _one(self, expr: Expr, side: str, arguments: list[str]) -> str:
        source, number = self._source, "int" if expr.kind.is_whole else "float"
        if isinstance(expr, Constant):
            return self._column(expr.array, _narrowest(expr))
        if isinstance(expr, Slot):
            return f"s{expr.number}"
        if isinstance(expr, Read):
            given = self.given.get(self._firsts[expr])
            return given or self._let(f"{number}({source.cells(expr.node)}.{side}[{self.place(expr)}])")
        if isinstance(expr, Gather):
            return self._let(f"{number}({source.cells(expr.node)}.{side}[natural({arguments[0]})])")
        if isinstance(expr, Lookup):
            table = source.once(
                expr.table, _narrowest(expr), lambda: source.array(expr.table, _narrowest(expr))
            )
            return self._let(f"{number}({table}[natural({arguments[0]})])")
        operation, line = cast(Apply, expr).operation, cast(Apply, expr).line
        text = (operation.code if expr.args[-1].kind.is_whole else operation.real_code).format(*arguments)
        if operation.name in CHECKS:
            fault = f"{line}: {_FAULTS[operation.name]}."
            source.add(f"if not {CHECKS[operation.name].format(*arguments)}: raise IndexError({fault!r})")
        return self._let(text)

    def blame(self) -> None:
        """Blame all that the term reads. A fold is blamed by rows."""
        source = self._source
        for read in dict.fromkeys(self._firsts.values()):
            place = self.place(read)
            if isinstance(node := read.node, Fold):
                place = f"{place} % {source.constant(node.steps[0].size)} // {source.constant(node.length)}"
            source.add(f"{source.cells(read.node)}.blamed.add({place})")
        for node in dict.fromkeys(e.node for e in subexpressions(*self._exprs) if isinstance(e, Gather)):
            source.add(f"{source.cells(node)}.blamed.add_all()")
