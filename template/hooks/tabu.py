"""REDUCE NEIGHBORS with a memory: tabu search."""

import math
from typing import cast

import attrs
import numpy as np

from ..errors import InputError, one_of, whole_number
from ..parts import at_least, part, scratch, state, struct
from ..protocols import NEVER, NO_ATTRIBUTE, Members, Move, Neighbors, Search, Setup
from .reduce_neighbors import ReduceNeighbors
from .schedules import Schedule
from .tabu_list import ROOM_PER_MOVE, TabuList, remember, signature_of
from .tenure import Scheduled, Tenure


def _as_tenure(value: object) -> tuple[int, int] | Schedule | Tenure | None:
    if isinstance(value, Schedule) and (value.first is None or not value.follows_progress):
        raise InputError(f"A tenure's schedule needs its first value, as in Linear(30, 5), not {value!r}.")
    if value is None or isinstance(value, Schedule | Tenure):
        return value
    bounds = value if isinstance(value, tuple | list) and len(value) == 2 else (value, value)
    least, most = (whole_number("The tenure", bound, least=0) for bound in bounds)
    if least > most:
        raise InputError(f"The tenure's range must not fall, and {value!r} does.")
    return least, most


@struct
class _InRange:
    def next(self, signature: int, search: Search) -> int:
        return 0


@part
class Tabu(ReduceNeighbors):
    """The best neighbour that is not tabu, or that beats the best cost so far if `aspiration` is on (Glover).

    By "attribute", a move is tabu if all that it would add was dropped in the last `tenure` iterations, and
    by "any attribute" if some of it was. By "solution", it is tabu if it leads to a solution left in that
    time. The tenure is a number, a range to draw from for each move, a schedule, or a rule such as
    `Reactive()`; the default grows with the instance.
    When all neighbours are tabu, "stop" takes none, and "release" forgets the oldest entries to free one.

    Args:
        by: "attribute", "any attribute" or "solution".
        when_all_tabu: "stop" or "release".
    """

    needs = ("attributes",)
    needs_moves = True

    series = (("tenure", "latest"),)

    tenure: int | tuple[int, int] | Schedule | Tenure | None = attrs.field(default=None, converter=_as_tenure)
    by: str = attrs.field(default="attribute", kw_only=True)
    aspiration: bool = attrs.field(default=True, kw_only=True)
    when_all_tabu: str = attrs.field(default="stop", kw_only=True)

    memory: TabuList = scratch()
    rule: Tenure | Scheduled | _InRange = scratch()  # adds to what is drawn from the range
    latest: int = scratch(0)
    by_any: bool = scratch(False)
    by_solution: bool = state(False)
    releases: bool = state(False)
    shortest: int = state(0)
    longest: int = state(0)
    signature: int = state(0)  # of the current solution, relative to the loop's first

    def __attrs_post_init__(self) -> None:
        one_of("Tabu's by", self.by, ["attribute", "any attribute", "solution"])
        one_of("Tabu's when_all_tabu", self.when_all_tabu, ["release", "stop"])

    def prepare(self, setup: Setup) -> None:
        sites = len(setup.solution.values)
        if isinstance(self.tenure, Tenure):
            self.rule, longest = self.tenure, self.tenure.longest(setup)
        elif isinstance(self.tenure, Schedule):
            self.rule, longest = Scheduled(self.tenure), math.ceil(self.tenure.highest())
        else:
            default = 1 + sites // 100, 2 + sites // 100 + 2 * math.isqrt(sites)
            self.rule, (self.shortest, self.longest) = (
                _InRange(),
                cast(tuple[int, int], self.tenure or default),
            )
            longest = self.longest
        self.by_any = self.by == "any attribute"
        self.by_solution, self.releases = self.by == "solution", self.when_all_tabu == "release"
        self.memory = TabuList.allocate(ROOM_PER_MOVE * (longest + 1))

    def admits(self, neighbors: Neighbors, move: Move, delta: float) -> bool:
        search = neighbors.search
        if self.aspiration and neighbors.current.cost + delta < search.best_cost - search.tolerance:
            return True
        dropped, added = neighbors.neighborhood.attributes(neighbors.current.solution, move)
        if self.by_solution:
            signature = self.signature ^ signature_of(dropped) ^ signature_of(added)
            return signature != self.signature and not self.memory.holds(signature, search.iteration)
        by_any = self.by_any
        for attribute in added:
            if attribute != NO_ATTRIBUTE and self.memory.holds(attribute, search.iteration) == by_any:
                return not by_any
        return by_any

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        now = search.iteration
        if now == 0:
            self.memory.clear()
            self.signature = 0
        tenure = self.rule.next(self.signature, search)
        if tenure < 0:
            search.note_exhausted()
            return
        while not self.choose(neighbors):
            if not (self.releases and self.memory.release_oldest(now)) or search.is_over():
                return
        if self.longest > self.shortest:
            tenure += search.random.below(self.longest - self.shortest + 1)
        self.latest = self.shortest + tenure
        expiry = now + 1 + self.latest
        dropped, added = neighbors.neighborhood.attributes(cluster[0].solution, neighbors.move)
        if self.by_solution:
            self.memory.add(self.signature, now, expiry)
        else:
            remember(self.memory, dropped, now, expiry)
        self.signature ^= signature_of(dropped) ^ signature_of(added)
        neighbors.accept()

    def choose(self, neighbors: Neighbors) -> bool:
        return neighbors.choose()

    def takes_any_choice(self) -> bool:
        return type(self).reduce is Tabu.reduce


