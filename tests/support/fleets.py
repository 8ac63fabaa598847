"""Small routing instances, rules as users write them, and a brute force that shares no code with vales."""

import itertools
import math

import numpy as np

from vales.problems import vrp
from vales.template import part


@part
class Apart(vrp.Rule):
    kinds: np.ndarray

    def excess(self, route):
        return min((self.kinds[route] == 1).sum(), (self.kinds[route] == 2).sum())


@part
class Fuel(vrp.SegmentRule):
    demands: np.ndarray

    def summary(self, stop):
        return self.demands[stop], 0.0, 0.0

    def join(self, before, after, distance, duration):
        way = before[1] + distance
        return before[0] + after[0], way + after[1], before[2] + after[2] + way * after[0]

    def cost(self, route):
        return 0.1 * route[2]


class Case:
    """Asymmetric distances and times, and all terms at once unless `plain`."""

    def __init__(self, customers, seed=0, *, open_routes=False, plain=False):
        rng, size = np.random.default_rng(seed), customers + 1
        self.customers, self.is_open, self.plain = customers, open_routes, plain
        self.distances, self.times = rng.integers(5, 30, (2, size, size)) * (1 - np.eye(size))
        self.demands, self.kinds = rng.integers(1, 5, (size, 2)).astype(float), rng.integers(0, 3, size)
        self.windows = rng.integers(0, 50, (size, 1)) + np.array([0, 45])
        self.demands[0], self.windows[0], self.vehicles = 0, (0, 200), customers // 2 + 1
        terms = {"demands": self.demands, "capacity": (9, 10), "open_routes": open_routes}
        if plain:
            self.distances += self.distances.T.copy()
        else:
            terms |= {"windows": self.windows, "service_times": 3, "max_duration": 85, "fixed_cost": 7}
            terms["rules"] = [Apart(self.kinds), Fuel(self.demands[:, 0].copy())]
        self.problem = vrp.from_matrix(self.distances, self.times, vehicles=self.vehicles, **terms)

    def is_in_time(self, arcs, departure):
        now = departure
        for a, b in arcs:
            now = max(
                now + 3 * (a != 0) + self.times[a, b] * (b != 0 or not self.is_open), self.windows[b, 0]
            )
            if now > self.windows[b, 1]:
                return False
        return now - departure <= 85

    def price(self, route):
        """Infinite if the route is not allowed."""
        arcs = list(itertools.pairwise([0, *route, 0]))
        cost = sum(self.distances[arc] for arc in arcs[: len(arcs) - self.is_open])
        if (self.demands[list(route)].sum(axis=0) > (9, 10)).any():
            return math.inf
        if self.plain:
            return cost
        if {1, 2} <= set(self.kinds[list(route)]) or not any(self.is_in_time(arcs, t) for t in range(95)):
            return math.inf
        fuel = sum(
            self.distances[arcs[i]] * self.demands[list(route[i:]), 0].sum() for i in range(len(route))
        )
        return cost + 7 + 0.1 * fuel

    def optimum(self):
        everyone = range(1, self.customers + 1)
        groups = [group for size in everyone for group in itertools.combinations(everyone, size)]
        prices = {frozenset(group): min(map(self.price, itertools.permutations(group))) for group in groups}

        def best(left, vehicles):
            if not left or not vehicles:
                return math.inf if left else 0
            return min(
                p + best(left - g, vehicles - 1) for g, p in prices.items() if g <= left and min(left) in g
            )

        return best(frozenset(everyone), self.vehicles)
