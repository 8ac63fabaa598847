"""Q, the neighbours of one iteration. It is a view: as few solutions are built as the hooks allow.

GENERATE NEIGHBORS adds to it. REDUCE NEIGHBORS calls `choose`, reads `delta`, and may `accept`.
"""

import math
from typing import Any

from ..parts import state, struct
from .member import Member
from .neighborhood import Move
from .search import Search


@struct
class Neighbors:
    neighborhood: Any
    judge: Any  # the REDUCE NEIGHBORS hook, whose `admits` filters moves
    search: Search
    current: Member = state(init=True)  # the cluster's first member
    move: Move = state(init=True)  # of the chosen neighbour
    delta: float = state(math.inf)  # of the chosen neighbour

    def add_random(self, steps: int) -> None:
        """Add a random neighbour, or the end of a random walk."""
        raise NotImplementedError

    def add(self, move: Move) -> None:
        self.search.count_evaluations(1)
        self.add_evaluated(move, self.neighborhood.delta(self.current.solution, move))

    def add_evaluated(self, move: Move, delta: float) -> None:
        raise NotImplementedError

    def choose(self) -> bool:
        """Select the best neighbour that the REDUCE hook admits. Returns whether there is one."""
        raise NotImplementedError

    def accept(self) -> None:
        """Let the chosen neighbour replace the cluster's first solution."""
        raise NotImplementedError

    def close(self) -> None:
        """Called after REDUCE NEIGHBORS."""

    def _make(self, member: Member, move: Move, delta: float) -> None:
        self.neighborhood.apply(member.solution, move)
        member.solution.add_to_cost(delta)
        member.note_change()
