"""Turns a declaration and a problem into a program: the run's own parts, members and views."""

import contextlib
import math
from collections.abc import Callable, Hashable
from typing import Any, cast

import attrs
import numpy as np

from .. import hooks
from ..declaration import Algorithm, first_start
from ..errors import InputError
from ..pareto import Archives, Order
from ..parts import PythonCall, UInt64, blank_like, copy_state, walk
from ..procedure import ActiveLevel, BottomLevel, Program, Turns
from ..protocols import (
    BEST,
    TRACE_ROWS,
    UNSET,
    Aimed,
    Awake,
    DeclaredAlgorithm,
    Improver,
    Journal,
    Member,
    Members,
    Neighborhood,
    Neighbors,
    OutOfTime,
    Problem,
    Random,
    Restarter,
    Run,
    Search,
    Setup,
    Solution,
    Tally,
    require_subordinate,
)
from .archiving import ArchivingMember, ArchivingRun, archiving, judge_in_order, order_of
from .chronicle import Chronicle, count_unions
from .crediting import credit_unions
from .engine import Engine
from .estimates import confirm_estimates
from .forking import Fork, Reseeding, Streams
from .guests import ActiveGuest
from .held_rules import begin_held_rules
from .inference import complete
from .layers import Layer
from .nesting import Descent, Initialized, Nested
from .pursuit import AllPursued, SomePursued
from .remembering import count_calls_only, remember_costs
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
    history: bool = False
    remember: bool = False
    front_size: int | None = None
    workers: int = 1  # for which the algorithm was tailored

    def fork_sizes(self) -> list[int]:
        """The numbers of clusters of the levels whose loops workers can share."""
        return [layer.level.cluster_count() for layer in Layer.of(self.algorithm).forks()]


