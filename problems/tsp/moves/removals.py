"""Ruins of a tour (Ropke and Pisinger). `RandomRuin` needs nothing of a tour, so it is the template's."""

from ....template import Random, Ruin, Search, WorstRuin, at_least, part
from ....template.toolkit import Removed
from ..solution.fixed import NOBODY
from ..solution.tour import Tour
from ..solution.two_level import BACKWARD, FORWARD
from .exchanges import OverCandidates
from .reinsert import detour


@part
class WorstRemoval(WorstRuin[Tour]):
    """Removes from `min_size` to `max_size` cities. Of `entrants` random ones, the longest detour goes."""

    def blame(self, tour: Tour, city: int) -> float:
        return detour(tour, city)


@part
class RelatedRemoval(OverCandidates, Ruin[Tour]):
    """Removes from `min_size` to `max_size` cities, each close to a random one that is out already (Shaw).

    Of that city's `candidates` that are left, it takes the one at the share y ** `greed` of their list, where
    y is uniform.
    """

    max_size: int = at_least(1, default=25, kw_only=True)
    greed: int = at_least(1, default=6, kw_only=True)

    def most_changes(self, sites: int) -> int:
        return 0

    def choose(self, tour: Tour, removed: Removed, search: Search) -> int:
        first = search.random.below(removed.count)
        for offset in range(removed.count):
            city = self._near(int(removed.sites[(first + offset) % removed.count]), removed, search.random)
            if city != NOBODY:
                return city
        return removed.other(search.random)

    def _near(self, center: int, removed: Removed, random: Random) -> int:
        left = 0
        for city in self.near.cities[center]:
            left += int(not removed.is_out[city])
        rank = int(random.uniform() ** self.greed * left)
        for city in self.near.cities[center]:
            rank -= int(not removed.is_out[city])
            if rank < 0:
                return int(city)
        return NOBODY


@part
class StringRemoval(RelatedRemoval):
    """Removes from `min_size` to `max_size` cities, in stretches of the tour that lie close to each other.

    A stretch has `length` cities on average. It begins at one that `RelatedRemoval` would take, with its
    `candidates` and `greed`. The idea is that of Christiaens and Vanden Berghe.
    """

    length: float = at_least(1, default=5.0, kw_only=True)

    def choose(self, tour: Tour, removed: Removed, search: Search) -> int:
        if removed.count and search.random.uniform() * self.length >= 1:
            for direction in (FORWARD, BACKWARD):
                city = tour.step(int(removed.sites[removed.count - 1]), direction)
                if not removed.is_out[city]:
                    return city
        return super().choose(tour, removed, search)
