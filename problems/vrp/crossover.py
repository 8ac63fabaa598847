"""A crossover that passes on whole routes."""

import numpy as np

from ...template import HyperNeighborhood, Members, Search, Setup, kernel, part, scratch
from ..tsp.candidates.lists import Candidates, Nearest
from .moves.finder import Finder
from .solution.chains import NONE
from .solution.routes import Routes


@part
class RouteExchange(HyperNeighborhood[Routes]):
    """Neighbouring routes of the second parent replace those of the first that they overlap the most.

    Customers that are left over are inserted greedily. After the SREX of Nagata and Kobayashi. Where
    offspring are listed, each gets one route.

    Args:
        candidates: The customers through which routes are neighbours, and beside which one may go.
    """

    candidates: Candidates = Nearest(64)
    finder: Finder = scratch()
    taken: np.ndarray = scratch()  # the donor's routes
    loose: np.ndarray = scratch()  # the customers that go with them, and later those left over
    losses: np.ndarray = scratch()  # of each route of the child

    def prepare(self, setup: Setup[Routes]) -> None:
        self.finder = Finder(self.candidates.lists(setup), setup.search.random)
        self.taken, self.loose, self.losses = (
            np.zeros(len(setup.solution.nexts), np.int64) for _ in range(3)
        )

    def recombine(self, parents: Members[Routes], child: Routes, search: Search) -> None:
        donor = parents[1 + search.random.below(len(parents) - 1)].solution
        wanted = 1 + search.random.below(max(min(child.used, donor.used) // 2, 1))
        self._cross(child, donor, wanted, 1 + search.random.below(len(child.values) - 1))

    def offspring_count(self, parents: Members[Routes]) -> int:
        return parents[1].solution.used

    def offspring(self, parents: Members[Routes], child: Routes, index: int) -> None:
        donor = parents[1].solution
        self._cross(child, donor, 1, donor.next(int(donor.fleet[index])))

    @kernel
    def _cross(self, child: Routes, donor: Routes, wanted: int, seed: int) -> None:
        count = self._take(child, donor, wanted, seed)
        left = self._make_room(child, count)
        for index in range(count):
            before, node = child.spare(), donor.next(int(self.taken[index]))
            while not donor.is_depot(node):
                child.insert(node, before)
                before, node = node, donor.next(node)
        self.finder.random.shuffle(self.loose[:left])
        self.finder.begin(child)
        for index in range(left):
            self.finder.put(child, int(self.loose[index]))
        child.add_to_cost(0.0)

    def _take(self, child: Routes, donor: Routes, wanted: int, seed: int) -> int:
        """Take the customers of the donor's routes out of the child, spreading from the seed."""
        for route in range(len(self.losses)):
            self.losses[route] = 0
        count, out, front, near = 0, 0, -1, self.finder.lists.cities
        while count < wanted and front < out:
            for rank in range(near.shape[1] if front >= 0 else 1):
                customer = int(near[self.loose[front], rank]) if front >= 0 else seed
                if count < wanted and child.route(customer) != NONE:
                    self.taken[count], start = donor.route(customer), out
                    out = donor.spell(donor.next(donor.route(customer)), NONE, 0, self.loose, out)
                    count += 1
                    for index in range(start, out):
                        self.losses[child.route(int(self.loose[index]))] += 1
                        child.remove(int(self.loose[index]))
            front += 1
        return count

    def _make_room(self, child: Routes, count: int) -> int:
        """Empty as many routes, those that have lost the greatest share. Returns the customers set loose."""
        left = 0
        for _ in range(count):
            worst, most = NONE, -1.0
            for route in range(len(child.values), len(self.losses)):
                size = self.losses[route] + int(child.sizes[route])
                if size > 0 and self.losses[route] / size > most:
                    worst, most = route, self.losses[route] / size
            self.losses[worst], start = 0, left
            left = child.spell(child.next(worst), NONE, 0, self.loose, left)
            for index in range(start, left):
                child.remove(int(self.loose[index]))
        return left
