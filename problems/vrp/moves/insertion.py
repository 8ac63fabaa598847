"""Putting customers back: greedily with blinks (Christiaens and Vanden Berghe), or by regret."""

import math

import numpy as np

from ....template import (
    InputError,
    Random,
    Recreate,
    Search,
    Setup,
    at_least,
    kernel,
    part,
    scratch,
    state,
    struct,
)
from ....template.toolkit import Removed
from ...tsp.candidates.lists import Candidates, Nearest
from ...tsp.solution.candidate_lists import CandidateLists
from ..solution.chains import NONE
from ..solution.routes import Routes

_SURELY = 10  # candidates that are tried however good a place is known
_REACH = 1.0  # a further one is tried while this times its distance is below the best price
_ENDS = 8  # routes whose arcs at the depot are tried


@struct
class Finder:
    """Finds the best place for a customer: beside a candidate, at the end of some routes, or in a new one."""

    lists: CandidateLists
    random: Random
    blink: float
    wants_second: bool
    may_open: bool = True  # a new route
    place: int = state(NONE)  # the node to follow
    best: float = state(0.0)
    second: float = state(0.0)  # the best in another route, if that is wanted
    bound: float = state(0.0)
    missed: int = state(NONE)  # a place is met from both sides, and one blink must hide both

    @kernel
    def find(self, routes: Routes, customer: int) -> None:
        routes.settle()
        self.place = self.missed = NONE
        self.best = self.second = self.bound = math.inf
        for rank in range(self.lists.cities.shape[1]):
            near, distance = int(self.lists.cities[customer, rank]), self.lists.distances[customer, rank]
            if rank >= _SURELY and _REACH * distance > self.bound:
                break
            route = routes.route(near)
            if route != NONE:
                self._try_beside(routes, customer, route, near, distance)
        outward, berth = routes.metric.distance(0, customer), self.random.below(routes.used)
        for _ in range(min(routes.used, _ENDS)):
            route = int(routes.fleet[berth])
            self._try_beside(routes, customer, route, route, outward)
            berth = berth + 1 if berth + 1 < routes.used else 0
        spare = routes.spare()
        if spare != NONE and self.may_open:
            detour = routes.fixed_cost + routes.distance(spare, customer) + routes.distance(customer, spare)
            self._try(routes, customer, spare, spare, detour, routes.accounts.toll(spare, customer))

    def _try_beside(self, routes: Routes, customer: int, route: int, near: int, distance: float) -> None:
        toll = routes.accounts.toll(route, customer)
        if toll < self.bound:
            before, into, out = routes.previous(near), distance, distance
            if routes.is_directed:
                into, out = routes.distance(near, customer), routes.distance(customer, near)
            ahead = routes.distance(before, customer) + out - routes.legs[before]
            behind = into + routes.distance(customer, routes.next(near)) - routes.legs[near]
            if min(ahead, behind) + toll < self.bound:
                self._try(routes, customer, route, before, ahead, toll)
                self._try(routes, customer, route, near, behind, toll)

    def _try(
        self, routes: Routes, customer: int, route: int, before: int, detour: float, toll: float
    ) -> None:
        if not detour + toll < self.bound or before == self.missed or before == self.place:
            return
        price = detour + routes.accounts.added(routes, route, before, customer, routes.next(before))
        if price < self.best:
            if self.place != NONE and self.random.uniform() < self.blink:
                self.missed = before
                return
            if route != routes.route(self.place):
                self.second = self.best
            self.place, self.best = before, price
        elif price < self.second and route != routes.route(self.place):
            self.second = price
        self.bound = self.second if self.wants_second else self.best

    def put(self, routes: Routes, customer: int) -> None:
        self.find(routes, customer)
        routes.insert(customer, self.choice(routes))

    def choice(self, routes: Routes) -> int:
        """The place that was found. A rule whose price is inf everywhere leaves none."""
        return self.place if self.place != NONE else int(routes.fleet[0])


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
