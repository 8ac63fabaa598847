"""Turns a declaration and a problem into a program: the run's own parts, members and views."""

import math
from collections.abc import Callable, Hashable
from typing import Any

import attrs
import numpy as np

from .. import hooks
from ..declaration import PROCEDURES, Algorithm, Level
from ..errors import InputError
from ..parts import PythonCall, blank_like, fields, is_copied, thaw, walk
from ..procedure import ActiveLevel, BottomLevel, Descent, Nested, Program
from ..protocols import (
    BEST,
    TRACE_ROWS,
    UNSET,
    Awake,
    Journal,
    Member,
    Members,
    Neighborhood,
    OutOfTime,
    Problem,
    Random,
    Run,
    Search,
    Setup,
    Solution,
    Tally,
    require_subordinate,
)
from .engine import Engine
from .forking import Fork, Streams, Turns
from .resolving import check_fit, resolve
from .stop import Stop
from .views import AllMoves, Candidate, Copies, OneMove, SomeMoves, Trial


@attrs.frozen(eq=False)
class Plan:
    """All that a run is made from. A worker that has it can build the same parts."""

    problem: Problem
    algorithm: Algorithm  # resolved
    stop: Stop
    seed: int

    @property
    def fork_depth(self) -> int | None:
        """The index of the first level with several clusters, whose loop workers can share."""
        return next((i for i, level in enumerate(self.algorithm.levels) if level.cluster_count() > 1), None)


