"""Costs and violations from scratch, without the accounts of a search; and checks on what users give."""

import math
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...template import CheckError, InputError
from ..tsp.metrics import Metric
from .rules import SLACK, Rule, SegmentRule, Summary, original
from .solution.accounts import WIDEST
from .terms import Terms

_TRIALS, _LONGEST = 24, 8  # random routes on which a rule is tried


def cost(terms: Terms, routes: list[list[int]], metric: Metric, travel: Metric) -> float:
    stops = np.array([0, *(stop for route in routes for stop in (*route, 0))])
    charges = (_judged(rule, route, metric, travel)[0] for rule in terms.rules for route in routes)
    return math.fsum([*metric.distance(stops[:-1], stops[1:]), terms.fixed_cost * len(routes), *charges])


def violations(terms: Terms, routes: list[list[int]], metric: Metric, travel: Metric) -> dict[str, float]:
    found: dict[str, float] = {}

    def note(name: str, amount: float, slack: float) -> None:
        if amount > slack:
            found[name] = found.get(name, 0) + float(amount)

    is_timed, time_slack = terms.is_timed(), terms.time_slack()
    for route in routes:
        for load, capacity in zip(terms.demands[route].sum(axis=0), terms.capacity, strict=True):
            note("capacity", load - capacity, SLACK * capacity)
        if is_timed:
            timetable = terms.timetable(route, travel)
            note("time windows", timetable.lateness, time_slack)
            note("duration", timetable.duration - terms.max_duration, time_slack)
        for rule in terms.rules:
            note(type(original(rule)).__name__, _judged(rule, route, metric, travel)[1], SLACK)
    return found


def in_words(violations: dict[str, float]) -> str:
    return " and ".join(f"{name} by {amount:.6g}" for name, amount in violations.items())


def _judged(
    rule: Rule | SegmentRule, route: list[int], metric: Metric, travel: Metric, cut: int | None = None
) -> tuple[float, float]:
    """The route's cost and excess."""
    shown: Any = (
        np.array(route) if isinstance(rule, Rule) else _summary(rule, [0, *route, 0], metric, travel, cut)
    )
    answers, name = {"cost": rule.cost(shown), "excess": rule.excess(shown)}, type(original(rule)).__name__
    if isinstance(answers["excess"], bool | np.bool_):
        raise InputError(
            f"{name}.excess gives True or False. It must give by how much the rule is broken, "
            "such as len(route) - 10, where 0 or less is allowed."
        )
    for method, answer in answers.items():
        if not (isinstance(answer, numbers.Real | np.bool_) and math.isfinite(answer)):
            raise CheckError(f"{name}.{method} must give a finite number, and gives {answer} for {route}.")
    return float(answers["cost"]), float(answers["excess"])


def _summary(
    rule: SegmentRule, stops: Sequence[int], metric: Metric, travel: Metric, cut: int | None = None
) -> Summary:
    """Joined in halves, or first on either side of `cut`."""
    if len(stops) == 1:
        summary = rule.summary(stops[0])
    else:
        cut = cut or len(stops) // 2
        before, after = (_summary(rule, half, metric, travel) for half in (stops[:cut], stops[cut:]))
        leg = stops[cut - 1], stops[cut]
        summary = rule.join(before, after, float(metric.distance(*leg)), float(travel.distance(*leg)))
        if isinstance(summary, tuple) and not len(summary) == len(before) == len(after):
            raise InputError(f"The summaries of {type(rule).__name__} must all have the same length.")
    if not (isinstance(summary, tuple) and 0 < len(summary) <= WIDEST and all(map(np.isscalar, summary))):
        raise InputError(f"{type(rule).__name__} needs tuples of 1 to {WIDEST} floats, not {summary!r}.")
    return tuple(map(float, summary))


def check_rule(rule: Rule | SegmentRule, size: int, metric: Metric, travel: Metric) -> int:
    """Try a rule on random routes. Returns the length of its summaries."""
    name, base = type(rule).__name__, Rule if isinstance(rule, Rule) else SegmentRule
    if type(rule).cost is base.cost and type(rule).excess is base.excess:
        raise InputError(f"{name} defines neither cost nor excess.")
    rng = np.random.default_rng(0)
    for trial in range(_TRIALS):
        route = (1 + rng.choice(size - 1, 1 + trial % min(size - 1, _LONGEST), replace=False)).tolist()
        try:
            verdict = _judged(rule, route, metric, travel)
        except IndexError as error:
            raise InputError(
                f"{name} fails on the route {route}; the stops are 0 to {size - 1}: {error}."
            ) from error
        if verdict != _judged(rule, route, metric, travel):
            raise CheckError(f"{name} must give the same answer each time, and does not for {route}.")
        for cut in range(1, len(route) + 2) if base is SegmentRule else ():
            if not np.allclose(other := _judged(rule, route, metric, travel, cut), verdict, 1e-9, 1e-9):
                raise CheckError(
                    f"{name}.join depends on the order of joining: the route {route} has cost and excess "
                    f"{verdict} one way, and {other} another."
                )
    return len(rule.summary(0)) if isinstance(rule, SegmentRule) else 0


def require_reachable(terms: Terms, travel: Metric, *, takes_shortcuts: bool) -> None:
    """Refuse a customer that no route can serve in time. In a matrix, a way through others may be quicker."""
    if not terms.is_timed():
        return
    stops = np.arange(len(terms.demands))
    out, back = travel.distance(0, stops), travel.distance(stops, 0)
    (opens, closes), services, slack = terms.windows.T, terms.service_times, terms.time_slack()
    while True:
        start = np.maximum(opens[0] + out, opens)
        faults = {
            "cannot be reached before its time window closes": start > closes + slack,
            "cannot be served before the depot closes": start + services + back > closes[0] + slack,
            "cannot be served within the longest duration": out + services + back
            > terms.max_duration + slack,
        }
        found = next(
            ((fault, int(is_found.argmax())) for fault, is_found in faults.items() if is_found.any()), None
        )
        if found is None:
            return
        if takes_shortcuts:
            legs = travel.distance(stops[:, None], stops)
            quicker = ((out + services)[:, None] + legs).min(axis=0), (legs + services + back).min(axis=1)
            if (quicker[0] < out).any() or (quicker[1] < back).any():
                out, back = np.minimum(out, quicker[0]), np.minimum(back, quicker[1])
                continue
        raise InputError(f"{terms.called(found[1])} {found[0]}.")
