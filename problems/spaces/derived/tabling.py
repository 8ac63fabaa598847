"""Writes what keeps a `table` up to date, and what makes it serve the moves that change two sites."""

import itertools
from typing import TYPE_CHECKING, cast

from .building import is_applied
from .graph import Apply, Expr, Read, Terms, distinct_reads, reads_of, subexpressions
from .loops import Source, Term

if TYPE_CHECKING:
    from .writing import Graph


def write_table(source: Source, graph: "Graph") -> None:
    with source.block("def tabulate(self, table, weights, prices):"):
        for part in graph.pairs(graph.total):
            _tabulate(source, part, "costs")
        for part in graph.pairs(graph.amounts):
            _tabulate(source, part, "penalties", "weights")
        with source.block("if len(prices):"):
            for part in graph.pairs(graph.excess):
                _tabulate(source, part, "costs", "prices")
    if graph.has_pair_table:
        _write_interplay(source, graph)


def _tabulate(source: Source, part: Terms, plane: str, factors: str = "") -> None:
    """When one variable of a term changes, so does the other's row. A price is paid for any excess."""
    reads = reads_of(part.value)
    for changed, other in (reads, reads[::-1]):
        with source.reading(changed, part.value) as term:
            site, factor = (
                term.place(other),
                f"{factors}[{term.key(part.key, 'new')}]" if factors else "1.0",
            )
            source.add(f"factor = {factor}", f"if {site} == e or factor == 0: continue")
            source.add(f"row = table.{plane}[{site}]")
            term.load_constants()
            low, high = source.constant(int(other.kind.low)), source.constant(int(other.kind.high))
            ends = ", ".join(term.value(changed, side) for side in ("old", "new"))
            is_equality = _only_compares(part.value, reads)
            with source.block(
                f"for v in ({ends}):" if is_equality else f"for v in range({low}, {high} + 1):"
            ):
                if is_equality:
                    source.add(f"if not {low} <= v <= {high}: continue")
                term.given[term.first(other)] = "v"
                old, new = (term.value(part.value, side) for side in ("old", "new"))
                change = f"int({new} > 0) - int({old} > 0)" if factors == "prices" else f"{new} - {old}"
                source.add(f"row[natural(v - table.least)] += factor * ({change})")


def _write_interplay(source: Source, graph: "Graph") -> None:
    source.add("has_pair_table = True")
    with source.block("def interplay(self, i, new_i, j, new_j, weights):"):
        source.add(
            *(f"old_{site} = int(self.x.old[natural({site})])" for site in "ij"), "cost = weighted = 0.0"
        )
        for goal in (graph.total, graph.amounts):
            for part, sites in itertools.product(graph.pairs(goal), ("ij", "ji")):
                _interplay(source, part, sites, goal is graph.amounts)
        source.add("return cost, weighted")


def _interplay(source: Source, part: Terms, sites: str, is_weighted: bool) -> None:
    """Of the terms whose first and second read are at these sites."""
    reads = reads_of(part.value)
    size = reads[0].node.size
    joints = source.once(reads[0].array, reads[1], lambda: reads[0].array * size + reads[1].array)
    source.add(f"e = natural({sites[0]} * len(self.x.old) + {sites[1]})")
    with source.having(joints, size**2, term := Term(source, (part.value,))):
        corners = []
        for sides in itertools.product(("old", "new"), repeat=2):
            term.given = {
                term.first(read): f"{side}_{site}"
                for read, side, site in zip(reads, sides, sites, strict=True)
            }
            corners.append(term.value(part.value, "old"))
        change = "({0} - {1}) + ({3} - {2})".format(*corners)
        weight = f"float(weights[{term.key(part.key, 'old')}])" if is_weighted else ""
        source.add(f"weighted += {weight} * ({change})" if is_weighted else f"cost += {change}")


def _only_compares(value: Expr, reads: list[Read]) -> bool:
    """Whether the term asks only if its two variables are equal, so that a change concerns two values."""
    firsts = distinct_reads(value)
    return all(
        isinstance(expr, Apply)
        and is_applied(expr, "equal", "not_equal")
        and {firsts.get(cast(Read, argument)) for argument in expr.args} == set(reads)
        for expr in subexpressions(value)
        if any(isinstance(argument, Read) for argument in expr.args)
    )
