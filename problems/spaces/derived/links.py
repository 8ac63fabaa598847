"""Recognises the cost of a tour or a path, where moving a stretch changes only the links at its ends."""

import operator
from typing import NamedTuple

import numpy as np

from .building import constant, rewrite, view
from .evaluation import Evaluation
from .graph import (
    Constant,
    Expr,
    Leaf,
    Read,
    Sum,
    Variables,
    has_gather,
    is_uniform,
    reads_of,
    sources,
    subexpressions,
)

_FEW = 4  # terms at the ends
_BLOCK = 2**18  # pairs that are compared at once


class Links(NamedTuple):
    """Single terms. `links` read the first two positions, and stand for all others; `ends` read the ends."""

    links: list[Expr]
    ends: list[Expr]
    is_symmetric: bool


def links_of(cost: Sum, variables: Variables) -> Links | None:
    """For a permutation, if each term either joins two neighbours in the same way or reads only the ends."""
    links, ends, last = [], [], variables.size - 1
    for part in cost.parts:
        exprs, reads = subexpressions(part.value), reads_of(part.value)
        if not reads:
            continue
        if last < 2 or sources(part.value) != [variables] or has_gather(part.value):
            return None
        places = np.array([read.array for read in reads])
        is_end = ((places == 0) | (places == last)).all(axis=0)
        if is_end.sum() > _FEW:
            return None
        ends += [view(part.value, operator.itemgetter(term)) for term in np.flatnonzero(is_end)]
        if is_end.all():
            continue
        inner = places[:, ~is_end]
        firsts, steps = inner.min(axis=0), inner[0] - inner[-1]
        is_path = len(reads) == 2 and abs(steps[0]) == 1 and is_uniform(steps)
        if not (is_path and np.array_equal(np.sort(firsts), np.arange(last))):
            return None
        if not all(is_uniform(e.array[~is_end]) for e in exprs if isinstance(e, Constant)):
            return None
        links.append(view(part.value, operator.itemgetter(np.flatnonzero(~is_end)[firsts.argmin()])))
    return Links(links, ends, all(_is_symmetric(link, last + 1) for link in links)) if links else None


def _is_symmetric(link: Expr, size: int) -> bool:
    def between(*items: np.ndarray) -> np.ndarray:
        pair = np.broadcast_arrays(*items)

        def replaced(leaf: Leaf) -> Expr:
            if isinstance(leaf, Read):
                return constant(pair[leaf.array.item()])
            return view(leaf, lambda array: np.broadcast_to(array, pair[0].shape))

        return Evaluation(np.zeros(0))(rewrite(link, replaced))

    items, rows = np.arange(size), max(_BLOCK // size, 1)
    blocks = ((items[first : first + rows, None], items[first:]) for first in range(0, size, rows))
    return all(((between(a, b) == between(b, a)) | (a == b)).all() for a, b in blocks)
