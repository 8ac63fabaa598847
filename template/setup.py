"""What a part's `prepare` can ask for."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from .declaration import Algorithm, Level
from .engine import Engine
from .errors import InputError
from .member import BEST
from .problem import Problem
from .procedure import Nested
from .random import Random
from .search import Search
from .stop import Stop

T = TypeVar("T")


class OutOfTime(Exception):
    """The time limit passed before the search began."""


class Setup:
    """The context of `prepare` and `construct`. `level` and `search` are those of the part being prepared."""

    problem: Any
    solution: Any  # a model, whose sizes and types all solutions share
    level: Level
    search: Search
    rng: np.random.Generator  # for the set-up
    random: Random  # the generator of the search

    def __init__(
        self,
        problem: Problem,
        stop: Stop,
        seed: int,
        engine: Engine,
        shared: dict[Hashable, Any],
        nest: Callable[[Problem, Algorithm], Nested],
    ) -> None:
        self.problem, self.solution = problem, (solution := problem.new_solution())
        self.rng, self.random = np.random.default_rng(seed), Random(seed)  # type: ignore[arg-type]
        self.bookmarks, self.awake_queues, self.journal_room = BEST + 1, 0, len(solution.values) + 256
        self.workspaces: dict[Hashable, Any] = {}
        self.is_compiled = engine.compiled
        self._stop, self._engine, self._shared, self._nest = stop, engine, shared, nest

    def bookmark(self) -> int:
        """A bookmark of the part's own, for `Member.mark` and `Member.restore`."""
        self.bookmarks += 1
        return self.bookmarks - 1

    def awake_queue(self) -> int:
        """A queue of the part's own in each solution's `awake`."""
        self.awake_queues += 1
        return self.awake_queues - 1

    def reserve_journal(self, moves: int) -> None:
        """Allow one neighbour to be this many moves of the level's neighbourhood away."""
        changes = moves * self.level.neighborhood.most_changes(len(self.solution.values))
        self.journal_room = max(self.journal_room, changes)

    def nest(self, problem: Problem, algorithm: Algorithm) -> Nested:
        """A search on another problem for a neighbourhood to run, under this run's limits."""
        return self._nest(problem, algorithm)

    def shared(self, key: Hashable, build: Callable[[], T]) -> T:
        """What `build` returns, built once for all parts and threads that give this key. Never change it."""
        return _once(self._shared, key, build)

    def workspace(self, key: Hashable, build: Callable[[], T]) -> T:
        """Like `shared`, for working memory: each thread has its own."""
        return _once(self.workspaces, key, build)

    def load(self, method: Callable[[], None]) -> Callable[[], None]:
        """A struct's method in the run's engine. It must leave its results in arrays."""
        return self._engine.load(method)

    def check_time(self) -> None:
        """Give up the set-up if the time is spent. Call it between long steps."""
        if self._engine.seconds() >= self._stop.deadline():
            raise OutOfTime

    def require_progress(self, part: object) -> None:
        """Refuse the run if `search.progress()` would stay at 0."""
        planned = self.search.planned_generations * self.search.planned_iterations
        if planned == np.inf and not self._stop.measures_progress():
            raise InputError(
                f"{type(part).__name__} follows the search's progress, "
                "so the run needs a limit on seconds, iterations or evaluations."
            )


def _once(built: dict[Hashable, Any], key: Hashable, build: Callable[[], T]) -> T:
    if key not in built:
        built[key] = build()
    return built[key]
