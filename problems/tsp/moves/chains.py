"""What the neighbourhoods share whose moves are chains of exchanges, found by a search from one edge."""

from typing import Protocol

import attrs
import numpy as np

from ....template import InputError, Setup, Visitor, part, state
from ..solution.candidate_lists import CandidateLists
from ..solution.tour import ASLEEP, Tour
from .exchanges import OverCandidates

_DEEPEST = 1000

Chain = tuple[int, int, int]  # t1, t2, and which search found the chain


class ChainSearch(Protocol):
    searches: int  # how many it has made

    def search(self, tour: Tour, t1: int, t2: int) -> float:
        """The delta of the chain that it finds from this edge."""

    def make(self, tour: Tour) -> None:
        """Make the chain of the last search."""


@part
class Chains(OverCandidates):
    """With `new_edges`, a woken city starts chains only from the edges that it has got since it fell asleep.

    That finds less after a kick, and takes far less time.
    """

    blank_move = (0, 0, 0)

    new_edges: bool = attrs.field(default=False, kw_only=True)
    chains: ChainSearch = state()

    def new_search(self, near: CandidateLists, tolerance: float) -> ChainSearch:
        raise NotImplementedError

    def extend(self, tour: Tour) -> Tour:
        tour.longest = np.zeros(len(tour.values))
        if self.new_edges:
            tour.rested = np.zeros((len(tour.values), 2), np.int32)
        return tour

    def prepare(self, setup: Setup) -> None:
        self.chains = self.new_search(self.candidates.weighted_lists(setup), setup.search.tolerance)
        super().prepare(setup)

    def delta(self, tour: Tour, move: Chain) -> float:
        return self.chains.search(tour, move[0], move[1])

    def apply(self, tour: Tour, move: Chain) -> None:
        if move[2] != self.chains.searches:
            self.chains.search(tour, move[0], move[1])
        self.chains.make(tour)

    def scan(self, tour: Tour, t2: int, visitor: Visitor) -> bool:
        for direction in range(2):
            t1 = tour.step(t2, direction)
            if not (self.new_edges and tour.is_old_edge(t2, t1)):
                delta = self.chains.search(tour, t1, t2)
                if visitor.offer((t1, t2, self.chains.searches), delta):
                    return True
        if self.new_edges:
            tour.rested[t2, 0] = ASLEEP
        return False


def require_at_most(name: str, value: int, most: int = _DEEPEST) -> None:
    if value > most:
        raise InputError(f"{name} must be at most {most}, not {value}.")
