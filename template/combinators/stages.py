"""Algorithms one after another, and side by side. In both, a level hosts them in its clusters."""

import itertools
from typing import Self, cast

import attrs
import numpy as np

from .. import hooks
from ..declaration import Algorithm, Level, Occasion
from ..errors import InputError, refuse_unknown_keywords, whole_number
from ..hooks.continuation import as_condition
from ..parts import changed, part, require_kind, scratch, several, walk
from ..protocols import Embedding, Guest, Hook, Host, Members, Neighbors, Search, Setup
from .choice import as_proportions

_RESERVE = 0.05  # of the budget, for a stage that ends on its own after one that does not


@part
class Stage(Embedding):
    embeds = "algorithm"

    algorithm: Algorithm
    inner: Guest = scratch()


@part
class Relay(Host):
    """Each iteration hands the cluster to the next algorithm."""

    members: tuple[Stage, ...] = several(Stage)
    shares: tuple[float, ...] | None = attrs.field(default=None, kw_only=True)

    portions: np.ndarray = scratch()  # of the budget that is left; 0 for a stage that may take what it needs
    filled: np.ndarray = scratch()  # the members of the cluster that hold solutions when a stage begins
    outer: tuple[tuple[float, float], float] = scratch(((0.0, 1.0), 1.0))  # the run's stage and budget
    is_running: bool = scratch(False)  # so that a resumed run finds its way back into the stage

    def guests(self) -> tuple[Algorithm, ...]:
        return tuple(stage.algorithm for stage in self.members)

    def can_end(self) -> bool:
        return self.shares is None and all(guest.levels[0].can_end() for guest in self.guests())

    def until(self, condition: Hook) -> Self:
        stages, shares = list(self.members), self.planned_shares()
        for place, guest in enumerate(self.guests()):
            if not isinstance(condition, hooks.UntilShare):
                stages[place] = Stage(guest.until(cast(hooks.Continue, condition)))
            elif self.can_end() or self._is_cut(guest):
                stages[place] = Stage(guest.until(condition.share * shares[place] / sum(shares)))
        return changed(self, members=tuple(stages), shares=None)

    def planned_shares(self) -> list[float]:
        if self.shares:
            return [share / sum(self.shares) for share in self.shares]
        wanted = [None if self._is_cut(guest) else _wanted_share(guest) for guest in self.guests()]
        left = max(1 - sum(filter(None, wanted)), _RESERVE)
        return [share or left / wanted.count(None) for share in wanted]

    def _is_cut(self, guest: Algorithm) -> bool:
        return self.shares is not None or not guest.levels[0].can_end()

    def prepare(self, setup: Setup) -> None:
        guests, shares = self.guests(), self.planned_shares()
        portions = [share / sum(shares[place:]) for place, share in enumerate(shares)]
        self.portions = np.array(portions) * list(map(self._is_cut, guests))
        if ((self.portions > 0) & (self.portions < 1)).any():
            setup.require_budget("A stage that is not left to end on its own")
        sizes = [guest.levels[0].population_size for guest in guests]
        self.filled = np.array([guests[0].levels[0].first_population(), *itertools.accumulate(sizes, max)])

    def advance(self, cluster: Members, search: Search) -> None:
        run, place = search.run, search.iteration
        guest, divides_run = self.members[place].inner, search.is_top and len(self.members) > 1
        if not self.is_running:
            if divides_run:
                self.outer = run.stage, run.budget
                now, end, portion = run.overall_progress(), run.stage[1], self.portions[place]
                end = now + portion * (end - now) if 0 < portion < 1 else end
                run.enter_stage((now, end), max(end - now, 1e-12) if portion > 0 else run.budget)
            guest.take_over(cluster, self.filled[place], divides_run and place > 0, search.generation == 0)
        self.is_running = True
        guest.run()
        self.is_running = False
        if divides_run:
            run.enter_stage(*self.outer)


def _wanted_share(guest: Algorithm) -> float:
    loops = guest.levels[0].continue_population_generation, guest.levels[0].continue_iteration
    return next((hook.share for hook in walk(loops) if isinstance(hook, hooks.UntilShare)), _RESERVE)


@part
class NextStage(hooks.GenerateNeighbors):
    """Lets the level's `Relay` run its next algorithm on the cluster itself, which leaves Q empty."""

    needs = ("advance",)

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        neighbors.neighborhood.advance(cluster, search)  # type: ignore[attr-defined]


@part
class Stay(hooks.ReduceNeighbors):
    """The cluster stays as GENERATE NEIGHBORS left it."""

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        search.note_moved()


