"""For how long a move stays tabu, where that changes during the search."""

import math

import numpy as np

from ..errors import InputError
from ..parts import at_least, part, scratch, state, struct
from ..protocols import NEVER, Search, Setup
from .schedules import Schedule
from .tabu_list import TabuList

_REMEMBERED = 2**15  # solutions
_LONGEST_CYCLE = 50  # moves; this and the next two are Battiti and Tecchiolli's
_OFTEN, _CHAOS = 3, 3  # the repetitions of one solution, and the number of such solutions


@part
class Tenure:
    """The base of rules that set the tenure of each move. Define `longest` and `next`."""

    def longest(self, setup: Setup) -> int:
        """The most that `next` will return. Interpreted, after `prepare`."""
        raise NotImplementedError

    def next(self, signature: int, search: Search) -> int:
        """The tenure of a move from the solution with this hash. A negative one gives up the loop."""
        raise NotImplementedError


@struct
class Scheduled:
    schedule: Schedule

    def next(self, signature: int, search: Search) -> int:
        return int(self.schedule.value(0.0, search) + 0.5)


def natural_tenure(setup: Setup) -> int:
    """The number of sites for an ordering. Other solutions have few values to a site, and need less."""
    values = setup.solution.values
    is_ordering = len(np.unique(values)) == len(values)
    return len(values) if is_ordering else 1 + math.isqrt(2 * len(values))


@part
class Redrawn(Tenure):
    """Drawn from `least` to `most` times n, and anew after twice the longest (Taillard).

    n is the number of sites of an ordering, and for other solutions the root of twice that number.

    Args:
        least: The lower factor.
        most: The upper factor.
    """

    least: float = at_least(0, default=0.9)
    most: float = at_least(0, default=1.1)
    bounds: tuple[int, int] = state((0, 0))
    drawn: int = state(0)

    def __attrs_post_init__(self) -> None:
        if not self.least <= self.most <= 1000:
            raise InputError(f"Redrawn needs least <= most <= 1000, not {self.least} and {self.most}.")

    def prepare(self, setup: Setup) -> None:
        size = natural_tenure(setup)
        self.bounds = math.floor(self.least * size), max(math.ceil(self.most * size), 1)

    def longest(self, setup: Setup) -> int:
        return self.bounds[1]

    def next(self, signature: int, search: Search) -> int:
        shortest, longest = self.bounds
        if search.iteration % (2 * longest) == 0:
            self.drawn = shortest + search.random.below(longest - shortest + 1)
        return self.drawn


@part
class Reactive(Tenure):
    """Rises when a solution comes back soon, and falls while none does (Battiti and Tecchiolli).

    When more than three solutions have each come back more than three times, the search is trapped. It then
    gives up its loop, as when all moves are tabu, so that a level above can escape.

    Args:
        increase: The factor at a repetition.
        decrease: The factor after a mean cycle's length without a change.
    """

    increase: float = at_least(1, default=1.1, kw_only=True)
    decrease: float = at_least(0, default=0.9, kw_only=True)

    visits: TabuList = scratch()
    repetitions: np.ndarray = scratch()
    ceiling: int = state(0)
    length: float = state(1.0)
    mean_cycle: float = state(1.0)
    changed_at: int = state(0)
    chaotic: int = state(0)

    def __attrs_post_init__(self) -> None:
        if self.decrease > 1 or self.increase == math.inf:
            raise InputError("Reactive needs a decrease of at most 1, and a finite increase.")

    def prepare(self, setup: Setup) -> None:
        self.visits, self.ceiling = TabuList.allocate(_REMEMBERED - 1), max(len(setup.solution.values) - 2, 1)
        self.repetitions = np.zeros(len(self.visits.entries), np.int64)

    def longest(self, setup: Setup) -> int:
        return self.ceiling

    def next(self, signature: int, search: Search) -> int:
        now, visits = search.iteration, self.visits
        if now == 0:
            visits.clear()
            self.changed_at = self.chaotic = 0
        row = visits.find(signature)
        if row < 0:
            self.repetitions[visits.count & (len(self.repetitions) - 1)] = 0
            visits.add(signature, now, NEVER)
        else:
            cycle, visits.entries[row, 3] = now - visits.entries[row, 3], now
            self.repetitions[row] += 1
            self.chaotic += int(self.repetitions[row] == _OFTEN + 1)
            if self.chaotic > _CHAOS:
                return -1
            if cycle < _LONGEST_CYCLE:
                self.mean_cycle = 0.1 * cycle + 0.9 * self.mean_cycle
                self.length, self.changed_at = min(self.length * self.increase, self.ceiling), now
        if now - self.changed_at > self.mean_cycle:
            self.length, self.changed_at = max(self.length * self.decrease, 1.0), now
        return int(self.length)
