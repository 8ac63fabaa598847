"""Ruin and recreate, as neighbourhoods of their own. Any ruin pairs with any recreate: `ruin >> recreate`.

A ruin only marks sites as removed, in the solution, and a recreate decides them anew. So the solution is
whole and its cost is right at all times, and the journal takes back what the recreate has changed.
"""

import logging
import math

import attrs
import numpy as np

from ..errors import InputError, one_of
from ..parts import at_least, kernel, mix_in, part, scratch, state, struct, walk
from ..protocols import Neighborhood, Random, S, Search, Setup, Solution, difference

logger = logging.getLogger("vales")


@struct
class Removed:
    """The sites that wait for a recreate: the first `count` of `sites`, in the order of their removal."""

    sites: np.ndarray = state(init=True)
    is_out: np.ndarray = state(init=True)  # for each site of the solution
    count: int = state(0)

    def add(self, site: int) -> None:
        self.sites[self.count], self.is_out[site] = site, True
        self.count += 1

    def release(self, index: int) -> None:
        """Strike out the site at this index. The last one takes its place."""
        self.count -= 1
        self.is_out[self.sites[index]] = False
        self.sites[index] = self.sites[self.count]

    def other(self, random: Random) -> int:
        """A random site that is not out."""
        site = random.below(len(self.is_out))
        while self.is_out[site]:
            site = random.below(len(self.is_out))
        return site


@struct
class _Ruinable(Solution):
    removed_sites: Removed = state()


def _with_room(solution: S, more: int) -> S:
    """The model solution, with a record that has room for this many more sites."""
    size = len(solution.values)
    room = more + (len(solution.removed_sites.sites) if isinstance(solution, _Ruinable) else 0)
    removed = Removed(np.zeros(max(1, min(room, size)), np.int64), np.zeros(size, np.bool_))
    return mix_in(solution, _Ruinable, removed_sites=removed)


@part
class Ruin(Neighborhood[S]):
    """Removes from `min_size` to `max_size` sites, for a `Recreate` to put back. A subclass defines `choose`.

    The removals of several ruins add up, to at most the sum of their `max_size`.
    """

    min_size: int = at_least(1, default=1, kw_only=True)
    max_size: int = at_least(1, default=10, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.min_size > self.max_size:
            name = type(self).__name__
            raise InputError(f"{name}'s min_size, {self.min_size}, is above its max_size, {self.max_size}.")

    def choose(self, solution: S, removed: Removed, search: Search) -> int:
        """The next site to remove. If it is out already, a random one goes in its place."""
        raise NotImplementedError

    def removed(self, solution: S) -> Removed:
        """The marks, for a subclass that makes several at once in a `perturb` of its own."""
        return _removed(solution)

    def extend(self, solution: S) -> S:
        return _with_room(solution, self.max_size)

    def prepare(self, setup: Setup[S]) -> None:
        if not any(isinstance(item, Recreate) for item in walk(setup.level.neighborhood)):
            logger.warning("%s only marks sites, and its level has no recreate.", type(self).__name__)

    def most_changes(self, sites: int) -> int:
        return 0

    @kernel
    def perturb(self, solution: S, search: Search) -> None:
        removed, most = _removed(solution), min(self.max_size, len(solution.values))
        least = min(self.min_size, most)
        size = least + search.random.below(most - least + 1)
        for _ in range(min(size, len(removed.sites) - removed.count)):
            site = int(self.choose(solution, removed, search))
            if not 0 <= site < len(removed.is_out):
                raise IndexError("A ruin chose a site that the solution does not have.")
            removed.add(removed.other(search.random) if removed.is_out[site] else site)


def _removed(solution: Solution) -> Removed:
    return solution.removed_sites  # type: ignore[attr-defined]


@part
class RandomRuin(Ruin):
    """Removes from `min_size` to `max_size` random sites."""

    def choose(self, solution: Solution, removed: Removed, search: Search) -> int:
        return removed.other(search.random)


@part
class StringRuin(Ruin):
    """Removes from `min_size` to `max_size` sites with consecutive numbers, going round the end."""

    def choose(self, solution: Solution, removed: Removed, search: Search) -> int:
        if removed.count == 0:
            return removed.other(search.random)
        return (int(removed.sites[removed.count - 1]) + 1) % len(solution.values)


@part
class WorstRuin(Ruin[S]):
    """Removes from `min_size` to `max_size` sites, each the worst of `entrants` random ones.

    A subclass defines `blame`.
    """

    entrants: int = at_least(1, default=5, kw_only=True)

    def blame(self, solution: S, site: int) -> float:
        """What a site adds to the cost as it is now."""
        raise NotImplementedError

    def choose(self, solution: S, removed: Removed, search: Search) -> int:
        worst, most = -1, -math.inf
        for _ in range(self.entrants):
            site = removed.other(search.random)
            blame = self.blame(solution, site)
            if blame > most or worst < 0:
                worst, most = site, blame
        return worst


@part
class Recreate(Neighborhood[S]):
    """Puts each removed site back where it costs the least. With none removed, it takes a random one.

    A subclass defines `appraise` and `put_back`, and perhaps `take_out`.

    Args:
        order: Which site is next: a "random" one, the "cheapest" to put back, or the one with the greatest
            "regret", by which its second best choice is dearer than its best.
    """

    perturbs_through = ("put_back",)

    order: str = attrs.field(default="random", kw_only=True)
    compares: bool = scratch(False)
    by_regret: bool = scratch(False)
    room: int = scratch(0)  # the most sites that it can be given

    def __attrs_post_init__(self) -> None:
        one_of(f"{type(self).__name__}'s order", self.order, ["random", "cheapest", "regret"])

    def take_out(self, solution: S, removed: Removed, search: Search) -> None:
        """Called before the first site is put back."""

    def appraise(self, solution: S, removed: Removed, site: int) -> tuple[float, float]:
        """What the best and the second best choice for a removed site would add to the cost."""
        raise NotImplementedError

    def put_back(self, solution: S, removed: Removed, site: int) -> None:
        """Make the best choice, as `apply` makes a move, and keep the cost right. The site is still out."""
        raise NotImplementedError

    def extend(self, solution: S) -> S:
        return _with_room(solution, 0)

    def prepare(self, setup: Setup[S]) -> None:
        super().prepare(setup)
        self.compares, self.by_regret = self.order != "random", self.order == "regret"
        self.room = len(_removed(setup.solution).sites)

    @kernel
    def perturb(self, solution: S, search: Search) -> None:
        removed = _removed(solution)
        if removed.count == 0:
            removed.add(removed.other(search.random))
        search.random.shuffle(removed.sites[: removed.count])
        self.take_out(solution, removed, search)
        while removed.count:
            index = self._most_urgent(solution, removed) if self.compares else removed.count - 1
            self.put_back(solution, removed, int(removed.sites[index]))
            removed.release(index)

    def _most_urgent(self, solution: S, removed: Removed) -> int:
        """Of equal regrets, the cheapest goes first."""
        chosen, greatest, cheapest = 0, 0.0, math.inf
        for index in range(removed.count if removed.count > 1 else 0):
            best, second = self.appraise(solution, removed, int(removed.sites[index]))
            regret = difference(second, best) if self.by_regret else 0.0
            if regret > greatest or (regret == greatest and best < cheapest):
                chosen, greatest, cheapest = index, regret, best
        return chosen
