"""What the template asks of a solution, and the two records that it attaches to each."""

import math
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, get_args

import attrs
import numpy as np
from typing_extensions import TypeVar

from ..parts import columns, kernel, natural, state, struct
from .random import Random

if TYPE_CHECKING:
    from .search import Search
    from .setup import Setup

UNKNOWN = math.nan
"""A cost that the template must find with `evaluate`."""

INFEASIBLE = 1e100
"""Where there are constraints, the solutions that break one rank from here upward."""


@struct
class Journal:
    """A ring of a solution's latest changes. `length` counts them all, so a position in it never moves."""

    entries: np.ndarray = columns(3)  # a power of two rows
    owner: int = 0  # the number of the member
    length: int = state(0)

    @classmethod
    def allocate(cls, room: int, owner: int = 0) -> "Journal":
        """`room` is the most changes that one neighbour takes."""
        return cls(np.zeros((2 << room.bit_length(), 3), np.int64), owner)

    def row(self, position: int) -> int:
        return natural(position & (len(self.entries) - 1))


@struct
class Awake:
    """The sites whose don't-look bit is off: a queue for each hook that asked for one."""

    queues: np.ndarray = state(init=True)
    is_queued: np.ndarray = state(init=True)
    fronts: np.ndarray = state(init=True)
    lengths: np.ndarray = state(init=True)

    @classmethod
    def allocate(cls, queues: int, sites: int) -> "Awake":
        counters = np.zeros(queues, np.int64), np.zeros(queues, np.int64)
        return cls(np.zeros((queues, sites), np.int32), np.zeros((queues, sites), np.bool_), *counters)

    def push(self, queue: int, site: int) -> None:
        if not self.is_queued[queue, site]:
            back, sites = self.fronts[queue] + self.lengths[queue], self.queues.shape[1]
            self.queues[queue, back - sites if back >= sites else back] = site
            self.is_queued[queue, site] = True
            self.lengths[queue] += 1

    def pop(self, queue: int) -> int:
        front = self.fronts[queue]
        site = int(self.queues[queue, front])
        self.fronts[queue] = front + 1 if front + 1 < self.queues.shape[1] else 0
        self.is_queued[queue, site] = False
        self.lengths[queue] -= 1
        return site

    def take_next(self, queue: int, site: int) -> int:
        """For a hook that never pops: remove the first waiting site from this one on, going round."""
        while not self.is_queued[queue, site]:
            site = site + 1 if site + 1 < self.queues.shape[1] else 0
        self.is_queued[queue, site] = False
        self.lengths[queue] -= 1
        return site


@struct
class Solution:
    """A solution during a run. A subclass defines `evaluate` and `randomize`.

    `values` is the solution as users see it; each of its entries is a site. Whatever else changes with it
    is declared with `state()` and rebuilt by `refresh`. `cost` is always minimised.
    """

    values: np.ndarray = state(init=True)
    cost: float = state(UNKNOWN)
    awake: Awake = state()
    journal: Journal = attrs.field(init=False, default=None)

    has_quick_evaluation = False  # True if after a move, `evaluate` costs far less than its `delta` did
    is_constrained = False  # True in a class that defines `breach_of_constraints`

    @property
    def has_deltas(self) -> bool:
        """False where a delta takes a whole evaluation, so that the template asks for as few as it can."""
        return True

    def prepare(self, setup: "Setup") -> None:
        """Called on the model solution before a run. Always interpreted."""

    def evaluate(self) -> float:
        """The cost, from scratch."""
        raise NotImplementedError

    def randomize(self, random: Random) -> None:
        """Write a random solution to `values`."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Rebuild the rest of the state from `values`."""

    def publish(self) -> None:
        """Bring `values` up to date, in a solution whose moves work on another structure."""

    def revert(self, a: int, b: int, c: int) -> None:
        """Take back the change that called `record(a, b, c)`. Without it, the template undoes by copying."""

    def distance_to(self, other: Self) -> float:
        """How much two solutions differ: 0 if they are one. By default, the sites with different values."""
        self.publish()
        other.publish()
        count = 0
        for site in range(len(self.values)):
            count += int(self.values[site] != other.values[site])
        return count

    def true_cost(self) -> float:
        """The cost that decides which solution is best, if `cost` has terms that only steer the search."""
        return self.cost

    def set_true_cost(self, cost: float) -> None:
        self.cost = cost

    def breach_of_constraints(self) -> float:
        """By how much it breaks the problem's constraints. `cost` then has penalties, which steer moves."""
        return 0.0

    def standing_at(self, cost: float) -> float:
        """Its rank among whole solutions: this cost, or else its violation, in which no weight has a say."""
        violation = self.breach_of_constraints()
        return INFEASIBLE * (1.0 + violation) if violation > 0 else cost

    def adapt_to_search(self, search: "Search") -> None:
        """Called after each iteration. The weights of the penalties may change now, and `cost` with them."""

    def is_feasible(self) -> bool:
        """False for a solution that moves may pass through, but that cannot be the answer."""
        return True

    def repair(self) -> None:
        """Make the solution feasible by recorded changes, and keep its cost right."""

    def add_to_cost(self, delta: float) -> None:
        """Called after each move."""
        self.cost += delta

    def record(self, a: int, b: int = 0, c: int = 0) -> None:
        """Note a change in the journal, in three numbers that `revert` will get back."""
        journal = self.journal
        row = journal.row(journal.length)
        journal.entries[row, 0], journal.entries[row, 1], journal.entries[row, 2] = a, b, c
        journal.length += 1

    def wake(self, site: int) -> None:
        """Switch off the don't-look bit of a site whose moves may have become improving."""
        for queue in range(len(self.awake.lengths)):
            self.awake.push(queue, site)

    def has_dont_look_bits(self) -> bool:
        return len(self.awake.lengths) > 0

    @kernel
    def wake_all(self) -> None:
        for queue in range(len(self.awake.lengths)):
            for site in range(len(self.values) if self.awake.lengths[queue] < len(self.values) else 0):
                self.awake.push(queue, site)

    @kernel
    def reload(self) -> None:
        """Start again from `values`, after they were rewritten."""
        self.refresh()
        self.wake_all()
        self.cost = UNKNOWN

    def settle_cost(self) -> None:
        if math.isnan(self.cost):
            self.cost = self.evaluate()


S = TypeVar("S", bound=Solution, default=Any)
"""The type of solution that a part is written for."""


class WrittenFor(Generic[S]):
    """A part whose type argument, as in `Features[Tour]`, is checked against the problem's solutions."""

    solution_type: ClassVar[type] = Solution

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for base in vars(cls).get("__orig_bases__", ()):
            for kind in get_args(base):
                if isinstance(kind, type) and issubclass(kind, Solution):
                    cls.solution_type = kind


def difference(new: float, old: float) -> float:
    """The change from the cost `old` to `new`, which is 0 from one infinite cost to another.

    Args:
        new: The cost after a change.
        old: The cost before it.
    """
    return 0.0 if new == old else new - old
