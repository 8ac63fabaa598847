"""CONTINUE POPULATION GENERATION and CONTINUE ITERATION. The same hooks serve both loops."""

import math
from typing import ClassVar

from ..errors import InputError
from ..parts import at_least, part, rare, state, takes_holes, walk
from ..protocols import NEVER, DeclaredLevel, Hook, Members, Search, Setup, Spent, best_of, worst_of


@part
class Continue(Hook):
    """`a | b` ends a loop when either would, and `a & b` when both would. The run's limits end every loop.

    Where such a hook is asked for, a fraction such as 0.1 stands for `UntilShare(0.1)`.
    """

    sets_pace: ClassVar[bool] = False  # True if it writes `search.pace`, which the schedules then follow

    @classmethod
    def adopt(cls, value: object) -> object:
        if isinstance(value, int):
            raise InputError(
                f"A loop cannot end on {value}; write hooks.UntilCount({value}), or a share such as 0.1."
            )
        return UntilShare(value) if isinstance(value, float) else value

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        """Whether to go round again after `count` rounds. A new loop begins when `count` is 0."""
        raise NotImplementedError

    def planned_rounds(self, sites: int) -> float:
        """The most rounds that the loop can make."""
        return math.inf

    def can_end(self) -> bool:
        """Whether the loop can be counted on to end without a limit on the run."""
        return True

    @takes_holes
    def __or__(self, other: "Continue | float") -> "Continue":
        return UntilEither(self, as_condition(other))

    @takes_holes
    def __and__(self, other: "Continue | float") -> "Continue":
        return UntilBoth(self, as_condition(other))


def as_condition(value: object) -> Continue:
    if not isinstance(condition := Continue.adopt(value), Continue):
        raise InputError(
            f"The end of a loop takes a Continue hook such as UntilCount(9), or a share such as 0.1, "
            f"not {value!r}."
        )
    return condition


@part
class UntilStopped(Continue):
    """Until the run reaches a limit given to `solve`."""

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return True

    def can_end(self) -> bool:
        return False


@part
class UntilCount(Continue):
    """A fixed number of rounds.

    Args:
        rounds: How many iterations or generations.
    """

    rounds: int = at_least(1)

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return count < self.rounds

    def planned_rounds(self, sites: int) -> float:
        return self.rounds


@part
class UntilScaled(Continue):
    """`factor * sites ** power` rounds, rounded down but at least 1, to grow with the instance.

    Args:
        factor: The rounds for one site.
        power: How fast they grow with the sites.
    """

    factor: float = at_least(0)
    power: float = at_least(0, default=1.0, kw_only=True)
    rounds: int = state(0)

    def prepare(self, setup: Setup) -> None:
        self.rounds = int(self.planned_rounds(len(setup.solution.values)))

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return count < self.rounds

    def planned_rounds(self, sites: int) -> float:
        return max(1, int(min(self.factor * sites ** min(self.power, 40), NEVER)))  # more would overflow


@part
class UntilShare(Continue):
    """Until the loop has used a share of the run's budget, or in a stage, of the stage's. Schedules span it.

    Args:
        share: Above 0, and at most 1.
    """

    sets_pace = True

    share: float = at_least(0)
    began: Spent = state((0.0, 0.0, 0.0))
    due: int = state(0)
    rounds_down: bool = state(False)  # True if it ends before a round that would likely pass the share

    def __attrs_post_init__(self) -> None:
        if not 0 < self.share <= 1:
            raise InputError(
                f"A share of the budget is above 0 and at most 1, not {self.share}; UntilCount counts rounds."
            )

    def prepare(self, setup: Setup) -> None:
        setup.require_budget("A loop in it that ends after a share, such as until=0.1 or a turn of islands,")

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return 0 < count < self.due or self._measure(count, search)

    @rare
    def _measure(self, count: int, search: Search) -> bool:
        if count == 0:
            self.began = search.run.spent()
        used = search.run.share_since(self.began) / self.share
        search.pace = min(used, 1.0)
        rounds_left = count * (1 - used) / used if used > 0 else math.inf
        self.due = count + 1 + int(max(min(count / 128, rounds_left / 2), 0.0))
        return count == 0 or (rounds_left > 1 - 1e-6 if self.rounds_down else used < 1 - 1e-12)


