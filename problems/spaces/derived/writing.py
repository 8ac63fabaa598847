"""Writes the subclass of `Circuit` for a graph."""

import functools
import linecache
import math
import zlib
from collections.abc import Iterator, Sequence
from typing import cast

import attrs
import numpy as np

from ....template import kernel, state, struct
from ....template.toolkit import natural
from .building import is_applied
from .cells import Cells, FloatSums, Marks, Readers, RowMaxima, Spans, WatchedSums, add_exactly
from .circuit import Caller, Circuit
from .graph import (
    Call,
    Constant,
    Expr,
    Fold,
    Gather,
    Maxima,
    Node,
    Sum,
    Terms,
    Variables,
    has_gather,
    in_order,
    reads_of,
    sources,
    subexpressions,
)
from .links import Links
from .loops import Source, Term
from .operations import CHECKS, quotient
from .probing import write_probe
from .tabling import write_table

MOST_ENTRIES = 2**22  # of a table of deltas
_SMALL_FLOAT, _SMALL_INT = 1e6, 2.0**48  # costs that a table can add and take out again


@attrs.frozen(eq=False)
class Graph:
    """The nodes that a search reads. `excess` has the terms of the cost, or none."""

    x: Variables
    total: Sum
    amounts: Sum
    excess: Sum
    calls: Sequence[Call]
    links: Links | None
    has_table: bool

    @property
    def is_pairwise(self) -> bool:
        """Whether the table's rows hold for any values: each term reads one variable, or is of `pairs`."""
        return self.has_table and all(
            part in self.pairs(goal)
            or (
                set(sources(part.value)) <= {self.x}
                and len(reads_of(part.value)) < 2
                and not has_gather(part.value)
            )
            for goal in (self.total, self.amounts)
            for part in goal.parts
        )

    @property
    def has_pair_table(self) -> bool:
        """Whether the table also gives the delta of two changes, with the terms that join their sites."""
        return self.x.size**2 <= MOST_ENTRIES and self.is_pairwise

    def pairs(self, node: Sum) -> list[Terms]:
        """The terms that update the table: they read two variables, and are harmless whatever those hold."""
        goals = (self.total, self.amounts)
        limit = _SMALL_INT if all(goal.is_whole for goal in goals) else _SMALL_FLOAT
        if not self.has_table or any(
            part.value.kind.magnitude > limit for goal in goals for part in goal.parts
        ):
            return []
        return [
            part
            for part in node.parts
            if sources(part.value) == [self.x]
            and len(reads_of(part.value)) == 2
            and not any(isinstance(e, Gather) or is_applied(e, *CHECKS) for e in subexpressions(part.value))
        ]


class Blueprint:
    """The class, and the constants that all its instances share."""

    def __init__(self, graph: Graph) -> None:
        source = _Writer(graph).source
        self._names, self._constants, self._workspaces = source.names, source.constants, source.workspaces
        self._sums = FloatSums if graph.x.is_whole else WatchedSums
        self._readers = source.readers
        fields = [f"{name}: Cells = state(init=True)" for name in source.names.values() if name[0] == "n"]
        fields += [f"{name}: {type(value).__name__}" for name, value in source.constants.items()]
        fields += [f"{name}: Readers = state(init=True)" for name in source.readers.values()]
        fields += [f"{name}: object" for name in source.workspaces]
        head = ["@struct", "class DerivedCircuit(Circuit):", *(f"    {field}" for field in fields)]
        self.text = "\n".join([*head, *source.lines, ""])

    def circuit(self, callers: tuple[Caller, ...]) -> Circuit:
        cells = {name: self._cells(node) for node, name in self._names.items()}
        workspaces = {name: allocate() for name, allocate in self._workspaces.items()}
        readers = {name: Readers.allocate(item.size, item.node.size) for item, name in self._readers.items()}
        return _defined(self.text)(**cells, **readers, **self._constants, **workspaces, callers=callers)  # type: ignore[arg-type]

    def _cells(self, node: Node) -> Cells:
        kind = self._sums if isinstance(node, Sum) and not node.is_whole else Cells
        return kind.allocate(node.size, node.kind.dtype)


