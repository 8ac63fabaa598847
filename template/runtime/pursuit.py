"""Q for hooks that judge moves, where there is a level below."""

import math

from ..parts import scratch, struct
from ..protocols import Improver, Member, Members, Move, Neighbors
from .views import SomeMoves


@struct
class _Pursuit(Neighbors):
    """Hands each neighbour to the level below when it is judged, so that only two are held at a time.

    A move's delta is that of the solution at which the level below ends.
    """

    below: Improver
    trial: Members  # one
    best: Member
    bookmark: int
    random_ties: bool
    known_cost: float = scratch(0.0)  # before this iteration
    ties: int = scratch(0)

    bound = math.inf  # no move can be passed over

    @property
    def cost(self) -> float:
        return self.current.cost

    @property
    def members(self) -> Members:
        return self.trial[:0]

    def begin_choice(self) -> None:
        self.delta = math.inf
        self.trial[0].assign(self.current)

    def offer(self, move: Move, delta: float) -> bool:
        self.search.count_evaluations(1)
        self.pursue(move, delta)
        return self.search.is_over()

    def pursue(self, move: Move, delta: float) -> None:
        if delta == math.inf:
            return
        trial = self.trial[0]
        trial.mark(self.bookmark)
        self._make(trial, move, delta)
        self.below.local_search(self.trial)
        delta = self.change_to(trial)
        is_better = delta < self.delta
        if (is_better or (self.random_ties and delta == self.delta)) and self._admits(move, delta):
            self.ties = 1 if is_better else self.ties + 1
            if is_better or self.search.random.below(self.ties) == 0:
                self.move, self.delta = move, delta
                self.best.assign(trial)
        trial.restore(self.bookmark)

    def _admits(self, move: Move, delta: float) -> bool:
        """An aspiration is measured against the best cost that was known before these neighbours."""
        run = self.search.run
        known, run.known_cost = run.known_cost, self.known_cost
        is_admitted = self.judge.admits(self, move, delta)
        run.known_cost = known
        return is_admitted

    def open(self, cluster: Members) -> None:
        super().open(cluster)
        self.known_cost = self.search.best_cost

    def accept(self) -> None:
        self.current.assign(self.best)
        self.search.note_moved()


@struct
class AllPursued(_Pursuit):
    def choose(self) -> bool:
        self.begin_choice()
        self.neighborhood.scan_all(self.current.solution, self)
        return self.delta < math.inf


@struct
class SomePursued(_Pursuit, SomeMoves):
    def choose(self) -> bool:
        self.begin_choice()
        for candidate in self.candidates[: self.count]:
            self.pursue(candidate.move, candidate.delta)
        return self.delta < math.inf
