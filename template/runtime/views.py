"""The forms that Q takes in a run. Each builds as few solutions as the level's hooks allow."""

import math

from ..parts import scratch, state, struct
from ..protocols import HyperNeighborhood, Member, Members, Move, Neighbors, best_of, difference


@struct
class OneMove(Neighbors):
    """A neighbour is a move and its delta, and only an accepted one is made."""

    def add_evaluated(self, move: Move, delta: float) -> None:
        self.move, self.delta = move, delta

    def choose(self) -> bool:
        return self.delta < math.inf and self.judge.admits(self, self.move, self.delta)


@struct
class Candidate:
    move: Move = state(init=True)
    delta: float = state(math.inf)


@struct
class SomeMoves(Neighbors):
    candidates: list[Candidate]
    count: int = state(0)

    @property
    def room(self) -> int:
        return len(self.candidates)

    def open(self, cluster: Members) -> None:
        self.current, self.count = cluster[0], 0

    def add_evaluated(self, move: Move, delta: float) -> None:
        candidate = self.candidates[_next_place(self.count, len(self.candidates))]
        candidate.move, candidate.delta = move, delta
        self.count += 1

    def choose(self) -> bool:
        self.delta = math.inf
        for index in range(self.count):
            candidate = self.candidates[index]
            if candidate.delta < self.delta and self.judge.admits(self, candidate.move, candidate.delta):
                self.move, self.delta = candidate.move, candidate.delta
        return self.delta < math.inf


@struct
class AllMoves(Neighbors):
    """The whole neighbourhood, as a stream that `choose` consumes."""

    random_ties: bool
    bound: float = state(math.inf)
    ties: int = state(0)
    offered: int = state(0)

    def choose(self) -> bool:
        self.bound, self.offered = math.inf, 0
        self.neighborhood.scan_all(self.current.solution, self)
        self.search.count_evaluations(self.offered)
        self.delta = self.bound
        return self.delta < math.inf

    def offer(self, move: Move, delta: float) -> bool:
        if delta <= self.bound:
            is_better = delta < self.bound
            if (is_better or self.random_ties) and delta < math.inf and self.judge.admits(self, move, delta):
                self.ties = 1 if is_better else self.ties + 1
                if is_better or self.search.random.below(self.ties) == 0:
                    self.move, self.bound = move, delta
        if self.current.solution.has_deltas:
            self.offered += 1
            return False
        self.search.count_evaluations(1)  # each is slow, so the limits are watched move by move
        return self.search.is_over()


@struct
class Solutions(Neighbors):
    """The neighbours are built, so that the level below can work on them."""

    places: Members
    count: int = state(0)
    base_cost: float = scratch(0.0)

    @property
    def cost(self) -> float:
        return self.base_cost

    @property
    def room(self) -> int:
        return len(self.places)

    @property
    def members(self) -> Members:
        return self.places if self.count == len(self.places) else self.places[: self.count]

    def add_evaluated(self, move: Move, delta: float) -> None:
        member = self.add_itself()
        if delta < math.inf:
            self._make(member, move, delta)


@struct
class Trial(Solutions):
    """One neighbour, made in place. Unless it is accepted, the journal takes it back."""

    bookmark: int
    is_move: bool  # if no level below can change the weights of constraints, they judge it like any move

    def open(self, cluster: Members) -> None:
        self.current = self.places[0] = cluster[0]
        self.count, self.base_cost = 0, self.current.solution.cost if self.is_move else self.current.cost

    def add_itself(self) -> Member:
        self.count = _next_place(self.count, 1) + 1
        self.current.mark(self.bookmark)
        return self.current

    def add_random(self, steps: int) -> None:
        member = self.add_itself()
        for _ in range(steps):
            self.neighborhood.perturb(member.solution, self.search)
        self.settle(member)

    def choose(self) -> bool:
        member = self.current
        self.delta = difference(member.solution.cost, self.cost) if self.is_move else self.change_to(member)
        return self.count > 0

    def accept(self) -> None:
        self.current.unmark(self.bookmark)
        self.search.note_moved()

    def close(self) -> None:
        self.current.restore(self.bookmark)


@struct
class Copies(Solutions):
    """Each neighbour is a solution of its own. The cluster's members take turns as the first parent."""

    neighborhood: HyperNeighborhood  # or any other, unless offspring are listed
    parents: Members
    chosen: int = state(0)
    rivals: int = state(0)

    def open(self, cluster: Members) -> None:
        for index in range(len(cluster)):
            self.parents[index] = cluster[index]
        self.count = 0
        self.aim(cluster[0], len(cluster))

    def aim(self, member: Member, rivals: int) -> None:
        self.current, self.base_cost, self.rivals = member, member.cost, rivals

    def add_itself(self) -> Member:
        return self._add_copy(self.current)

    def add_random(self, steps: int) -> None:
        self.search.sibling = self.count
        member = self._add_copy(self.parents[0])
        for _ in range(steps):
            self.neighborhood.recombine(self.parents, member.solution, self.search)
        self.settle(member)
        for index in range(1, len(self.parents)):
            self.parents[index - 1], self.parents[index] = self.parents[index], self.parents[index - 1]

    def add_child(self, first: Member, second: Member, sibling: int) -> None:
        self.parents[0], self.parents[1], self.search.sibling = first, second, sibling
        member = self._add_copy(first)
        self.neighborhood.recombine(self.parents[:2], member.solution, self.search)
        self.settle(member)

    def add_offspring(self, index: int) -> None:
        member = self._add_copy(self.parents[0])
        self.neighborhood.offspring(self.parents, member.solution, index)
        self.settle(member)

    def choose(self) -> bool:
        self.chosen = best_of(self.members)
        self.delta = self.change_to(self.places[self.chosen])
        return self.count > 0

    def accept(self) -> None:
        self.current.assign(self.places[self.chosen])
        self.search.note_moved()

    def _add_copy(self, source: Member) -> Member:
        member = self.places[_next_place(self.count, len(self.places))]
        member.assign(source)
        self.count += 1
        return member


def _next_place(count: int, room: int) -> int:
    if count >= room:
        raise IndexError("GENERATE NEIGHBORS added more neighbours than its size() allows.")
    return count
