"""The savings construction."""

from typing import Self

import numpy as np

from ...template import Search, Setup, hooks, kernel, part, scratch
from ..tsp.candidates.lists import Candidates, Nearest
from .moves.finder import Finder
from .solution.chains import NONE
from .solution.routes import Routes


@part
class Savings(hooks.Initialize[Routes]):
    """Joins routes end to end, the greatest saving first, where all rules allow it (Clarke and Wright).

    If the fleet is too small for the outcome, the shortest routes are spread over the others.

    Args:
        candidates: The customers that one may be joined to.
    """

    candidates: Candidates = Nearest(64)
    pairs: np.ndarray = scratch()  # as places in the flattened lists
    finder: Finder = scratch()

    def prepare(self, setup: Setup[Routes]) -> None:
        lists, metric = self.candidates.lists(setup), setup.solution.metric

        def ranked() -> np.ndarray:
            stops = np.arange(setup.problem.size)
            losses = lists.distances - metric.distance(stops, 0)[:, None]
            losses -= metric.distance(0, stops)[lists.cities]
            losses[0] = losses[lists.cities == 0] = np.inf
            return losses.argsort(axis=None, kind="stable")[: np.isfinite(losses).sum()].astype(np.uint32)

        self.pairs = setup.shared((Savings, repr(self.candidates)), ranked)
        self.finder = Finder(lists, setup.search.random)

    def construct(self, setup: Setup[Routes]) -> None:
        """It runs in the search's engine, so that the routes are compiled only once."""

    def restarter(self, setup: Setup[Routes]) -> Self:  # type: ignore[override]
        return self

    def filler(self) -> Self:  # type: ignore[override]
        return self

    @kernel
    def restart(self, routes: Routes, search: Search) -> None:
        for stop in range(len(routes.values)):
            routes.values[stop] = 0
        routes.refresh()
        near = self.finder.lists.cities
        for pair in self.pairs:
            customer, rank = divmod(int(pair), near.shape[1])
            if routes.is_depot(routes.next(customer)):
                _merge(routes, customer, int(near[customer, rank]))
        while routes.used > routes.vehicles:
            self._dissolve_shortest(routes)
        routes.publish()
        routes.reload()

    def _dissolve_shortest(self, routes: Routes) -> None:
        shortest = int(routes.fleet[0])
        for berth in range(routes.used):
            if routes.sizes[routes.fleet[berth]] < routes.sizes[shortest]:
                shortest = int(routes.fleet[berth])
        count = routes.spell(routes.next(shortest), NONE, 0, routes.stops, 0)
        for index in range(count):
            routes.unlink(int(routes.stops[index]))
        for index in range(count):
            self.finder.find(routes, int(routes.stops[index]))
            routes.link(int(routes.stops[index]), self.finder.place)


def _merge(routes: Routes, last: int, first: int) -> None:
    """Let one route follow another, if that is no worse. It is turned round if it ends in `first`."""
    other = routes.route(first)
    backward = int(routes.previous(first) != other)
    if routes.route(last) == other or (backward and routes.next(first) != other):
        return
    cost, breach = routes.evaluate(), routes.breach_of_constraints()
    count = routes.spell(first, NONE, backward, routes.stops, 0)
    _move(routes, count, last, 0)
    if routes.evaluate() > cost or routes.breach_of_constraints() > breach:
        _move(routes, count, other, backward)


def _move(routes: Routes, count: int, before: int, backward: int) -> None:
    for index in range(count):
        customer = int(routes.stops[index])
        routes.unlink(customer)
        routes.link(customer, before)
        before = before if backward else customer
