"""Ruins that choose customers by where they are. `RandomRuin` needs nothing of the problem."""

import numpy as np

from ....template import InputError, Ruin, Search, Setup, WorstRuin, at_least, kernel, part, scratch
from ....template.toolkit import Removed
from ...tsp.candidates.lists import Candidates, Nearest
from ...tsp.solution.candidate_lists import CandidateLists
from ..solution.chains import NONE
from ..solution.routes import Routes

_SPLIT = 0.5  # the chance that a string leaves a piece in its middle
_SPARE_NO_MORE = 0.1  # the chance that this piece stops growing


@part
class StringRemoval(Ruin[Routes]):
    """Strings of customers from routes that pass near a random one (Christiaens and Vanden Berghe).

    Args:
        min_size: Must be 1, as `mean_size` sets the size.
        max_size: No more customers go than this.
        mean_size: About how many customers go.
        max_length: The most that go from one route.
        candidates: The customers through which the routes are found.
    """

    max_size: int = at_least(1, default=60, kw_only=True)
    mean_size: float = at_least(1, default=10.0, kw_only=True)
    max_length: int = at_least(1, default=10, kw_only=True)
    candidates: Candidates = Nearest(64)
    lists: CandidateLists = scratch()
    ruined: np.ndarray = scratch()

    def __attrs_post_init__(self) -> None:
        if self.min_size != 1:
            raise InputError("StringRemoval has no min_size; give its mean_size.")

    def prepare(self, setup: Setup[Routes]) -> None:
        super().prepare(setup)
        self.lists = self.candidates.lists(setup)
        self.ruined = np.zeros(self.lists.cities.shape[1] + 1, np.int64)

    @kernel
    def perturb(self, routes: Routes, search: Search) -> None:
        removed, random, customers = self.removed(routes), search.random, len(routes.values) - 1
        longest = min(float(self.max_length), customers / routes.used)
        wanted = 1 + int(random.uniform() * max(4 * self.mean_size / (1 + longest) - 1, 0.0))
        seed, count = 1 + random.below(customers), 0
        for rank in range(-1, self.lists.cities.shape[1]):
            customer = seed if rank < 0 else int(self.lists.cities[seed, rank])
            route = routes.route(customer)
            is_new = route != NONE
            for index in range(count):
                is_new &= self.ruined[index] != route
            if is_new:
                length = 1 + int(random.uniform() * min(float(routes.sizes[route]), longest))
                self._cut(routes, removed, customer, length, search)
                self.ruined[count] = route
                count += 1
                if count == wanted:
                    return

    def _cut(self, routes: Routes, removed: Removed, customer: int, length: int, search: Search) -> None:
        """A string through the customer. One that would pass the depot is shifted."""
        random, spared, size = search.random, 0, int(routes.sizes[routes.route(customer)])
        if 1 < length < size and random.uniform() < _SPLIT:
            spared = 1
            while length + spared < size and random.uniform() > _SPARE_NO_MORE:
                spared += 1
        first, last, span, back = customer, customer, 1, random.below(length + spared)
        while span < length + spared:
            is_blocked = routes.is_depot(routes.next(last))
            if (span <= back or is_blocked) and not routes.is_depot(routes.previous(first)):
                first = routes.previous(first)
            else:
                last = routes.next(last)
            span += 1
        gap = 1 + random.below(length - 1) if spared else length
        for place in range(span):
            if not (gap <= place < gap + spared or removed.is_out[first]) and removed.count < len(
                removed.sites
            ):
                removed.add(first)
            first = routes.next(first)


@part
class RelatedRemoval(Ruin[Routes]):
    """Removes from `min_size` to `max_size` customers, each near one that has gone before (Shaw).

    Args:
        determinism: The higher, the likelier the nearest.
        candidates: The customers that count as near.
    """

    max_size: int = at_least(1, default=25, kw_only=True)
    determinism: float = at_least(1, default=6.0, kw_only=True)
    candidates: Candidates = Nearest(64)
    lists: CandidateLists = scratch()

    def prepare(self, setup: Setup[Routes]) -> None:
        super().prepare(setup)
        self.lists = self.candidates.lists(setup)

    def choose(self, routes: Routes, removed: Removed, search: Search) -> int:
        if removed.count:
            near = self.lists.cities[removed.sites[search.random.below(removed.count)]]
            for rank in range(int(search.random.uniform() ** self.determinism * len(near)), len(near)):
                if near[rank] != 0 and not removed.is_out[near[rank]]:
                    return int(near[rank])
        return removed.other(search.random)


@part
class WorstRemoval(WorstRuin[Routes]):
    """Removes from `min_size` to `max_size` customers, each the longest detour of `entrants` random ones."""

    def blame(self, routes: Routes, customer: int) -> float:
        if customer == 0:
            return 0.0
        before = routes.previous(customer)
        return routes.legs[before] + routes.legs[customer] - routes.distance(before, routes.next(customer))
