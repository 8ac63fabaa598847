"""What the search makes of a traced result: a cost becomes terms, and a constraint becomes amounts."""

import math
import operator
from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from .building import apply, as_float, constant, is_applied, view
from .graph import Apply, Constant, Expr, Read, Sum, Variables, has_gather, ranges, reads_of, sources

LARGEST_AMOUNT = 1e15
_ROUNDING = 1e-12  # the share by which a comparison of floats may fail

_OPPOSITES = {"less": "greater_equal", "greater": "less_equal", "equal": "not_equal"}
_OPPOSITES |= {opposite: name for name, opposite in _OPPOSITES.items()}
_OPPOSITES |= {"bitwise_and": "bitwise_or", "bitwise_or": "bitwise_and"}


class _Piece(NamedTuple):
    origins: np.ndarray  # for each term, the element that it is a part of
    terms: Expr


def terms_of(cost: Expr) -> list[Expr]:
    """Flat expressions whose elements add up to the cost, as small as its sums allow."""
    return [piece.terms for piece in _pieces(view(cost, np.ravel)) if piece.terms.size]


def _pieces(expr: Expr) -> list[_Piece]:
    return _opened(expr) or [_Piece(np.arange(expr.size), expr)]


def _opened(expr: Expr) -> list[_Piece]:
    """Nothing, if there is no sum that the expression is linear in."""
    if isinstance(expr, Read):
        return _summands(expr)
    if not is_applied(expr, "float", "negative", "add", "subtract", "multiply", "divide"):
        return []
    name, opened = cast(Apply, expr).operation.name, list(map(_opened, expr.args))
    if name in ("multiply", "divide"):
        for side in range(2 if name == "multiply" else 1):
            factor = expr.args[1 - side]
            if opened[side] and (
                _is_scale(name, factor) or (name == "multiply" and _is_quadratic(factor, opened[side]))
            ):
                return [_Piece(at, apply(name, terms, _taken(factor, at))) for at, terms in opened[side]]
        return []
    if not any(opened):
        return []
    sides = [own or [_Piece(np.arange(expr.size), arg)] for own, arg in zip(opened, expr.args, strict=True)]
    if name != "add":
        change = as_float if name == "float" else lambda terms: apply("negative", terms)
        sides[-1] = [_Piece(at, change(terms)) for at, terms in sides[-1]]
    return [piece for side in sides for piece in side]


def _summands(read: Read) -> list[_Piece]:
    node, elements = read.node, np.full(read.node.size, -1)
    elements[read.array] = np.arange(read.size)
    if not isinstance(node, Sum) or np.count_nonzero(elements >= 0) < read.size:
        return []
    if not all(isinstance(part.key, Constant) for part in node.parts):
        return []
    pieces = []
    for part in node.parts:
        origins = elements[cast(Constant, part.key).array]
        terms = part.value if (origins >= 0).all() else _taken(part.value, origins >= 0)
        pieces += [_Piece(origins[origins >= 0][at], inner) for at, inner in _pieces(terms)]
    return pieces


def _taken(expr: Expr, index: np.ndarray) -> Expr:
    return view(expr, operator.itemgetter(index))


def _is_scale(name: str, factor: Expr) -> bool:
    is_finite = isinstance(factor, Constant) and factor.kind.magnitude < math.inf
    return is_finite and (name == "multiply" or bool(cast(Constant, factor).array.all()))


def _is_quadratic(factor: Expr, pieces: list[_Piece]) -> bool:
    """As in `x @ Q @ x`, where each term then reads two variables."""
    return factor.size > 1 and all(
        len(reads_of(expr)) <= 1
        and not has_gather(expr)
        and all(isinstance(node, Variables) for node in sources(expr))
        and expr.kind.magnitude < math.inf
        for expr in (factor, *(piece.terms for piece in pieces))
    )


def excess_of(terms: Expr) -> Expr:
    """By how much each term is above the least that it can be, or above 0 where that is not known."""
    least = ranges(terms)[0]
    floors = constant(np.where(np.isfinite(least), least, 0))
    return _capped(apply("maximum", apply("subtract", terms, floors), 0))


def _capped(amounts: Expr) -> Expr:
    if amounts.kind.high < LARGEST_AMOUNT:
        return amounts
    return apply("where", apply("less", amounts, LARGEST_AMOUNT), amounts, LARGEST_AMOUNT)


class Amounts(NamedTuple):
    """By how much each of some conditions is broken. `gaps` changes as that would, also while they hold."""

    amounts: Expr
    gaps: Expr


def amounts_of(result: Expr, is_truth: bool) -> Iterator[Amounts]:
    """A constraint's result holds conditions, or else numbers that must not be above 0."""
    for condition in _conjuncts(result if is_truth else apply("less_equal", result, 0)):
        flat = view(condition, np.ravel)
        amounts = _capped(_amounts(flat, True))
        is_gap = is_applied(flat, "less", "less_equal", "greater", "greater_equal", "equal")
        yield Amounts(amounts, apply("subtract", *flat.args) if is_gap else amounts)


def _conjuncts(condition: Expr) -> Iterator[Expr]:
    """Each part of an `&` or an `all` gets a weight of its own."""
    count = condition.args[0] if is_applied(condition, "equal") else None
    if _is_connective(condition, "bitwise_and"):
        for argument in condition.args:
            yield from _conjuncts(argument)
    elif (
        isinstance(count, Read)
        and isinstance(count.node, Sum)
        and count.node.counts_false is not None
        and len(np.unique(count.array)) == count.node.size
    ):
        yield from _conjuncts(count.node.counts_false)
    else:
        yield condition


def _is_connective(condition: Expr, *names: str) -> bool:
    return is_applied(condition, *names) and all(argument.kind.is_truth for argument in condition.args)


def _amounts(condition: Expr, must_hold: bool) -> Expr:
    if is_applied(condition, "logical_not"):
        return _amounts(condition.args[0], not must_hold)
    name = condition.operation.name if isinstance(condition, Apply) else ""
    name = name if must_hold else _OPPOSITES.get(name, "")
    if _is_connective(condition, "bitwise_and", "bitwise_or"):
        sides = (_capped(_amounts(argument, must_hold)) for argument in condition.args)
        return apply("add" if name == "bitwise_and" else "minimum", *sides)
    if name not in ("less", "less_equal", "greater", "greater_equal", "equal"):
        return apply("logical_not", condition) if must_hold else condition
    a, b = condition.args[::-1] if name.startswith("greater") else condition.args
    gap, is_strict = apply("subtract", a, b), name in ("less", "greater")
    gap = apply("absolute", gap) if name == "equal" else gap
    if gap.kind.is_whole:
        return gap if name == "equal" else apply("maximum", apply("add", gap, 1) if is_strict else gap, 0)
    holds = condition if must_hold else apply("logical_not", condition)
    sizes = apply("minimum", apply("absolute", a), apply("absolute", b))
    scale = min(max(a.kind.magnitude, b.kind.magnitude), 1e3) or 1.0
    slack = apply("multiply", apply("add", sizes, scale), _ROUNDING)
    if is_strict:
        return apply("where", holds, 0, apply("add", gap, slack))
    return apply("where", apply("bitwise_or", holds, apply("less", gap, slack)), 0, gap)