@functools.lru_cache(256)
def _defined(text: str) -> type[Circuit]:
    used = (struct, state, kernel, natural, Circuit, Cells, Readers, add_exactly, quotient, math)
    names: dict[str, object] = {item.__name__: item for item in used}
    names |= {"np": np, "ndarray": np.ndarray, "__name__": __name__}
    file = f"<derived {zlib.crc32(text.encode()):08x}>"
    linecache.cache[file] = len(text), None, text.splitlines(True), file
    exec(compile(text, file, "exec"), names)
    return cast(type[Circuit], names["DerivedCircuit"])


class _Writer:
    def __init__(self, graph: Graph) -> None:
        self.graph, goals = graph, (graph.total, graph.amounts, graph.excess)
        self.inner = [node for node in in_order(goals) if node is not graph.x and node not in goals]
        names = {node: f"n{number}" for number, node in enumerate(self.inner)}
        roles = {getattr(graph, role): role for role in ("x", "total", "amounts", "excess")}
        self.source = source = Source(names | roles)
        self.nodes = [node for node in (*self.inner, *goals) if node.size]
        self.helpers: dict[Node, str] = {}
        for node in self.nodes:
            self._node(node)
        self._calling("@kernel", "def build(self):", method="build", nodes=self.nodes)
        self._readers()
        moving = [node for node in self.nodes if node is not graph.excess]
        self._calling("@kernel", "def advance(self):", method="advance", nodes=moving)
        if not graph.excess.size:
            self._calling("def advance_excess(self):", method="", nodes=[])
        for verdict in ("accept", "reject"):
            with source.block(f"def {verdict}(self):"):
                source.add(*["self.move_readers()"] * (verdict == "accept" and bool(source.readers)))
                source.add(*(f"{source.cells(node)}.{verdict}()" for node in (graph.x, *self.nodes)))
        self._blame()
        write_table(source, graph)
        self._trace_back()
        write_probe(source, graph.x, self.inner, graph.total, graph.amounts)
        if graph.links:
            source.add(f"has_links, has_symmetric_links = True, {graph.links.is_symmetric}")
            self._of_two("link", graph.links.links)
            self._of_two("ends", graph.links.ends)

    def _calling(self, *header: str, method: str, nodes: Sequence[Node]) -> None:
        with self.source.block(*header):
            self.source.add(*(f"self.{method}_{self.source.names[node]}()" for node in nodes))

    def _readers(self) -> None:
        """They follow the old numbers, so only a move that is made costs anything."""
        source, gathers = self.source, list(self.source.readers)
        if not gathers:
            return
        with source.block("def place_readers(self):"):
            for gather in gathers:
                with source.every(*gather.args) as term:
                    self._move_reader(gather, term)
        with source.block("@kernel", "def move_readers(self):"):
            for gather in gathers:
                for term in source.touched(*gather.args):
                    self._move_reader(gather, term)

    def _move_reader(self, gather: Gather, term: Term) -> None:
        entry = term.value(gather.args[0], "new")
        self.source.add(f"self.{self.source.readers[gather]}.move(int({term.number()}), {entry})")

    # Each node is built from scratch, and advanced by the changes of its sources.

    def _node(self, node: Node) -> None:
        source, cells, name = self.source, self.source.cells(node), self.source.names[node]
        if isinstance(node, Sum):
            with source.block("@kernel", f"def build_{name}(self):"):
                self._build_sum(node)
            with source.block(f"def advance_{name}(self):"):
                self._advance_sum(node)
        elif isinstance(node, Fold):
            self._fold(node)
        else:
            if isinstance(node, Maxima):
                length = node.source.size // node.size
                helper = source.workspace(lambda: RowMaxima(length, Marks.allocate(node.size)))
            else:
                helper = f"self.callers[{self.graph.calls.index(node)}]"
            self.helpers[node], origin = helper, source.cells(cast(Maxima | Call, node).source)
            for method in ("build", "advance"):
                source.add(f"def {method}_{name}(self): {helper}.{method}({origin}, {cells})")

    def _build_sum(self, node: Sum) -> None:
        source, cells = self.source, self.source.cells(node)
        source.add(f"{cells}.restart()")
        for part in node.parts:
            with source.every(part.key, part.value) as term:
                source.add(f"{cells}.add({term.key(part.key, 'new')}, {term.value(part.value, 'new')})")
        if not node.is_whole:
            source.add(f"{cells}.is_lost = False")

    def _advance_sum(self, node: Sum) -> None:
        source, cells = self.source, self.source.cells(node)
        is_single = node.size == 1 and all(isinstance(part.key, Constant) for part in node.parts)
        if is_single:
            source.add("total = 0" if node.is_whole else "total = rest = 0.0")
        for part in node.parts:
            for term in source.touched(part.key, part.value):
                old, new = (term.value(part.value, side) for side in ("old", "new"))
                if is_single and node.is_whole:
                    source.add(f"total += {new} - {old}")
                elif is_single:
                    source.add(
                        *(f"total, rest = add_exactly(total, rest, {value})" for value in (f"-{old}", new))
                    )
                else:
                    self._move(node, old, new, *(term.key(part.key, side) for side in ("old", "new")))
        if is_single:
            source.add(
                f"if total: {cells}.add(0, total)" if node.is_whole else f"{cells}.add_both(0, total, rest)"
            )
        if not node.is_whole:
            source.add(f"if {cells}.needs_building(): self.build_{source.names[node]}()")

    def _move(self, node: Sum, old: str, new: str, old_key: str, new_key: str) -> None:
        source, cells = self.source, self.source.cells(node)
        differences = [f"{a} != {b}" for a, b in ((old, new), (old_key, new_key)) if a != b]
        with source.block(f"if {' or '.join(differences)}:"):
            if node.is_whole and old_key == new_key:
                source.add(f"{cells}.add({new_key}, {new} - {old})")
            else:
                source.add(f"{cells}.add({old_key}, -{old})", f"{cells}.add({new_key}, {new})")

    def _fold(self, node: Fold) -> None:
        source, cells, name, size = (
            self.source,
            self.source.cells(node),
            self.source.names[node],
            node.steps[0].size,
        )
        spans = self.helpers[node] = source.workspace(
            functools.partial(Spans.allocate, size // node.length, node.length)
        )
        source.add(f"def build_{name}(self): {spans}.include_all(); self.run_{name}()")
        with source.block(f"def advance_{name}(self):"):
            for term in source.touched(*node.steps):
                source.add(f"{spans}.include({term.number()})")
            source.add(f"self.run_{name}()")
        slots, offsets = [f"s{i}" for i in range(len(node.steps))], range(0, node.size, size)
        places = [f"natural(p + {source.constant(offset)})" for offset in offsets]
        with source.block("@kernel", f"def run_{name}(self):"):
            with source.marked(f"{spans}.rows"):
                source.add(f"first, last = int({spans}.firsts[e]), int({spans}.lasts[e])", "p = first - 1")
                for slot, start, step, place in zip(slots, node.starts, node.steps, places, strict=True):
                    number = int if step.kind.is_whole else float
                    kept, fresh = f"{number.__name__}({cells}.old[{place}])", source.constant(number(start))
                    source.add(f"{slot} = {kept} if first > e * {spans}.length else {fresh}")
                with source.block(f"for p in range(first, (e + 1) * {spans}.length):"):
                    source.add("p = natural(p)")
                    term = Term(source, node.steps)
                    source.add(
                        f"{', '.join(slots)} = {', '.join(term.value(step, 'new') for step in node.steps)}"
                    )
                    same = (
                        f"{slot} == {cells}.old[{place}]" for slot, place in zip(slots, places, strict=True)
                    )
                    source.add(f"if p >= last and {' and '.join(same)}: break")
                    source.add(
                        *(f"{cells}.set({place}, {slot})" for slot, place in zip(slots, places, strict=True))
                    )
            source.add(f"{spans}.rows.clear()")

    # Which sites a change concerns.

    def _blame(self) -> None:
        graph, source = self.graph, self.source
        pairs = [*graph.pairs(graph.total), *graph.pairs(graph.amounts)]
        with source.block("def blame_neighbors(self):"):
            if not pairs:
                source.add("self.x.blamed.add_each(self.x.changed, 1)")
            for node in self.nodes:
                if node is not graph.excess:
                    self._blame_around(node, pairs)
        with source.block("def blame_partners(self):"):
            for part in pairs:
                for term in source.touched(part.value):
                    term.blame()

    def _blame_around(self, node: Node, pairs: list[Terms]) -> None:
        source, cells = self.source, self.source.cells(node)
        if isinstance(node, Sum):
            if node in self.inner:
                source.add(f"{cells}.blamed.add_each({cells}.changed, 1)")
            for part in node.parts:
                is_shared = len(reads_of(part.key, part.value)) > 1 or has_gather(part.key, part.value)
                if is_shared and part not in pairs:
                    for term in source.concerned(part.key, part.value):
                        term.blame()
        elif isinstance(node, Maxima):
            source.add(
                f"{cells}.blamed.add_each({source.cells(node.source)}.changed, {self.helpers[node]}.length)"
            )
        elif isinstance(node, Fold):
            for term in source.concerned(*node.steps):
                source.add(f"{cells}.blamed.add({term.number()} // {self.helpers[node]}.length)")
        else:
            source.add(f"{cells}.blamed.add(0)")

    def _trace_back(self) -> None:
        source = self.source
        with source.block("@kernel", "def trace_back(self, is_exact):"):
            for node in reversed(self.nodes):
                cells = source.cells(node)
                if isinstance(node, Maxima):
                    source.add(
                        f"{self.helpers[node]}.trace_back({source.cells(node.source)}, {cells}, is_exact)"
                    )
                elif isinstance(node, Call):
                    source.add(f"if {cells}.blamed.count: self.x.blamed.add_all()")
                elif node is not self.graph.total:
                    for term in self._causes(node):
                        term.blame()
                source.add(f"{cells}.blamed.clear()")

    def _causes(self, node: Node) -> Iterator[Term]:
        """Over the terms of the blamed entries."""
        source, blamed = self.source, f"{self.source.cells(node)}.blamed"
        if isinstance(node, Fold):
            length, size = f"{self.helpers[node]}.length", source.constant(node.steps[0].size)
            with (
                source.marked(blamed),
                source.block(f"for p in range(e * {length}, min((e + 1) * {length}, {size})):"),
            ):
                yield Term(source, node.steps)
            return
        for part in cast(Sum, node).parts:
            if not sources(part.key, part.value):
                continue
            if isinstance(part.key, Constant):
                with source.marked(blamed):
                    source.add("if self.x.blamed.is_full(): break")
                    with source.having(part.key.array, node.size, term := Term(source, (part.value,))):
                        yield term
            else:
                with source.block(f"if {blamed}.count:"), source.every(part.key, part.value) as term:
                    source.add(
                        f"if is_exact and not {blamed}.has[natural({term.key(part.key, 'old')})]: continue"
                    )
                    yield term

    def _of_two(self, name: str, terms: Sequence[Expr]) -> None:
        """The sum of single terms, with `a` at the first position and `b` at any other."""
        with self.source.block(f"def {name}(self, a, b):"):
            term = Term(self.source, tuple(terms))
            term.given = {term.first(read): "b" if read.array.item() else "a" for read in reads_of(*terms)}
            self.source.add(f"return float({' + '.join(term.value(expr, 'new') for expr in terms) or 0})")
