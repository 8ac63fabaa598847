"""What a user's part leaves unsaid, and the set-up finds out.

A neighbourhood makes a few moves on a spare solution. They show the shape of its moves, and whether it
records its changes and wakes the sites around them. What it does not do is then done for it.
"""

import contextlib
import copy
import math
from collections.abc import Callable, Iterator
from typing import Self

import attrs
import numpy as np

from ..parts import (
    UInt64,
    blank,
    blank_like,
    children,
    copy_state,
    declared_class,
    mix_in,
    state,
    state_parts,
    struct,
    walk,
)
from ..protocols import (
    Awake,
    Journal,
    Move,
    Neighborhood,
    Operator,
    Random,
    Search,
    Setup,
    Solution,
    Tally,
)
from ..storage.identity import is_ours
from .checking import rewound, values_of
from .engine import Engine

_TRIES, _TRIES_WHEN_LARGE, _LARGE = 16, 2, 1000  # moves, which are interpreted; and sites


@struct
class _Mending:
    must_refresh: bool = state(False)

    def mend(self, solution: Solution) -> None:
        if self.must_refresh:
            solution.refresh()
        solution.wake_all()


@struct
class _MendedApply(_Mending):
    def apply(self, solution: Solution, move: Move) -> None:
        if self.must_refresh:
            solution.publish()
        super().apply(solution, move)  # type: ignore[misc]
        self.mend(solution)


@struct
class _MendedPerturb(_Mending):
    def perturb(self, solution: Solution, search: Search) -> None:
        if self.must_refresh:
            solution.publish()
        super().perturb(solution, search)  # type: ignore[misc]
        self.mend(solution)


@struct
class _Spare:
    """A random solution, and a visitor that keeps the first move of a scan."""

    solution: Solution
    search: Search
    move: Move = None
    bound: float = math.inf

    @classmethod
    def of(cls, setup: Setup, engine: Engine) -> Self:
        solution, search = blank_like(setup.solution), copy.copy(setup.search)
        copy_state(solution, setup.solution)
        solution.awake = Awake.allocate(setup.awake_queues + 1, len(solution.values))
        solution.journal = Journal.allocate(setup.journal_room)
        search.run, search.tally, search.random = copy.copy(search.run), Tally(), Random(UInt64(0))
        call = engine.load((spare := cls(solution, search)).start)
        call()
        call.pull(*state_parts(solution))
        return spare

    def start(self) -> None:
        self.solution.randomize(self.search.random)
        self.solution.reload()
        self.solution.cost = 0.0

    def offer(self, move: Move, delta: float) -> bool:
        self.move = move if delta < math.inf else self.move
        return delta < math.inf

    def draw(self, neighborhood: Neighborhood) -> Move:
        """A move, or None."""
        self.move, solution, random = None, self.solution, self.search.random
        if neighborhood.offers("sample"):
            return neighborhood.sample(solution, random)
        if neighborhood.offers("scan_all"):
            neighborhood.scan_all(solution, self)
        elif neighborhood.offers("sample_at"):
            return neighborhood.sample_at(solution, random.below(len(solution.values)), random)
        return self.move

    def step(self, neighborhood: Neighborhood) -> None:
        move, solution = self.draw(neighborhood), self.solution
        if move is not None and not (solution.has_deltas and neighborhood.delta(solution, move) == math.inf):
            neighborhood.apply(solution, move)


@attrs.define
class _Habits:
    records: bool = True
    wakes: bool = True
    most_changes: int = 0


def complete(neighborhood: Neighborhood, setup: Setup, engine: Engine) -> bool:
    """Fill in what a run's prepared copy of it leaves out. Returns whether the journal can undo its moves."""
    own = [
        name
        for name in ("apply", "perturb", "sample", "sample_at", "scan", "scan_all")
        if _is_users(neighborhood, name)
    ]
    if any(_is_users(neighborhood, name) for name in neighborhood.perturbs_through):
        own.append("perturb")
    if not own:
        return True
    spare, is_journaled = _Spare.of(setup, engine), True
    with _unchanged(neighborhood):
        if not any("blank_move" in vars(cls) for cls in type(neighborhood).__mro__ if cls is not Operator):
            with contextlib.suppress(Exception):  # the run will meet the error too, and say more
                if (move := spare.draw(neighborhood)) is not None:
                    vars(neighborhood)["blank_move"] = blank(move)
        changes = {
            "apply": (_MendedApply, lambda: spare.step(neighborhood)),
            "perturb": (_MendedPerturb, lambda: neighborhood.perturb(spare.solution, spare.search)),
        }
        found = [(mixin, _watch(spare, change)) for name, (mixin, change) in changes.items() if name in own]
    sites, can_revert = len(spare.solution.values), type(spare.solution).revert is not Solution.revert
    for mixin, habits in found:
        is_lost = can_revert and not habits.records and not neighborhood.needs_copies()
        if is_lost or not habits.wakes:
            mix_in(neighborhood, mixin, must_refresh=is_lost or getattr(neighborhood, "must_refresh", False))
        if 4 * habits.most_changes > sites + 8 and not _is_users(neighborhood, "most_changes"):
            most = max(4 * habits.most_changes, neighborhood.most_changes(sites))
            vars(neighborhood)["most_changes"] = lambda _, most=most: most
        if is_lost and habits.most_changes == 0:
            vars(neighborhood)["never_records"] = True  # to record only some changes is a fault
        is_journaled &= not is_lost
    return is_journaled


def _is_users(value: object, method: str) -> bool:
    enclosed = children(value) if getattr(value, "encloses", False) else ()
    return not all(is_ours(getattr(declared_class(item), method)) for item in (value, *enclosed))


@contextlib.contextmanager
def _unchanged(neighborhood: Neighborhood) -> Iterator[None]:
    parts = tuple(walk(neighborhood))
    saved = tuple(map(blank_like, parts))
    copy_state(saved, parts)
    yield
    copy_state(parts, saved)


def _watch(spare: _Spare, change: Callable[[], None]) -> _Habits:
    habits, solution = _Habits(), spare.solution
    for _ in range(_TRIES if len(solution.values) <= _LARGE else _TRIES_WHEN_LARGE):
        solution.awake.is_queued[:], solution.awake.lengths[:], solution.cost = False, 0, 0.0
        before, mark = values_of(solution), solution.journal.length
        try:
            change()
            if np.array_equal(values_of(solution), before):
                continue
            habits.wakes &= bool(solution.awake.lengths[-1])
            habits.most_changes = max(habits.most_changes, count := solution.journal.length - mark)
            if count <= len(solution.journal.entries):
                habits.records &= np.array_equal(values_of(rewound(solution, mark)), before)
        except Exception:  # as above; and if the run does not, it is safe
            return _Habits(records=False, wakes=False)
    return habits
