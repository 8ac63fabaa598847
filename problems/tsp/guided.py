"""The edges of a tour as features for guided local search, and the tour whose distances include penalties."""

import attrs

from ...template import NO_FEATURE, Features, InputError, kernel, part, state, struct
from ...template.toolkit import Guided, Penalties, mix_in
from .solution.candidate_lists import CandidateLists, RankedLists
from .solution.fixed import NOBODY
from .solution.tour import Tour


@struct
class GuidedTour(Guided, Tour):
    lists: CandidateLists = attrs.field(init=False)
    ranks: RankedLists = state()

    def price(self, a: int, b: int) -> float:
        return self.penalties.price(self.edge(a, b))

    def distance(self, a: int, b: int) -> float:
        return self.metric.distance(a, b) + self.price(a, b)

    def will_scan(self, lists: CandidateLists) -> None:
        if self.lists is not lists and len(self.lists.cities):
            raise InputError("Under guided local search, all neighbourhoods must have the same candidates.")
        super().will_scan(lists)
        self.lists, self.ranks = lists, RankedLists.like(lists)

    def ranked(self, lists: CandidateLists) -> CandidateLists:
        return self.ranks

    def refresh(self) -> None:
        super().refresh()
        self.guidance_penalty = 0.0
        for city in range(len(self.values)):
            self.guidance_penalty += self.price(city, self.next(city))
        plain = super().ranked(self.lists)
        for city in range(len(plain.cities)):
            for rank, other in enumerate(plain.cities[city]):
                self.ranks.cities[city, rank] = other
                self.ranks.distances[city, rank] = plain.distances[city, rank]
            for other in plain.cities[city]:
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
        none = CandidateLists.empty()
        return mix_in(tour, GuidedTour, lists=none, ranks=RankedLists.like(none))
