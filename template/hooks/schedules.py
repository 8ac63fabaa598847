"""Cooling schedules: a temperature or a threshold as a function of the search's progress."""

import math
from typing import ClassVar

from ..errors import InputError, real_number
from ..parts import at_least, part, rare, state
from ..protocols import Search, Setup
from .fitting import Scales

_LEAST_SAMPLES = 128


@part
class Schedule:
    """Falls from `first` to `last`. A subclass defines the shape, `at`.

    Without `first`, it is `heat` times the geometric mean of the first uphill deltas that are proposed: one
    for each site, and at least 128. Without `last`, that is `fall` times `first`. If the deltas turn out to
    have a much finer scale as well, as under a penalty, a fitted schedule falls further, to end at that one.
    """

    follows_progress: ClassVar[bool] = True

    first: float | None = at_least(0, default=None)
    last: float | None = at_least(0, default=None)
    heat: float = at_least(1e-9, default=0.5, kw_only=True)
    fall: float = at_least(1e-9, default=0.1, kw_only=True)

    given_high: float = state(0.0)  # negative for none, as is the next
    given_low: float = state(0.0)
    scales: Scales = state()
    current: float = state(0.0)
    valid_from: int = state(0)  # the iterations for which `current` holds
    valid_until: int = state(0)

    def __attrs_post_init__(self) -> None:
        if math.inf in (self.first, self.last, self.heat, self.fall):
            raise InputError(f"{type(self).__name__} needs finite values.")

    def at(self, first: float, last: float, progress: float) -> float:
        raise NotImplementedError

    def highest(self) -> float:
        """Of a schedule whose `first` is given."""
        first = self.first or 0.0
        last = first * self.fall if self.last is None else self.last
        return max(self.at(first, last, step / 100) for step in range(101))

    def prepare(self, setup: Setup) -> None:
        if self.follows_progress:
            setup.require_progress(self)
        self.given_high = -1.0 if self.first is None else self.first
        self.given_low = -1.0 if self.last is None else self.last
        self.scales = Scales(max(len(setup.solution.values), _LEAST_SAMPLES) if self.first is None else 0)

    def value(self, delta: float, search: Search) -> float:
        """The value by which to judge a move with this delta."""
        if not self.valid_from <= search.iteration < self.valid_until:
            self._update(delta, search)
        return self.current

    @rare
    def _update(self, delta: float, search: Search) -> None:
        if self.given_high >= 0:
            self.current = self._between(self.given_high, self._progress(search))
        else:
            if search.tolerance < delta < math.inf:
                self.scales.observe(delta, self.current)
            self.current = self._fitted(self._progress(search))
        # A value is kept for a small share of the iterations so far, which makes its cost vanish. The most is
        # a prime, so that the deltas which a sweep brings here come from all sites.
        age = max(search.iterations_so_far() - max(search.reheated_at, 0), 0)
        lifetime = min(1 + age // 2048, 4093) if self.scales.wanted == 0 else 0
        self.valid_from, self.valid_until = search.iteration, search.iteration + lifetime

    def _progress(self, search: Search) -> float:
        return search.progress()

    def _between(self, high: float, progress: float) -> float:
        return self.at(high, self.given_low if self.given_low >= 0 else high * self.fall, progress)

    def _fitted(self, progress: float) -> float:
        coarse, fine = self.scales.coarse, self.scales.fine
        if coarse == 0:
            return 0.0
        planned = self._between(self.heat * coarse, progress)
        return max(planned * (fine / coarse) ** progress, min(planned, self.given_low))


@part
class Geometric(Schedule):
    """first * (last / first) ** progress.

    Args:
        first: The value at the start. By default it is fitted to the first uphill deltas.
        last: The value at the end.
        heat: A fitted `first` over the geometric mean of those deltas.
        fall: `last` over `first`, if `last` is not given.
    """

    def __attrs_post_init__(self) -> None:
        Schedule.__attrs_post_init__(self)
        if 0 in (self.first, self.last):
            raise InputError("Geometric needs values above 0; Linear can fall to 0.")

    def at(self, first: float, last: float, progress: float) -> float:
        return first * math.exp(progress * math.log(last / first)) if first > 0 else 0.0


@part
class Linear(Schedule):
    """first + (last - first) * progress.

    Args:
        first: The value at the start. By default it is fitted to the first uphill deltas.
        last: The value at the end.
        heat: A fitted `first` over the geometric mean of those deltas.
        fall: `last` over `first`, if `last` is not given.
    """

    def at(self, first: float, last: float, progress: float) -> float:
        return first + (last - first) * progress


@part
class Doubling(Linear):
    """Falls again and again, each time for twice as long, so that a run needs no budget.

    If it has one, the first period that begins after a `share` of it spans all the rest.

    Args:
        first: The value at the start of a period. By default it is fitted to the first uphill deltas.
        last: The value at its end.
        heat: A fitted `first` over the geometric mean of those deltas.
        fall: `last` over `first`, if `last` is not given.
        sweeps: The iterations of the first period, for each site.
    """

    follows_progress = False

    sweeps: float = at_least(1e-9, default=1000.0, kw_only=True)
    share: float = at_least(0, default=0.25, kw_only=True)
    first_period: float = state(0.0)  # in iterations, like the next three
    period: float = state(0.0)
    elapsed: float = state(0.0)
    seen: int = state(0)  # the level's count, which begins again with each turn of an island
    origin: float = state(0.0)  # the search's progress when the period began

    def __attrs_post_init__(self) -> None:
        Linear.__attrs_post_init__(self)
        if self.share >= 1:
            raise InputError(f"Doubling's share must be below 1, not {self.share}.")

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.first_period = self.period = self.sweeps * len(setup.solution.values)

    def _progress(self, search: Search) -> float:
        now, spent = search.iterations_so_far(), search.progress()
        if now < self.seen and spent < self.origin:  # the level above has started another search
            self.period, self.elapsed, self.origin = self.first_period, 0.0, 0.0
        self.elapsed, self.seen = self.elapsed + (now - self.seen if now >= self.seen else now), now
        if self.elapsed >= self.period and spent < 1:
            self.elapsed, self.origin = self.elapsed - self.period, spent
            self.period = 2 * self.period if spent <= self.share else math.inf
        return min(max(self.elapsed / self.period, (spent - self.origin) / (1 - self.origin)), 1.0)


@part
class Constant:
    level: float

    @property
    def current(self) -> float:
        return self.level

    def value(self, delta: float, search: Search) -> float:
        return self.level


def number_or_schedule(name: str, value: object) -> "float | Schedule":
    return value if isinstance(value, Schedule) else real_number(name, value, least=0)


def as_schedule(value: "float | Schedule") -> "Constant | Schedule":
    return value if isinstance(value, Schedule) else Constant(value)
