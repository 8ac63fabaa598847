"""The savings construction."""

import numpy as np

from ...template import Setup, hooks, part, struct
from ..tsp.candidates.lists import Candidates, Nearest
from .moves.insertion import Finder
from .solution.chains import NO_PLAN, NO_STRING, NONE
from .solution.routes import Routes


@struct
class _Merger:
    routes: Routes  # with a vehicle for each customer
    pairs: np.ndarray
    vehicles: int
    finder: Finder

    def run(self) -> None:
        routes = self.routes
        routes.refresh()
        for index in range(len(self.pairs)):
            self._merge(int(self.pairs[index, 0]), int(self.pairs[index, 1]))
        while routes.used > self.vehicles:
            self._dissolve_shortest()
        routes.publish()

    def _merge(self, a: int, b: int) -> None:
        """Let b's route follow a's, if that is feasible. It is turned round if b is its last."""
        routes, other = self.routes, self.routes.route(b)
        backward = int(routes.previous(b) != other)
        if (
            routes.route(a) == other
            or not routes.is_depot(routes.next(a))
            or (backward and routes.next(b) != other)
        ):
            return
        string = b, routes.step(other, 1 - backward), backward
        merged = a, (string, NO_STRING, NO_STRING), routes.route(a)
        if not routes.delta(merged, (other, NO_PLAN[1], other), 0.0) <= 0:
            return
        before, count = routes.breach_of_constraints(), routes.spell(b, NONE, backward, routes.stops, 0)
        self._move(count, a, 0)
        if routes.breach_of_constraints() > before:
            self._move(count, other, backward)

    def _move(self, count: int, before: int, backward: int) -> None:
        for index in range(count):
            customer = int(self.routes.stops[index])
            self.routes.unlink(customer)
            self.routes.link(customer, before)
            before = before if backward else customer

    def _dissolve_shortest(self) -> None:
        routes, shortest = self.routes, int(self.routes.fleet[0])
        for berth in range(routes.used):
            if routes.sizes[routes.fleet[berth]] < routes.sizes[shortest]:
                shortest = int(routes.fleet[berth])
        count = routes.spell(routes.next(shortest), NONE, 0, routes.stops, 0)
        for index in range(count):
            routes.unlink(int(routes.stops[index]))
        for index in range(count):
            self.finder.find(routes, int(routes.stops[index]))
            routes.link(int(routes.stops[index]), self.finder.choice(routes))


@part
class Savings(hooks.Initialize):
    """Joins routes end to end, the greatest saving first, where all rules allow it (Clarke and Wright).

    If the fleet is too small for the outcome, the shortest routes are spread over the others.

    Args:
        candidates: The customers that one may be joined to.
    """

    candidates: Candidates = Nearest(64)

    def construct(self, setup: Setup[Routes]) -> np.ndarray:
        problem, lists = setup.problem, self.candidates.lists(setup)
        routes, stops = (
            problem.routes_for(np.zeros(problem.size, np.int64), problem.size - 1),
            np.arange(problem.size),
        )
        savings = routes.metric.distance(stops, 0)[:, None] + routes.metric.distance(0, stops)[lists.cities]
        savings -= lists.distances
        savings[0] = savings[lists.cities == 0] = -np.inf
        order = np.argsort(-savings, axis=None, kind="stable")[: np.isfinite(savings).sum()]
        pairs = np.stack([(order // savings.shape[1]).astype(np.uint32), lists.cities.ravel()[order]], axis=1)
        setup.check_time()
        finder = Finder(lists, setup.random, 0.0, False, may_open=False)
        setup.load(_Merger(routes, pairs, problem.vehicles, finder).run)()
        return routes.values
