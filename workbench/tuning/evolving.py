"""The space of `design`: what the grammar's edits and new numbers make of the best candidates so far."""

import collections
import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from ...template import Algorithm
from ...template.printing import source
from ...template.printing.calls import is_same
from . import grammar
from .arena import Arena, Candidate
from .filling import Filling
from .fitting import REFUSALS, contents, depth, size, structure
from .grammar import Edit
from .opening import opened
from .places import Place
from .pool import Pool
from .simplifying import simplifications, tidied

T = TypeVar("T")
Trial = Callable[[], Candidate | None]

_MOST_LEVELS = 3
_MOST_PARTS = 80
_TRIALS = 0.0, 0.4  # the progress at which the best algorithm is tried with each of the problem's moves
_LAST_EDITS = 0.8  # the progress after which only numbers change
_SIBLING_SHARE = 0.55  # of a round's newcomers: the edited ones, each with some variants of its numbers
_TRIES = 20  # for each candidate that is wanted
_LONGEST_WORD = 60


class Evolving:
    """New numbers cost no compiling, so most candidates differ from an earlier one only in those."""

    rounds = 10

    def __init__(
        self,
        arena: Arena,
        pool: Pool,
        own: Sequence[Any],
        founders: Sequence[Candidate],
        rng: np.random.Generator,
    ) -> None:
        """The `founders` come with the best first."""
        self._arena, self._pool, self._founders, self._rng = arena, pool, list(founders), rng
        self._best = self._founders
        self._structures = {founder.structure for founder in founders}
        self._allowance = 0  # of new structures
        self._families: dict[Candidate, Filling | None] = {}  # each has all that differ only in numbers
        self._plain = functools.cache(lambda item: pool.spelled(arena.as_run(item.algorithm)))
        self._own = list(own)
        self._agenda, self._due = collections.deque[Trial](), list(_TRIALS)

    def propose(self, elites: Sequence[Candidate], count: int, progress: float) -> list[Candidate]:
        self._best, found = list(elites) or self._founders, list[Candidate]()
        if self._due and progress >= self._due[0]:
            self._agenda, self._due = collections.deque(self._trials(self._pool.moves)), self._due[1:]
        for trial in self._trials(self._own):  # a user's parts get their chance at any price
            self._allowance = 1
            found += filter(None, [trial()])
        self._own, self._allowance = [], min(round(math.sqrt(count)), max(count // 2, 1)) - len(found)
        if progress < _LAST_EDITS:
            edited = (self._edited(progress) for _ in range(_TRIES * self._allowance))
            found += itertools.islice(filter(None, edited), max(self._allowance, 0))
        self._allowance = 0
        siblings = max(int(_SIBLING_SHARE * count / max(len(found), 1)) - 1, 1)
        found += filter(None, [self._varied(item, progress / 2) for item in found * siblings])
        self._allowance = int(progress < _LAST_EDITS)  # as for a number in place of None
        varied = (self._varied(self._parent(progress), progress) for _ in range(_TRIES * count))
        return found + list(itertools.islice(filter(None, varied), max(count - len(found), 0)))

    def simpler(self, candidate: Candidate) -> Iterator[tuple[str, Candidate]]:
        """The simplest first. The best founder is among them, if it is no larger."""
        found = self.ablations(candidate) | {"the founder": self._founders[0]}
        ordered = sorted(found.items(), key=lambda entry: entry[1].size)
        return (
            (change, item)
            for change, item in ordered
            if item.size <= candidate.size and item is not candidate
        )

    def ablations(self, winner: Candidate) -> dict[str, Candidate]:
        found: dict[str, Candidate] = {}
        for change, edit in simplifications(Place(self.tidy(winner).algorithm), self._word):
            try:
                if grammar.has_idle_ruin(self._arena.fit.resolved(algorithm := edit())[0]):
                    continue
                self._arena.fit.rehearse(algorithm)
                undone = self._arena.candidate(algorithm)
            except REFUSALS:
                continue
            if undone is not winner and undone not in found.values():
                count = sum(other.partition(" #")[0] == change for other in found)
                found[change + f" #{count + 1}" * bool(count)] = undone
        return found

    def tidy(self, candidate: Candidate) -> Candidate:
        candidate.algorithm = tidied(candidate.algorithm, self._arena.fit)
        return candidate

    def description(self) -> list[str]:
        return [
            f"Begun from {len(self._founders)} algorithms. Their parts are swapped and joined by | and >>, "
            f"and they are staged, restarted and nested, to {_MOST_LEVELS} levels.",
            *self._pool.description(),
        ]

    def _trials(self, parts: Iterable[Any]) -> Iterator[Trial]:
        """Each part in the best algorithm that has a place for it, and a move beside that one's own too."""

        def trial(part: Any, join: grammar.Join | None) -> Candidate | None:
            for host in map(self._plain, [*self._best, *self._founders]):
                if edits := placings(host, self._pool, part, join):
                    is_held = self._pool.is_move(part) and _among(part, contents(host))
                    if (found := self._first(edits)) or is_held:
                        return found
            return None

        for join, part in itertools.product((None, operator.or_), parts):
            if not join or self._pool.is_move(part):
                yield functools.partial(trial, part, join)

    def _edited(self, progress: float) -> Candidate | None:
        if self._agenda and self._rng.random() < 0.8:
            return self._agenda.popleft()()
        edits = self._edits(self._plain(self._parent(progress)))
        return self._first(edits[place] for place in self._rng.permutation(len(edits)))

    def _edits(self, parent: Algorithm) -> list[Edit]:
        """Those of one sort, with one part. What the best algorithms hold is offered more than the rest."""
        pool, rng = self._pool, self._rng
        best, founder = self._plain(self._favourite(self._best)), self._plain(self._favourite(self._founders))
        other = best if rng.random() < 0.3 else founder
        proven_moves = [at.value for at in grammar.moves_of(best, pool)]
        proven_hooks = list(filter(pool.is_hook, contents(other)))

        def each(parts: Sequence[Any], edits: Callable[[Any], list[Edit]]) -> list[Edit]:
            return edits(parts[int(rng.integers(len(parts)))]) if parts else []

        def moved(algorithm: Algorithm) -> Algorithm:
            return grammar.recast(algorithm, pool, proven_moves[-1]) if proven_moves else algorithm

        sorts: list[tuple[int, Callable[[], list[Edit]]]] = [
            (5, lambda: [lambda: moved(founder)]),
            (2, lambda: each(pool.moves, lambda move: placings(parent, pool, move))),
            (3, lambda: each(pool.moves, lambda move: placings(parent, pool, move, operator.or_))),
            (3, lambda: each(pool.neighborhoods, lambda part: grammar.swaps(parent, pool, part))),
            (2, lambda: each(proven_hooks, lambda hook: grammar.swaps(parent, pool, hook))),
            (2, lambda: each(pool.hooks, lambda hook: grammar.swaps(parent, pool, hook))),
            (1, lambda: each(pool.whole, lambda part: grammar.joins(parent, part, operator.or_))),
            (1, lambda: each(pool.moves, lambda move: grammar.joins(parent, move, operator.rshift))),
            (2, lambda: grammar.stagings(parent, moved(other))),
            (1, lambda: grammar.restartings(parent)),
            (2, lambda: grammar.nestings(parent, pool, moved(other))),
            (1, lambda: [edit for _, edit in simplifications(Place(parent), lambda _: "")]),
        ]
        chances = np.array([chance for chance, _ in sorts])
        return sorts[rng.choice(len(sorts), p=chances / chances.sum())][1]()

    def _varied(self, parent: Candidate, progress: float) -> Candidate | None:
        """With other numbers, between its own and those of one of the best in its family."""
        family = self._families.get(parent)
        if parent not in self._families or (family and family.is_at_edge(parent)):
            sketch = opened(self._plain(parent), self._arena.fit)
            self._families[parent] = None if sketch is None else Filling(self._arena, sketch, self._rng)
        if (family := self._families[parent]) is None:
            return None
        mate = self._favourite(
            [item for item in self._best if self._families.get(item) is family] or [parent]
        )
        if candidate := family.varied(parent, mate, progress, self._admitted):
            self._families[candidate] = family
        return candidate

    def _parent(self, progress: float) -> Candidate:
        """Early on, a runner-up of the catalogue may only lack the right numbers or moves."""
        return self._favourite(self._founders if self._rng.random() < 0.5 - progress else self._best)

    def _favourite(self, ranking: Sequence[T]) -> T:
        weights = 1 / np.arange(2, len(ranking) + 2) ** 2
        return ranking[self._rng.choice(len(ranking), p=weights / weights.sum())]

    def _first(self, edits: Iterable[Edit]) -> Candidate | None:
        return next(filter(None, map(self._admitted, edits)), None)

    def _admitted(self, edit: Edit) -> Candidate | None:
        """What the edit makes, if it is new and can run. A new structure must be small, and affordable."""
        try:
            resolved = self._arena.fit.resolved(algorithm := edit())
            if grammar.has_idle_ruin(resolved[0]):
                return None
            if is_new := (shape := structure(resolved)) not in self._structures:
                if (
                    self._allowance < 1
                    or depth(resolved[0]) > _MOST_LEVELS
                    or size(resolved[0]) > _MOST_PARTS
                ):
                    return None
                self._arena.fit.rehearse(algorithm)
        except REFUSALS:
            return None
        if candidate := self._arena.newcomer(lambda: algorithm):
            self._allowance -= is_new
            self._structures.add(shape)
        return candidate

    def _word(self, value: object) -> str:
        text = source(self._pool.spelled(value))
        return text if len(text) <= _LONGEST_WORD else f"{text[: _LONGEST_WORD - 3]}..."


def placings(host: Algorithm, pool: Pool, part: Any, join: grammar.Join | None = None) -> list[Edit]:
    """The ways to bring a part in. A small move takes the place of all such moves at once, or joins them."""
    if pool.is_move(part) and grammar.moves_of(host, pool):
        return [functools.partial(grammar.recast, host, pool, part, join)]
    return grammar.joins(host, part, join) if join else grammar.swaps(host, pool, part)


def _among(part: object, parts: Iterable[object]) -> bool:
    return any(is_same(part, other) for other in parts)
