"""Cooling schedules: a temperature or a threshold as a function of the search's progress."""

import math
from typing import Any

from ..errors import InputError, real_number
from ..parts import at_least, part, rare, state
from ..protocols import Search, Setup

_LEAST_SAMPLES = 128


@part
class Schedule:
    """Falls from `first` to `last`. A subclass defines the shape, `at`.

    Without `first`, it is `heat` times the geometric mean of the first uphill deltas that are proposed: one
    for each site, and at least 128. Without `last`, that is `fall` times `first`.
    """

    first: float | None = at_least(0, default=None)
    last: float | None = at_least(0, default=None)
    heat: float = at_least(1e-9, default=0.5, kw_only=True)
    fall: float = at_least(1e-9, default=0.1, kw_only=True)

    high: float = state(0.0)
    given_low: float = state(0.0)  # negative for none
    samples: int = state(0)
    samples_wanted: int = state(0)
    log_sum: float = state(0.0)
    current: float = state(0.0)
    valid_from: int = state(0)  # the iterations for which `current` holds
    valid_until: int = state(0)

    def __attrs_post_init__(self) -> None:
        if math.inf in (self.first, self.last, self.heat, self.fall):
            raise InputError(f"{type(self).__name__} needs finite values.")

    def at(self, first: float, last: float, progress: float) -> float:
        raise NotImplementedError

    def prepare(self, setup: Setup) -> None:
        setup.require_progress(self)
        self.high = self.first or 0.0
        self.given_low = -1.0 if self.last is None else self.last
        self.samples_wanted = max(len(setup.solution.values), _LEAST_SAMPLES) if self.first is None else 0

    def value(self, delta: float, search: Search) -> float:
        """The value by which to judge a move with this delta."""
        if not self.valid_from <= search.iteration < self.valid_until:
            self._update(delta, search)
        return self.current

    @rare
    def _update(self, delta: float, search: Search) -> None:
        if self.samples < self.samples_wanted and search.tolerance < delta < math.inf:
            self.samples += 1
            self.log_sum += math.log(delta)
            self.high = self.heat * math.exp(self.log_sum / self.samples)
        low = self.given_low if self.given_low >= 0 else self.high * self.fall
        is_fitted = self.samples > 0 or self.samples_wanted == 0  # before that, no move was uphill
        self.current = self.at(self.high, low, search.progress()) if is_fitted else 0.0
        # A value is kept for at most 1/256 of the iterations so far, which makes its cost vanish.
        lifetime = (
            min(1 + search.iterations_so_far() // 256, 4096) if self.samples == self.samples_wanted else 0
        )
        self.valid_from, self.valid_until = search.iteration, search.iteration + lifetime


@part
class Geometric(Schedule):
    """first * (last / first) ** progress."""

    def __attrs_post_init__(self) -> None:
        Schedule.__attrs_post_init__(self)
        if 0 in (self.first, self.last):
            raise InputError("Geometric needs values above 0; Linear can fall to 0.")

    def at(self, first: float, last: float, progress: float) -> float:
        return first * math.exp(progress * math.log(last / first)) if first > 0 else 0.0


@part
class Linear(Schedule):
    """first + (last - first) * progress."""

    def at(self, first: float, last: float, progress: float) -> float:
        return first + (last - first) * progress


@part
class Constant:
    level: float

    def value(self, delta: float, search: Search) -> float:
        return self.level


def number_or_schedule(name: str, value: Any) -> "float | Schedule":
    return value if isinstance(value, Schedule) else real_number(name, value, least=0)


def as_schedule(value: "float | Schedule") -> "Constant | Schedule":
    return value if isinstance(value, Schedule) else Constant(value)
