"""A place in a population, and the bookmarks that let it go back to an earlier solution."""

import math
from typing import Generic

import numpy as np
from typing_extensions import TypeVar

from ..parts import copy_state, kernel, rare, read_shared, state, struct
from .run import Run
from .solution import Solution

BEST = 0
"""The bookmark on the run's best solution. All members share its snapshot."""

UNSET, SAVED = -1, -2

S = TypeVar("S", bound=Solution, default=Solution)


@struct
class Member(Generic[S]):
    """Holds one solution of a population or a cluster.

    A bookmark is a position in the solution's journal. It turns into a snapshot only when the journal is
    about to lose that position, so setting one is O(1) and going back costs what has changed since.
    """

    solution: S
    snapshots: list[S]
    positions: np.ndarray  # of each bookmark, or UNSET, or SAVED
    costs: np.ndarray  # at each bookmark, with and without penalties
    run: Run
    number: int
    can_revert: bool
    sweep_at: int = state(0)

    @property
    def cost(self) -> float:
        """The cost by which members are compared. A move's delta adds to `solution.cost`."""
        return self.solution.standing_at(self.solution.cost)

    @property
    def true_cost(self) -> float:
        """Like `cost`, without the terms that only steer the search."""
        return self.solution.standing_at(self.solution.true_cost())

    @kernel
    def assign(self, other: "Member[S]") -> None:
        """Take a copy of another member's solution."""
        if other is not self:
            self.detach()
            copy_state(self.solution, other.solution)

    def detach(self) -> None:
        """Turn all bookmarks into snapshots, so that nothing which follows depends on the journal's past."""
        self._save_after(UNSET)
        self.sweep_at = self.solution.journal.length + len(self.solution.journal.entries) // 4

    def mark(self, bookmark: int) -> None:
        self.positions[bookmark] = self.solution.journal.length
        self.costs[bookmark, 0], self.costs[bookmark, 1] = self.cost, self.solution.true_cost()
        if not self.can_revert:
            self._save(bookmark)

    def marked_cost(self, bookmark: int) -> float:
        return self.costs[bookmark, 0] if self.positions[bookmark] != UNSET else math.inf

    def unmark(self, bookmark: int) -> None:
        self.positions[bookmark] = UNSET

    @kernel
    def restore(self, bookmark: int) -> None:
        """Go back to a bookmark, if it is set, and drop it."""
        position = self.positions[bookmark]
        if position == UNSET:
            return
        self.positions[bookmark] = UNSET
        if position == SAVED:
            self._save_after(UNSET)
            copy_state(self.solution, self.snapshots[bookmark])
        else:
            self._save_after(position)
            self.rewind(self.solution, position)
            self.solution.journal.length = int(position)
        self.solution.set_true_cost(self.costs[bookmark, 1])

    def note_change(self) -> None:
        """Keep the bookmarks and the run's best up to date. Called after every change of the solution."""
        if self.solution.journal.length > self.sweep_at:
            self._save_old()
        cost = self.true_cost
        if cost < self.run.known_cost - self.run.tolerance and self.solution.is_feasible():
            self.note_best(cost)

    @rare
    def note_best(self, cost: float) -> None:
        run = self.run
        run.known_cost = cost
        if cost < run.best_cost - run.tolerance or run.trace_length == 0:
            run.improve(cost, self.number, read_shared(run.clock))
            self.mark(BEST)

    def _save_after(self, position: int) -> None:
        for bookmark in range(len(self.positions)):
            if self.positions[bookmark] > position:
                self._save(bookmark)

    @rare
    def _save_old(self) -> None:
        """Runs each quarter of the ring and saves what is a quarter old, which leaves half for one move."""
        journal = self.solution.journal
        quarter = len(journal.entries) // 4
        for bookmark in range(len(self.positions)):
            if 0 <= self.positions[bookmark] < journal.length - quarter:
                self._save(bookmark)
        self.sweep_at = journal.length + quarter

    @kernel
    def _save(self, bookmark: int) -> None:
        position, journal = self.positions[bookmark], self.solution.journal
        if bookmark == BEST and self.run.best_member != self.number:
            self.positions[bookmark] = UNSET
            return
        if journal.length - position > len(journal.entries):
            raise OverflowError("A move recorded more changes than its neighbourhood's most_changes().")
        copy_state(self.snapshots[bookmark], self.solution)
        self.rewind(self.snapshots[bookmark], position)
        self.positions[bookmark] = SAVED

    def rewind(self, solution: S, position: int) -> None:
        journal = self.solution.journal
        for change in range(journal.length - 1, position - 1, -1):
            entry = journal.entries[journal.row(change)]
            solution.revert(int(entry[0]), int(entry[1]), int(entry[2]))


Members = list[Member[S]]
"""A population, or a cluster."""


def best_of(members: Members) -> int:
    """The index of the first member with the lowest cost."""
    best = 0
    for index in range(1, len(members)):
        if members[index].cost < members[best].cost:
            best = index
    return best


def worst_of(members: Members) -> int:
    """The index of the last member with the highest cost."""
    worst = 0
    for index in range(1, len(members)):
        if members[index].cost >= members[worst].cost:
            worst = index
    return worst


def sort_by_cost(members: Members[S], order: np.ndarray) -> None:
    """Write the indices of `members` to `order`, best first, with ties in their order."""
    for index in range(len(members)):
        place = index
        while place and members[order[place - 1]].cost > members[index].cost:
            order[place], place = order[place - 1], place - 1
        order[place] = index
