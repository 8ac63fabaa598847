"""Moves that bring a customer next to one of its candidates. Each only plans the new routes."""

import math

from ....template import NO_ATTRIBUTE, Neighborhood, Random, Setup, Visitor, at_least, kernel, part, scratch
from ...tsp.candidates.lists import Candidates, Nearest
from ...tsp.solution.candidate_lists import CandidateLists
from ..solution.chains import NO_PLAN, NO_STRING, NONE, Plan, String
from ..solution.routes import Routes

Move = tuple[int, int, int]
"""A customer, the rank of a candidate, and a variant. The rank after the last stands for an empty route."""

Slot = tuple[int, String, int]
"""A string, which may be none, and the nodes before and after it."""


@part
class _Planned(Neighborhood[Routes]):
    """A subclass defines `variants` and `plans`."""

    blank_move = 0, 0, 0

    candidates: Candidates = Nearest(20)
    lists: CandidateLists = scratch()

    def variants(self) -> int:
        return 1

    def plans(self, routes: Routes, customer: int, near: int, variant: int) -> tuple[Plan, Plan]:
        raise NotImplementedError

    def prepare(self, setup: Setup[Routes]) -> None:
        self.lists = self.candidates.lists(setup)

    def most_changes(self, sites: int) -> int:
        return 2 * sites

    def _plans_of(self, routes: Routes, move: Move) -> tuple[Plan, Plan]:
        customer, rank, variant = move
        near = (
            routes.spare() if rank == self.lists.cities.shape[1] else int(self.lists.cities[customer, rank])
        )
        if near == 0 and rank < self.lists.cities.shape[1]:
            near = routes.route(customer)
        if customer == 0 or near == NONE:
            return NO_PLAN, NO_PLAN
        return self.plans(routes, customer, near, variant)

    @kernel
    def _delta(self, routes: Routes, move: Move, bound: float) -> float:
        first, second = self._plans_of(routes, move)
        return routes.delta(first, second, bound)

    def delta(self, routes: Routes, move: Move) -> float:
        return self._delta(routes, move, math.inf)

    @kernel
    def apply(self, routes: Routes, move: Move) -> None:
        first, second = self._plans_of(routes, move)
        routes.carry_out(first, second)

    def sample(self, routes: Routes, random: Random) -> Move:
        return self.sample_at(routes, 1 + random.below(len(routes.values) - 1), random)

    def sample_at(self, routes: Routes, customer: int, random: Random) -> Move:
        return customer, random.below(self.lists.cities.shape[1] + 1), random.below(self.variants())

    def scan(self, routes: Routes, customer: int, visitor: Visitor) -> bool:
        for rank in range(self.lists.cities.shape[1] + 1 if customer else 0):
            for variant in range(self.variants()):
                move = customer, rank, variant
                if visitor.offer(move, self._delta(routes, move, visitor.bound)):
                    return True
        return False

    def attributes(self, routes: Routes, move: Move) -> tuple[tuple[int, ...], tuple[int, ...]]:
        first, second = self._plans_of(routes, move)
        return _cut(routes, first) + _cut(routes, second), _joined(routes, first) + _joined(routes, second)


def _edge(routes: Routes, a: int, b: int) -> int:
    is_none = a == NONE or b == NONE or routes.arc(a, b) == 0
    return NO_ATTRIBUTE if is_none else min(routes.arc(a, b), routes.arc(b, a))


def _leaving(routes: Routes, string: String) -> int:
    end = string[0] if string[2] else string[1]
    return _edge(routes, end, routes.next(end))


def _cut(routes: Routes, plan: Plan) -> tuple[int, int, int, int]:
    head, (a, b, c), _ = plan
    return (
        _edge(routes, head, routes.next(head)),
        _leaving(routes, a),
        _leaving(routes, b),
        _leaving(routes, c),
    )


def _joined(routes: Routes, plan: Plan) -> tuple[int, int, int, int]:
    head, (a, b, c), tail = plan
    after_a = a[1] or head
    after_b = b[1] or after_a
    last = _edge(routes, c[1] or after_b, tail)
    return _edge(routes, head, a[0]), _edge(routes, after_a, b[0]), _edge(routes, after_b, c[0]), last


def _slot(routes: Routes, before: int, length: int, backward: int) -> Slot:
    """The string after a node. `before` is NONE in the answer if the route ends too soon."""
    first, last = routes.next(before), before
    for _ in range(length):
        last = routes.next(last)
        if routes.is_depot(last):
            return NONE, NO_STRING, NONE
    string = NO_STRING if length == 0 else (last, first, 1) if backward else (first, last, 0)
    return before, string, routes.next(last)


def _exchanged(routes: Routes, one: Slot, other: Slot) -> tuple[Plan, Plan]:
    if one[0] == NONE or other[0] == NONE or one[0] == other[0]:
        return NO_PLAN, NO_PLAN
    if routes.route(one[0]) != routes.route(other[0]):
        if routes.is_depot(min(one[0], one[2], other[0], other[2])):  # the routes would only change names
            return NO_PLAN, NO_PLAN
        return (one[0], (other[1], NO_STRING, NO_STRING), one[2]), (
            other[0],
            (one[1], NO_STRING, NO_STRING),
            other[2],
        )
    early, late = (one, other) if routes.rank(one[0]) < routes.rank(other[0]) else (other, one)
    between = routes.rank(late[0]) - routes.rank(routes.previous(early[2]))
    if between < 0 or (between == 0 and late[1][0] == NONE):
        return NO_PLAN, NO_PLAN
    return (early[0], (late[1], (early[2], late[0], 0) if between else NO_STRING, early[1]), late[2]), NO_PLAN


