"""Randomised greedy construction: what a problem supplies, and the list from which it chooses."""

import math
from typing import Self

from ..parts import part, state, struct
from .neighborhood import Move, Neighborhood
from .search import Search
from .setup import Setup
from .solution import S, Solution, WrittenFor, difference


@struct
class _Entry:
    move: Move = state(init=True)
    delta: float = state(0.0)
    is_stay: bool = state(False)  # True for the choice of making no move


@struct
class Shortlist:
    """A restricted candidate list: the few best of the choices offered, best first. It is also a visitor."""

    search: Search
    entries: list[_Entry]
    alpha: float  # the share of the range of their deltas within which `draw` chooses
    count: int = state(0)
    bound: float = state(math.inf)

    @classmethod
    def allocate(cls, search: Search, blank_move: Move, size: int, alpha: float = 0.0) -> Self:
        return cls(search, [_Entry(blank_move) for _ in range(size)], alpha)

    def clear(self) -> None:
        self.count, self.bound = 0, math.inf

    def add(self, move: Move, delta: float) -> None:
        """Keep a choice if it is among the best so far. One whose delta is inf is none."""
        if not delta < self.bound:
            return
        rank = min(self.count, len(self.entries) - 1)
        self.count = rank + 1
        while rank and self.entries[rank - 1].delta > delta:
            entry, above = self.entries[rank], self.entries[rank - 1]
            entry.move, entry.delta, entry.is_stay, rank = above.move, above.delta, above.is_stay, rank - 1
        entry = self.entries[rank]
        entry.move, entry.delta, entry.is_stay = move, delta, False
        if self.count == len(self.entries):
            self.bound = self.entries[-1].delta

    def delta(self, rank: int) -> float:
        """That of the choice with this rank, from 0, or inf if there are not so many."""
        return self.entries[rank].delta if rank < self.count else math.inf

    def draw(self) -> Move:
        """A random one of the choices whose deltas are low enough."""
        return self.entries[self._draw_rank()].move

    def _draw_rank(self) -> int:
        if self.count == 0:
            raise IndexError(
                "A construction drew from a shortlist that has no choice with a delta below inf."
            )
        best, admitted = self.delta(0), 1
        span = difference(self.delta(self.count - 1), best)
        margin = self.alpha * span if span < math.inf else 0.0
        while admitted < self.count and difference(self.delta(admitted), best) <= margin:
            admitted += 1
        return self.search.random.below(admitted)

    # For choices that are the moves of a neighbourhood.

    def gather(self, neighborhood: Neighborhood, solution: Solution, site: int) -> None:
        """List the moves at a site, and the choice of making none."""
        self.clear()
        self.add(self.entries[0].move, 0.0)
        self.entries[0].is_stay = True
        neighborhood.scan(solution, site, self)

    def offer(self, move: Move, delta: float) -> bool:
        self.search.count_evaluations(1)
        self.add(move, delta)
        return self.search.is_over()

    def make(self, neighborhood: Neighborhood, solution: Solution) -> None:
        """Draw one of the choices that were gathered, and make it."""
        entry = self.entries[self._draw_rank()]
        if not entry.is_stay:
            neighborhood.apply(solution, entry.move)
            solution.add_to_cost(entry.delta)


@part
class Construction(WrittenFor[S]):
    """Builds a solution choice by choice, for `hooks.RandomizedGreedy`. A subclass defines `build`."""

    def build(self, solution: S, shortlist: Shortlist, search: Search) -> None:
        """Write a new solution and `reload` it. For each choice, `clear` the list, `add` and `draw`."""
        raise NotImplementedError

    def blank_choice(self) -> Move:
        """Any choice of the right shape. Interpreted."""
        return 0

    def prepare(self, setup: Setup[S]) -> None:
        """Allocate working memory for a run. Interpreted."""