@part
class UntilLowerLevelCount(Continue):
    """Until the level below has made this many iterations for this loop.

    Args:
        iterations: Those of the level below.
    """

    iterations: int = at_least(1)
    first: int = state(0)

    def check(self, level: DeclaredLevel) -> None:
        level.require_built_neighbors("UntilLowerLevelCount needs a level below, which needs")

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        if count == 0:
            self.first = search.tally_below.iterations
        return max(count, search.tally_below.iterations - self.first) < self.iterations


@part
class UntilFrozen(Continue):
    """Until `rounds` generations since the last new best have stayed at or below `acceptance_rate`.

    This is the counter of Johnson, Aragon, McGeoch and Schevon. A generation that ends at the cost it began
    with counts too, or a plateau would never freeze.
    """

    rounds: int = at_least(1, default=5, kw_only=True)
    acceptance_rate: float = at_least(0, default=0.02, kw_only=True)
    frozen: int = state(0)
    last: tuple[int, int, float, float] = state((0, 0, 0.0, 0.0))

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        (iterations, accepted, best, cost), tally = self.last, search.tally
        is_cold = tally.accepted - accepted <= self.acceptance_rate * (tally.iterations - iterations)
        if count == 0 or search.best_cost < best:
            self.frozen = 0
        elif is_cold or not abs(members[0].cost - cost) > search.tolerance:
            self.frozen += 1
        self.last = tally.iterations, tally.accepted, search.best_cost, members[0].cost
        return self.frozen < self.rounds


@part
class UntilStuck(Continue):
    """Until an iteration has seen every neighbour and taken none, which may never happen: all are tabu."""

    def check(self, level: DeclaredLevel) -> None:
        name = type(self).__name__
        if any(hook is self for hook in walk(level.continue_population_generation)):
            raise InputError(f"{name} ends a loop of iterations; for generations, use UntilStagnant(1).")
        if not level.generate_neighbors.is_exhaustive():
            raise InputError(
                f"{name} needs every neighbour to be seen, and {level.generate_neighbors!r} only samples."
            )

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return not search.is_stuck

    def can_end(self) -> bool:
        return False


@part
class UntilLocalMinimum(UntilStuck):
    """Until no neighbour is accepted, for hooks that accept only better ones."""

    def can_end(self) -> bool:
        return True


@part
class UntilExhausted(UntilLocalMinimum):
    """Until GENERATE NEIGHBORS has nothing more to offer, for hooks that come to such an end."""


@part
class UntilStagnant(Continue):
    """Until this many rounds in a row have not lowered the loop's best cost.

    Args:
        rounds: How many iterations or generations.
    """

    rounds: int = at_least(1)
    best: float = state(0.0)
    improved_at: int = state(0)

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        cost = members[best_of(members)].true_cost
        if count == 0 or cost < self.best - search.tolerance:
            self.best, self.improved_at = cost, count
        return count - self.improved_at < self.rounds


@part
class UntilCost(Continue):
    """Until the run's best is this low, such as 0 where nothing is lower. A maximised cost counts negated.

    Args:
        cost: The cost that is enough.
    """

    cost: float

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return search.best_cost > self.cost + search.tolerance

    def can_end(self) -> bool:
        return False


@part
class UntilImproved(Continue):
    """Until the best cost is below the one that the loop began with."""

    first: float = state(0.0)

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        cost = members[best_of(members)].cost
        if count == 0:
            self.first = cost
        return cost >= self.first - search.tolerance


@part
class UntilRejected(Continue):
    """Until an iteration of this level leaves its cluster as it was."""

    rejected: int = state(0)

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        rejected = search.tally.iterations - search.tally.accepted
        if count == 0:
            self.rejected = rejected
        return rejected == self.rejected


@part
class UntilConverged(Continue):
    """Until all solutions have the same cost, after at least one round."""

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return (
            count == 0 or members[worst_of(members)].cost > members[best_of(members)].cost + search.tolerance
        )


@part
class UntilEither(Continue):
    first: Continue
    second: Continue

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return self.first.proceed(count, members, search) & self.second.proceed(count, members, search)

    def planned_rounds(self, sites: int) -> float:
        return min(self.first.planned_rounds(sites), self.second.planned_rounds(sites))

    def can_end(self) -> bool:
        return self.first.can_end() or self.second.can_end()


@part
class UntilBoth(Continue):
    first: Continue
    second: Continue

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return self.first.proceed(count, members, search) | self.second.proceed(count, members, search)

    def planned_rounds(self, sites: int) -> float:
        return max(self.first.planned_rounds(sites), self.second.planned_rounds(sites))

    def can_end(self) -> bool:
        return self.first.can_end() and self.second.can_end()
