"""A tour with some edges replaced, which may have fallen into subtours, and the way to join those again."""

import math

import numpy as np

from ....template import kernel, state, struct
from ..solution.candidate_lists import CandidateLists
from ..solution.tour import Tour

_NOBODY = -1


@struct
class Patchwork:
    """Work is in proportion to the changes and the smaller subtours. The tour itself stays as it is.

    The removed edges cut the tour's `values` into stretches. Stretch i ends at position `cuts[i]`.
    """

    near: CandidateLists
    links: np.ndarray  # each city's two neighbours
    places: np.ndarray  # of the cities in `values`
    changes: np.ndarray  # rows of a city, its old neighbour and its new one
    cuts: np.ndarray
    subtours: np.ndarray  # of each stretch
    sizes: np.ndarray  # of each subtour
    members: np.ndarray  # of the subtour that is being joined to another
    is_member: np.ndarray
    change_count: int = state(0)
    cut_count: int = state(0)
    delta: float = state(0.0)

    @classmethod
    def allocate(cls, near: CandidateLists) -> "Patchwork":
        size = len(near.cities)
        places, cuts, subtours, sizes, members = np.zeros((5, size), np.int32)
        links, changes = np.zeros((size, 2), np.int32), np.zeros((4 * size, 3), np.int32)
        return cls(near, links, places, changes, cuts, subtours, sizes, members, np.zeros(size, np.bool_))

    @kernel
    def begin(self, tour: Tour) -> None:
        for city in range(len(self.places)):
            self.places[city] = place = tour.sequence.position(city)
            tour.values[place] = city
            self.links[city, 0], self.links[city, 1] = tour.sequence.ends_at(city)
        self.change_count, self.cut_count, self.delta = 0, 0, 0.0

    def has(self, a: int, b: int) -> bool:
        return self.links[a, 0] == b or self.links[a, 1] == b

    def relink(self, city: int, old: int, new: int) -> None:
        self.replace(city, old, new)
        change = self.changes[self.change_count]
        change[0], change[1], change[2] = city, old, new
        self.change_count += 1

    def replace(self, city: int, old: int, new: int) -> None:
        self.links[city, int(self.links[city, 1] == old)] = new

    def undo(self) -> None:
        for index in range(self.change_count - 1, -1, -1):
            self.replace(self.changes[index, 0], self.changes[index, 2], self.changes[index, 1])
        self.change_count, self.cut_count, self.delta = 0, 0, 0.0

    def note_cut(self, a: int, b: int) -> None:
        """One of the tour's own edges was removed."""
        low, high = min(self.places[a], self.places[b]), max(self.places[a], self.places[b])
        cut, index = low if high == low + 1 else high, self.cut_count
        while index and self.cuts[index - 1] > cut:
            self.cuts[index], index = self.cuts[index - 1], index - 1
        self.cuts[index] = cut
        self.cut_count += 1

    @kernel
    def mend(self, tour: Tour, bound: float) -> bool:
        """Join the smallest subtour to another until one is left. Returns whether `delta` kept the bound."""
        count = self._find_subtours(tour)
        for _ in range(count - 1):
            smallest = 0
            for subtour in range(count):
                if self.sizes[subtour] < self.sizes[smallest]:
                    smallest = subtour
            if self.delta >= bound or not self._join(tour, smallest):
                return False
        return self.delta < bound

    def _stretch(self, city: int) -> int:
        low, high, place = 0, self.cut_count, self.places[city]
        while low < high:
            middle = (low + high) >> 1
            low, high = (low, middle) if place <= self.cuts[middle] else (middle + 1, high)
        return low if low < self.cut_count else 0

    def _find_subtours(self, tour: Tour) -> int:
        size, count = len(self.places), 0
        for stretch in range(self.cut_count):
            self.subtours[stretch] = _NOBODY
        for first in range(self.cut_count):
            if self.subtours[first] == _NOBODY:
                stretch, city, self.sizes[count] = first, int(tour.values[self.cuts[first]]), 0
                behind = self._beyond(tour, city, _NOBODY, -1)
                while self.subtours[stretch] == _NOBODY:
                    high, low = (
                        int(self.cuts[stretch]),
                        int(self.cuts[stretch - 1 if stretch else self.cut_count - 1]) + 1,
                    )
                    low -= size * int(low == size)
                    self.subtours[stretch] = count
                    self.sizes[count] += high - low + 1 + size * int(high < low)
                    far, inward = (low, 1) if city == tour.values[high] else (high, -1)
                    last = int(tour.values[far])
                    behind, city = last, self._beyond(tour, last, behind if low == high else _NOBODY, inward)
                    stretch = self._stretch(city)
                count += 1
        return count

    def _beyond(self, tour: Tour, city: int, behind: int, inward: int) -> int:
        """The neighbour of a stretch's end that is not `behind`, by default the next in the stretch."""
        if behind == _NOBODY:
            place = self.places[city] + inward
            behind = int(tour.values[place if place < len(self.places) else 0])
        return int(self.links[city, int(self.links[city, 0] == behind)])

    def _join(self, tour: Tour, subtour: int) -> bool:
        stretch = 0
        while self.subtours[stretch] != subtour:
            stretch += 1
        size, city, behind = int(self.sizes[subtour]), int(tour.values[self.cuts[stretch]]), _NOBODY
        for index in range(size):
            self.members[index], self.is_member[city] = city, True
            behind, city = city, int(self.links[city, int(self.links[city, 0] == behind)])
        delta, (a, b, c, d) = self._best_exchange(tour, size)
        for member in self.members[:size]:
            self.is_member[member] = False
        if delta == math.inf:
            return False
        self.delta += delta
        for city, old, new in ((a, b, c), (b, a, d), (c, d, a), (d, c, b)):
            self.relink(city, old, new)
        other = self.subtours[self._stretch(c)]
        for stretch in range(self.cut_count):
            self.subtours[stretch] = other if self.subtours[stretch] == subtour else self.subtours[stretch]
        self.sizes[other], self.sizes[subtour] = self.sizes[other] + size, len(self.places) + 1
        return True

    def _best_exchange(self, tour: Tour, size: int) -> tuple[float, tuple[int, int, int, int]]:
        """It replaces (a, b) inside the subtour and (c, d) outside by (a, c) and (b, d)."""
        best, move = math.inf, (0, 0, 0, 0)
        for member in self.members[:size]:
            a = int(member)
            left, right = int(self.links[a, 0]), int(self.links[a, 1])
            savings = tour.saving(a, left), tour.saving(a, right)
            for rank in range(self.near.cities.shape[1]):
                c, added = int(self.near.cities[a, rank]), self.near.distances[a, rank]
                if added - max(savings[0], savings[1]) >= best / 2 and best < math.inf:
                    break
                for slot in range(0 if self.is_member[c] else 2):
                    d = int(self.links[c, slot])
                    partial = added - tour.saving(c, d)
                    for b, saving in ((left, savings[0]), (right, savings[1])):
                        delta = partial - saving + tour.distance(b, d)
                        if delta < best:
                            best, move = delta, (a, b, c, d)
        return best, move

    def write(self, values: np.ndarray) -> None:
        behind, city = int(self.links[0, 0]), 0
        for place in range(len(values)):
            values[place], self.places[city] = city, place
            behind, city = city, int(self.links[city, 0]) ^ int(self.links[city, 1]) ^ behind
