"""The edges of a tour as features for guided local search, and the tour whose distances include penalties."""

import attrs
import numpy as np

from ...template import NO_FEATURE, Features, InputError, kernel, part, state, struct
from ...template.toolkit import Guided, Penalties, mix_in
from .solution.candidate_lists import CandidateLists
from .solution.fixed import NOBODY
from .solution.tour import Tour


@struct
class _RankedLists(CandidateLists):
    """A tour's own copy of the candidate lists, in the order of the augmented distances."""

    cities: np.ndarray = state(init=True)
    distances: np.ndarray = state(init=True)

    def update(self, city: int, other: int, distance: float) -> None:
        """Move `other` to its new rank, if it is a candidate of the city."""
        cities, distances, rank = self.cities[city], self.distances[city], 0
        while rank < len(cities) and cities[rank] != other:
            rank += 1
        if rank == len(cities):
            return
        while rank + 1 < len(cities) and distances[rank + 1] < distance:
            cities[rank], distances[rank], rank = cities[rank + 1], distances[rank + 1], rank + 1
        while rank > 0 and distances[rank - 1] > distance:
            cities[rank], distances[rank], rank = cities[rank - 1], distances[rank - 1], rank - 1
        cities[rank], distances[rank] = other, distance


@struct
class GuidedTour(Guided, Tour):
    lists: CandidateLists = attrs.field(init=False)
    ranks: _RankedLists = state()

    def price(self, a: int, b: int) -> float:
        return self.penalties.price(self.edge(a, b))

    def distance(self, a: int, b: int) -> float:
        return self.metric.distance(a, b) + self.price(a, b)

    def will_scan(self, lists: CandidateLists) -> None:
        if self.lists is not lists and len(self.lists.cities):
            raise InputError("Under guided local search, all neighbourhoods must have the same candidates.")
        self.lists, self.ranks = (
            lists,
            _RankedLists(np.zeros_like(lists.cities), np.zeros_like(lists.distances)),
        )

    def ranked(self, lists: CandidateLists) -> CandidateLists:
        return self.ranks

    def rearrange(self) -> None:
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        self.guidance_penalty = 0.0
        for city in range(len(self.values)):
            self.guidance_penalty += self.price(city, self.next(city))
        for city in range(len(self.lists.cities)):
            for rank, other in enumerate(self.lists.cities[city]):
                self.ranks.cities[city, rank] = other
                self.ranks.distances[city, rank] = self.lists.distances[city, rank]
            for other in self.lists.cities[city]:
                if self.price(city, int(other)) != 0:
                    self.ranks.update(city, int(other), self.distance(city, int(other)))

    @kernel
    def reverse(self, first: int, last: int) -> None:
        before, after = self.previous(first), self.next(last)
        added = self.price(before, last) + self.price(first, after)
        self.guidance_penalty += added - self.price(before, first) - self.price(last, after)
        super().reverse(first, last)

    def charge(self, edge: int, site: int, amount: float) -> None:
        a, b = divmod(edge, len(self.values))
        self.guidance_penalty += amount * (int(self.next(a) == b) + int(self.next(b) == a))
        for city, other in ((a, b), (b, a)):
            self.wake(city)
            self.measure(city)
            if len(self.rested):
                self.rested[city, 0] = NOBODY
            if len(self.lists.cities):
                self.ranks.update(city, other, self.distance(a, b))


@part
class Edges(Features[Tour]):
    """A tour's edges, at the cost of their lengths. A subclass may change `cost`, or leave features out."""

    def count(self, tour: Tour, city: int) -> int:
        return 2

    def other_end(self, tour: Tour, city: int, rank: int) -> int:
        return tour.step(city, rank)

    def feature(self, tour: Tour, city: int, rank: int) -> int:
        other = self.other_end(tour, city, rank)
        return tour.edge(city, other) if city < other and not tour.fixed.has(city, other) else NO_FEATURE

    def cost(self, tour: Tour, city: int, rank: int) -> float:
        return tour.metric.distance(city, self.other_end(tour, city, rank))

    def guide(self, tour: Tour, features: Features, penalties: Penalties) -> Tour:
        none = CandidateLists(np.zeros((0, 0), np.uint32), np.zeros((0, 0)))
        return mix_in(tour, GuidedTour, lists=none, ranks=_RankedLists(none.cities, none.distances))
