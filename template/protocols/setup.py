"""What a part's `prepare` can ask for."""

import contextlib
from collections.abc import Callable, Hashable
from typing import Any, Generic, Protocol, TypeVar, cast

import numpy as np

from ..pareto import Archives
from ..parts import UInt64
from .hook import DeclaredAlgorithm, DeclaredLevel, Restarter
from .member import BEST
from .problem import Problem
from .random import Random
from .search import Search
from .solution import S, Solution

T = TypeVar("T")


class OutOfTime(Exception):
    """The time limit passed before the search began."""


class NestedSearch(Protocol):
    """A search inside a neighbourhood, on a solution of that neighbourhood's own."""

    @property
    def solution(self) -> Solution: ...

    def run(self) -> None:
        """Improve `solution`, whose state and cost must be up to date."""


class Setup(Generic[S]):
    """The context of `prepare` and `construct`. `level` and `search` are those of the part being prepared."""

    problem: Any  # of the type that the part is written for
    solution: S  # a model, whose sizes and types all solutions share
    level: DeclaredLevel
    search: Search
    rng: np.random.Generator  # for the set-up
    random: Random  # the generator of the search
    is_compiled: bool
    is_bottom: bool  # whether the level has none below it

    def __init__(self, problem: Problem, seed: int, shared: dict[Hashable, object]) -> None:
        self.problem, self.solution = problem, (solution := cast(S, problem.new_solution()))
        self.rng, self.random = np.random.default_rng(seed), Random(UInt64(seed))
        self.bookmarks, self.awake_queues, self.journal_room = BEST + 1, 0, len(solution.values) + 256
        self.workspaces: dict[Hashable, object] = {}
        self._shared = shared

    def bookmark(self) -> int:
        """A bookmark of the part's own, for `Member.mark` and `Member.restore`."""
        self.bookmarks += 1
        return self.bookmarks - 1

    def awake_queue(self) -> int:
        """A queue of the part's own in each solution's `awake`."""
        self.awake_queues += 1
        return self.awake_queues - 1

    def counters(self, count: int) -> int:
        """The index of the first of this many counters in `search.run.counts`, which clusters add up."""
        run = self.search.run
        run.counts = np.zeros(len(run.counts) + count, np.int64)
        return len(run.counts) - count

    def reserve_journal(self, moves: int) -> None:
        """Allow one neighbour to be this many moves of the level's neighbourhood away."""
        changes = moves * self.level.neighborhood.most_changes(len(self.solution.values))
        self.journal_room = max(self.journal_room, changes)

    def shared(self, key: Hashable, build: Callable[[], T]) -> T:
        """What `build` returns, built once for all parts and threads that give this key. Never change it."""
        return _once(self._shared, key, build)

    def workspace(self, key: Hashable, build: Callable[[], T]) -> T:
        """Like `shared`, for working memory: each thread has its own."""
        return _once(self.workspaces, key, build)

    def nest(self, problem: Problem, algorithm: DeclaredAlgorithm) -> NestedSearch:
        """A search on another problem for a neighbourhood to run, under this run's limits."""
        raise NotImplementedError

    def archives(self) -> Archives:
        """Those of a run with several objectives."""
        raise NotImplementedError

    def objective_spreads(self) -> np.ndarray:
        """How much each of several objectives differs among random solutions."""
        raise NotImplementedError

    def restarter(self) -> Restarter:
        """Makes new starts as the algorithm below the level declares them, or else at random."""
        raise NotImplementedError

    def load(self, method: Callable[[], None]) -> Callable[[], None]:
        """A struct's method in the run's engine. It must leave its results in arrays."""
        raise NotImplementedError

    def compiling(self) -> contextlib.AbstractContextManager[None]:
        """The time within counts as compiling, and so not against the run's limit."""
        return contextlib.nullcontext()

    def check_time(self) -> None:
        """Give up the set-up if the time is spent. Call it between long steps."""
        raise NotImplementedError

    def require_progress(self, part: object) -> None:
        """Refuse the run if `search.progress()` would stay at 0."""
        raise NotImplementedError

    def require_budget(self, name: str) -> None:
        """Refuse the run if it has no budget that this level's loops use up."""
        raise NotImplementedError


def _once(built: dict[Hashable, object], key: Hashable, build: Callable[[], T]) -> T:
    if key not in built:
        built[key] = build()
    return cast(T, built[key])
