"""Writes a delta that only reads, for one changed site, where the graph is flat enough.

That is so if each term reads one variable, or one sum of such terms, as in most linear constraints.
"""

import contextlib
from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np

from .graph import Constant, Expr, Node, Read, Sum, Terms, Variables, has_gather, reads_of, sources
from .loops import Source, Term


def write_probe(source: Source, x: Variables, inner: Sequence[Node], total: Sum, amounts: Sum) -> None:
    goals = [
        (part, goal is amounts) for goal in (total, amounts) for part in goal.parts if sources(part.value)
    ]
    feeds = {node: _feed(node, x) for node in inner}
    if not x.is_whole or not all(feeds.values()) or not total.kind.magnitude < np.inf:
        return
    if not all(_reads_plainly(part.value, x) for part, _ in goals):
        return
    source.add("has_probe = True")
    with source.block("def probe(self, e, value, weights):"):
        costs = [f"cost{objective}" for objective in range(total.size)]
        source.add("held, weighted = int(self.x.old[natural(e)]), 0.0")
        source.add(f"{' = '.join(costs)} = {'0' if total.is_whole else '0.0'}")
        for part, is_weighted in goals:
            if sources(part.value) == [x]:
                with _at_the_site(source, part.value) as term:
                    _add_change(source, term, part, is_weighted, "held", "value")
        for node, feed in feeds.items():
            assert feed
            _pass_on(source, node, feed, [goal for goal in goals if sources(goal[0].value) == [node]])
        changes = ", ".join(f"float({cost})" for cost in costs)
        source.add(f"return {changes if total.size == 1 else f'self.probed_change(({changes}))'}, weighted")


def _reads_plainly(value: Expr, x: Variables) -> bool:
    """Whether the terms read a variable each, or else the entries of a node in their order."""
    if has_gather(value) or len(reads_of(value)) != 1:
        return False
    (read,) = reads_of(value)
    return read.node is x or np.array_equal(read.array, np.arange(read.node.size))


def _feed(node: Node, x: Variables) -> Terms | None:
    """The terms of a sum of ints, if each reads one variable, and no variable feeds an entry twice."""
    parts = [p for p in node.parts if sources(p.key, p.value)] if isinstance(node, Sum) else []
    if len(parts) != 1 or not node.is_whole:
        return None
    key, value = parts[0].key, parts[0].value
    if sources(key, value) != [x] or has_gather(key, value) or len(reads := reads_of(key, value)) != 1:
        return None
    pairs = np.sort(reads[0].array * node.size + (key.array if isinstance(key, Constant) else 0))
    return parts[0] if (pairs[1:] != pairs[:-1]).all() else None


@contextlib.contextmanager
def _at_the_site(source: Source, *exprs: Expr) -> Iterator[Term]:
    read = reads_of(*exprs)[0]
    with source.having(read.array, read.node.size, term := Term(source, exprs)):
        yield term


def _given(term: Term, read: Read, variable: str) -> Term:
    term.given[term.first(read)] = variable
    return term


def _add_change(source: Source, term: Term, part: Terms, is_weighted: bool, *sides: str) -> None:
    old, new = (_given(term, reads_of(part.value)[0], side).value(part.value, "old") for side in sides)
    if is_weighted:
        source.add(f"weighted += float(weights[{term.key(part.key, 'old')}]) * ({new} - {old})")
    else:
        source.add(f"cost{cast(Constant, part.key).array[0]} += {new} - {old}")


def _pass_on(source: Source, node: Node, feed: Terms, goals: list[tuple[Terms, bool]]) -> None:
    def change(key: str, amount: str) -> None:
        source.add(
            f"p = natural({key})", f"before = int({source.cells(node)}.old[p])", f"after = before + {amount}"
        )
        for part, is_weighted in goals:
            _add_change(source, Term(source, (part.value,)), part, is_weighted, "before", "after")

    read = reads_of(feed.key, feed.value)[0]
    with _at_the_site(source, feed.key, feed.value) as term:
        (old_key, old), (new_key, new) = (
            (_given(term, read, side).key(feed.key, "old"), term.value(feed.value, "old"))
            for side in ("held", "value")
        )
        if old_key == new_key:
            change(new_key, f"{new} - {old}")
            return
        source.add(f"left, entered = {old_key}, {new_key}")
        with source.block("if left == entered:"):
            change("entered", f"{new} - {old}")
        with source.block("else:"):
            change("left", f"-{old}")
            change("entered", new)
