"""An account keeps what each route costs under one rule, and by how much it breaks it.

A route's price is that cost plus a weight times that excess. The weight adapts, so that a search crosses
infeasible solutions and keeps coming back.
"""

import math

import numpy as np

from ....template import CheckError, kernel, state, struct
from ....template.toolkit import natural, reshaped
from ..rules import Rule, SegmentRule, Summary
from .chains import NONE, Chains, Plan

WIDEST = 8  # numbers in a summary
ANY_GAIN = -1e300  # finite, so that it can be added to an infinite detour

_LEAST, _MOST = 1e-4, 1e6  # times the first weight


def _finite(cost: float, excess: float) -> tuple[float, float]:
    if not abs(cost + excess) < math.inf:
        raise CheckError("A rule's cost or excess is NaN or infinite for some route.")
    return cost, excess


@struct
class Ledger:
    """The totals of an account, and each route's share."""

    first_weight: float
    slack: float
    costs: np.ndarray = state(init=True)
    excesses: np.ndarray = state(init=True)
    weight: float = state(init=True)
    cost: float = state(0.0)
    excess: float = state(0.0)
    broken: int = state(0)  # routes

    @classmethod
    def allocate(cls, nodes: int, weight: float, slack: float) -> "Ledger":
        return cls(weight, slack, np.zeros(nodes), np.zeros(nodes), weight)

    def clear(self) -> None:
        for route in range(len(self.costs)):
            self.costs[route] = self.excesses[route] = 0.0
        self.cost, self.excess, self.broken = 0.0, 0.0, 0

    def book(self, route: int, cost: float, excess: float) -> None:
        new, old = excess if excess > self.slack else 0.0, self.excesses[route]
        self.broken += int(new > 0) - int(old > 0)
        self.excess = max(self.excess + new - old, self.slack) if self.broken else 0.0
        self.cost += cost - self.costs[route]
        self.costs[route], self.excesses[route] = cost, new

    def change(self, route: int, cost: float, excess: float) -> float:
        """What booking these would add to the route's price."""
        new = excess if excess > self.slack else 0.0
        return cost - self.costs[route] + self.weight * (new - self.excesses[route])


@struct
class Account:
    """A subclass defines `note`, `reprice`, `added` and `planned`."""

    ledger: Ledger = state(init=True)
    has_cost: bool
    least_cost: float  # that one more customer adds: 0 or ANY_GAIN

    def clear(self) -> None:
        self.ledger.clear()

    def note(self, chains: Chains, route: int, before: int, stop: int, after: int, sign: int) -> None:
        """A customer has come between two nodes, or with a sign of -1 has left."""

    def reprice(self, chains: Chains, route: int, spot: int) -> None:
        """Book a route that has changed, most lately after the node `spot`."""
        raise NotImplementedError

    def added(self, chains: Chains, route: int, before: int, stop: int, after: int) -> float:
        """What a customer between two nodes would add to the price."""
        raise NotImplementedError

    def planned(self, chains: Chains, plan: Plan) -> float:
        """What a plan would add to the price of its head's route."""
        raise NotImplementedError

    def toll(self, route: int, stop: int) -> float:
        """The least that `added` can be anywhere in the route."""
        if not self.ledger.broken:  # the usual case, which spares a look at the route
            return self.least_cost
        return self.least_cost - self.ledger.weight * self.ledger.excesses[route]

    def relief(self, route: int) -> float:
        """The most by which any plan can lower the price."""
        return math.inf if self.has_cost else self.ledger.weight * self.ledger.excesses[route]

    def cost(self) -> float:
        return self.ledger.cost

    def penalty(self) -> float:
        return self.ledger.weight * self.ledger.excess

    def breach_of_constraints(self) -> float:
        return self.ledger.first_weight * self.ledger.excess

    def adapt(self, rise: float, fall: float) -> bool:
        """Raise the weight if the rule is broken, and else lower it. Returns whether it rose."""
        ledger, before = self.ledger, self.ledger.weight
        weight = before * rise if ledger.broken else before / fall
        ledger.weight = min(max(weight, _LEAST * ledger.first_weight), _MOST * ledger.first_weight)
        return ledger.weight > before


