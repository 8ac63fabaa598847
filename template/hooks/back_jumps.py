"""Tabu search that goes back to its elite solutions."""

import numpy as np

from ..parts import at_least, blank_like, copy_state, part, rare, scratch, struct
from ..protocols import Move, Neighbors, Setup
from .tabu import Tabu
from .tabu_list import TabuList, signature_of

_MOST_EXITS = 64  # from one elite solution
_WINDOW, _RETURNS = 300, 3  # so a cycle of up to 100 moves is seen, which is the paper's longest


@struct
class _Elite:
    bookmark: int
    memory: TabuList
    exits: np.ndarray  # the hashes of the moves that have been made from it
    exit_count: int = scratch(0)
    signature: int = scratch(0)
    saved_at: int = scratch(0)


@part
class BackJumps(Tabu):
    """Tabu search that returns to its latest bests, and leaves each by another move (Nowicki and Smutnicki).

    Each new best is kept with its tabu list. The search jumps back when it stagnates or runs in a cycle. A
    solution with no untried move is dropped, and when none is left, the search takes no neighbour.

    Args:
        tenure: As for `Tabu`.
        by: As for `Tabu`.
        aspiration: Allow a tabu move that leads to a new best.
        when_all_tabu: "stop" or "release".
        elites: How many solutions are kept.
        patience: The iterations without a new best before a jump.
    """

    elites: int = at_least(1, default=5, kw_only=True)
    patience: int = at_least(1, default=2500, kw_only=True)

    ring: list[_Elite] = scratch()
    top: int = scratch(0)  # in the ring
    held: int = scratch(0)
    best: float = scratch(0.0)
    jumps_at: int = scratch(0)
    is_at_elite: bool = scratch(False)
    landmark: int = scratch(0)  # the signature of a recent solution
    returns: int = scratch(0)  # to the landmark
    seen_at: int = scratch(-1)  # `choose` is called again when all moves are tabu

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.ring = [
            _Elite(setup.bookmark(), blank_like(self.memory), np.zeros(_MOST_EXITS, np.int64))
            for _ in range(self.elites)
        ]

    def admits(self, neighbors: Neighbors, move: Move, delta: float) -> bool:
        if self.is_at_elite:
            elite, exit = self.ring[self.top], _hash(neighbors, move)
            for index in range(elite.exit_count):
                if elite.exits[index] == exit:
                    return False
        return super().admits(neighbors, move, delta)

    def choose(self, neighbors: Neighbors) -> bool:
        now = neighbors.search.iteration
        if now == 0 or now != self.seen_at:
            self.seen_at = now
            if now == 0 or neighbors.current.cost < self.best - neighbors.search.tolerance:
                self._keep(neighbors, now)
            elif self._is_cycling(now) or now >= self.jumps_at:
                return self._jump(neighbors, now)
        return self._choose_here(neighbors)

    def _choose_here(self, neighbors: Neighbors) -> bool:
        if not neighbors.choose():
            return False
        if self.is_at_elite:
            elite, self.is_at_elite = self.ring[self.top], False
            elite.exits[elite.exit_count] = _hash(neighbors, neighbors.move)
            elite.exit_count += 1
        return True

    def _is_cycling(self, now: int) -> bool:
        if now % _WINDOW == 0:
            self.landmark, self.returns = self.signature, 0
        else:
            self.returns += int(self.signature == self.landmark)
        return self.returns >= _RETURNS

    @rare
    def _keep(self, neighbors: Neighbors, now: int) -> None:
        self.top, self.held = (self.top + 1) % self.elites, min(self.held + 1, self.elites) if now else 1
        elite, self.best = self.ring[self.top], neighbors.current.cost
        neighbors.current.mark(elite.bookmark)
        copy_state(elite.memory, self.memory)
        elite.exit_count, elite.signature, elite.saved_at = 0, self.signature, now
        self._set_out(now)

    @rare
    def _jump(self, neighbors: Neighbors, now: int) -> bool:
        while self.held:
            elite = self.ring[self.top]
            neighbors.current.restore(elite.bookmark)
            neighbors.current.mark(elite.bookmark)
            copy_state(self.memory, elite.memory)
            self.memory.postpone(now - elite.saved_at)
            self.signature = elite.signature
            self._set_out(now)
            if elite.exit_count < _MOST_EXITS and self._choose_here(neighbors):
                return True
            self.top, self.held = (self.top + self.elites - 1) % self.elites, self.held - 1
        self.memory.clear()  # so that there is nothing to release
        return False

    def _set_out(self, now: int) -> None:
        self.is_at_elite, self.jumps_at, self.returns = True, now + self.patience, 0


def _hash(neighbors: Neighbors, move: Move) -> int:
    return signature_of(neighbors.neighborhood.attributes(neighbors.current.solution, move)[1])
