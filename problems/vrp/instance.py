"""An instance of vehicle routing, and the ways to make one from arrays."""

import functools
import math
from collections.abc import Iterable
from typing import Unpack

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError, Problem
from ...template.toolkit import (
    Defaults,
    Renumbering,
    as_values,
    checked_keywords,
    real_number,
    suggestion,
    whole_number,
)
from ..inputs.arrays import (
    finite_table,
    first_repeat,
    real_table,
    require_all,
    require_square,
    site_count,
    tolerance_for,
)
from ..tsp.hilbert import hilbert_order
from ..tsp.metrics import EXACT, Matrix, Metric, named_metric
from . import verdicts
from .crossover import RouteExchange
from .guided import Arcs
from .metrics import OneWay, Scaled, Tenths, tabulated
from .moves.exchanges import CrossExchange, Relocate, Swap, SwapStar, TwoOpt, TwoOptStar
from .moves.insertion import Insertion, SortedInsertion
from .moves.removals import RelatedRemoval, StringRemoval, WorstRemoval
from .rules import SLACK, Rule, SegmentRule, Timing, has_cost, original
from .solution.accounts import ANY_GAIN, Account, Both, Ledger, Load, Segments, Side, Spelled
from .solution.routes import Routes
from .starts import Savings
from .terms import Options, Terms

_MOST_TABULATED = 1500  # stops


