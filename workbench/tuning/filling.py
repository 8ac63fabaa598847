"""The space of `tune`: the ways to fill a declaration's holes."""

import functools
import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, cast

import numpy as np

from ...template import Algorithm, Choice, InputError, Range
from ...template.parts import Hole, Sketch, has_holes
from ...template.printing import source
from .arena import Arena, Candidate

Open = Range | Choice
Point = dict[Open, float]
"""For a range, the share of the way; for a choice, the option's number. An absent one is at its default."""

_WIDEST, _NARROWEST = 0.25, 0.05  # the spread about an elite, as a share of a range
_TRIES = 10  # for each candidate that is wanted


def filled(value: Any, decide: Callable[[Open], float | None]) -> Any:
    """With each hole where `decide` puts it, or at its default. It is asked only of those that count."""
    if isinstance(value, Range):
        return value.to_beat if (share := decide(value.original)) is None else value.at(share)
    if isinstance(value, Choice):
        return filled(value.options[int(decide(value.original) or 0)], decide)
    if isinstance(value, Sketch):
        return value.made_with([filled(item, decide) for item in value.arguments()])
    return type(value)(filled(item, decide) for item in value) if has_holes(value) else value


def holes_in(value: Any, label: str = "algorithm") -> Iterator[tuple[str, Open]]:
    """Each with the function and the parameter that take it."""
    if isinstance(value, Range | Choice):
        yield label, value
    if isinstance(value, Sketch) and inspect.isbuiltin(value.function):
        yield from holes_in(value.args, label)
    elif isinstance(value, Sketch):
        given = inspect.signature(value.function).bind(*value.args, **value.keywords).arguments
        owner = getattr(value.function, "__name__", "algorithm")
        for name, item in given.items():
            yield from holes_in(item, f"{owner}.{name}")
    elif has_holes(value) and not isinstance(value, Range):
        for item in value.options if isinstance(value, Choice) else value:
            yield from holes_in(item, label)


