"""A union that learns which of its members pay."""

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from ..errors import InputError, one_of, real_number
from ..parts import at_least, natural, part, rare, scratch, state, walk
from ..protocols import Composable, Embedding, Run, Setup
from .choice import AnyOf

USES, ACCEPTED, IMPROVED, NEW_BEST, WORK = range(5)
"""What is counted for each member. An outcome from ACCEPTED to NEW_BEST counts for the lesser ones too."""

REJECTED = USES
COLUMNS = WORK + 1

_FLOOR = 0.05  # of all draws go to the members in equal parts, so that none is lost for good
_CURIOSITY = 0.5  # the weight of a bandit's bonus, where the best rate of success is 1


@part
class Counting(AnyOf):
    """A union that counts its members' uses and outcomes. Its level calls `credit` after each iteration."""

    run: Run = scratch()
    first_counter: int = scratch(0)
    used_in: np.ndarray = scratch()  # for each member, the latest round
    round: int = scratch(0)

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.run, self.first_counter = setup.search.run, setup.counters(COLUMNS * len(self.members))
        self.used_in = np.full(len(self.members), -1)

    def counter(self, number: int, column: int) -> int:
        """An index into `run.counts`."""
        return natural(self.first_counter + COLUMNS * number + column)

    def used(self, number: int) -> int:
        if self.used_in[natural(number)] != self.round:
            self.used_in[natural(number)] = self.round
            self.run.counts[self.counter(number, USES)] += 1
        return natural(number)

    def credit(self, outcome: int, work: int) -> None:
        if outcome != REJECTED:
            for number in range(len(self.used_in)):
                for column in range(ACCEPTED, outcome + 1 if self.used_in[number] == self.round else 0):
                    self.run.counts[self.counter(number, column)] += 1
        self.round += 1


def _as_scores(given: object) -> tuple[float, ...]:
    if not isinstance(given, tuple | list) or len(given) != 3:
        raise InputError(f"scores takes three numbers, such as (33, 9, 13), not {given!r}.")
    scores = tuple(real_number("A score", item, least=0) for item in given)
    if not 0 < max(scores) < math.inf:
        raise InputError(f"The scores must be finite, and one must be above 0, not {given!r}.")
    return scores


@part
class Adaptive(Counting):
    """Like `AnyOf`, with chances that follow each member's score per evaluation. It cannot be scanned.

    The members that made an iteration's neighbours share its outcome, after the level below has run.
    By the "roulette" of Ropke and Pisinger, each weight moves towards the member's score after each segment.
    The "bandit" takes the member with the highest upper confidence bound, and forgets a little each segment.

    Args:
        *members: Moves, kicks, crossovers or algorithms.
        weights: The roulette's first weights.
        rule: "roulette" or "bandit".
        scores: For a new best solution, for a better one, and for another that is accepted.
        segment: Its length in iterations. By default 100, or 5 if a member holds an algorithm.
        reaction: The share of the past that a segment replaces.
    """

    rule: str = attrs.field(default="roulette", kw_only=True)
    scores: tuple[float, ...] = attrs.field(default=(10.0, 4.0, 1.0), kw_only=True, converter=_as_scores)
    segment: int | None = at_least(1, default=None, kw_only=True)
    reaction: float = at_least(0, default=0.1, kw_only=True)

    is_bandit: bool = state(False)
    length: int = state(0)
    worth: np.ndarray = state()  # the roulette's weights
    seen: np.ndarray = state()  # for each member, its uses, score and work when the segment began
    past: np.ndarray = state()  # the same three, of earlier segments, as far as the bandit remembers
    recent: np.ndarray = scratch()  # and of this segment

    if TYPE_CHECKING:

        def __init__(
            self,
            *members: Composable,
            weights: tuple[float, ...] | None = ...,
            rule: str = ...,
            scores: tuple[float, ...] = ...,
            segment: int | None = ...,
            reaction: float = ...,
        ) -> None: ...

    def __attrs_post_init__(self) -> None:
        one_of("Adaptive's rule", self.rule, ["roulette", "bandit"])
        if self.reaction > 1:
            raise InputError(f"Adaptive's reaction is a share, and {self.reaction} is above 1.")
        if self.rule == "bandit" and self.weights:
            raise InputError("A bandit tries each member first, and takes no weights.")
        AnyOf.__attrs_post_init__(self)

    def offers(self, method: str) -> bool:
        return not method.startswith(("scan", "offspring")) and super().offers(method)

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        holds_algorithm = any(isinstance(item, Embedding) for item in walk(self.members))
        self.is_bandit, self.length = self.rule == "bandit", self.segment or (5 if holds_algorithm else 100)
        self.worth = self.chances * len(self.members)
        self.seen, self.past, self.recent = (np.zeros((len(self.members), 3)) for _ in range(3))

    def credit(self, outcome: int, work: int) -> None:
        counts, uses, was_used = self.run.counts, 0.0, False
        for number in range(len(self.used_in)):
            if self.used_in[number] == self.round:
                counts[self.counter(number, WORK)] += max(work, 1)
                was_used = True
            uses += counts[self.counter(number, USES)] - self.seen[number, 0]
        super().credit(outcome, work)
        if was_used and (uses >= self.length or (self.is_bandit and self.streak == 0)):
            self._learn(uses >= self.length)

    @rare
    def _learn(self, ends_segment: bool) -> None:
        counts, (best, better, other) = self.run.counts, self.scores
        for number in range(len(self.worth)):
            own = counts[self.counter(number, USES) :]
            score = other * own[ACCEPTED] + (better - other) * own[IMPROVED] + (best - better) * own[NEW_BEST]
            for column, total in enumerate((float(own[USES]), score, float(own[WORK]))):
                self.recent[number, column] = total - self.seen[number, column]
        if self.is_bandit:
            self._pick_arm()
        else:
            self._reweigh()
        for number in range(len(self.worth) if ends_segment else 0):
            for column in range(3):
                self.seen[number, column] += self.recent[number, column]
                self.past[number, column] *= 1 - self.reaction
                self.past[number, column] += self.recent[number, column]

    def _reweigh(self) -> None:
        uses = work = total = 0.0
        for number in range(len(self.worth)):
            uses, work = uses + self.recent[number, 0], work + self.recent[number, 2]
        for number in range(len(self.worth)):
            if self.recent[number, 2] > 0:  # with equal work, this is the score per use
                earned = self.recent[number, 1] / self.recent[number, 2] * (work / uses)
                self.worth[number] += self.reaction * (earned - self.worth[number])
            self.worth[number] = max(self.worth[number], 1e-100)
            total += self.worth[number]
        for number in range(len(self.worth)):
            self.chances[number] = _FLOOR / len(self.worth) + (1 - _FLOOR) * self.worth[number] / total

    def _pick_arm(self) -> None:
        uses, best_rate = 1.0, 1e-100
        for number in range(len(self.worth)):
            uses, best_rate = uses + self._remembered(number, 0), max(best_rate, self._rate(number))
        choice, highest = 0, -1.0
        for number in range(len(self.worth)):
            tried = max(self._remembered(number, 0), 1e-100)
            bound = self._rate(number) / best_rate + _CURIOSITY * math.sqrt(math.log(uses) / tried)
            choice, highest = (number, bound) if bound > highest else (choice, highest)
            self.chances[number] = 0.0
        self.chances[choice] = 1.0

    def _remembered(self, number: int, column: int) -> float:
        return self.past[number, column] + self.recent[number, column]

    def _rate(self, number: int) -> float:
        return self._remembered(number, 1) / max(self._remembered(number, 2), 1e-100)
