"""Costs and constraints on a route. A user's rule and the time windows are written in the same way."""

from typing import ClassVar

import numpy as np

from ...template import part

Summary = tuple[float, ...]

SLACK = 1e-9
"""The excess, relative to its limit if that is known, which is put down to rounding."""


@part
class Rule:
    """A cost or a constraint as a function of a route. A subclass defines `cost`, `excess` or both.

    A route is an array of its customers in order, without the depot, and is never empty. A class may say
    `grows = True` if one more customer never lowers the cost, which lets an insertion skip most places.
    """

    grows: ClassVar[bool] = False

    def cost(self, route: np.ndarray) -> float:
        """What the route adds to the solution's cost."""
        return 0.0

    def excess(self, route: np.ndarray) -> float:
        """By how much the route breaks the rule. At 0 or below, it is allowed."""
        return 0.0


@part
class SegmentRule:
    """A rule that judges a move in constant time, from summaries of the segments that the move joins.

    A summary is a tuple of up to eight floats. A subclass defines `summary` and `join`, and then `cost`,
    `excess` or both. `grows` is as in `Rule`.
    """

    grows: ClassVar[bool] = False

    def summary(self, stop: int) -> Summary:
        """That of one stop. The depot, stop 0, begins and ends each route."""
        raise NotImplementedError

    def join(self, before: Summary, after: Summary, distance: float, duration: float) -> Summary:
        """That of two segments and the leg between them. It must not matter which are joined first."""
        raise NotImplementedError

    def cost(self, route: Summary) -> float:
        """What a route with this summary adds to the solution's cost."""
        return 0.0

    def excess(self, route: Summary) -> float:
        """By how much such a route breaks the rule. At 0 or below, it is allowed."""
        return 0.0


@part
class Timing(SegmentRule):
    """Time windows and a longest duration (Vidal, Crainic, Gendreau and Prins).

    A summary is the least duration, the lateness, and the earliest and latest starts that attain them.
    """

    windows: np.ndarray
    service_times: np.ndarray
    max_duration: float

    def summary(self, stop: int) -> Summary:
        return self.service_times[stop], 0.0, self.windows[stop, 0], self.windows[stop, 1]

    def join(self, before: Summary, after: Summary, distance: float, duration: float) -> Summary:
        gap = before[0] - before[1] + duration
        wait, late = max(after[2] - gap - before[3], 0.0), max(before[2] + gap - after[3], 0.0)
        return (
            before[0] + after[0] + duration + wait,
            before[1] + after[1] + late,
            max(after[2] - gap, before[2]) - wait,
            min(after[3] - gap, before[3]) + late,
        )

    def excess(self, route: Summary) -> float:
        return route[1] + max(route[0] - self.max_duration, 0.0)


@part
class Renumbered(SegmentRule):
    """A user's rule, for a search that knows the stops by other numbers."""

    rule: SegmentRule
    numbers: np.ndarray  # the user's

    def summary(self, stop: int) -> Summary:
        return self.rule.summary(int(self.numbers[stop]))

    def join(self, before: Summary, after: Summary, distance: float, duration: float) -> Summary:
        return self.rule.join(before, after, distance, duration)

    def cost(self, route: Summary) -> float:
        return self.rule.cost(route)

    def excess(self, route: Summary) -> float:
        return self.rule.excess(route)


def original(rule: Rule | SegmentRule) -> Rule | SegmentRule:
    return original(rule.rule) if isinstance(rule, Renumbered) else rule


def has_cost(rule: Rule | SegmentRule) -> bool:
    return type(original(rule)).cost not in (Rule.cost, SegmentRule.cost)
