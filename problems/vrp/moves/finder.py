"""The search for a customer's best place, which takes most of the time of a ruin and recreate."""

import math

import attrs
import numpy as np

from ....template import Random, kernel, state, struct
from ....template.toolkit import natural
from ...tsp.solution.candidate_lists import CandidateLists
from ..solution.chains import NONE
from ..solution.routes import Routes

_SURELY = 20  # candidates that are tried however good a place is known
_REACH = 2.0  # times the best price: the distance up to which further ones are
_MOST_HOMES = 8


@struct
class Finder:
    """Looks beside a customer's candidates, at both ends of a few routes, and in a new one."""

    lists: CandidateLists
    random: Random
    blink: float = 0.0
    wants_second: bool = False
    homes: np.ndarray = attrs.Factory(lambda: np.zeros(_MOST_HOMES + 1, np.uint32))  # and a random one first
    home_count: int = state(0)
    place: int = state(NONE)  # the node to follow
    best: float = state(0.0)
    second: float = state(0.0)  # the best in another route, if that is wanted
    bound: float = state(0.0)
    turn: int = state(0)  # the searches so far
    tried: np.ndarray = attrs.field(  # the last turn at each place, which is met from both sides
        default=attrs.Factory(lambda self: np.zeros(2 * len(self.lists.cities), np.int64), takes_self=True)
    )

    def begin(self, routes: Routes) -> None:
        """Note the routes that customers have just left. No candidate leads to their arcs at the depot."""
        self.home_count = min(routes.changes, _MOST_HOMES)
        for index in range(self.home_count):
            self.homes[index + 1] = routes.changed[index]

    @kernel
    def find(self, routes: Routes, customer: int) -> None:
        routes.settle()
        customer = natural(customer)
        self.place, self.turn = NONE, self.turn + 1
        self.best = self.second = self.bound = math.inf
        for rank in range(self.lists.cities.shape[1]):
            distance = self.lists.distances[customer, rank]
            if rank >= _SURELY and distance > _REACH * self.bound:
                break
            self._try_beside(routes, customer, int(self.lists.cities[customer, rank]), distance)
        outward = routes.distance(customer, 0)
        self.homes[0] = routes.fleet[self.random.below(routes.used)]
        for index in range(self.home_count + 1):
            route = int(self.homes[index])
            if routes.sizes[route]:
                self._try_beside(routes, customer, route, outward)
        spare = routes.spare()
        if spare != NONE:
            detour = routes.fixed_cost + routes.distance_from(customer, spare) + outward
            self._try(routes, customer, spare, detour, routes.accounts.toll(spare, customer))

    def _try_beside(self, routes: Routes, customer: int, near: int, distance: float) -> None:
        """Has one branch that is hard to predict. Beside a node that is in no route, a detour is infinite."""
        before, into, out = routes.previous(near), distance, distance
        if routes.is_directed:
            into, out = routes.distance(near, customer), routes.distance(customer, near)
        ahead = routes.distance_from(customer, before) + out - routes.legs[before]
        behind = into + routes.distance(customer, routes.next(near)) - routes.legs[near]
        detour, toll = ahead if ahead < behind else behind, routes.accounts.toll(routes.route(near), customer)
        if detour + toll < self.bound:
            shorter = near + (before - near) * int(ahead < behind)
            self._try(routes, customer, shorter, detour, toll)
            self._try(routes, customer, before + near - shorter, ahead if ahead > behind else behind, toll)

    def _try(self, routes: Routes, customer: int, before: int, detour: float, toll: float) -> None:
        before = natural(before)
        if not detour + toll < self.bound or self.tried[before] == self.turn:
            return
        route, self.tried[before] = routes.route(before), self.turn
        price = detour + routes.accounts.added(routes, route, before, customer, routes.next(before))
        is_rival = self.wants_second and route != routes.route(self.place)
        if price < self.best:
            if self.random.uniform() < self.blink and self.place != NONE:
                return
            if is_rival:
                self.second = self.best
            self.place, self.best = before, price
        elif is_rival and price < self.second:
            self.second = price
        self.bound = self.second if self.wants_second else self.best

    def put(self, routes: Routes, customer: int) -> None:
        self.find(routes, customer)
        routes.insert(customer, self.place)
