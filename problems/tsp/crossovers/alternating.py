"""The AB-cycles of two tours: closed walks whose edges come in turn from one and from the other."""

import numpy as np

from ....template import Random, kernel, state, struct
from ..solution.tour import Tour

_USED = -1


@struct
class AlternatingCycles:
    """Draws cycles one by one from the edges that only one tour has, each edge at most once.

    A cycle is `walk[first : first + length + 1]`, and its first edge is the first tour's.
    """

    edges: np.ndarray  # [city, tour, slot]: the other ends of the edges that are left
    starts: np.ndarray  # the cities that had such edges
    walk: np.ndarray  # edge i, from walk[i] to walk[i + 1], is from tour i % 2
    visits: np.ndarray  # [city, parity]: where the walk was there, or -1
    start_count: int = state(0)
    end: int = state(0)  # the index of the walk's last city
    first: int = state(0)
    length: int = state(0)

    @classmethod
    def allocate(cls, size: int) -> "AlternatingCycles":
        edges, visits = np.zeros((size, 2, 2), np.int32), np.zeros((size, 2), np.int32)
        return cls(edges, np.zeros(size, np.int32), np.zeros(2 * size + 3, np.int32), visits)

    @kernel
    def begin(self, a: Tour, b: Tour) -> None:
        count = 0
        for city in range(len(self.starts)):
            (a0, a1), (b0, b1) = a.sequence.ends_at(city), b.sequence.ends_at(city)
            if not ((a0 == b0) & (a1 == b1)) | ((a0 == b1) & (a1 == b0)):
                edges = self.edges[city]
                edges[0, 0], edges[0, 1] = _unless_among(a0, b0, b1), _unless_among(a1, b0, b1)
                edges[1, 0], edges[1, 1] = _unless_among(b0, a0, a1), _unless_among(b1, a0, a1)
                self.starts[count], self.visits[city, 0], self.visits[city, 1] = city, -1, -1
                count += 1
        self.start_count, self.end = count, 0

    @kernel
    def draw(self, random: Random) -> bool:
        """Returns whether a cycle was left."""
        if self.end == 0 and not self._start(random):
            return False
        walk, end = self.walk, self.end
        while True:
            walk[end + 1] = city = self._leave(int(walk[end]), end & 1, random)
            end += 1
            if self.visits[city, end & 1] >= 0:
                break
            self.visits[city, end & 1] = end
        self.end = int(self.visits[city, end & 1])
        for index in range(self.end + 1, end):
            self.visits[walk[index], index & 1] = -1
        if self.end == 0:
            self.visits[city, 0] = -1
        self.first, self.length = self.end + (self.end & 1), end - self.end
        walk[self.first + self.length] = walk[self.first]
        return True

    def city(self, index: int) -> int:
        return int(self.walk[self.first + index])

    def _start(self, random: Random) -> bool:
        while self.start_count:
            place = random.below(self.start_count)
            city = self.starts[place]
            if max(self.edges[city, 0, 0], self.edges[city, 0, 1]) != _USED:
                self.walk[0], self.visits[city, 0] = city, 0
                return True
            self.start_count -= 1
            self.starts[place] = self.starts[self.start_count]
        return False

    def _leave(self, city: int, tour: int, random: Random) -> int:
        slots = self.edges[city, tour]
        slot = int(slots[0] == _USED) if min(slots[0], slots[1]) == _USED else random.below(2)
        other, slots[slot] = int(slots[slot]), _USED
        self.edges[other, tour, int(self.edges[other, tour, 1] == city)] = _USED
        return other


def _unless_among(city: int, one: int, other: int) -> int:
    return _USED if (city == one) | (city == other) else city
