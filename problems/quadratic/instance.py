"""Quadratic functions of bits: what the instances and the files of Max-Cut and QUBO share."""

import copy
import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...template import Problem
from ...template.toolkit import Defaults, FilePath, Renumbering, write_file
from .. import bits
from ..formats.solutions import read_bits
from ..formats.text import reader
from ..inputs.arrays import EXACT_BELOW, is_whole, tolerance_for
from ..inputs.huge import tamed
from ..libraries import sparse
from .frustration import FrustratedPairs
from .solution import QuadraticBits

Bits = TypeVar("Bits", int, np.ndarray)

_DENSE = 5  # with more than one coupling in so many, vector instructions over a whole row are quicker


class QuadraticProblem(Problem):
    """Weighted pairs (i, j) of bits. A subclass says what each adds to the cost."""

    labels: Sequence[int | str] | None = None  # the names that a file gave the bits

    def __init__(self, name: str, size: int, pairs: np.ndarray, weights: np.ndarray, maximize: bool) -> None:
        self.name, self.size, self.pairs, self.weights, self.maximize = name, size, pairs, weights, maximize
        self._is_whole = is_whole(weights)
        with np.errstate(over="ignore"):
            at_sites = np.bincount(pairs.ravel(), np.repeat(np.abs(weights), 2), minlength=size)
            self.tolerance = tolerance_for(float(at_sites.max()), float(at_sites.sum()), whole=self._is_whole)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}, {self.size} variables, {len(self.weights)} terms>"

    def term(self, first: Bits, second: Bits) -> Bits:
        """What a pair of weight 1 adds, for bits of these values. It is symmetric, and 0 for two zeros."""
        raise NotImplementedError

    def new_solution(self) -> QuadraticBits:
        (firsts, seconds), weights = self.pairs.T, self.own_sense(self.weights)
        is_loop, alone, both = firsts == seconds, self.term(1, 0), self.term(1, 1)
        linear_weights = np.where(is_loop, both / 2, alone) * weights
        linear = np.bincount(self.pairs.ravel(), np.repeat(linear_weights, 2), minlength=self.size)
        half = sparse.coo_array(
            (np.where(is_loop, 0.0, (both - 2 * alone) * weights), (firsts, seconds)), (self.size,) * 2
        )
        matrix = (half + half.T).tocsr()
        matrix.eliminate_zeros()
        starts, partners = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        rows = matrix.toarray() if _DENSE * matrix.nnz > self.size**2 else np.zeros((0, 0))
        values, (deltas, directions) = np.zeros(self.size, np.uint8), np.zeros((2, self.size))
        terms = linear.astype(np.float64), starts, partners, matrix.data, rows
        return QuadraticBits(values, *terms, deltas, directions, is_symmetric=both == 0)

    def defaults(self) -> Defaults:
        return bits.defaults() | {"features": FrustratedPairs()}

    def stand_in(self) -> "QuadraticProblem":
        if not (tame := tamed(self.weights, len(self.weights))):
            return self
        searched = type(self)(self.name, self.size, self.pairs, tame.entries, bool(self.maximize))
        searched.cost_scale, searched.tolerance = tame.scale, tame.tolerance
        return searched

    def renumbered(self) -> Renumbering:
        """By their numbers of partners, so that the processor foresees the length of a flip's loop."""
        order = np.bincount(self.pairs.ravel(), minlength=self.size).argsort(kind="stable")
        places, ordered = order.argsort(), copy.copy(self)
        ordered.pairs = places[self.pairs]
        return Renumbering(ordered, lambda values: values[order], lambda values: values[places])

    def identity(self) -> object:
        return self.size, self.pairs, self.weights, self.maximize

    def check(self, values: ArrayLike) -> np.ndarray:
        return bits.as_bits(values, self.size)

    def cost(self, values: ArrayLike) -> int | float:
        x = self.check(values)
        terms = self.weights * self.term(x[self.pairs[:, 0]], x[self.pairs[:, 1]])
        total = (
            float(terms.sum()) if self._is_whole and np.abs(terms).sum() < EXACT_BELOW else math.fsum(terms)
        )
        return int(total) if self._is_whole and abs(total) < EXACT_BELOW else total


@reader
def read_solution(path: FilePath) -> np.ndarray:
    """Read the solution at `path`: zeros and ones, parted by spaces or line ends."""
    return read_bits(path)


def write_solution(path: FilePath, values: ArrayLike) -> None:
    """Write the solution `values` to `path`, one bit to a line."""
    write_file(path, "".join(f"{bit}\n" for bit in bits.as_bits(values, np.size(values)).tolist()))
