"""Q, the neighbours of one iteration, as the hooks see it."""

import math
from typing import Protocol

from ..parts import state, struct
from .member import Member, Members
from .neighborhood import Move, Neighborhood
from .search import Search
from .solution import INFEASIBLE, difference

_NO_COPIES = "This hook works on whole solutions, so its class must say needs_copies = True."


class Judge(Protocol):
    """REDUCE NEIGHBORS, as Q sees it."""

    def admits(self, neighbors: "Neighbors", move: Move, delta: float) -> bool: ...


@struct
class Neighbors:
    """The neighbours of one iteration. It is a view: as few solutions are built as the hooks allow.

    GENERATE NEIGHBORS adds to it. REDUCE NEIGHBORS calls `choose`, reads `delta` and may `accept`.
    `current` is the member whose neighbours they are, and `neighborhood` is the level's."""

    neighborhood: Neighborhood
    judge: Judge
    search: Search
    current: Member = state(init=True)
    move: Move = state(init=True)  # of the chosen neighbour
    delta: float = state(math.inf)  # of the chosen neighbour

    random_ties = False  # whether a random one of equally good moves is chosen

    @property
    def cost(self) -> float:
        """The cost that deltas are measured from."""
        return self.current.solution.cost

    @property
    def room(self) -> int:
        """How many neighbours it can hold."""
        return 1

    def open(self, cluster: Members) -> None:
        """Called before GENERATE NEIGHBORS."""
        self.current, self.delta = cluster[0], math.inf

    def add_random(self, steps: int) -> None:
        """Add a random neighbour, or the end of a random walk."""
        self.add(self.neighborhood.sample(self.current.solution, self.search.random))

    def add(self, move: Move) -> None:
        """Add the neighbour that a move leads to."""
        self.search.count_evaluations(1)
        self.add_evaluated(move, self.neighborhood.delta(self.current.solution, move))

    def add_evaluated(self, move: Move, delta: float) -> None:
        """Like `add`, for a move whose delta is known."""
        raise NotImplementedError

    def choose(self) -> bool:
        """Select the best neighbour that the REDUCE hook admits. Returns whether there is one."""
        raise NotImplementedError

    def accept(self) -> None:
        """Let the chosen neighbour replace the cluster's first solution."""
        self._make(self.current, self.move, self.delta)
        self.search.note_moved()

    def close(self) -> None:
        """Called after REDUCE NEIGHBORS."""

    def _make(self, member: Member, move: Move, delta: float) -> None:
        self.neighborhood.apply(member.solution, move)
        member.solution.add_to_cost(delta)
        member.note_change()

    # The rest is for hooks that work on whole solutions.

    chosen = 0  # the index in `members` of the chosen neighbour
    rivals = 0  # how many of the cluster's first members a neighbour should differ from

    @property
    def members(self) -> Members:
        """The neighbours that were built."""
        return ()  # type: ignore[return-value]

    def add_itself(self) -> Member:
        """Add the cluster's first solution unchanged. After changing it, call `settle`."""
        raise TypeError(_NO_COPIES)

    def settle(self, member: Member) -> None:
        """Say that a neighbour has been built."""
        self.search.count_evaluations(1)
        member.solution.settle_cost()
        member.note_change()

    def change_to(self, member: Member) -> float:
        """Between solutions that differ in their violation, it is infinite."""
        delta = difference(member.cost, self.cost)
        is_ranked = member.solution.is_constrained and max(member.cost, self.cost) >= INFEASIBLE
        return delta * math.inf if is_ranked and delta != 0 else delta

    def add_child(self, first: Member, second: Member, sibling: int) -> None:
        """Add a random neighbour of two members, who have had `sibling` children before it."""
        raise TypeError(_NO_COPIES)

    def add_offspring(self, index: int) -> None:
        """Add the cluster's neighbour with this number."""
        raise TypeError(_NO_COPIES)

    def aim(self, member: Member, rivals: int) -> None:
        """Let the neighbours compete for this member's place, and not for the first."""
        raise TypeError(_NO_COPIES)
