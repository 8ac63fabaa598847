"""Weighted MAX-SAT: the least weight of false clauses, among the assignments that satisfy the hard ones."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..template import InputError
from ..template.toolkit import FilePath, checked_keywords
from . import bits
from .formats.clauses import Clauses, read_assignment, read_clauses
from .formats.solutions import read_bits
from .formats.text import read_text, reader, stem
from .inputs.arrays import EXACT_BELOW, TOO_LARGE, is_whole, site_count
from .libraries import sparse
from .spaces.derived.problem import DerivedProblem

__all__ = ["MaxSAT", "from_clauses", "read", "read_solution"]

Rows = tuple["sparse.csr_array", np.ndarray]  # the sign of each literal, and each clause's count of negations


def false_weight(x: np.ndarray, soft: Rows, weights: np.ndarray, hard: Rows) -> float:
    return (weights * (soft[0] @ x + soft[1] == 0)).sum()


def hard_clauses(x: np.ndarray, soft: Rows, weights: np.ndarray, hard: Rows) -> np.ndarray:
    return hard[0] @ x + hard[1] >= 1


class MaxSAT(DerivedProblem):
    """A solution is a bit for each variable: see `vales.problems.bits`. Hard clauses are a constraint."""

    def __init__(self, name: str, clauses: Clauses) -> None:
        count, literals = len(clauses.lengths), clauses.literals
        owners, is_hard = np.repeat(np.arange(count), clauses.lengths), clauses.weights == math.inf
        signs = sparse.csr_array((np.sign(literals), (owners, np.abs(literals) - 1)), (count, clauses.size))
        negations, weights = np.bincount(owners[literals < 0], minlength=count), clauses.weights[~is_hard]
        if not weights.max(initial=0) < TOO_LARGE:
            raise InputError("The weights are too large to add up; scale them down.")
        if is_whole(weights) and weights.sum() < EXACT_BELOW:
            weights = weights.astype(np.int64)
        data = (signs[~is_hard], negations[~is_hard]), weights, (signs[is_hard], negations[is_hard])
        constraints = {"hard clauses": hard_clauses} if is_hard.any() else {}
        super().__init__(bits.space(clauses.size), false_weight, "derive", data, False, None, constraints)
        self.name, self.size, self.clauses = name, clauses.size, clauses

    def __repr__(self) -> str:
        return f"<MaxSAT {self.name}, {self.size} variables, {len(self.clauses.lengths)} clauses>"


@reader
def read(path: FilePath) -> MaxSAT:
    """Read the formula at `path`: DIMACS CNF, or WCNF with or without a "p" line."""
    return MaxSAT(stem(path), read_clauses(read_text(path)))


@reader
def read_solution(path: FilePath) -> np.ndarray:
    """Read the assignment at `path`: a solver's "v" lines, or zeros and ones."""
    assignment = read_assignment(read_text(path))
    return read_bits(path) if assignment is None else assignment


@checked_keywords
def from_clauses(
    clauses: Iterable[Sequence[int]],
    weights: ArrayLike = 1,
    *,
    size: int | None = None,
    name: str = "unnamed",
) -> MaxSAT:
    """A formula from lists of literals.

    Args:
        clauses: As in DIMACS, 3 is the third variable, which is entry 2 of a solution, and -3 its negation.
        weights: One for all clauses, or one for each. inf makes a clause hard.
        size: The number of variables. By default, the largest that occurs.
        name: Is shown in results.
    """
    try:
        rows = [list(clause) for clause in clauses]
        literals = np.array([literal for row in rows for literal in row], float)
        weights = np.broadcast_to(np.asarray(weights, float), len(rows))
    except (TypeError, ValueError):
        raise InputError("from_clauses takes lists of literals, and a weight for all or for each.") from None
    if literals.ndim != 1 or not (np.isfinite(literals).all() and is_whole(literals) and literals.all()):
        raise InputError("A literal is a variable's number from 1, or its negative.")
    if not (weights >= 0).all():
        raise InputError("A weight must be at least 0, or inf for a hard clause.")
    largest = int(np.abs(literals).max(initial=1))
    if (size := site_count(largest if size is None else size)) < largest:
        raise InputError(f"The clauses have the variable {largest}, and size is {size}.")
    lengths = np.array(list(map(len, rows)), np.int64)
    return MaxSAT(name, Clauses(size, literals.astype(np.int64), lengths, weights))
