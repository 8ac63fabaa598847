"""REDUCE NEIGHBORS with a memory: tabu search."""

import math
from typing import Any

import attrs
import numpy as np

from ..errors import InputError, one_of, whole_number
from ..parts import at_least, part, scratch, state, struct, wrapping_product
from ..protocols import NEVER, NO_ATTRIBUTE, Members, Move, Neighbors, Search, Setup
from .reduce_neighbors import ReduceNeighbors

ROOM_PER_MOVE = 8  # attributes


def scatter(key: int) -> int:
    """A 63-bit hash."""
    mixed = wrapping_product(key + 1, 0x1E3779B97F4A7C15)
    mixed = wrapping_product(mixed ^ (mixed >> 31), 0x3F58476D1CE4E5B9)
    return mixed ^ (mixed >> 29)


@struct
class TabuList:
    """Keys, each with the iteration at which it expires, in a ring with hash chains.

    Entries are numbered as they come, and those below `oldest` are forgotten, so nothing is ever deleted.
    """

    entries: np.ndarray  # key, expiry, number of the previous entry in the chain, iteration of entry
    heads: np.ndarray
    count: int = state(0)
    oldest: int = state(0)

    @classmethod
    def allocate(cls, room: int) -> "TabuList":
        rows = 1 << room.bit_length()
        return cls(np.zeros((rows, 4), np.int64), np.full(2 * rows, -1))

    def add(self, key: int, now: int, expiry: int) -> None:
        entry, chain = self.entries[self.count & (len(self.entries) - 1)], key & (len(self.heads) - 1)
        entry[0], entry[1], entry[2], entry[3] = key, expiry, self.heads[chain], now
        self.heads[chain] = self.count
        self.count += 1
        self.oldest = max(self.oldest, self.count - len(self.entries))

    def holds(self, key: int, now: int) -> bool:
        row = self.find(key)
        return row >= 0 and self.entries[row, 1] > now

    def find(self, key: int) -> int:
        """The row of the key's latest entry, or -1."""
        number = self.heads[key & (len(self.heads) - 1)]
        while number >= self.oldest:
            row = number & (len(self.entries) - 1)
            if self.entries[row, 0] == key:
                return int(row)
            number = self.entries[row, 2]
        return -1

    def clear(self) -> None:
        self.oldest = self.count

    def release_oldest(self, now: int) -> bool:
        """Forget the oldest iteration's entries that are still in force. Returns whether there were any."""
        released_from = -1
        while self.oldest < self.count:
            entry = self.entries[self.oldest & (len(self.entries) - 1)]
            if released_from >= 0 and entry[3] != released_from:
                break
            if entry[1] > now:
                released_from = entry[3]
            self.oldest += 1
        return released_from >= 0


def _as_tenure(value: Any) -> tuple[int, int] | None:
    if value is None:
        return None
    bounds = value if isinstance(value, tuple | list) and len(value) == 2 else (value, value)
    least, most = (whole_number("The tenure", bound, least=0) for bound in bounds)
    if least > most:
        raise InputError(f"The tenure's range must not fall, and {value!r} does.")
    return least, most


@part
class Tabu(ReduceNeighbors):
    """The best neighbour that is not tabu, or that beats the best cost so far if `aspiration` is on (Glover).

    By "attribute", a move is tabu if all that it would add was dropped in the last `tenure` iterations. By
    "solution", it is tabu if it leads to a solution left in that time. The tenure is a number, or a range to
    draw from for each move; the default grows with the instance. When all neighbours are tabu, "stop" takes
    none, and "release" forgets the oldest entries until one is free.

    Args:
        by: "attribute" or "solution".
        when_all_tabu: "stop" or "release".
    """

    needs = ("attributes",)
    needs_moves = True

    tenure: Any = attrs.field(default=None, converter=_as_tenure)
    by: str = attrs.field(default="attribute", kw_only=True)
    aspiration: bool = attrs.field(default=True, kw_only=True)
    when_all_tabu: str = attrs.field(default="stop", kw_only=True)

    memory: TabuList = scratch()
    by_solution: bool = state(False)
    releases: bool = state(False)
    shortest: int = state(0)
    longest: int = state(0)
    signature: int = state(0)  # of the current solution, relative to the loop's first

    def __attrs_post_init__(self) -> None:
        one_of("Tabu's by", self.by, ["attribute", "solution"])
        one_of("Tabu's when_all_tabu", self.when_all_tabu, ["release", "stop"])

    def prepare(self, setup: Setup) -> None:
        sites = len(setup.solution.values)
        self.shortest, self.longest = self.tenure or (
            1 + sites // 100,
            2 + sites // 100 + 2 * math.isqrt(sites),
        )
        self.by_solution, self.releases = self.by == "solution", self.when_all_tabu == "release"
        self.memory = TabuList.allocate(ROOM_PER_MOVE * (self.longest + 1))

    def admits(self, neighbors: Neighbors, move: Move, delta: float) -> bool:
        search = neighbors.search
        if self.aspiration and neighbors.current.cost + delta < search.best_cost - search.tolerance:
            return True
        dropped, added = neighbors.neighborhood.attributes(neighbors.current.solution, move)
        if self.by_solution:
            signature = self.signature ^ _signature(dropped) ^ _signature(added)
            return signature != self.signature and not self.memory.holds(signature, search.iteration)
        for attribute in added:
            if attribute != NO_ATTRIBUTE and not self.memory.holds(attribute, search.iteration):
                return True
        return False

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        now = search.iteration
        if now == 0:
            self.memory.clear()
            self.signature = 0
        while not neighbors.choose():
            if not (self.releases and self.memory.release_oldest(now)) or search.is_over():
                return
        expiry = now + 1 + self.shortest
        if self.longest > self.shortest:
            expiry += search.random.below(self.longest - self.shortest + 1)
        dropped, added = neighbors.neighborhood.attributes(cluster[0].solution, neighbors.move)
        if self.by_solution:
            self.memory.add(self.signature, now, expiry)
            self.signature ^= _signature(dropped) ^ _signature(added)
        else:
            remember(self.memory, dropped, now, expiry)
        neighbors.accept()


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


def remember(memory: TabuList, attributes: tuple[int, ...], now: int, expiry: int) -> None:
    for attribute in attributes:
        if attribute != NO_ATTRIBUTE:
            memory.add(attribute, now, expiry)


def _signature(attributes: tuple[int, ...]) -> int:
    signature = 0
    for attribute in attributes:
        if attribute != NO_ATTRIBUTE:
            signature ^= scatter(int(attribute))
    return signature