class VRP(Problem):
    """Made by `read`, `from_coordinates` or `from_matrix`. Stop 0 is the depot, and the others are customers.

    A solution gives the next stop after each customer. `decode` turns it into routes, and `encode` back.
    """

    def __init__(
        self, name: str, metric: Metric, travel: Metric, terms: Terms, display: np.ndarray | None
    ) -> None:
        self.name, self.metric, self.travel, self.terms = name, metric, travel, terms
        self.size, self.vehicles = len(terms.demands), terms.vehicles
        self.display = display  # x and y for a plot
        self.has_clock = False  # whether times are minutes, to be shown as 08:30
        extent = metric.extent() + terms.fixed_cost
        self.tolerance = 100 * tolerance_for(extent, 2 * extent * self.size, whole=False)
        self._is_whole = (
            metric.is_whole() and terms.fixed_cost.is_integer() and not any(map(has_cost, terms.rules))
        )
        is_asymmetric = isinstance(metric, Matrix) and not np.array_equal(
            metric.distances, metric.distances.T
        )
        self._is_directed = is_asymmetric or terms.open_routes
        verdicts.require_reachable(
            terms, self.driven()[1], takes_shortcuts=isinstance(getattr(travel, "metric", travel), Matrix)
        )
        self._widths = [verdicts.check_rule(rule, self.size, *self.driven()) for rule in terms.rules]

    def __repr__(self) -> str:
        return f"<VRP {self.name}, {self.size - 1} customers>"

    def with_rules(self, *rules: Rule | SegmentRule) -> "VRP":
        """The same instance with these `rules` added."""
        if len(rules) == 1 and isinstance(rules[0], list | tuple):
            raise InputError("with_rules takes each rule as an argument of its own, and no list.")
        added = Terms.of(2, rules=rules).rules
        terms = attrs.evolve(self.terms, rules=self.terms.rules + added)
        problem = VRP(self.name, self.metric, self.travel, terms, self.display)
        problem.has_clock = self.has_clock
        return problem

    def driven(self) -> tuple[Metric, Metric]:
        """The distances and the times that count. An open route's way back does not."""
        return (
            (OneWay(self.metric), OneWay(self.travel))
            if self.terms.open_routes
            else (self.metric, self.travel)
        )

    @functools.cached_property
    def _searched_metrics(self) -> tuple[Metric, Metric]:
        """Tables where they are small. Those are quicker, and one compiled code serves all metrics."""
        metric, travel = self.driven()
        if self.size > _MOST_TABULATED:
            return metric, travel
        table = tabulated(metric, self.size)
        return table, table if self.travel is self.metric else tabulated(travel, self.size)

    def renumbered(self) -> Renumbering:
        """Along a space-filling curve, unless a `Rule` reads whole routes in the user's numbers."""
        is_read = any(isinstance(rule, Rule) for rule in self.terms.rules)
        if is_read or (embedding := self.metric.embedding()) is None:
            return Renumbering(self)
        order = np.append(0, 1 + hilbert_order(embedding[0][1:]))
        places, metric = order.argsort(), attrs.evolve(self.metric, points=embedding[0][order])  # type: ignore[misc]
        travel = Scaled(metric, self.travel.pace) if isinstance(self.travel, Scaled) else metric
        problem = VRP(self.name, metric, travel, self.terms.in_order(order), None)
        return Renumbering(problem, lambda nexts: places[nexts[order]], lambda nexts: order[nexts[places]])

    def new_solution(self) -> Routes:
        first, *others = self._accounts(2 * self.size)
        accounts: Account | Both = functools.reduce(Both, others, first)  # type: ignore[arg-type]
        return Routes.allocate(self.terms, *self._searched_metrics, accounts, is_directed=self._is_directed)

    def _accounts(self, nodes: int) -> Iterable[Account]:
        """At first, a typical unit of excess weighs as much as a typical trip from the depot."""
        terms, customers = self.terms, np.arange(1, self.size)
        trip = float(self.metric.distance(0, customers).mean()) + terms.fixed_cost or 1.0

        def costs(rule: Rule | SegmentRule) -> tuple[bool, float]:
            return has_cost(rule), ANY_GAIN if has_cost(rule) and not original(rule).grows else 0.0

        def segments(rule: SegmentRule, ledger: Ledger, width: int) -> Segments:
            sides = Side.allocate(nodes, width), Side.allocate(nodes, width)
            return Segments(ledger, *costs(rule), rule, *sides)

        for demands, capacity in zip(terms.demands.T, terms.capacity.tolist(), strict=True):
            slack = SLACK * capacity if capacity < math.inf else 0.0
            ledger = Ledger.allocate(nodes, trip / (float(demands.mean()) or 1.0), slack)
            yield Load(
                ledger, False, 0.0, demands.copy(), capacity, np.zeros(nodes), np.zeros(nodes, np.bool_)
            )
        if terms.is_timed():
            unit = float(self.travel.distance(0, customers).mean()) or 1.0
            timing = Timing(terms.windows, terms.service_times, terms.max_duration)
            yield segments(timing, Ledger.allocate(nodes, 10 * trip / unit, terms.time_slack()), 4)
        for rule, width in zip(terms.rules, self._widths, strict=True):
            ledger = Ledger.allocate(nodes, trip, SLACK)
            if isinstance(rule, SegmentRule):
                yield segments(rule, ledger, width)
            else:
                yield Spelled(ledger, *costs(rule), rule, np.zeros(self.size, np.int64))

    def defaults(self) -> Defaults:
        return {
            "start": Savings(),
            "move": Relocate() | Swap() | TwoOpt() | TwoOptStar(),
            "second move": CrossExchange() | SwapStar(),
            "descent": Relocate() | TwoOptStar() | CrossExchange() | TwoOpt() | SwapStar(),
            "kick": StringRemoval() >> SortedInsertion(),
            "rebuild": StringRemoval() >> SortedInsertion(),
            "related ruin": RelatedRemoval(),
            "worst ruin": WorstRemoval(),
            "greedy recreate": Insertion(),
            "regret recreate": Insertion(order="regret", blink=0),
            "features": Arcs(),
            "crossover": RouteExchange(),
            "listed crossover": RouteExchange(),
            "many-parent crossover": RouteExchange(),
        }

    def check(self, values: ArrayLike) -> np.ndarray:
        return self.encode(self.decode(values))

    def decode(self, values: ArrayLike) -> list[list[int]]:
        """The routes, as lists of customers."""
        nexts = as_values(values, self.size, np.int64)
        followers = nexts[nexts != 0]
        if nexts[0] or nexts.min() < 0 or nexts.max() >= self.size or first_repeat(followers) is not None:
            raise InputError(
                "A solution gives the next stop after each customer; encode() makes one of routes."
            )
        following, routes = nexts.tolist(), []
        for first in np.setdiff1d(np.arange(1, self.size), followers).tolist():
            routes.append(route := [first])
            while following[route[-1]]:
                route.append(following[route[-1]])
        return routes

    def encode(self, routes: Iterable[ArrayLike]) -> np.ndarray:
        """The solution that has these `routes`, each a list of customers without the depot."""
        lists = [as_values(route, np.size(route), np.int64) for route in routes if np.size(route)]
        visits = np.concatenate([np.zeros(0, np.int64), *lists])
        if len(wrong := visits[(visits < 1) | (visits >= self.size)]):
            raise InputError(
                f"The routes have customer {wrong[0]}, and those count from 1 to {self.size - 1}."
            )
        counts = np.bincount(visits, minlength=self.size)
        if len(wrong := np.flatnonzero(counts[1:] != 1) + 1):
            raise InputError(f"{self.terms.called(wrong[0])} is visited {counts[wrong[0]]} times, not once.")
        if len(lists) > self.vehicles:
            raise InputError(f"There are {len(lists)} routes, and only {self.vehicles} vehicles.")
        values = np.zeros(self.size, np.int64)
        for route in lists:
            values[route[:-1]] = route[1:]
        return values

    def cost(self, values: ArrayLike) -> int | float:
        """The distance, the fixed costs of the vehicles in use, and the costs of the rules."""
        cost = verdicts.cost(self.terms, self.decode(self.check(values)), *self.driven())
        return int(cost) if self._is_whole else round(cost, 6) if isinstance(self.metric, Tenths) else cost

    def constraints_broken_by(self, values: ArrayLike) -> dict[str, int | float]:
        return verdicts.violations(self.terms, self.decode(self.check(values)), *self.driven())

    def identity(self) -> object:
        return self.metric, self.travel, attrs.evolve(self.terms, labels=None)