class Filling:
    def __init__(self, arena: Arena, sketch: Hole, rng: np.random.Generator) -> None:
        self._arena, self._sketch, self._rng = arena, sketch, rng
        self._points: dict[Candidate, Point] = {}
        self.holes: dict[Open, tuple[str, Open]] = {}  # by their originals: a unique label, and the hole
        for label, hole in holes_in(sketch):
            if (original := hole.original) not in self.holes:
                count = sum(other.partition(" #")[0] == label for other, _ in self.holes.values())
                self.holes[original] = label + f" #{count + 1}" * bool(count), hole
        self.rounds = 4 + int(math.log2(len(self.holes)))

    def default(self) -> Algorithm:
        try:
            return filled(self._sketch, lambda _: None)
        except InputError:  # the defaults of several ranges need not go together
            return cast(Algorithm, self._sketch.examples[0])

    def start(self) -> list[Candidate]:
        """The default, or what comes nearest to it within the ranges, if that is valid."""
        point: Point = {}
        try:
            candidate = self._arena.candidate(self._declared(point, self._nearest))
        except InputError:
            return []
        self._points[candidate] = point
        return [candidate]

    def propose(self, elites: Sequence[Candidate], count: int, progress: float) -> list[Candidate]:
        parents = [self._points[elite] for elite in elites]
        rules = (
            self._scattered(count) if progress == 0 or not parents else self._near(parents, _spread(progress))
        )
        found: list[Candidate] = []
        for _, rule in zip(range(_TRIES * count), rules, strict=False):
            point: Point = {}
            if candidate := self._arena.newcomer(functools.partial(self._declared, point, rule)):
                self._points[candidate] = point
                found.append(candidate)
            if len(found) == count:
                break
        return found

    def varied(
        self,
        parent: Candidate,
        mate: Candidate,
        progress: float,
        admit: Callable[[Callable[[], Algorithm]], Candidate | None],
    ) -> Candidate | None:
        """The parent with a few holes filled anew. One that was not made here stands for the default."""
        first, second, point = self._points.get(parent, {}), self._points.get(mate, {}), Point()

        def rule(hole: Open) -> float | None:
            is_unset = isinstance(hole, Range) and hole.default is None and hole not in first
            if self._rng.random() >= max(2 / len(self.holes), 0.4) and not is_unset:
                return first.get(hole)
            if isinstance(hole, Choice):
                return _place(hole, self._rng.random())
            home = {hole: self._home(hole)}
            return self._inherited(home | first, home | second, _spread(progress), hole)

        if candidate := admit(functools.partial(self._declared, point, rule)):
            self._points[candidate] = point
        return candidate

    def is_at_edge(self, candidate: Candidate) -> bool:
        """Whether one of its numbers is so near the end of its range that better ones may lie beyond."""
        point = self._points.get(candidate, {})
        return any(isinstance(hole, Range) and abs(share - 0.5) > 0.4 for hole, share in point.items())

    def description(self) -> list[str]:
        return [f"{label}: {hole}" for label, hole in self.holes.values()]

    def ablations(self, winner: Candidate) -> dict[str, Candidate]:
        point, found = self._points[winner], dict[str, Candidate]()
        for original in point:
            label, hole = self.holes[original]
            rest = {other: share for other, share in point.items() if other is not original}
            try:
                undone = self._arena.candidate(filled(self._sketch, rest.get))
            except InputError:
                continue
            if undone is not winner and undone not in found.values():
                chosen, default = source(filled(hole, point.get)), source(filled(hole, rest.get))
                found[f"{label}: {chosen} -> {default}"] = undone
        return found

    def _declared(self, point: Point, rule: Callable[[Open], float | None]) -> Algorithm:
        """Filled by a rule, whose decisions go into `point`."""

        def decide(hole: Open) -> float | None:
            if hole not in point and (place := rule(hole)) is not None:
                point[hole] = place
            return point.get(hole)

        return filled(self._sketch, decide)

    def _nearest(self, original: Open) -> float | None:
        hole = self.holes[original][1]
        is_outside = isinstance(hole, Range) and not hole.holds(hole.to_beat)
        return self._home(original) if is_outside else None

    def _home(self, original: Open) -> float:
        """The place of a hole's default."""
        if isinstance(hole := self.holes[original][1], Choice):
            return 0
        if not isinstance(value := hole.to_beat, int | float):
            return 0.5
        return hole.share_of(min(max(value, hole.low), hole.high))

    def _scattered(self, count: int) -> Iterator[Callable[[Open], float]]:
        """Latin hypercubes, which leave no stretch of a range and no option untried."""
        while True:
            shares = {
                hole: (self._rng.permutation(count) + self._rng.random(count)) / count for hole in self.holes
            }
            for row in range(count):
                yield {hole: _place(hole, column[row]) for hole, column in shares.items()}.__getitem__

    def _near(self, parents: list[Point], spread: float) -> Iterator[Callable[[Open], float]]:
        weights = np.arange(len(parents), 0, -1)
        while True:
            mates = self._rng.choice(len(parents), 2, p=weights / weights.sum())
            yield functools.partial(self._inherited, parents[mates[0]], parents[mates[1]], spread)

    def _inherited(self, parent: Point, mate: Point, spread: float, hole: Open) -> float:
        """A number begins between those of the two, which evens out their luck."""
        rng = self._rng
        if isinstance(hole, Choice):
            return _place(hole, rng.random()) if rng.random() < 1.5 * spread else parent.get(hole, 0)
        if not (shares := [point[hole] for point in (parent, mate) if hole in point]):
            return float(np.clip(rng.normal(self._home(hole), _WIDEST), 0, 1))
        return float(np.clip(rng.normal(np.mean(shares), spread), 0, 1))


def _spread(progress: float) -> float:
    return _WIDEST * (_NARROWEST / _WIDEST) ** progress


def _place(hole: Open, share: float) -> float:
    return int(share * len(hole.options)) if isinstance(hole, Choice) else float(share)