@struct
class Load(Account):
    """A capacity. An insertion needs only a route's total, so partial sums are made when a move asks."""

    demands: np.ndarray
    capacity: float
    loads: np.ndarray = state(init=True)  # a route's total, and at a customer the sum up to there
    is_summed: np.ndarray = state(init=True)

    def clear(self) -> None:
        self.ledger.clear()
        for node in range(len(self.loads)):
            self.loads[node], self.is_summed[node] = 0.0, False

    def note(self, chains: Chains, route: int, before: int, stop: int, after: int, sign: int) -> None:
        self.loads[route] += sign * self.demands[stop]
        self.is_summed[route] = False

    def reprice(self, chains: Chains, route: int, spot: int) -> None:
        self.ledger.book(route, 0.0, self.loads[route] - self.capacity)

    def toll(self, route: int, stop: int) -> float:
        demand, room = self.demands[stop], self.capacity - self.loads[route]
        room = room if room > 0.0 else 0.0
        return self.ledger.weight * (demand - (room if room < demand else demand))

    def added(self, chains: Chains, route: int, before: int, stop: int, after: int) -> float:
        return self.toll(route, stop)

    def planned(self, chains: Chains, plan: Plan) -> float:
        head, strings, tail = plan
        load = self._up_to(chains, head)
        if not chains.is_depot(tail):
            load += self.loads[chains.route(tail)] - self._up_to(chains, tail) + self.demands[tail]
        for first, last, backward in strings:
            if first != NONE:
                low, high = (last, first) if backward else (first, last)
                load += self._up_to(chains, high) - self.loads[low] + self.demands[low]
        return self.ledger.change(chains.route(head), 0.0, load - self.capacity)

    def _up_to(self, chains: Chains, node: int) -> float:
        if not self.is_summed[chains.route(node)]:
            self._sum(chains, chains.route(node))
        return 0.0 if chains.is_depot(node) else self.loads[node]

    @kernel
    def _sum(self, chains: Chains, route: int) -> None:
        load, node = 0.0, chains.next(route)
        while node != route:
            load += self.demands[node]
            self.loads[node], node = load, chains.next(node)
        self.is_summed[route] = True


@struct
class Side:
    """For each node, the summary of its route up to it, or else from it on. Each is made when asked for."""

    blank: Summary
    numbers: np.ndarray = state(init=True)
    is_known: np.ndarray = state(init=True)  # so at a depot node, and at all between it and a known one

    @classmethod
    def allocate(cls, nodes: int, width: int) -> "Side":
        return cls((0.0,) * width, np.zeros(nodes * width + WIDEST), np.zeros(nodes, np.bool_))

    def clear(self, depot: Summary) -> None:
        stops = len(self.is_known) // 2
        for stop in range(stops):
            self.is_known[stop] = False
            self.put(stops + stop, depot)

    def get(self, node: int) -> Summary:
        row, at = self.numbers, natural(node) * len(self.blank)
        most = (
            row[at],
            row[at + 1],
            row[at + 2],
            row[at + 3],
            row[at + 4],
            row[at + 5],
            row[at + 6],
            row[at + 7],
        )
        return reshaped(most, self.blank)

    def put(self, node: int, summary: Summary) -> None:
        for index in range(len(self.blank)):
            self.numbers[natural(natural(node) * len(self.blank) + index)] = summary[index]
        self.is_known[node] = True

    def last_known(self, chains: Chains, node: int, backward: int) -> int:
        node = natural(node)
        while not self.is_known[node]:
            node = chains.step(node, backward)
        return node

    def forget(self, chains: Chains, node: int, backward: int) -> None:
        while self.is_known[node] and not chains.is_depot(node):
            self.is_known[node], node = False, chains.step(node, backward)


