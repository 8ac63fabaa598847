"""Turns a declaration and a problem into a program: the run's own parts, members and views."""

import math
from typing import Any, TypeVar

import numpy as np

from . import hooks, neighbors
from .combinators import RandomWalk, Rebuild
from .declaration import Algorithm, Level
from .engine import Engine
from .errors import InputError
from .member import BEST, UNSET, Member, Members
from .neighborhood import ROLES, Default, Neighborhood
from .parts import blank_like, substitute, thaw, walk
from .problem import Problem
from .procedure import ActiveLevel, BottomLevel, Descent, Program
from .random import Random
from .run import TRACE_ROWS, Run, Tally
from .search import Search
from .setup import Setup
from .solution import Awake, Journal, Solution
from .stop import Stop

T = TypeVar("T")

_STAND_INS = {  # for the roles that a problem's defaults leave out
    "descent": Default("move"),
    "mutation": Default("move"),
    "kick": RandomWalk(Default("move")),
    "rebuild": Rebuild(Default("move")),
    "merge": Default("crossover"),
}


def with_defaults(declared: T, problem: Problem) -> T:
    """A declaration with the problem's own choice in place of every `Default`."""
    defaults = problem.defaults()

    def fill(item: Any) -> Any:
        if not isinstance(item, Default):
            return item
        if item.role in defaults:
            return defaults[item.role]
        if item.role in _STAND_INS:
            return substitute(_STAND_INS[item.role], fill)
        raise InputError(
            f"The algorithm needs {ROLES[item.role]}, and the defaults of {type(problem).__name__} "
            f"have no {item.role!r}; pass a neighbourhood."
        )

    return substitute(declared, fill)


def resolve(algorithm: Algorithm, problem: Problem) -> Algorithm:
    """The algorithm as it runs on this problem."""
    own = problem.defaults().get("start") if algorithm.levels[0].population_size == 1 else None
    start = own or hooks.RandomStart()
    placeholder = hooks.DefaultStart()
    initialize = substitute(algorithm.initialize, lambda item: start if item == placeholder else item)
    return Algorithm(*with_defaults(algorithm.levels, problem), initialize=initialize)


def check_fit(algorithm: Algorithm, problem: Problem, solution: Solution) -> None:
    for item in walk((*algorithm.levels, algorithm.initialize)):
        if not isinstance(solution, wanted := getattr(item, "solution_type", Solution)):
            raise InputError(
                f"{type(item).__name__} needs solutions of type {wanted.__name__}, which {problem!r} lacks."
            )


class Assembly:
    """Builds a program in two passes: parts first, since they decide what a member needs room for."""

    def __init__(self, problem: Problem, algorithm: Algorithm, stop: Stop, seed: int, engine: Engine) -> None:
        self.model = problem.new_solution()
        check_fit(algorithm, problem, self.model)
        trace = np.zeros((TRACE_ROWS, 4))
        self.run = Run(stop.table(problem), np.zeros(1), trace, Tally(), float(problem.tolerance))
        self._algorithm, self._setup = algorithm, Setup(problem, self.model, stop, seed, engine)
        self._random = Random(seed)  # type: ignore[arg-type]
        self._members: Members = []
        self._trial_bookmarks: dict[int, int] = {}
        self._best_snapshot: Solution | None = None

    def build(self, starts: list[np.ndarray]) -> Program:
        """`starts` holds the solutions that the user gave, and gets those that INITIALIZE constructs."""
        self._setup.solution.prepare(self._setup)
        levels = thaw(self._algorithm.levels)
        for item in walk(levels):
            if isinstance(item, Neighborhood):
                self._setup.solution = item.extend(self._setup.solution)
        tallies = [self.run.top, *(Tally() for _ in levels)]
        prepared = [self._prepare(level, depth, tallies) for depth, level in enumerate(levels)]
        self._setup.level, self._setup.search = prepared[0]
        size = self._algorithm.levels[0].population_size
        self._construct(starts, size)

        population = self._new_members(size)
        for member, values in zip(population, starts, strict=False):
            member.solution.values[...] = values
        top: Any = BottomLevel()
        for depth in reversed(range(len(prepared))):
            top = self._activate(*prepared[depth], depth, below=top, filler=population[0])
        descent: Any = BottomLevel()
        if isinstance(self._algorithm.initialize, hooks.Descended):
            descent = Descent(top.below, self._new_members(top.below.hooks.population_size))
        return Program(top, population, len(starts), descent, self._members)

    def _prepare(self, level: Level, depth: int, tallies: list[Tally]) -> tuple[Level, Search]:
        setup = self._setup
        search = Search(
            self.run,
            tallies[depth],
            tallies[depth + 1],
            self._random,
            self.run.tolerance,
            depth == 0,
            float(level.continue_population_generation.planned_rounds()),
            float(level.continue_iteration.planned_rounds()),
        )
        setup.level, setup.search = level, search
        self._prepare_parts(level)
        setup.reserve_journal(level.neighborhood.most_changes(len(setup.solution.values)))
        is_built = level.builds_solutions() or depth + 1 < len(self._algorithm.levels)
        if is_built and not level.needs_copies() and level.generate_neighbors.size() == 1:
            self._trial_bookmarks[depth] = setup.bookmark()
        return level, search

    def _prepare_parts(self, owner: object) -> None:
        for item in walk(owner):
            if hasattr(item, "prepare"):
                item.prepare(self._setup)
                self._setup.check_time()

    def _construct(self, starts: list[np.ndarray], size: int) -> None:
        initialize = thaw(self._algorithm.initialize)
        if len(starts) < size:
            self._prepare_parts(initialize)
        while len(starts) < size and (values := initialize.construct(self._setup)) is not None:
            starts.append(self._setup.problem.check(values))
            self._setup.check_time()

    def _activate(self, level: Level, search: Search, depth: int, below: Any, filler: Member) -> ActiveLevel:
        """`filler` stands in every list whose entries will point at other members."""
        count, size = level.cluster_count(), level.cluster_size
        in_place = level.generate_clusters.is_disjoint and level.reduce_population.works_in_place
        clusters = [[filler] * size if in_place else self._new_members(size) for _ in range(count)]
        view = self._view(level, search, depth, isinstance(below, ActiveLevel), filler)
        choices, created = np.zeros((count, size), np.int64), [filler] * (count * size)
        return ActiveLevel(level, below, view, choices, clusters, created, in_place, Random(0))  # type: ignore[arg-type]

    def _view(self, level: Level, search: Search, depth: int, is_above: bool, filler: Member) -> Any:
        size, blank = level.generate_neighbors.size(), level.neighborhood.blank_move
        common: dict[str, Any] = {
            "neighborhood": level.neighborhood,
            "judge": level.reduce_neighbors,
            "search": search,
            "current": filler,
            "move": blank,
        }
        if size is None:
            return neighbors.AllMoves(
                **common, random_ties=getattr(level.generate_neighbors, "random_ties", False)
            )
        if depth in self._trial_bookmarks:
            return neighbors.Trial(**common, places=[filler], bookmark=self._trial_bookmarks[depth])
        if is_above or level.builds_solutions():
            parents = [filler] * level.cluster_size
            return neighbors.Copies(**common, places=self._new_members(size), parents=parents)
        if size == 1:
            return neighbors.OneMove(**common)
        return neighbors.SomeMoves(**common, candidates=[neighbors.Candidate(blank) for _ in range(size)])

    def _new_members(self, count: int) -> Members:
        first = len(self._members)
        self._members += (self._new_member(number) for number in range(first, first + count))
        return self._members[first:]

    def _new_member(self, number: int) -> Member:
        setup = self._setup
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
