"""The checking mode: each move is tried on a copy, and compared with costs worked out from scratch."""

import contextlib
import math
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import CheckError, InputError
from ..parts import blank_like, copy_state, is_part, walk
from ..protocols import Embedding, Journal, Move, Neighborhood, Problem, Solution, Visitor, difference

_DRIFT = 1e4  # how much more rounding error a whole run may gather than one move


def copy_of(solution: Solution) -> Solution:
    copy = blank_like(solution)
    copy_state(copy, solution)
    copy.journal = Journal(np.zeros_like(solution.journal.entries))
    return copy


def values_of(solution: Solution) -> np.ndarray:
    copy = copy_of(solution)
    copy.publish()
    return copy.values


def rewound(solution: Solution, position: int) -> Solution:
    """A copy that has gone back to this position in the solution's journal."""
    copy, journal = copy_of(solution), solution.journal
    for change in reversed(range(position, journal.length)):
        copy.revert(*journal.entries[journal.row(change)].tolist())
    return copy


def refreshed(solution: Solution) -> Solution:
    copy = copy_of(solution)
    copy.publish()
    copy.refresh()
    return copy


def agree(claimed: float, true: float, scale: float, tolerance: float) -> bool:
    """Whether two costs or deltas differ by no more than rounding does at this scale."""
    rounding = 1e-11 * abs(scale) if math.isfinite(scale) else 0.0
    return bool(claimed == true or abs(claimed - true) <= rounding + tolerance + 1e-12)


def agree_at_end(believed: ArrayLike, true: float, tolerance: float) -> bool:
    """Whether the last of the best costs that a run believed is the true one, but for rounding."""
    costs = np.asarray(believed, np.float64)
    largest = np.abs(costs[np.isfinite(costs)]).max(initial=0)
    return agree(float(costs[-1]), true, _DRIFT * largest, tolerance)


def inspect_all(parts: object, problem: Problem) -> None:
    """From now on, check every neighbourhood among a run's own parts."""
    for item in walk(parts):
        if isinstance(item, Neighborhood):
            _Inspector(item, problem)