class Assembly(Setup):
    """Builds a program in two passes: parts first, since they decide what a member needs room for."""

    def __init__(self, plan: Plan, engine: Engine, built: dict[Hashable, object] | None = None) -> None:
        """`built` holds what the assemblies of one run share."""
        self.plan, self.engine, self.built = plan, engine, {} if built is None else built
        super().__init__(plan.problem, plan.seed, self.built)
        self.is_compiled, self.model = engine.compiled, self.solution
        check_fit(plan.algorithm, plan.problem, self.model)
        self.top = self._layer = Layer.of(plan.algorithm)
        trace, tolerance = np.zeros((TRACE_ROWS, 4)), float(plan.problem.tolerance)
        self.run = Run(plan.stop.table(plan.problem), np.zeros(1), trace, Tally(), tolerance)
        if isinstance(self.model, Aimed):
            self.run = archiving(self.run, self.model, self.order(), self.top, plan.front_size)
        self.members: Members = []
        self.active: dict[Layer, ActiveLevel] = {}
        self.forks: list[Layer] = []
        self.chronicles: dict[Layer, Chronicle] = {}
        self.reseed = Reseeding()
        self._is_journaled = True  # whether every move that is made in place can be taken back
        self._best_snapshot: Solution | None = None
        self._followers: list[object] = []  # the parts of the level being prepared that follow its progress

    def build(self, starts: list[np.ndarray]) -> Program:
        """`starts` holds the solutions that the user gave, and gets those that INITIALIZE constructs."""
        self.prepare(self.run, self.run.top)
        filler = self._construct(starts, founders := self.top.level.first_population())
        population = self.new_members(self.top.level.population_size)
        for index, member in enumerate(population):  # `randomize` may only rearrange what it finds
            member.solution.values[...] = starts[index] if index < len(starts) else self.solution.values
        self.forks = self.top.forks()
        top, improver = self.activate(self.top, population[0]), _improver(self.top) or BottomLevel()
        return Program(top, population, founders, len(starts), filler, improver, self.members)

    def prepare(self, run: Run, top: Tally) -> None:
        """The first pass, for a search that counts its work in `run`, and that of level 1 in `top`."""
        self.solution.prepare(self)
        memo, layers = remember_costs(self.solution, run) if self.plan.remember else None, self.top.tree()
        for item in walk(tuple((layer.level, layer.initialize) for layer in layers)):
            if isinstance(item, Neighborhood):
                self.solution = item.extend(self.solution)
        self.top.count_in(top)
        searches = {item for layer in layers for item in layer.searches()}
        for layer in layers:
            level, below = layer.level, layer.below.tally if layer.below else Tally()
            tally, is_top = Tally() if layer.guests() else layer.tally, layer.tally is run.top
            loops = level.continue_population_generation, level.continue_iteration
            planned = (float(loop.planned_rounds(len(self.solution.values))) for loop in loops)
            layer.search = Search(run, tally, below, self.random, self.run.tolerance, is_top, *planned)
            if memo:
                count_calls_only(layer.search, memo)
            if self.plan.history:
                count_unions(layer)
            if isinstance(run, ArchivingRun) and run.archives.front.is_ordered:
                judge_in_order(level.reduce_neighbors, self.order())
            self._prepare_parts(layer, (level, None if layer is self.top else layer.initialize))
            if self._followers and not any(getattr(hook, "sets_pace", False) for hook in walk(loops)):
                self._require_progress(self._followers[0])
            if layer in searches and layer.initialize and level.population_size > 1:
                layer.restarter = layer.initialize.construction().restarter(self)
            begin_held_rules(level.reduce_neighbors)
            self.reserve_journal(moves=1)
            is_single = not level.needs_copies() and level.generate_neighbors.size() == 1
            if (layer.builds_solutions() and is_single) or (layer.below and level.judges_moves()):
                layer.trial_bookmark = self.bookmark()

    def _prepare_parts(self, layer: Layer, owner: object) -> None:
        self._layer, self.level, self.search = layer, layer.level, layer.search
        self.is_bottom, self._followers = layer.below is None, []
        for item in walk(owner):
            if hasattr(item, "prepare"):
                item.prepare(self)
            if isinstance(item, Neighborhood):
                self._is_journaled &= complete(item, self, self.engine)
            self.check_time()

    def _construct(self, starts: list[np.ndarray], size: int) -> Restarter:
        """Returns what makes the starts that are still missing."""
        if (initialize := self.top.initialize) and len(starts) < size:
            self._prepare_parts(self.top, initialize)
            while len(starts) < size and (values := initialize.construct(self)) is not None:
                starts.append(self.problem.check(values))
                self.check_time()
            return initialize.filler()
        return hooks.RandomStart().filler()

    def activate(self, layer: Layer, placeholder: Member) -> ActiveLevel:
        """The second pass, from this layer down. `placeholder` stands in lists that will point at members."""
        level, below = layer.level, self._entrance(layer.below, placeholder) if layer.below else None
        count, size = level.cluster_count(), level.cluster_size
        in_place = level.generate_clusters.is_disjoint and level.reduce_population.works_in_place
        clusters = [[placeholder] * size if in_place else self.new_members(size) for _ in range(count)]
        choices, created = np.zeros((count, size), np.int64), [placeholder] * (count * size)
        turns, seeds = Turns(), Random(UInt64(0))
        if layer in self.forks:
            forked, counts = layer.forked_hooks(), np.zeros((2, len(self.run.counts)), np.int64)
            saved = tuple(map(blank_like, forked))
            turns = Fork(seeds, self.reseed, forked, saved, counts, choices.copy(), PythonCall(int))
        elif count > 1:
            turns = Streams(seeds)
        view = self._view(layer, placeholder, below)
        confirm_estimates((level, layer.initialize), view)
        for owner, inner in layer.embedded:
            if inner and inner in layer.searches():
                owner.inner = self._guest(inner, layer, placeholder)
            elif entrance := self._entrance(inner, placeholder) if inner else below:
                owner.inner = Descent(entrance, self.new_members(entrance.hooks.population_size))
        active = ActiveLevel(level, below or BottomLevel(), view, choices, clusters, created, in_place, turns)
        credit_unions(active)
        if self.plan.history and len(layer.guests()) <= 1:
            self.chronicles[layer] = Chronicle.attach(layer, active)
        self.active[layer] = active
        return active

    def _guest(self, layer: Layer, owner: Layer, placeholder: Member) -> ActiveGuest:
        size = layer.level.population_size
        return ActiveGuest(
            level=self.activate(layer, placeholder),
            improver=_improver(layer) or BottomLevel(),
            starts=layer.restarter,
            population=[placeholder] * size,
            founders=layer.level.first_population(),
            order=np.zeros(owner.level.cluster_size, np.int64),
            spares=self.new_members(1 if owner.guests() else max(size - 1, 1)),
            members=self.members,
        )

    def _entrance(self, layer: Layer, placeholder: Member) -> ActiveLevel | Initialized:
        level = self.activate(layer, placeholder)
        return Initialized(improver, level) if (improver := _improver(layer)) else level

    def _view(self, layer: Layer, placeholder: Member, below: Improver | None) -> Neighbors:
        level = layer.level
        size, blank = level.generate_neighbors.size(), level.neighborhood.blank_move
        common: dict[str, Any] = {
            "neighborhood": level.neighborhood,
            "judge": level.reduce_neighbors,
            "search": layer.search,
            "current": placeholder,
            "move": blank,
        }
        random_ties = level.generate_neighbors.draws_among_ties()
        if below and level.judges_moves():
            trial, best = self.new_members(2)
            common |= {"below": below, "trial": [trial], "best": best, "bookmark": layer.trial_bookmark}
            if size is None:
                return AllPursued(**common, random_ties=random_ties)
            return SomePursued(
                **common, random_ties=random_ties, candidates=[Candidate(blank) for _ in range(size)]
            )
        if size is None:
            return AllMoves(**common, random_ties=random_ties)
        if layer.trial_bookmark is not None:
            return Trial(
                **common, places=[placeholder], bookmark=layer.trial_bookmark, is_move=not layer.below
            )
        if layer.builds_solutions():
            return Copies(**common, places=self.new_members(size), parents=[placeholder] * level.cluster_size)
        if size == 1:
            return OneMove(**common)
        return SomeMoves(**common, candidates=[Candidate(blank) for _ in range(size)])

    def new_members(self, count: int) -> Members:
        first = len(self.members)
        self.members += (self._new_member(number) for number in range(first, first + count))
        return self.members[first:]

    def _new_member(self, number: int) -> Member:
        self.check_time()
        solution = blank_like(self.solution)
        solution.awake = Awake.allocate(self.awake_queues, len(solution.values))
        solution.journal = Journal.allocate(self.journal_room, number)
        snapshots = [blank_like(solution) for _ in range(self.bookmarks)]
        self._best_snapshot = snapshots[BEST] = self._best_snapshot or snapshots[BEST]
        positions, costs = np.full(self.bookmarks, UNSET), np.full((self.bookmarks, 2), math.inf)
        can_revert = self._is_journaled and type(solution).revert is not Solution.revert
        if isinstance(solution, Aimed):
            copy_state(solution.aim, self.solution.aim)
        kind = cast(type[Member], ArchivingMember if isinstance(solution, Aimed) else Member)
        return kind(solution, snapshots, positions, costs, self.run, number, can_revert)

    def order(self) -> Order:
        """Of several objectives."""
        return self.shared(Order, lambda: order_of(self.problem))

    # What parts ask of the set-up.

    def nest(self, problem: Problem, algorithm: DeclaredAlgorithm) -> Nested:
        require_subordinate("A search inside a neighbourhood", algorithm)
        plan = Plan(problem, resolve(cast(Algorithm, algorithm), problem), self.plan.stop, self.plan.seed)
        inner = Assembly(plan, self.engine)
        inner.random, inner.run.known_cost = self.random, -math.inf  # its members keep no best
        inner.prepare(self.search.run, Tally())
        population = inner.new_members(1)
        return Nested(inner._entrance(inner.top, population[0]), population)

    def archives(self) -> Archives:
        return cast(ArchivingRun, self.run).archives

    def objective_spreads(self) -> np.ndarray:
        return self.order().spreads

    def restarter(self) -> Restarter:
        start = first_start(layer.initialize for layer in self._layer.stack()[1:])
        return (start or hooks.RandomStart()).restarter(self)

    def load(self, method: Callable[[], None]) -> Callable[[], None]:
        return self.engine.load(method)

    def compiling(self) -> contextlib.AbstractContextManager[None]:
        return self.engine.compiling()

    def check_time(self) -> None:
        if self.engine.seconds() >= self.plan.stop.deadline():
            raise OutOfTime

    def require_budget(self, name: str) -> None:
        if not self.plan.stop.measures_progress(with_iterations=self.search.is_top):
            kinds = "seconds, iterations or evaluations" if self.search.is_top else "seconds or evaluations"
            why = "" if self.search.is_top else ", since iterations count only the outermost loop's"
            raise InputError(f"This algorithm needs a limit on {kinds}{why}. {name} divides the budget.")

    def require_progress(self, part: object) -> None:
        self._followers.append(part)  # a hook that is prepared later may yet set the pace

    def _require_progress(self, part: object) -> None:
        planned = self.search.planned_generations * self.search.planned_iterations
        if planned == math.inf and not self.plan.stop.measures_progress():
            raise InputError(
                f"{type(part).__name__} follows the search's progress, "
                "so the run needs a limit on seconds, iterations or evaluations."
            )


def _improver(layer: Layer) -> Improver | None:
    return layer.initialize.improver() if layer.initialize else None