@struct
class Segments(Account):
    """The account of a `SegmentRule`."""

    rule: SegmentRule
    heads: Side = state(init=True)
    tails: Side = state(init=True)

    def clear(self) -> None:
        self.ledger.clear()
        depot = self._single(0)
        self.heads.clear(depot)
        self.tails.clear(depot)

    def note(self, chains: Chains, route: int, before: int, stop: int, after: int, sign: int) -> None:
        self.heads.is_known[natural(stop)] = self.tails.is_known[natural(stop)] = False
        self.heads.forget(chains, after, 0)
        self.tails.forget(chains, before, 1)

    def reprice(self, chains: Chains, route: int, spot: int) -> None:
        if chains.next(route) == route:
            self.ledger.book(route, 0.0, 0.0)
            return
        after = chains.next(spot)
        if chains.is_depot(after):
            whole = self._join(chains, self._head(chains, spot), spot, after, self.tails.get(after))
        else:  # mostly a customer that has just come, between summaries that are known
            whole = self._through(chains, spot, after, chains.next(after))
        cost, excess = self._judge(whole)
        self.ledger.book(route, cost, excess)

    def added(self, chains: Chains, route: int, before: int, stop: int, after: int) -> float:
        return self._change(route, self._through(chains, before, stop, after))

    def _through(self, chains: Chains, before: int, stop: int, after: int) -> Summary:
        start = self._join(chains, self._head(chains, before), before, stop, self._single(stop))
        return self._join(chains, start, stop, after, self._tail(chains, after))

    def planned(self, chains: Chains, plan: Plan) -> float:
        end, strings, tail = plan
        route = chains.route(end)
        if chains.is_empty(plan):
            return self.ledger.change(route, 0.0, 0.0)
        summary = self._head(chains, end)
        for first, last, backward in strings:
            node = first
            while node != NONE:
                summary, end = self._join(chains, summary, end, node, self._single(node)), node
                node = NONE if node == last else chains.step(node, backward)
        return self._change(route, self._join(chains, summary, end, tail, self._tail(chains, tail)))

    def _change(self, route: int, whole: Summary) -> float:
        cost, excess = self._judge(whole)
        return self.ledger.change(route, cost, excess)

    def _judge(self, whole: Summary) -> tuple[float, float]:
        return _finite(float(self.rule.cost(whole)), float(self.rule.excess(whole)))

    def _single(self, stop: int) -> Summary:
        return reshaped(self.rule.summary(stop), self.heads.blank)

    def _join(self, chains: Chains, before: Summary, last: int, first: int, after: Summary) -> Summary:
        a, b = chains.stop(last), chains.stop(first)
        joined = self.rule.join(before, after, chains.metric.distance(a, b), chains.travel.distance(a, b))
        return reshaped(joined, self.heads.blank)

    def _head(self, chains: Chains, node: int) -> Summary:
        if not self.heads.is_known[natural(node)]:
            self._fill_heads(chains, node)
        return self.heads.get(node)

    def _tail(self, chains: Chains, node: int) -> Summary:
        if not self.tails.is_known[natural(node)]:
            self._fill_tails(chains, node)
        return self.tails.get(node)

    @kernel
    def _fill_heads(self, chains: Chains, goal: int) -> None:
        node = self.heads.last_known(chains, goal, 1)
        summary = self.heads.get(node)
        while node != goal:
            known, node = node, chains.next(node)
            summary = self._join(chains, summary, known, node, self._single(node))
            self.heads.put(node, summary)

    @kernel
    def _fill_tails(self, chains: Chains, goal: int) -> None:
        node = self.tails.last_known(chains, goal, 0)
        summary = self.tails.get(node)
        while node != goal:
            known, node = node, chains.previous(node)
            summary = self._join(chains, self._single(node), node, known, summary)
            self.tails.put(node, summary)


@struct
class Spelled(Account):
    """The account of a `Rule`, which gets each route spelt out."""

    rule: Rule
    stops: np.ndarray = state(init=True)

    def reprice(self, chains: Chains, route: int, spot: int) -> None:
        cost, excess = self._judge(chains.spell(chains.next(route), NONE, 0, self.stops, 0))
        self.ledger.book(route, cost, excess)

    def added(self, chains: Chains, route: int, before: int, stop: int, after: int) -> float:
        return self.planned(chains, (before, ((stop, stop, 0), (NONE, NONE, 0), (NONE, NONE, 0)), after))

    def planned(self, chains: Chains, plan: Plan) -> float:
        head, strings, tail = plan
        route = chains.route(head)
        count = 0 if head == route else chains.spell(chains.next(route), head, 0, self.stops, 0)
        for first, last, backward in strings:
            count = chains.spell(first, last, backward, self.stops, count)
        cost, excess = self._judge(chains.spell(tail, NONE, 0, self.stops, count))
        return self.ledger.change(route, cost, excess)

    def _judge(self, count: int) -> tuple[float, float]:
        if count == 0:
            return 0.0, 0.0
        route = self.stops[:count]
        return _finite(float(self.rule.cost(route)), float(self.rule.excess(route)))


@struct
class Both:
    """Two accounts as one."""

    first: "Account | Both" = state(init=True)
    second: Account = state(init=True)

    def clear(self) -> None:
        self.first.clear()
        self.second.clear()

    def note(self, chains: Chains, route: int, before: int, stop: int, after: int, sign: int) -> None:
        self.first.note(chains, route, before, stop, after, sign)
        self.second.note(chains, route, before, stop, after, sign)

    def reprice(self, chains: Chains, route: int, spot: int) -> None:
        self.first.reprice(chains, route, spot)
        self.second.reprice(chains, route, spot)

    def added(self, chains: Chains, route: int, before: int, stop: int, after: int) -> float:
        first = self.first.added(chains, route, before, stop, after)
        return first + self.second.added(chains, route, before, stop, after)

    def planned(self, chains: Chains, plan: Plan) -> float:
        return self.first.planned(chains, plan) + self.second.planned(chains, plan)

    def toll(self, route: int, stop: int) -> float:
        return self.first.toll(route, stop) + self.second.toll(route, stop)

    def relief(self, route: int) -> float:
        return self.first.relief(route) + self.second.relief(route)

    def cost(self) -> float:
        return self.first.cost() + self.second.cost()

    def penalty(self) -> float:
        return self.first.penalty() + self.second.penalty()

    def breach_of_constraints(self) -> float:
        return self.first.breach_of_constraints() + self.second.breach_of_constraints()

    def adapt(self, rise: float, fall: float) -> bool:
        return self.first.adapt(rise, fall) | self.second.adapt(rise, fall)
