"""Spares a dear cost function the solutions that it has seen, and holds it to the limit on evaluations."""

import math

import numpy as np

from ..errors import InputError
from ..hooks.tabu_list import scatter
from ..parts import kernel, mix_in, reserved, state, struct
from ..protocols import RUNNING, Problem, Run, Search, Solution
from .engine import logger

_SLOTS, _PROBES = 2**18, 8
_FREE_REPEATS = 100  # in a row count as one evaluation, so that a search which has converged still ends


@struct
class Memo:
    """Costs under a hash of 126 bits. Where its slots are all taken, a new one replaces the last."""

    run: Run
    keys: np.ndarray
    costs: np.ndarray
    key: tuple[int, int] = state((0, 0))  # of the latest search
    repeats: int = state(0)

    @kernel
    def find(self, values: np.ndarray) -> int:
        """The slot that holds these values' cost, or else the complement of the one that will."""
        first, second = 1, 2
        for byte in values.view(np.uint8):
            first, second = scatter(first ^ int(byte)) >> 1, scatter(second + int(byte) + 1) >> 1
        self.key, slot = (first | 1, second), 0
        for probe in range(_PROBES):
            slot = (second + probe) & (_SLOTS - 1)
            if self.keys[slot, 0] == first | 1 and self.keys[slot, 1] == second:
                return slot
            if self.keys[slot, 0] == 0:
                break
        return ~slot


@struct
class _Remembering:
    memo: Memo

    def evaluate(self) -> float:
        memo, run = self.memo, self.memo.run
        self.publish()  # type: ignore[attr-defined]
        slot = memo.find(self.values)  # type: ignore[attr-defined]
        if slot >= 0:
            return float(memo.costs[slot])
        if run.trace_length > 0 and run.is_over() and run.reason != RUNNING:
            return math.inf  # for the rest of the last iteration
        memo.costs[~slot] = super().evaluate()  # type: ignore[misc]
        memo.keys[~slot, 0], memo.keys[~slot, 1] = memo.key
        run.evaluations, memo.repeats = run.evaluations + 1, 0
        return float(memo.costs[~slot])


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
    if problem.is_noisy or solution.is_constrained:
        fault = "is noisy" if problem.is_noisy else "has constraints, whose weights change"
        raise InputError(f"remember=True needs a cost that stays the same, and {problem!r} {fault}.")
    if solution.has_deltas:
        logger.warning("The problem has deltas, which are not remembered, so remember=True does nothing.")
    return not solution.has_deltas


def remember_costs(solution: Solution, run: Run) -> Memo:
    memo = Memo(run, reserved((_SLOTS, 2), np.int64), reserved((_SLOTS,), np.float64))
    mix_in(solution, _Remembering, memo=memo)
    return memo


def count_calls_only(search: Search, memo: Memo) -> None:
    mix_in(search, _CountingRepeats, memo=memo)
