"""A solution. Every change is made of two steps: taking a customer out, and putting one in."""

import math
from typing import Self

import numpy as np

from ....template import Random, Search, kernel, state, struct
from ....template.toolkit import natural
from ...tsp.metrics import Metric
from ..terms import Terms
from .accounts import Account, Both
from .chains import NONE, Chains, Plan

_AGILITY = 30.0  # over the iterations so far, the rate of the weights: they grow steadier in a long loop
_RESCUE, _RELAX = 2.0, 1.4  # their steps where a descent ends outside the constraints, and inside


@struct
class Routes(Chains):
    """`values[customer]` is the next stop, which is 0 for the depot. `values[0]` is always 0."""

    accounts: Account | Both = state(init=True)
    fixed_cost: float
    is_directed: bool  # False if an arc between customers costs its length, and as much as its reverse
    vehicles: int  # only the savings use more of the depot nodes, of which there is one for each stop
    fewest: int  # the vehicles of a random solution
    legs: np.ndarray = state(init=True)  # the distance to the next node, or -inf for a node in no route
    ranks: np.ndarray = state(init=True)  # a customer's place from 1, and at a depot node whether they hold
    sizes: np.ndarray = state(init=True)
    fleet: np.ndarray = state(init=True)  # the routes, those in use first
    berths: np.ndarray = state(init=True)  # where each is in `fleet`
    changed: np.ndarray = state(init=True)  # the routes that the accounts have yet to book
    spots: np.ndarray = state(init=True)  # for each of those, the node before its last change
    stops: np.ndarray = state(init=True)  # working memory
    used: int = state(0)
    changes: int = state(0)
    length: float = state(0.0)
    last_cost: float = state(0.0)  # after the iteration before

    is_constrained = True

    @classmethod
    def allocate(
        cls, terms: Terms, metric: Metric, travel: Metric, accounts: Account | Both, *, is_directed: bool
    ) -> Self:
        """Its `values` share the customers among the vehicles in turn."""
        size, vehicles = len(terms.demands), terms.vehicles
        values = np.arange(size) + vehicles
        values[0] = values[values >= size] = 0
        by_node = ("nexts", "previouses", "owners", "ranks", "sizes", "berths", "spots")
        return cls(
            values=values,
            metric=metric,
            travel=travel,
            accounts=accounts,
            fixed_cost=terms.fixed_cost,
            is_directed=is_directed,
            vehicles=vehicles,
            fewest=min(terms.fewest_vehicles() + 1, vehicles),
            legs=np.zeros(2 * size),
            **{name: np.zeros(2 * size, np.uint32) for name in by_node},
            **{name: np.zeros(size, np.uint32) for name in ("fleet", "changed", "stops")},
        )

    def distance(self, a: int, b: int) -> float:
        """What the arc between two nodes costs."""
        return self.metric.distance(self.stop(a), self.stop(b))

    def distance_from(self, customer: int, node: int) -> float:
        """That from the node to the customer. If it can, it reads the customer's row of a matrix."""
        return self.distance(node, customer) if self.is_directed else self.distance(customer, node)

    def arc(self, a: int, b: int) -> int:
        """The number of the arc between two nodes."""
        return self.stop(a) * len(self.values) + self.stop(b)

    def spare(self) -> int:
        """An empty route, or NONE if all vehicles are in use."""
        return int(self.fleet[self.used]) if self.used < self.vehicles else NONE

    def rank(self, node: int) -> int:
        """The node's place in its route, from 0 for the depot."""
        if not self.ranks[self.route(node)]:
            self._count(self.route(node))
        return 0 if self.is_depot(node) else int(self.ranks[node])

    @kernel
    def _count(self, route: int) -> None:
        node = route
        for rank in range(1, int(self.sizes[route]) + 1):
            node = self.next(node)
            self.ranks[node] = rank
        self.ranks[route] = 1

    # Changes. After some, `add_to_cost` brings the cost up to date.

    def insert(self, customer: int, before: int) -> None:
        """Put a customer that is out after a node."""
        self.record(customer, NONE, 0)
        self.link(customer, before)
        self._wake_around(before, customer, self.next(customer))

    def remove(self, customer: int) -> None:
        """Take a customer out."""
        self.record(customer, self.previous(customer), 0)
        self._wake_around(self.previous(customer), customer, self.next(customer))
        self.unlink(customer)

    def _wake_around(self, before: int, customer: int, after: int) -> None:
        if self.has_dont_look_bits():
            for node in (before, customer, after):
                self.wake(self.stop(node))

    def revert(self, customer: int, before: int, unused: int) -> None:
        if before == NONE:
            self.unlink(customer)
        else:
            self.link(customer, before)

    @kernel
    def link(self, customer: int, before: int) -> None:
        customer, before = natural(customer), natural(before)
        route, after = self.route(before), self.next(before)
        if before == after:
            self._moor(route, self.used)
            self.used += 1
        into, onward = self.distance_from(customer, before), self.distance(customer, after)
        self.length += into + onward - self.legs[before]
        self.legs[before], self.legs[customer] = into, onward
        self.nexts[before] = self.previouses[after] = customer
        self.previouses[customer], self.nexts[customer], self.owners[customer] = before, after, route
        self._note(route, before, customer, after, 1)

    @kernel
    def unlink(self, customer: int) -> None:
        customer = natural(customer)
        route, before, after = self.route(customer), self.previous(customer), self.next(customer)
        if before == after:
            self.used -= 1
            self._moor(route, self.used)
        leg = self.distance(before, after)
        self.length += leg - self.legs[before] - self.legs[customer]
        self.nexts[before], self.previouses[after], self.legs[before] = after, before, leg
        self.owners[customer], self.previouses[customer], self.legs[customer] = NONE, NONE, -math.inf
        self._note(route, before, customer, after, -1)

    def _moor(self, route: int, berth: int) -> None:
        other, old = int(self.fleet[berth]), int(self.berths[route])
        self.fleet[old], self.berths[other] = other, old
        self.fleet[berth], self.berths[route] = route, berth

    def _note(self, route: int, before: int, customer: int, after: int, sign: int) -> None:
        self.sizes[route], self.ranks[route] = int(self.sizes[route]) + sign, 0
        if self.spots[route] == NONE:
            self.changed[self.changes] = route
            self.changes += 1
        self.spots[route] = before
        self.accounts.note(self, route, before, customer, after, sign)

    def settle(self) -> None:
        """Let the accounts book what has changed."""
        if self.changes:
            self._book()

    @kernel
    def _book(self) -> None:
        for index in range(self.changes):
            route = int(self.changed[index])
            self.accounts.reprice(self, route, int(self.spots[route]))
            self.spots[route] = NONE
        self.changes = 0

    # Moves, as the plans for one route or two.

    def delta(self, first: Plan, second: Plan, bound: float) -> float:
        """What the plans would add to the cost. If that is above `bound`, the answer may be inf."""
        if first[0] == NONE:
            return math.inf
        self.settle()
        change = relief = 0.0
        for plan in (first, second):
            if plan[0] != NONE:
                change += self._detour(plan)
                relief += self.accounts.relief(self.route(plan[0]))
        return math.inf if change - relief > bound else change + self._repriced(first, second)

    def _detour(self, plan: Plan) -> float:
        end, strings, tail = plan
        route = self.route(end)
        change = (
            self.fixed_cost * (int(self.next(route) == route) - int(self.is_empty(plan))) - self.legs[end]
        )
        for first, last, backward in strings:
            if first != NONE:
                change += self.distance(end, first) - self.legs[first if backward else last]
                end, node = last, first
                while backward and self.is_directed and node != last:
                    onward = self.previous(node)
                    change, node = change + self.distance(node, onward) - self.legs[onward], onward
        return change + self.distance(end, tail)

    @kernel
    def _repriced(self, first: Plan, second: Plan) -> float:
        change = self.accounts.planned(self, first)
        return change if second[0] == NONE else change + self.accounts.planned(self, second)

    @kernel
    def carry_out(self, first: Plan, second: Plan) -> None:
        middle = self._newcomers(first, 0)
        count = middle if second[0] == NONE else self._newcomers(second, middle)
        for index in range(count):
            self.remove(int(self.stops[index]))
        for index in range(count - 1, -1, -1):
            self.insert(int(self.stops[index]), first[0] if index < middle else second[0])

    def _newcomers(self, plan: Plan, count: int) -> int:
        head, strings, tail = plan
        for first, last, backward in strings:
            count = self.spell(first, last, backward, self.stops, count)
        return count if self.route(tail) == self.route(head) else self.spell(tail, NONE, 0, self.stops, count)

    # What the template asks.

    def evaluate(self) -> float:
        self.settle()
        return self.length + self.fixed_cost * self.used + self.accounts.cost() + self.accounts.penalty()

    def add_to_cost(self, delta: float) -> None:
        self.cost = self.evaluate()  # from totals that are kept, so that no error of a large penalty stays

    def true_cost(self) -> float:
        return self.cost - self.accounts.penalty()

    def set_true_cost(self, cost: float) -> None:
        self.cost = self.evaluate()

    def breach_of_constraints(self) -> float:
        self.settle()
        return self.accounts.breach_of_constraints()

    def adapt_to_search(self, search: Search) -> None:
        """The weights hold while a search goes down, and only rise until a descent ends. So it must end."""
        if search.is_stuck:
            self._end_descent(search)
        elif self.cost >= self.last_cost - search.tolerance and search.iteration > 1:
            step = 1 + 1 / max(2.0 * len(self.values), search.iteration / _AGILITY)
            if self.accounts.adapt(step, step):
                self.cost = self.evaluate()
        self.last_cost = self.cost

    @kernel
    def _end_descent(self, search: Search) -> None:
        if self.accounts.adapt(_RESCUE, 1.0 if self.breach_of_constraints() > 0 else _RELAX):
            self.cost = self.evaluate()
            search.note_reweighed()
            for customer in range(1, len(self.values)):
                if self.accounts.relief(self.route(customer)) > 0:
                    self.wake(customer)

    def randomize(self, random: Random) -> None:
        order = self.stops[1:]
        for index in range(len(order)):
            order[index] = index + 1
        random.shuffle(order)
        for index in range(len(order)):
            is_last = index + self.fewest >= len(order)
            self.values[order[index]] = 0 if is_last else order[index + self.fewest]

    @kernel
    def refresh(self) -> None:
        size = len(self.values)
        self.used, self.changes, self.length, self.legs[NONE] = 0, 0, 0.0, -math.inf
        self.accounts.clear()
        for berth in range(len(self.fleet)):
            route = size + berth
            self.fleet[berth] = self.nexts[route] = self.previouses[route] = self.owners[route] = route
            self.berths[route], self.sizes[route], self.spots[route], self.legs[route] = berth, 0, NONE, 0.0
        for stop in range(size):
            self.stops[stop] = 0
        for stop in range(size):
            self.stops[self.values[stop]] = 1  # it follows another
        for first in range(1, size):
            before, customer = int(self.fleet[self.used]), 0 if self.stops[first] else first
            while customer:
                self.link(customer, before)
                before, customer = customer, int(self.values[customer])
        self.settle()

    def publish(self) -> None:
        for customer in range(1, len(self.values)):
            self.values[customer] = self.stop(self.next(customer))

    def distance_to(self, other: Self) -> float:
        """For each customer, how many of its two neighbours differ. Direction does not count."""
        count = 0
        for customer in range(1, len(self.values)):
            a, b = self.stop(self.next(customer)), self.stop(self.previous(customer))
            c, d = other.stop(other.next(customer)), other.stop(other.previous(customer))
            count += min(int(a != c) + int(b != d), int(a != d) + int(b != c))
        return count