@part
class RobustTabu(Tabu):
    """Tabu search that also forces a move whose additions have all been out of use for long (Taillard).

    It looks for one in each iteration while it finds them, and otherwise once in as many as there are sites.

    Args:
        tenure: As for `Tabu`.
        by: As for `Tabu`.
        aspiration: Allow a tabu move that leads to a new best.
        when_all_tabu: "stop" or "release".
        overdue: How long is long, in iterations. By default 5 times the square of the sites, up to 100,000.
    """

    overdue: int | None = at_least(1, default=None, kw_only=True)

    dropped: TabuList = scratch()
    patience: int = state(0)
    looks_at: int = state(0)
    is_forcing: bool = scratch(False)

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.patience = self.overdue or min(5 * len(setup.solution.values) ** 2, 100_000)
        self.dropped = TabuList.allocate(ROOM_PER_MOVE // 2 * self.patience)

    def admits(self, neighbors: Neighbors, move: Move, delta: float) -> bool:
        if not self.is_forcing:
            return super().admits(neighbors, move, delta)
        _, added = neighbors.neighborhood.attributes(neighbors.current.solution, move)
        for attribute in added:
            if attribute != NO_ATTRIBUTE and self.dropped.holds(attribute, neighbors.search.iteration):
                return False
        return True

    def choose(self, neighbors: Neighbors) -> bool:
        now, solution = neighbors.search.iteration, neighbors.current.solution
        if now == 0:
            self.dropped.clear()
            self.looks_at = self.patience
        self.is_forcing = now >= self.looks_at
        is_forced = self.is_forcing and neighbors.choose()
        if self.is_forcing and not is_forced:
            self.looks_at = now + len(solution.values)
        self.is_forcing = False
        if not (is_forced or neighbors.choose()):
            return False
        dropped, _ = neighbors.neighborhood.attributes(solution, neighbors.move)
        remember(self.dropped, dropped, now, now + 1 + self.patience)
        return True


@part
class KnoxTabu(ReduceNeighbors):
    """Tabu search with an aspiration level for each attribute (Knox).

    The list holds the last dropped attributes, `length_per_site` for each site, with the costs before them.
    A move is tabu if all that it adds are listed, unless it leads below all their costs.
    """

    needs = ("attributes",)
    needs_moves = True

    length_per_site: float = at_least(0, default=3.0)
    memory: TabuList = scratch()
    levels: np.ndarray = scratch()
    room: int = state(0)

    def __attrs_post_init__(self) -> None:
        if self.length_per_site > 1000:
            raise InputError(f"KnoxTabu's length_per_site must be at most 1000, not {self.length_per_site}.")

    def prepare(self, setup: Setup) -> None:
        self.room = round(self.length_per_site * len(setup.solution.values))
        self.memory = TabuList.allocate(self.room)
        self.levels = np.zeros(len(self.memory.entries))

    def admits(self, neighbors: Neighbors, move: Move, delta: float) -> bool:
        _, added = neighbors.neighborhood.attributes(neighbors.current.solution, move)
        lowest = math.inf
        for attribute in added:
            if attribute != NO_ATTRIBUTE:
                row = self.memory.find(attribute)
                if row < 0:
                    return True
                lowest = min(lowest, self.levels[row])
        return neighbors.cost + delta < lowest - neighbors.search.tolerance

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        memory = self.memory
        if search.iteration == 0:
            memory.clear()
        if neighbors.choose():
            dropped, _ = neighbors.neighborhood.attributes(cluster[0].solution, neighbors.move)
            for attribute in dropped:
                if attribute != NO_ATTRIBUTE:
                    self.levels[memory.count & (len(self.levels) - 1)] = neighbors.cost
                    memory.add(attribute, search.iteration, NEVER)
            memory.oldest = max(memory.oldest, memory.count - self.room)
            neighbors.accept()
