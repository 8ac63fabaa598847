"""Putting customers back: greedily with blinks (Christiaens and Vanden Berghe), or by regret."""

import numpy as np

from ....template import (
    InputError,
    Recreate,
    Search,
    Setup,
    at_least,
    part,
    scratch,
)
from ....template.toolkit import Removed
from ...tsp.candidates.lists import Candidates, Nearest
from ..solution.routes import Routes
from .finder import Finder


@part
class Insertion(Recreate[Routes]):
    """Puts each removed customer where it adds the least, in the `order` of `Recreate`.

    A regret compares the best place with the best in another route.

    Args:
        blink: The chance of overlooking a place.
        candidates: The customers beside which one may go.
    """

    blink: float = at_least(0, default=0.01, kw_only=True)
    candidates: Candidates = Nearest(64)
    finder: Finder = scratch()

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.blink >= 1:
            raise InputError(f"{type(self).__name__}'s blink must be below 1, not {self.blink}.")

    def prepare(self, setup: Setup[Routes]) -> None:
        super().prepare(setup)
        self.finder = Finder(self.candidates.lists(setup), setup.search.random, self.blink, self.by_regret)

    def most_changes(self, sites: int) -> int:
        return 2 * self.room

    def take_out(self, routes: Routes, removed: Removed, search: Search) -> None:
        for index in range(removed.count - 1, -1, -1):
            if removed.sites[index] == 0:
                removed.release(index)
            else:
                routes.remove(int(removed.sites[index]))
        self.finder.begin(routes)

    def appraise(self, routes: Routes, removed: Removed, customer: int) -> tuple[float, float]:
        self.finder.find(routes, customer)
        return self.finder.best, self.finder.second

    def put_back(self, routes: Routes, removed: Removed, customer: int) -> None:
        self.finder.put(routes, customer)
        if removed.count == 1:
            routes.add_to_cost(0.0)


@part
class SortedInsertion(Insertion):
    """Greedy insertion in a drawn order: at random, large demands first, far first or near first, as 4:4:2:1.

    Args:
        order: Any but "random" leaves the drawn order only the ties to decide.
        blink: The chance of overlooking a place.
        candidates: The customers beside which one may go.
    """

    keys: np.ndarray = scratch()

    def prepare(self, setup: Setup[Routes]) -> None:
        super().prepare(setup)
        problem = setup.problem
        remoteness = problem.metric.distance(0, np.arange(problem.size))
        self.keys = np.stack([problem.terms.bulk().max(axis=1), remoteness, -remoteness])

    def take_out(self, routes: Routes, removed: Removed, search: Search) -> None:
        super().take_out(routes, removed, search)
        draw, sites = search.random.below(11), removed.sites
        keys = self.keys[int(draw >= 4) + int(draw >= 6)]
        for index in range(1, removed.count if draw < 7 else 0):  # the last goes back first
            site, place = sites[index], index
            while place and keys[sites[place - 1]] > keys[site]:
                sites[place], place = sites[place - 1], place - 1
            sites[place] = site
