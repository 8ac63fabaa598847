"""What the stops ask for and the vehicles offer, checked; and a route's timetable, worked out plainly."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self, TypedDict, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError
from ...template.toolkit import real_number, whole_number
from ..tsp.metrics import Metric
from .rules import SLACK, Renumbered, Rule, SegmentRule


class Options(TypedDict, total=False):
    """The keywords of `Terms.of`."""

    demands: ArrayLike | None
    capacity: ArrayLike | None
    windows: ArrayLike | None
    service_times: ArrayLike
    max_duration: float | None
    vehicles: int | None
    fixed_cost: float
    open_routes: bool
    rules: Sequence[Rule | SegmentRule]
    labels: Sequence[str] | None


class Timetable(NamedTuple):
    """For the depot, a route's customers and the depot again.

    The vehicle leaves in time for its first customer, or as much later as the longest duration demands.
    """

    arrivals: list[float]
    starts: list[float]
    lateness: float
    duration: float


@attrs.frozen(eq=False)
class Terms:
    demands: np.ndarray  # a row for each stop, and a column for each capacity
    capacity: np.ndarray
    windows: np.ndarray
    service_times: np.ndarray
    max_duration: float
    vehicles: int
    fixed_cost: float
    open_routes: bool
    rules: tuple[Rule | SegmentRule, ...]
    labels: list[str] | None

    @classmethod
    def of(
        cls,
        size: int,
        *,
        demands: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        windows: ArrayLike | None = None,
        service_times: ArrayLike = 0.0,
        max_duration: float | None = None,
        vehicles: int | None = None,
        fixed_cost: float = 0.0,
        open_routes: bool = False,
        rules: Sequence[Rule | SegmentRule] = (),
        labels: Sequence[str] | None = None,
    ) -> Self:
        if size < 2:
            raise InputError("There must be a depot, which is stop 0, and at least one customer.")
        if (demands is None) != (capacity is None):
            raise InputError("Give both the demands and the capacity, or neither.")
        limits = _numbers("capacity", math.inf if capacity is None else capacity).ravel()
        amounts = _numbers("demands", np.zeros(size) if demands is None else demands)
        amounts = amounts[:, None] if amounts.ndim == 1 else amounts
        if amounts.ndim == 2 and len(amounts) == size and amounts.shape[1] != len(limits):
            raise InputError(
                f"capacity must have a number for each column of demands, {amounts.shape[1]}, and has "
                f"{len(limits)}. All vehicles are alike."
            )
        spans = _numbers("windows", [(0, math.inf)] * size if windows is None else windows)
        services = _numbers("service_times", service_times)
        services = np.append(0.0, np.full(size - 1, services)) if services.ndim == 0 else services
        if labels is not None and len(labels) != size:
            raise InputError(f"There are {len(labels)} labels for {size} stops, the depot included.")
        if not isinstance(rules, list | tuple) or not all(isinstance(r, Rule | SegmentRule) for r in rules):
            raise InputError(f"rules must be a list of instances of Rule or SegmentRule, not {rules!r}.")
        if real_number("fixed_cost", fixed_cost, least=0) == math.inf:
            raise InputError("fixed_cost must be finite.")
        terms = cls(
            _shaped("demands", amounts, (size, len(limits))),
            limits,
            _shaped("windows", spans, (size, 2)),
            _shaped("service_times", services, (size,)),
            math.inf if max_duration is None else real_number("max_duration", max_duration, least=0),
            size - 1 if vehicles is None else min(whole_number("vehicles", vehicles, least=1), size - 1),
            float(fixed_cost),
            bool(open_routes),
            tuple(rules),
            None if labels is None else list(map(str, labels)),
        )
        terms._check()
        return terms

    def _check(self) -> None:
        opens, closes = self.windows.T
        faults = {
            "is the depot, and has a demand": self.demands[:1].any(axis=1),
            "is the depot, and has a service time": self.service_times[:1] > 0,
            "has an infinite demand or time": np.isinf(self.demands.sum(axis=1) + self.service_times + opens),
            "has a time window that closes before it opens": closes < opens,
            "has a demand above the capacity": (self.demands > self.capacity * (1 + SLACK)).any(axis=1),
        }
        for fault, is_found in faults.items():
            if is_found.any():
                raise InputError(f"{self.called(int(is_found.argmax()))} {fault}.")
        if (fewest := self.fewest_vehicles()) > self.vehicles:
            raise InputError(f"The demands need at least {fewest} vehicles, and there are {self.vehicles}.")

    def in_order(self, stops: np.ndarray) -> Self:
        """With the stops renumbered, for a search. All rules must be by segments."""
        columns = {name: getattr(self, name)[stops] for name in ("demands", "windows", "service_times")}
        rules = tuple(Renumbered(cast(SegmentRule, rule), stops.astype(np.uint32)) for rule in self.rules)
        return attrs.evolve(self, labels=None, rules=rules, **columns)

    def called(self, stop: int) -> str:
        return f"Stop {stop}" + (f" ({self.labels[stop][:60]!r})" if self.labels else "")

    def bulk(self) -> np.ndarray:
        """For each stop, the share of a vehicle that it takes of each capacity."""
        return self.demands / np.where(self.capacity > 0, self.capacity, 1)

    def fewest_vehicles(self) -> int:
        return max(math.ceil(self.bulk().sum(axis=0).max() * (1 - 2 * SLACK)), 1)

    def is_timed(self) -> bool:
        return min(self.windows[:, 1].min(), self.max_duration) < math.inf

    def time_slack(self) -> float:
        times = np.append(self.windows, self.max_duration)
        return SLACK * float(times.max(where=times < math.inf, initial=1))

    def timetable(self, route: Sequence[int], travel: Metric) -> Timetable:
        """By driving the route. A stop that is reached too late counts as served when its window closes."""
        stops = np.array([0, *route, 0])
        legs = (self.service_times[stops[:-1]] + travel.distance(stops[:-1], stops[1:])).tolist()
        opens, closes = self.windows[stops].T.tolist()

        def drive(departure: float) -> tuple[Timetable, float]:
            arrivals, starts, late, waited, room = [departure], [departure], 0.0, 0.0, closes[0] - departure
            for leg, opening, closing in zip(legs, opens[1:], closes[1:], strict=True):
                arrivals.append(arrival := starts[-1] + leg)
                starts.append(min(max(arrival, opening), closing))
                late, waited = late + max(arrival - closing, 0), waited + max(opening - arrival, 0)
                room = min(room, waited + closing - starts[-1])
            return Timetable(arrivals, starts, late, sum(legs) + waited), min(room, waited)

        earliest, most_delay = drive(opens[0])
        delay = max(earliest.starts[1] - earliest.arrivals[1], earliest.duration - self.max_duration, 0)
        return drive(opens[0] + min(delay, most_delay))[0]


def _numbers(name: str, given: ArrayLike) -> np.ndarray:
    try:
        numbers = np.array(given, np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers, in rows of equal length.") from None
    if numbers.size == 0:
        raise InputError(f"{name} is empty.")
    if len(wrong := np.argwhere(~(np.atleast_1d(numbers) >= 0))):
        raise InputError(f"Entry {wrong[0, 0]} of {name} is negative or missing.")
    return numbers


def _shaped(name: str, numbers: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if numbers.shape != shape:
        raise InputError(f"{name} must have the shape {shape}, with the depot first, not {numbers.shape}.")
    return numbers