class Assembly(Setup):
    """Builds a program in two passes: parts first, since they decide what a member needs room for."""

    def __init__(self, plan: Plan, engine: Engine, shared: dict[Hashable, Any] | None = None) -> None:
        self.built = {} if shared is None else shared
        super().__init__(plan.problem, plan.seed, self.built)
        self.plan, self.engine, self.setup, self.is_compiled = plan, engine, self, engine.compiled
        self.model = self.setup.solution
        check_fit(plan.algorithm, plan.problem, self.model)
        trace, tolerance = np.zeros((TRACE_ROWS, 4)), float(plan.problem.tolerance)
        self.run = Run(plan.stop.table(plan.problem), np.zeros(1), trace, Tally(), tolerance)
        self.levels: tuple[Level, ...] = thaw(plan.algorithm.levels + plan.algorithm.first_levels)
        self.depth = len(plan.algorithm.levels)  # the levels after these improve the first population
        self.searches: list[Search] = []
        self.members: Members = []
        self._trial_bookmarks: dict[int, int] = {}
        self._best_snapshot: Solution | None = None

    def build(self, starts: list[np.ndarray]) -> Program:
        """`starts` holds the solutions that the user gave, and gets those that INITIALIZE constructs."""
        self.prepare(self.run, self.run.top)
        self.setup.level, self.setup.search = self.levels[0], self.searches[0]
        self._construct(starts, self.levels[0].population_size)
        population = self.new_members(self.levels[0].population_size)
        for index, member in enumerate(population):  # `randomize` may only rearrange what it finds
            member.solution.values[...] = starts[index] if index < len(starts) else self.setup.solution.values
        top = self.activate(0, population[0], self.plan.fork_depth)
        descent: Any = BottomLevel()
        if isinstance(self.plan.algorithm.initialize, hooks.Descended):
            first = self.activate(self.depth, population[0]) if self.depth < len(self.levels) else top.below
            descent = Descent(first, self.new_members(first.hooks.population_size))
        return Program(top, population, len(starts), descent, self.members)

    def prepare(self, run: Run, top: Tally) -> None:
        """The first pass, for a search that counts its work in `run`, and that of level 1 in `top`."""
        setup, tallies = self.setup, [top, *(Tally() for _ in self.levels)]
        setup.solution.prepare(setup)
        for item in walk(self.levels):
            if isinstance(item, Neighborhood):
                setup.solution = item.extend(setup.solution)
        for depth, level in enumerate(self.levels):
            tally, below = tallies[depth : depth + 2]
            loops = level.continue_population_generation, level.continue_iteration
            planned = (float(loop.planned_rounds(len(setup.solution.values))) for loop in loops)
            search = Search(run, tally, below, setup.random, self.run.tolerance, tally is run.top, *planned)
            self.searches.append(search)
            setup.level, setup.search = level, search
            self._prepare_parts(level)
            setup.reserve_journal(moves=1)
            if (
                self._builds_solutions(depth)
                and not level.needs_copies()
                and level.generate_neighbors.size() == 1
            ):
                self._trial_bookmarks[depth] = setup.bookmark()

    def _builds_solutions(self, depth: int) -> bool:
        return self.levels[depth].builds_solutions() or not self._is_lowest(depth)

    def _is_lowest(self, depth: int) -> bool:
        return depth + 1 in (self.depth, len(self.levels))

    def _prepare_parts(self, owner: object) -> None:
        for item in walk(owner):
            if hasattr(item, "prepare"):
                item.prepare(self.setup)
                self.setup.check_time()

    def _construct(self, starts: list[np.ndarray], size: int) -> None:
        initialize = thaw(self.plan.algorithm.initialize)
        if len(starts) < size:
            self._prepare_parts(initialize)
        while len(starts) < size and (values := initialize.construct(self.setup)) is not None:
            starts.append(self.setup.problem.check(values))
            self.setup.check_time()

    def load(self, method: Callable[[], None]) -> Callable[[], None]:
        return self.engine.load(method)

    def check_time(self) -> None:
        if self.engine.seconds() >= self.plan.stop.deadline():
            raise OutOfTime

    def require_progress(self, part: object) -> None:
        planned = self.search.planned_generations * self.search.planned_iterations
        if planned == np.inf and not self.plan.stop.measures_progress():
            raise InputError(
                f"{type(part).__name__} follows the search's progress, "
                "so the run needs a limit on seconds, iterations or evaluations."
            )

    def nest(self, problem: Problem, algorithm: Any) -> Nested:
        require_subordinate("A search inside a neighbourhood", algorithm)
        inner = Assembly(
            attrs.evolve(self.plan, problem=problem, algorithm=resolve(algorithm, problem)), self.engine
        )
        inner.setup.random, inner.run.known_cost = self.setup.random, -math.inf  # its members keep no best
        inner.prepare(self.setup.search.run, Tally())
        population = inner.new_members(1)
        return Nested(inner.activate(0, population[0]), population)

    def activate(self, depth: int, filler: Member, fork_depth: int | None = None) -> ActiveLevel:
        """The second pass, from this level down. `filler` stands in lists that will point at members."""
        level = self.levels[depth]
        below = BottomLevel() if self._is_lowest(depth) else self.activate(depth + 1, filler, fork_depth)
        count, size = level.cluster_count(), level.cluster_size
        in_place = level.generate_clusters.is_disjoint and level.reduce_population.works_in_place
        clusters = [[filler] * size if in_place else self.new_members(size) for _ in range(count)]
        choices, created = np.zeros((count, size), np.int64), [filler] * (count * size)
        turns, seeds = Turns(), Random(0)  # type: ignore[arg-type]
        if depth == fork_depth:
            forked = self.forked_hooks(depth)
            turns = Fork(seeds, forked, tuple(map(blank_like, forked)), choices.copy(), PythonCall(int))
        elif count > 1:
            turns = Streams(seeds)
        return ActiveLevel(
            level, below, self._view(depth, filler), choices, clusters, created, in_place, turns
        )

    def forked_hooks(self, depth: int) -> tuple[Any, ...]:
        """The hooks with state that the loop of one of this level's clusters calls."""
        level, *lower = self.levels[depth : self.depth]
        called = [level.continue_iteration, level.generate_neighbors, level.reduce_neighbors, level.create]
        called += [getattr(other, name) for other in lower for name in PROCEDURES]
        return tuple(item for item in walk(tuple(called)) if any(map(is_copied, fields(type(item)))))

    def _view(self, depth: int, filler: Member) -> Any:
        level = self.levels[depth]
        size, blank = level.generate_neighbors.size(), level.neighborhood.blank_move
        common: dict[str, Any] = {
            "neighborhood": level.neighborhood,
            "judge": level.reduce_neighbors,
            "search": self.searches[depth],
            "current": filler,
            "move": blank,
        }
        if size is None:
            return AllMoves(**common, random_ties=getattr(level.generate_neighbors, "random_ties", False))
        if depth in self._trial_bookmarks:
            return Trial(**common, places=[filler], bookmark=self._trial_bookmarks[depth])
        if self._builds_solutions(depth):
            parents = [filler] * level.cluster_size
            return Copies(**common, places=self.new_members(size), parents=parents)
        if size == 1:
            return OneMove(**common)
        return SomeMoves(**common, candidates=[Candidate(blank) for _ in range(size)])

    def new_members(self, count: int) -> Members:
        first = len(self.members)
        self.members += (self._new_member(number) for number in range(first, first + count))
        return self.members[first:]

    def _new_member(self, number: int) -> Member:
        setup = self.setup
        setup.check_time()
        solution = blank_like(setup.solution)
        solution.awake = Awake.allocate(setup.awake_queues, len(solution.values))
        solution.journal = Journal(np.zeros((2 << setup.journal_room.bit_length(), 3), np.int64))
        snapshots = [blank_like(solution) for _ in range(setup.bookmarks)]
        self._best_snapshot = snapshots[BEST] = self._best_snapshot or snapshots[BEST]
        positions, costs = np.full(setup.bookmarks, UNSET), np.full((setup.bookmarks, 2), math.inf)
        can_revert = type(solution).revert is not Solution.revert
        return Member(solution, snapshots, positions, costs, self.run, number, can_revert)


def levels_of(program: Program) -> list[ActiveLevel]:
    levels = [program.top]
    while isinstance(levels[-1].below, ActiveLevel):
        levels.append(levels[-1].below)
    return levels
