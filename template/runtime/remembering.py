"""Spares a dear cost function the solutions that it has seen, and holds it to the limit on evaluations."""

import math

import numpy as np

from ..errors import InputError
from ..hooks.tabu_list import scatter
from ..parts import kernel, mix_in, reserved, state, struct
from ..protocols import RUNNING, Problem, Run, Search, Solution
from .engine import logger

_SLOTS, _PROBES = 2**18, 8
_MOST_NUMBERS = 2**24  # in one table, so that one of long results has fewer slots
_FREE_REPEATS = 100  # in a row count as one evaluation, so that a search which has converged still ends


@struct
class Memo:
    """A function's results under a hash of 126 bits. Where all slots are taken, a new one replaces the last.

    A solution whose dear work is not in `evaluate` defines `remember_calls(new_memo)`. For each function,
    in the order of their calls, that asks for `new_memo(width)`, where `width` numbers are one result.

    Args:
        run: Counts the calls.
        keys: The hash in each slot.
        rows: The result in each slot.
    """

    run: Run
    keys: np.ndarray
    rows: np.ndarray
    counts_calls: bool = state(False)
    key: tuple[int, int] = state((0, 0))  # of the latest search
    slot: int = state(0)
    repeats: int = state(0)

    @kernel
    def recall(self, values: np.ndarray, results: np.ndarray) -> bool:
        """Fill in the results, or return False to have them worked out and passed to `note`."""
        run, is_known = self.run, self._find(values)
        if not (is_known or (run.trace_length > 0 and run.is_over() and run.reason != RUNNING)):
            return False
        for place in range(len(results)):  # inf stands for the rest of the last iteration
            results[place] = self.rows[self.slot, place] if is_known else math.inf
        return True

    def note(self, results: np.ndarray) -> None:
        self.keys[self.slot, 0], self.keys[self.slot, 1] = self.key
        for place in range(len(results)):
            self.rows[self.slot, place] = results[place]
        self.run.evaluations, self.repeats = self.run.evaluations + int(self.counts_calls), 0

    def _find(self, values: np.ndarray) -> bool:
        """Whether `slot` holds these values' results. If not, it is the one that will."""
        first, second = 1, 2
        for byte in values.view(np.uint8):
            first, second = scatter(first ^ int(byte)) >> 1, scatter(second + int(byte) + 1) >> 1
        self.key = first | 1, second
        for probe in range(_PROBES):
            self.slot = (second + probe) & (len(self.keys) - 1)
            if self.keys[self.slot, 0] == first | 1 and self.keys[self.slot, 1] == second:
                return True
            if self.keys[self.slot, 0] == 0:
                break
        return False


@struct
class _Remembering:
    memo: Memo
    recalled: np.ndarray

    def evaluate(self) -> float:
        self.publish()  # type: ignore[attr-defined]
        if not self.memo.recall(self.values, self.recalled):  # type: ignore[attr-defined]
            self.recalled[0] = super().evaluate()  # type: ignore[misc]
            self.memo.note(self.recalled)
        return float(self.recalled[0])


@struct
class _CountingRepeats:
    memo: Memo

    def count_evaluations(self, count: int) -> None:
        memo = self.memo
        memo.repeats += count
        if memo.repeats > _FREE_REPEATS:
            memo.run.evaluations, memo.repeats = memo.run.evaluations + 1, 0


def can_remember(problem: Problem) -> bool:
    solution = problem.new_solution()
    if problem.is_noisy or (solution.is_constrained and not hasattr(solution, "remember_calls")):
        fault = "is noisy" if problem.is_noisy else "has constraints, whose weights change"
        raise InputError(f"remember=True needs a cost that stays the same, and {problem!r} {fault}.")
    if solution.has_deltas:
        logger.warning("The problem has deltas, which are not remembered, so remember=True does nothing.")
    return not solution.has_deltas


def remember_costs(solution: Solution, run: Run) -> Memo:
    """Returns the memo that counts: the last, so that the limit never falls between a solution's calls."""
    memos = []

    def new_memo(width: int) -> Memo:
        slots = max(min(_MOST_NUMBERS >> width.bit_length(), _SLOTS), _PROBES)
        memos.append(Memo(run, reserved((slots, 2), np.int64), reserved((slots, width), np.float64)))
        return memos[-1]

    if hasattr(solution, "remember_calls"):
        solution.remember_calls(new_memo)
    else:
        mix_in(solution, _Remembering, memo=new_memo(1), recalled=np.zeros(1))
    memos[-1].counts_calls = True
    return memos[-1]


def count_calls_only(search: Search, memo: Memo) -> None:
    mix_in(search, _CountingRepeats, memo=memo)