@part
class Relocate(_Planned):
    """Moves a string that begins at a customer to either side of a candidate, or to a new route.

    Args:
        candidates: The stops that a customer may come next to.
        max_length: Of the string.
    """

    max_length: int = at_least(1, default=3, kw_only=True)

    def variants(self) -> int:
        return 2 * self.max_length

    def plans(self, routes: Routes, customer: int, near: int, variant: int) -> tuple[Plan, Plan]:
        ahead = variant & 1
        string = _slot(routes, routes.previous(customer), 1 + (variant >> 1), ahead)
        return _exchanged(routes, string, _slot(routes, routes.previous(near) if ahead else near, 0, 0))


@part
class Swap(_Planned):
    """Exchanges a customer with the one before or after a candidate.

    Args:
        candidates: The stops that a customer may come next to.
    """

    def variants(self) -> int:
        return 2

    def plans(self, routes: Routes, customer: int, near: int, variant: int) -> tuple[Plan, Plan]:
        other = _slot(routes, routes.previous(routes.previous(near)) if variant else near, 1, 0)
        return _exchanged(routes, _slot(routes, routes.previous(customer), 1, 0), other)


@part
class CrossExchange(_Planned):
    """Exchanges a string that begins at a customer with one that follows a candidate (Taillard et al.).

    Args:
        candidates: The stops that a customer may come next to.
        max_length: Of each string.
    """

    max_length: int = at_least(1, default=2, kw_only=True)

    def variants(self) -> int:
        return self.max_length * self.max_length

    def plans(self, routes: Routes, customer: int, near: int, variant: int) -> tuple[Plan, Plan]:
        own = _slot(routes, routes.previous(customer), 1 + variant % self.max_length, 0)
        return _exchanged(routes, own, _slot(routes, near, 1 + variant // self.max_length, 0))


@part
class TwoOpt(_Planned):
    """Reverses the part of a route between a customer and a candidate.

    Args:
        candidates: The stops that a customer may come next to.
    """

    def variants(self) -> int:
        return 2

    def plans(self, routes: Routes, customer: int, near: int, variant: int) -> tuple[Plan, Plan]:
        a, b = (routes.previous(customer), routes.previous(near)) if variant else (customer, near)
        if routes.route(a) != routes.route(b) or abs(routes.rank(a) - routes.rank(b)) < 2:
            return NO_PLAN, NO_PLAN
        early, late = (a, b) if routes.rank(a) < routes.rank(b) else (b, a)
        return (early, ((late, routes.next(early), 1), NO_STRING, NO_STRING), routes.next(late)), NO_PLAN


@part
class TwoOptStar(_Planned):
    """Lets two routes exchange their ends, so that a customer and a candidate meet (Potvin and Rousseau).

    Args:
        candidates: The stops that a customer may come next to.
    """

    def variants(self) -> int:
        return 2

    def plans(self, routes: Routes, customer: int, near: int, variant: int) -> tuple[Plan, Plan]:
        a, b = (routes.previous(customer), near) if variant else (customer, routes.previous(near))
        is_idle = routes.is_depot(min(a, b)) or routes.is_depot(min(routes.next(a), routes.next(b)))
        if routes.route(a) == routes.route(b) or is_idle:
            return NO_PLAN, NO_PLAN
        return (a, NO_PLAN[1], routes.next(b)), (b, NO_PLAN[1], routes.next(a))


@part
class SwapStar(_Planned):
    """Exchanges a customer with a candidate in another route, each to its shortest detour there (Vidal).

    That is the other's place, or one beside a candidate.

    Args:
        candidates: The stops that a customer may come next to.
    """

    def plans(self, routes: Routes, customer: int, near: int, variant: int) -> tuple[Plan, Plan]:
        if routes.is_depot(near) or routes.route(near) == routes.route(customer):
            return NO_PLAN, NO_PLAN
        return self._replaced(routes, customer, near), self._replaced(routes, near, customer)

    def _replaced(self, routes: Routes, old: int, new: int) -> Plan:
        before, after, place, single = (
            routes.previous(old),
            routes.next(old),
            self._place(routes, old, new),
            (new, new, 0),
        )
        if place == before:
            return before, (single, NO_STRING, NO_STRING), after
        if routes.rank(place) < routes.rank(old):
            return place, (single, (routes.next(place), before, 0), NO_STRING), after
        return before, ((after, place, 0), single, NO_STRING), routes.next(place)

    @kernel
    def _place(self, routes: Routes, old: int, new: int) -> int:
        best, after = routes.previous(old), routes.next(old)
        least = routes.distance(best, new) + routes.distance(new, after) - routes.distance(best, after)
        for rank in range(self.lists.cities.shape[1]):
            near = int(self.lists.cities[new, rank]) or routes.route(old)
            if routes.route(near) == routes.route(old):
                for place in (routes.previous(near), near):
                    after = routes.next(place)
                    detour = routes.distance(place, new) + routes.distance(new, after) - routes.legs[place]
                    if detour < least and place != old and after != old:
                        best, least = place, detour
        return best
