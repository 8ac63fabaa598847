"""Weights of constraints that adapt during a search. They are part of a solution's state."""

import numpy as np

from ...template import Search, kernel, state, struct

KEPT, SCALED, RAISED, REWRITTEN = range(4)
"""What `Weights.adapt` did: nothing, or it changed `scale`, the weights of the broken constraints, or all."""

_RISE, _FALL = 1.05, 1.05
_RESCUE, _MOST_RESCUES = 1.5, 100
_STEPS = 3000  # a walk waits for at least one in so many of its iterations so far
_LEAST, _MOST = 1e-4, 1e9  # times the first weight
_RANGE = 16.0  # of the scale


@struct
class Violated:
    """A set of numbered terms, from which one can be drawn."""

    terms: np.ndarray = state(init=True)
    ranks: np.ndarray = state(init=True)  # from 1, and 0 for a term that is not in the set
    count: int = state(0)

    @classmethod
    def allocate(cls, terms: int) -> "Violated":
        return cls(np.zeros(terms, np.uint32), np.zeros(terms, np.uint32))

    def term(self, rank: int) -> int:
        return int(self.terms[rank])

    def update(self, term: int, is_violated: bool) -> None:
        rank = int(self.ranks[term])
        if is_violated and not rank:
            self.terms[self.count], self.ranks[term] = term, self.count + 1
            self.count += 1
        elif rank and not is_violated:
            self.count -= 1
            last = self.term(self.count)
            self.terms[rank - 1], self.ranks[last] = last, rank
            self.ranks[term] = 0


@struct
class Weights:
    """A constraint that is broken by some amount adds `scale * values[term] * amount` to the cost.

    Whenever the search has seen about a neighbourhood without gain, the weights of the broken constraints
    rise, or all fall if none is broken. A descent that is stuck outside them goes on under higher weights.
    A walk of random moves waits longer as it goes on, since annealing cannot settle under weights that swing.

    Its solution calls `reset` in its `refresh`, `set` for each change, and `adapt` after each iteration.
    """

    firsts: np.ndarray
    patience: int  # the moves that count as a neighbourhood
    values: np.ndarray = state(init=True)
    amounts: np.ndarray = state(init=True)
    broken: Violated = state(init=True)
    scale: float = state(1.0)
    total: float = state(0.0)  # of the amounts
    weighted: float = state(0.0)
    last_cost: float = state(0.0)
    waited: int = state(0)
    rescues: int = state(0)  # in this loop; none are left once it has gone uphill

    @classmethod
    def allocate(cls, firsts: np.ndarray, patience: int) -> "Weights":
        """A good first weight makes a move's change of the amount count as much as its change of the cost."""
        return cls(firsts, patience, firsts.copy(), np.zeros(len(firsts)), Violated.allocate(len(firsts)))

    def breach_of_constraints(self) -> float:
        return self.total

    def penalty(self) -> float:
        return self.scale * self.weighted

    def reset(self) -> None:
        """Give a blank copy its first weights."""
        for term in range(len(self.values) if len(self.values) and self.values[0] == 0 else 0):
            self.values[term] = self.firsts[term]

    def set(self, term: int, amount: float) -> None:
        change, before = amount - float(self.amounts[term]), self.total
        self.amounts[term] = amount
        self.broken.update(term, amount > 0)
        self.total += change
        self.weighted += float(self.values[term]) * change
        if self.broken.count == 0 or self.total < 1e-3 * before:  # then rounding would show
            self._sum()

    @kernel
    def _sum(self) -> None:
        self.total = self.weighted = 0.0
        for rank in range(self.broken.count):
            amount = float(self.amounts[self.broken.term(rank)])
            self.total += amount
            self.weighted += float(self.values[self.broken.term(rank)]) * amount

    def adapt(self, cost: float, search: Search) -> int:
        """After an iteration that has left the solution at this cost, penalties included."""
        change, self.last_cost = cost - self.last_cost, cost
        if search.iteration == 1:
            self.rescues = 0
        elif change > search.tolerance:
            self.rescues = _MOST_RESCUES
        if search.is_stuck and self.broken.count and self.rescues < _MOST_RESCUES:
            self.rescues += 1
            search.note_reweighed()
            return self._step(_RESCUE)
        if change < -search.tolerance:
            return KEPT
        self.waited += 1
        is_due = self.waited >= self.patience and self.waited * _STEPS >= search.iteration
        return self._step(_RISE) if is_due or search.exhausted_at == search.iteration else KEPT

    @kernel
    def _step(self, rise: float) -> int:
        before, done, self.waited = self.penalty(), RAISED if self.broken.count else SCALED, 0
        if done == SCALED:
            self.scale /= _FALL
        for rank in range(self.broken.count):
            term = self.broken.term(rank)
            self.values[term] *= rise
            if self.values[term] > _MOST * self.firsts[term]:
                self.scale = min(self.scale, 0.99 / _RANGE)
        if self.scale < 1 / _RANGE:
            for term in range(len(self.values)):
                self.values[term] = max(self.values[term] * self.scale, _LEAST * self.firsts[term])
            self.scale, done = 1.0, REWRITTEN
        self._sum()
        self.last_cost += self.penalty() - before
        return done