class _Inspector:
    """Wraps the methods of a run's own copy of a neighbourhood."""

    def __init__(self, neighborhood: Any, problem: Problem) -> None:
        self._name, self._problem, self._is_busy = type(neighborhood).__name__, problem, False
        holds_search = any(isinstance(item, Embedding) for item in walk(neighborhood))  # which may copy
        self._is_journaled = not (neighborhood.needs_copies() or holds_search)
        self._never_records = any(hasattr(item, "never_records") for item in walk(neighborhood))
        self._offers_estimates = any(getattr(item, "ranks_by_estimate", False) for item in walk(neighborhood))
        self._delta, self._apply = neighborhood.delta, neighborhood.apply
        neighborhood.delta = self._checked_delta
        for name in ("scan", "scan_all"):
            setattr(neighborhood, name, self._checked_scan(getattr(neighborhood, name)))
        for name, position in (("perturb", 0), ("recombine", 1), ("offspring", 1)):
            if hasattr(neighborhood, name):
                setattr(neighborhood, name, self._checked_change(name, getattr(neighborhood, name), position))

    def _checked_delta(self, solution: Solution, move: Move) -> float:
        if self._is_busy:
            return self._delta(solution, move)
        before = values_of(solution)
        delta = self._delta(solution, move)
        if not np.array_equal(values_of(solution), before):
            raise CheckError(f"{self._name}, move {move}: delta changed the solution.")
        self.check_move(solution, move, delta)
        return delta

    def check_offer(self, solution: Solution, move: Move, delta: float) -> None:
        if self._offers_estimates and delta < math.inf:
            self._checked_delta(solution, move)
        else:
            self.check_move(solution, move, delta)

    def check_move(self, solution: Solution, move: Move, delta: float) -> None:
        if self._is_busy or delta == math.inf:
            return
        self._is_busy = True
        try:
            self._try_move(solution, move, delta, f"{self._name}, move {move}")
        finally:
            self._is_busy = False

    def _try_move(self, solution: Solution, move: Move, delta: float, who: str) -> None:
        trial = copy_of(solution)
        before = self._cost(trial, who)
        self._apply(trial, move)
        after = self._cost(trial, who)
        undone = self._undo(trial, 0, values_of(solution), who, before, after)
        if self._problem.is_noisy or (not solution.has_deltas and math.isnan(solution.cost)):
            return
        if not self._agree(delta, difference(after, before), before):
            is_stale = self._agree(self._delta(refreshed(solution), move), difference(after, before), before)
            hint = " After refresh() it is right, so kept state is stale or scan and delta differ." * is_stale
            raise CheckError(f"{who}: the delta is {delta:.15g}, but {_costs(before, after, undone)}.{hint}")
        if undone is not None and not self._agree(
            self._delta(rewound(trial, 0), move), self._delta(solution, move), before
        ):
            raise CheckError(f"{who}: the delta differs after undo, so kept state is stale.")

    def _checked_scan(self, scan: Callable[..., Any]) -> Callable[..., Any]:
        def checked(solution: Solution, *arguments: Any) -> Any:
            *site, visitor = arguments
            return scan(
                solution,
                *site,
                visitor if isinstance(visitor, _Watcher) else _Watcher(visitor, self, solution),
            )

        return checked

    def _checked_change(self, name: str, change: Callable[..., None], position: int) -> Callable[..., None]:
        def checked(*arguments: Any) -> None:
            solution, who = arguments[position], f"{self._name}.{name}"
            values, mark, before = values_of(solution), solution.journal.length, self._cost(solution, who)
            change(*arguments)
            after, undone = self._cost(solution, who), None
            if self._is_journaled and name == "perturb":
                undone = self._undo(solution, mark, values, who, before, after)
            is_checkable = not (self._problem.is_noisy or math.isnan(solution.cost))
            if is_checkable and not self._agree(solution.cost, after, after):
                raise CheckError(
                    f"{who} left the cost at {solution.cost:.15g}, but {_costs(before, after, undone)}."
                )

        return checked

    def _undo(
        self, trial: Solution, mark: int, values: np.ndarray, who: str, before: float, after: float
    ) -> float | None:
        """The cost after undo, or None if the template undoes such a solution by copying."""
        if type(trial).revert is Solution.revert or (self._never_records and trial.journal.length == mark):
            return None
        trial = rewound(trial, mark)
        undone = self._cost(trial, f"{who}, after undo")
        if not np.array_equal(values_of(trial), values):
            raise CheckError(f"{who}: undo does not restore the solution; {_costs(before, after, undone)}.")
        return undone

    def _cost(self, solution: Solution, who: str) -> float:
        try:
            if solution.is_feasible():
                self._problem.check(values_of(solution))
        except InputError as error:
            raise CheckError(f"{who}: the solution is not feasible. {error}") from None
        return float(refreshed(solution).evaluate())

    def _agree(self, claimed: float, true: float, scale: float) -> bool:
        return agree(claimed, true, scale, self._problem.tolerance)


class _Watcher:
    """Stands between a scan and its visitor."""

    def __init__(self, visitor: Visitor, inspector: _Inspector, solution: Solution) -> None:
        self._visitor, self._inspector, self._solution = visitor, inspector, solution

    def __getattr__(self, name: str) -> Any:
        return getattr(self._visitor, name)

    def offer(self, move: Move, delta: float) -> bool:
        self._inspector.check_offer(self._solution, move, delta)
        return self._visitor.offer(move, delta)


def _costs(before: float, after: float, undone: float | None) -> str:
    text = f"the cost was {before:.15g} before and {after:.15g} after"
    return text if undone is None else f"{text}, and is {undone:.15g} after undo"


@contextlib.contextmanager
def naming_bad_indices() -> Iterator[None]:
    """Compiled code would not notice an index out of range, so say which part made it, and on which move."""
    try:
        yield
    except IndexError as error:
        frames = list(traceback.walk_tb(error.__traceback__))
        parts = [(frame, line) for frame, line in frames if is_part(frame.f_locals.get("self"))]
        if not parts:
            raise
        names = [type(frame.f_locals["self"]).__name__ for frame, _ in parts if _is_declared(frame)]
        moves = [f", move {frame.f_locals['move']}" for frame, _ in frames if "move" in frame.f_locals]
        frame, line = frames[-1]
        who = (names[-1] if names else type(parts[-1][0].f_locals["self"]).__name__) + "".join(moves[-1:])
        where = f"{frame.f_code.co_qualname} ({Path(frame.f_code.co_filename).name}, line {line})"
        raise CheckError(f"{who}: an index is out of range in {where}: {error}.") from error


def _is_declared(frame: Any) -> bool:
    return hasattr(frame.f_locals["self"], "_declared_class")