def _terms(size: int, options: Options) -> Terms:
    for unknown in sorted(options.keys() - Options.__optional_keys__):
        raise InputError(f"There is no keyword {unknown!r}; {suggestion(unknown, Options.__optional_keys__)}")
    return Terms.of(size, **options)


def _matrix(name: str, given: ArrayLike, size: int | None = None) -> Matrix:
    table, _ = real_table(name, given)
    np.fill_diagonal(require_square(name, table), 0)
    require_all(name, table, np.isfinite(table))
    if len(wrong := np.argwhere(table < 0)):
        raise InputError(f"Row {wrong[0, 0]}, column {wrong[0, 1]} of the {name} is negative.")
    if size not in (None, len(table)):
        raise InputError(f"The {name} has {len(table)} rows, and there are {size} stops.")
    return Matrix(table)


def from_coordinates(
    points: ArrayLike,
    metric: str = "euclidean",
    *,
    speed: float = 1.0,
    name: str = "unnamed",
    **terms: Unpack[Options],
) -> VRP:
    """Stops at these points. Here and in all arrays, the depot comes first.

    Args:
        points: A row for each stop.
        metric: As for the TSP, or "dimacs" for Euclidean distances that are cut to one decimal.
        speed: The distance that is driven in a unit of time.
        name: Is shown in results.
        **terms: `demands` and `capacity`, with a column and a number for each dimension; `windows`, the
            earliest and latest start of each service; `service_times`; the `max_duration` of a route; the
            number of `vehicles`, and the `fixed_cost` of each in use; `open_routes`, which end at their last
            customer; a list of `rules`; and the stops' `labels`.
    """
    table = finite_table("coordinates", points)
    checked = _terms(len(table), terms)
    if not 0 < real_number("speed", speed) < math.inf:
        raise InputError(f"speed must be above 0 and finite, not {speed}.")
    distances = named_metric("EXACT_2D" if metric == "dimacs" else metric, table)
    if metric == "dimacs":
        distances = Tenths(table, EXACT)
    elif distances.distance(0, 0) != 0:
        distances = _matrix("distances", tabulated(distances, len(table)).distances)
    display = table[:, :2] if table.shape[1] > 1 else None
    if metric in ("GEO", "GEOM", "geographic"):  # a degree of longitude is the shorter
        display = table[:, ::-1] * (math.cos(math.radians(table[:, 0].mean())), 1)
    return VRP(name, distances, distances if speed == 1 else Scaled(distances, 1 / speed), checked, display)


def from_matrix(
    distances: ArrayLike,
    durations: ArrayLike | None = None,
    *,
    name: str = "unnamed",
    **terms: Unpack[Options],
) -> VRP:
    """Stops at these distances, as from a road router. Neither matrix need be symmetric.

    Args:
        distances: From the stop of each row to that of each column. The depot comes first.
        durations: The travel times, if they differ from the distances.
        name: Is shown in results.
        **terms: As in `from_coordinates`.
    """
    metric = _matrix("distance matrix", distances)
    size = len(metric.distances)
    travel = metric if durations is None else _matrix("duration matrix", durations, size)
    return VRP(name, metric, travel, _terms(size, terms), None)


@checked_keywords
def random_capacitated(size: int, seed: int = 0) -> VRP:
    """Customers drawn uniformly from a square round the depot, about 18 of whom fill a vehicle.

    Args:
        size: The number of customers.
        seed: Fixes the draws.
    """
    size, rng = site_count(size), np.random.default_rng(whole_number("seed", seed, least=0))
    points, demands = rng.uniform(-1, 1, (size + 1, 2)) * 1000, rng.integers(1, 11, size + 1)
    points[0] = demands[0] = 0
    return from_coordinates(points, demands=demands, capacity=100, name=f"routes-{size}-{seed}")
