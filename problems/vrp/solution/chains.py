"""The order of the stops, and plans for new routes in terms of it."""

import numpy as np

from ....template import Solution, state, struct
from ...tsp.metrics import Metric

NONE = 0
"""No node, and the route of a customer that is taken out. Node 0 is in no route."""

String = tuple[int, int, int]
"""Customers in a row: the first and the last as they will be visited, and 1 if that reverses them."""

NO_STRING = NONE, NONE, 0

Plan = tuple[int, tuple[String, String, String], int]
"""A new route: an old one up to a node, then three strings, then any old route from a node on."""

NO_PLAN = NONE, (NO_STRING, NO_STRING, NO_STRING), NONE


@struct
class Chains(Solution):
    """Each route is a ring of nodes. The customers come first, and then each vehicle's own copy of the depot.

    A route is known by the number of its depot node.
    """

    metric: Metric
    travel: Metric  # the times
    nexts: np.ndarray = state(init=True)
    previouses: np.ndarray = state(init=True)
    owners: np.ndarray = state(init=True)  # the route of each node

    def next(self, node: int) -> int:
        return int(self.nexts[node])

    def previous(self, node: int) -> int:
        return int(self.previouses[node])

    def step(self, node: int, backward: int) -> int:
        return self.previous(node) if backward else self.next(node)

    def route(self, node: int) -> int:
        return int(self.owners[node])

    def is_depot(self, node: int) -> bool:
        return node >= len(self.values)

    def stop(self, node: int) -> int:
        return 0 if self.is_depot(node) else node

    def is_empty(self, plan: Plan) -> bool:
        head, strings, tail = plan
        return (
            self.is_depot(head) and self.is_depot(tail) and not strings[0][0] | strings[1][0] | strings[2][0]
        )

    def spell(self, first: int, last: int, backward: int, stops: np.ndarray, count: int) -> int:
        """Append the customers from `first` up to `last` or the depot. Returns the new count."""
        node = first
        while node != NONE and not self.is_depot(node):
            stops[count] = node
            count += 1
            node = NONE if node == last else self.step(node, backward)
        return count