def _hosting(guests: tuple[Algorithm, ...], shares: tuple[float, ...] | None = None) -> Level:
    size = max(guest.levels[0].population_size for guest in guests)
    return Level(
        neighborhood=Relay(tuple(map(Stage, guests)), shares=shares),
        generate_neighbors=NextStage(),
        reduce_neighbors=Stay(),
        continue_iteration=hooks.UntilCount(len(guests)),
        population_size=size,
        cluster_size=size,
    )


class Stages(Algorithm):
    """One algorithm after another, also written `a >> b`. Each goes on from the best solution so far.

    A stage sees its share as a run of its own, so its schedules span it. What it leaves goes to the later
    ones. Without `shares`, a stage that ends on its own runs to its end, with 5% held back for it, and the
    others get equal parts. A population passes on its best members, and gets new ones if it needs more.

    Args:
        *members: The algorithms.
        shares: For each, a number in proportion to which it gets the run's time, iterations or evaluations.
    """

    __slots__ = ()

    def __init__(
        self, *members: Algorithm, shares: tuple[float, ...] | None = None, **unknown: object
    ) -> None:
        refuse_unknown_keywords("Stages", unknown, ["shares"])
        members = tuple(members[0]) if len(members) == 1 and isinstance(members[0], list | tuple) else members
        for member in members or [None]:
            require_kind("Stages", member, Algorithm)
        if (shares := as_proportions("shares", shares)) is not None and len(shares) != len(members):
            raise InputError(f"Stages has {len(members)} algorithms and {len(shares)} shares.")
        super().__init__(
            _hosting(members, shares),
            initialize=members[0].declared_start(),
            renumber=all(member.renumber for member in members),
            tailor=_TailoredStages(members, shares) if any(member.tailor for member in members) else None,
        )

    @property
    def members(self) -> tuple[Algorithm, ...]:
        return cast(Relay, self.levels[0].neighborhood).guests()

    @property
    def shares(self) -> tuple[float, ...] | None:
        return cast(Relay, self.levels[0].neighborhood).shares


@attrs.frozen
class _TailoredStages:
    members: tuple[Algorithm, ...]
    shares: tuple[float, ...] | None

    def __call__(self, sites: int, seconds: float, occasion: Occasion | None = None) -> Algorithm:
        planned = Relay(tuple(map(Stage, self.members)), shares=self.shares).planned_shares()
        pairs = zip(self.members, planned, strict=True)
        tailored = (item.tailored(sites, seconds * share, occasion) for item, share in pairs)
        return Stages(*tailored, shares=self.shares)


def side_by_side(
    algorithm: Algorithm,
    count: int,
    interval: hooks.Continue | float | None,
    migration: hooks.ReducePopulation,
    until: hooks.Continue | float | None,
) -> Algorithm:
    """A level with a cluster for each of `count` runs of the algorithm. See `instantiations.islands`.

    Args:
        algorithm: What each cluster runs.
        count: The number of clusters.
        interval: Interrupts an algorithm that never ends.
        migration: The level's REDUCE POPULATION.
        until: Ends the level's generations.
    """
    require_kind("islands", algorithm, Algorithm)
    count, top = whole_number("count", count, least=1), algorithm.levels[0]
    if isinstance(relay := top.neighborhood, Relay) and len(relay.members) > 1:
        stages = (side_by_side(guest, count, interval, migration, until) for guest in relay.guests())
        return _with_start(Stages(*stages, shares=relay.shares), algorithm)
    guest = algorithm
    if interval is not None or not top.can_end():
        guest = algorithm.until(hooks.Interval(as_condition(0.1 / count if interval is None else interval)))
    rounds = hooks.UntilCount(1) if guest is algorithm else hooks.UntilStopped()
    level = changed(
        _hosting((guest,)),
        population_size=count * top.population_size,
        reduce_population=migration,
        continue_population_generation=rounds if until is None else until,
    )
    tailor = _TailoredIslands(algorithm, count, interval, migration, until) if algorithm.tailor else None
    return Algorithm(level, initialize=algorithm.declared_start(), renumber=algorithm.renumber, tailor=tailor)


def _with_start(stages: Stages, original: Algorithm) -> Algorithm:
    is_same = stages.initialize == original.initialize
    return (
        stages if is_same else Algorithm(stages, initialize=original.initialize, renumber=original.renumber)
    )


@attrs.frozen
class _TailoredIslands:
    algorithm: Algorithm
    count: int
    interval: hooks.Continue | float | None
    migration: hooks.ReducePopulation
    until: hooks.Continue | float | None

    def __call__(self, sites: int, seconds: float, occasion: Occasion | None = None) -> Algorithm:
        alone = occasion and attrs.evolve(occasion, workers=1)
        tailored = self.algorithm.tailored(sites, seconds / self.count, alone)
        return side_by_side(tailored, self.count, self.interval, self.migration, self.until)
