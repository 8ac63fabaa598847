"""Hooks that divide a search into periods: between restarts, reheats or migrations."""

import math

from ..parts import at_least, part, state, walk
from ..protocols import Members, Search, Setup
from .continuation import Continue, UntilShare, as_condition


@part
class UntilLuby(Continue):
    """Loop after loop gets `unit` times 1, 1, 2, 1, 1, 2, 4, 1, ... rounds (Luby, Sinclair and Zuckerman).

    Schedules span each loop.

    Args:
        unit: The rounds of the shortest loop.
    """

    sets_pace = True

    unit: int = at_least(1)
    period: int = state(0)
    factor: int = state(0)

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        if count == 0:
            is_complete = self.period & -self.period == self.factor  # Knuth's reluctant doubling
            self.period, self.factor = (self.period + 1, 1) if is_complete else (self.period, 2 * self.factor)
        search.pace = count / (self.unit * self.factor)
        return count < self.unit * self.factor


@part
class Reheat(Continue):
    """Never ends its loop, but starts the level's schedule again whenever `when` would.

    The schedule spans each period if the length of that is known, and otherwise all that is left.

    Args:
        when: A hook that ends a loop, such as `UntilStagnant(10_000)`, or a share of the budget.
    """

    when: Continue
    rounds: float = state(math.inf)  # of a period
    began: int = state(0)

    def __attrs_post_init__(self) -> None:
        as_condition(self.when)

    def can_end(self) -> bool:
        return False

    def prepare(self, setup: Setup) -> None:
        self.rounds = self.when.planned_rounds(len(setup.solution.values))
        self.sets_pace = self.rounds < math.inf  # type: ignore[misc]

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        if count == 0:
            self.began, search.reheated_at, search.reheated_from = 0, 0, 0.0
        if not self.when.proceed(count - self.began, members, search):
            self.began = count
            search.reheat()
            self.when.proceed(0, members, search)
        if self.rounds < math.inf:
            search.pace = (count - self.began) / self.rounds
        return True


@part
class Interval(Continue):
    """Ends its loop when `length` does, but as an interruption: schedules take no notice of it.

    Args:
        length: A hook that ends a loop, or a share of the budget.
    """

    length: Continue

    def __attrs_post_init__(self) -> None:
        as_condition(self.length)

    def can_end(self) -> bool:
        return self.length.can_end()

    def prepare(self, setup: Setup) -> None:
        for hook in walk(self.length):
            hook.sets_pace = False
            if isinstance(hook, UntilShare):  # a worker's turn that passes the run's limit must be run again
                hook.rounds_down = True

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        pace = search.pace
        goes_on = self.length.proceed(count, members, search)
        search.pace = pace
        return goes_on
