"""What numpy lacks, or cannot be followed in. Each works on plain arrays too."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from ....template import InputError
from . import arithmetic
from .building import as_float, rewrite, view
from .graph import Expr, Fold, Kind, Leaf, Slot, Untraceable
from .reductions import bincount, total
from .tracing import Traced, holds_traced, traced

State = TypeVar("State", bound=float | tuple[float, ...])
Array = TypeVar("Array", np.ndarray, Traced)

_MOST_BINS = 10**7


def inverse(permutation: ArrayLike) -> np.ndarray:
    """The position of each item: `inverse(p)[p[i]] == i`.

    Args:
        permutation: An order of 0 to n - 1.
    """
    if isinstance(permutation, Traced):
        size = len(permutation)
        return cast(np.ndarray, bincount(permutation, np.arange(size), size).astype(int))
    order = np.asanyarray(permutation)
    positions = np.argsort(order)
    if order.ndim != 1 or not np.array_equal(order[positions], np.arange(len(order))):
        raise InputError("inverse takes an order of 0 to n - 1, in which each number stands once.")
    return positions


def distinct(values: ArrayLike, axis: int | None = None) -> np.ndarray:
    """How many different values there are.

    Args:
        values: Whole numbers.
        axis: Count along this axis only, such as 1 for a count in each row.
    """
    if not holds_traced(values):
        ordered = np.sort(values, axis=axis)
        along = 0 if axis is None else axis
        return (np.diff(ordered, axis=along) != 0).sum(along) + int(ordered.shape[along] > 0)
    array = traced(values)
    rows = array.flatten() if axis is None else array.arranged(lambda a: np.moveaxis(a, axis, -1))
    kind, shape = rows.expr.kind, rows.shape[:-1]
    if not kind.is_whole or (kind.high - kind.low + 1) * math.prod(shape) > _MOST_BINS:
        raise Untraceable("distinct counts whole numbers from a narrow range; number the values from 0")
    width = int(kind.high - kind.low) + 1
    firsts = width * np.arange(math.prod(shape)).reshape(*shape, 1) - int(kind.low)
    counts = bincount(traced(rows.astype(int) + firsts).flatten(), minlength=width * math.prod(shape))
    return cast(np.ndarray, total(counts.reshape(*shape, width) > 0, -1))


def fold(step: Callable[..., State], start: State, *sequences: ArrayLike) -> np.ndarray:
    """The state after each step along the sequences: `state = step(state, a[i], b[i], ...)`.

    A derived move starts again at the first change, and stops where the state is as it was.

    Args:
        step: Gives the next state. It is traced too, so it uses `np.where` in place of `if`.
        start: A number, or a tuple of them. For a tuple, the result has a row for each.
        sequences: Vectors of one length. The step gets their numbers in 64 bits.
    """
    if not sequences or len({np.shape(sequence) for sequence in sequences}) > 1 or np.ndim(sequences[0]) != 1:
        raise InputError("fold takes a step, a start, and one or more vectors of the same length.")
    if holds_traced(start):
        raise Untraceable(
            "a fold's start cannot depend on the solution; pass np.arange(n) too, and use np.where"
        )
    if holds_traced(sequences) and np.size(sequences[0]):
        return cast(np.ndarray, _traced_fold(step, start, [_wide(traced(item)) for item in sequences]))
    states, state = [], start
    for items in zip(*(_wide(np.asanyarray(item)) for item in sequences if np.size(item)), strict=True):
        states.append(state := step(state, *items))
    if holds_traced(states):
        raise Untraceable("a fold's sequences must hold what depends on the solution; pass it as one")
    return np.array(states).reshape(len(states), *np.shape(start)).T


def _wide(sequence: Array) -> Array:
    """Or numpy would narrow a state that starts as a Python number to the sequence's type."""
    if sequence.dtype.kind not in "iuf" or sequence.dtype.itemsize == 8:
        return sequence
    return sequence.astype(np.float64 if sequence.dtype.kind == "f" else np.int64)


def _traced_fold(step: Callable[..., State], start: State, sequences: Sequence[Traced]) -> Traced:
    """The step is traced on slots, in which the sequences then stand, until the state's type has settled."""
    if np.ndim(start) != isinstance(start, tuple):
        raise Untraceable("a fold's state is a number or a tuple of numbers")
    starts, length = np.atleast_1d(start), len(sequences[0])
    dtypes = [np.asarray(item).dtype for item in (start if isinstance(start, tuple) else [start])]
    items = [_slot(item.expr.kind, len(starts) + i, item.dtype) for i, item in enumerate(sequences)]
    while True:
        unknown = (
            Kind(0, 1, True) if t.kind == "b" else Kind(-math.inf, math.inf, t.kind != "f") for t in dtypes
        )
        state = tuple(map(_slot, unknown, range(len(starts)), dtypes))
        found = step(cast(State, state if isinstance(start, tuple) else state[0]), *items)
        after = [traced(item) for item in (found if isinstance(found, tuple) else [found])]
        if len(after) != len(starts) or any(item.ndim for item in after):
            raise Untraceable("a fold's step must give a state like its start")
        wider = [np.result_type(old, new.dtype) for old, new in zip(dtypes, after, strict=True)]
        if wider == dtypes:
            break
        dtypes = wider

    def along(leaf: Leaf) -> Expr:
        if isinstance(leaf, Slot) and leaf.number >= len(starts):
            return sequences[leaf.number - len(starts)].expr
        return view(leaf, lambda array: np.broadcast_to(array, length))

    dtype = np.result_type(*dtypes)
    steps = tuple(
        rewrite(arithmetic.cast(item.expr, t), along) for item, t in zip(after, dtypes, strict=True)
    )
    steps = tuple(as_float(item) if t.kind == "f" else item for item, t in zip(steps, dtypes, strict=True))
    low, high = (np.repeat([getattr(item.kind, end) for item in steps], length) for end in ("low", "high"))
    node = Fold(low, high, dtype.kind != "f", tuple(starts.tolist()), steps, length)
    return Traced(node.read((*np.shape(start), length)), dtype)


def _slot(kind: Kind, number: int, dtype: np.dtype) -> Traced:
    return Traced(Slot(kind, np.zeros(()), number), dtype)
