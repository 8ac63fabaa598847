"""A tour with some edges replaced, which may have fallen into subtours, and the way to join those again."""

import numpy as np

from ....template import kernel, state, struct
from ..solution.candidate_lists import CandidateLists
from ..solution.tour import Tour
from ..solution.two_level import BACKWARD, FORWARD

_NOBODY = -1
_PLACE, _BEFORE, _AFTER = range(3)


@struct
class Patchwork:
    """Work is in proportion to the changes and the smaller subtours. Only `make` changes the tour itself.

    The removed edges cut the tour into stretches. Stretch i ends at cut i.
    """

    near: CandidateLists
    links: np.ndarray  # each city's two neighbours
    changes: np.ndarray  # rows of a city, its old neighbour and its new one
    cuts: np.ndarray  # rows of a position, the city there and the next
    subtours: np.ndarray  # of each stretch
    sizes: np.ndarray  # of each subtour
    route: np.ndarray  # the stretches in their new order: where each is entered, and where it is left
    change_count: int = state(0)
    cut_count: int = state(0)
    delta: float = state(0.0)
    exchange: tuple[int, int, int, int] = state((0, 0, 0, 0))  # the best join so far
    price: float = state(0.0)  # of that join

    @classmethod
    def allocate(cls, near: CandidateLists) -> "Patchwork":
        size = len(near.cities)
        (links, route), (subtours, sizes) = np.zeros((2, size, 2), np.int32), np.zeros((2, size), np.int32)
        changes, cuts = np.zeros((4 * size, 3), np.int32), np.zeros((size, 3), np.int32)
        return cls(near, links, changes, cuts, subtours, sizes, route)

    def begin(self, tour: Tour) -> None:
        for city in range(len(self.links)):
            self.links[city, 0], self.links[city, 1] = tour.sequence.ends_at(city)
        self.change_count, self.cut_count, self.delta = 0, 0, 0.0

    def has(self, a: int, b: int) -> bool:
        return self.links[a, 0] == b or self.links[a, 1] == b

    def relink(self, city: int, old: int, new: int) -> None:
        self._replace(city, old, new)
        change = self.changes[self.change_count]
        change[0], change[1], change[2] = city, old, new
        self.change_count += 1

    def undo(self) -> None:
        for index in range(self.change_count - 1, -1, -1):
            self._replace(self.changes[index, 0], self.changes[index, 2], self.changes[index, 1])
        self.change_count, self.delta = 0, 0.0

    def _replace(self, city: int, old: int, new: int) -> None:
        self.links[city, int(self.links[city, 1] == old)] = new

    @kernel
    def mend(self, tour: Tour, bound: float, reach: int) -> bool:
        """Join the smallest subtour to another until one is left. Returns whether `delta` kept the bound.

        A join is sought among the `reach` cities at each end of the subtour's stretches.
        """
        count = self._find_subtours(tour)
        for _ in range(count - 1):
            smallest = 0
            for subtour in range(count):
                if self.sizes[subtour] < self.sizes[smallest]:
                    smallest = subtour
            if not self._join(tour, smallest, bound - self.delta, reach):
                return False
        return self.delta < bound

    @kernel
    def make(self, tour: Tour) -> None:
        """Change the tour to match. One or two exchanges bring each stretch to its place on the route."""
        self._find_subtours(tour)
        for index in range(1, self.cut_count):
            end, first, last = (
                int(self.route[index - 1, 1]),
                int(self.route[index, 0]),
                int(self.route[index, 1]),
            )
            onward = BACKWARD if tour.next(end) == self._other_link(end, first) else FORWARD
            following = tour.step(end, onward)
            if following != first:
                if first != last and tour.between(end, first, last, onward):
                    outside = tour.step(first, onward ^ 1)
                    tour.exchange(end, following, tour.step(last, onward), last)
                    following = last
                else:
                    outside = tour.step(first, onward)
                tour.exchange(end, following, outside, first)
        self.change_count, self.delta = 0, 0.0

    def _other_link(self, city: int, link: int) -> int:
        return int(self.links[city, int(self.links[city, 0] == link)])

    def _find_cuts(self, tour: Tour) -> None:
        cuts, count = self.cuts, 0
        for change in self.changes[: self.change_count]:
            city, old = int(change[0]), int(change[1])
            if tour.next(city) == old and not self.has(city, old):
                place, index = tour.sequence.position(city), count
                while index and cuts[index - 1, _PLACE] > place:
                    index -= 1
                if index == 0 or cuts[index - 1, _PLACE] != place:
                    for row in range(count, index, -1):
                        for column in range(3):
                            cuts[row, column] = cuts[row - 1, column]
                    cuts[index, _PLACE], cuts[index, _BEFORE], cuts[index, _AFTER] = place, city, old
                    count += 1
        self.cut_count = count

    def _stretch(self, place: int) -> int:
        low, high = 0, self.cut_count
        while low < high:
            middle = (low + high) >> 1
            low, high = (low, middle) if place <= self.cuts[middle, _PLACE] else (middle + 1, high)
        return low if low < self.cut_count else 0

    def _extent(self, stretch: int) -> tuple[int, int, int]:
        """Its first city, its last, and how many it has."""
        before = stretch - 1 if stretch else self.cut_count - 1
        length = int(self.cuts[stretch, _PLACE]) - int(self.cuts[before, _PLACE])
        length += 0 if stretch else len(self.links)
        return int(self.cuts[before, _AFTER]), int(self.cuts[stretch, _BEFORE]), length

    @kernel
    def _find_subtours(self, tour: Tour) -> int:
        self._find_cuts(tour)
        count, routed = 0, 0
        for stretch in range(self.cut_count):
            self.subtours[stretch] = _NOBODY
        for start in range(self.cut_count):
            if self.subtours[start] == _NOBODY:
                stretch, city, self.sizes[count] = start, int(self.cuts[start, _BEFORE]), 0
                behind = int(self.links[city, 0])
                while self.subtours[stretch] == _NOBODY:
                    first, last, length = self._extent(stretch)
                    far = first + last - city
                    self.subtours[stretch], self.route[routed, 0], self.route[routed, 1] = count, city, far
                    self.sizes[count] += length
                    if length > 1:
                        behind = tour.step(far, FORWARD if far == first else BACKWARD)
                    behind, city, routed = far, self._other_link(far, behind), routed + 1
                    stretch = self._stretch(tour.sequence.position(city))
                count += 1
        return count

    def _join(self, tour: Tour, subtour: int, bound: float, reach: int) -> bool:
        self.price = bound
        for stretch in range(self.cut_count if bound > 0 else 0):
            if self.subtours[stretch] == subtour:
                first, last, length = self._extent(stretch)
                for direction in (FORWARD, BACKWARD):
                    city = first if direction == FORWARD else last
                    for _ in range(min((length + direction) >> 1, reach)):
                        self._seek_join(tour, city, subtour)
                        city = tour.step(city, direction)
        if not self.price < bound:
            return False
        self.delta += self.price
        a, b, c, d = self.exchange
        for city, old, new in ((a, b, c), (b, a, d), (c, d, a), (d, c, b)):
            self.relink(city, old, new)
        other = self.subtours[self._stretch(tour.sequence.position(c))]
        for stretch in range(self.cut_count):
            self.subtours[stretch] = other if self.subtours[stretch] == subtour else self.subtours[stretch]
        self.sizes[other] += self.sizes[subtour]
        self.sizes[subtour] = len(self.links) + 1
        return True

    def _seek_join(self, tour: Tour, a: int, subtour: int) -> None:
        """A join replaces (a, b) inside the subtour and (c, d) outside by (a, c) and (b, d)."""
        left, right = int(self.links[a, 0]), int(self.links[a, 1])
        savings = tour.saving(a, left), tour.saving(a, right)
        for rank in range(self.near.cities.shape[1]):
            c, added = int(self.near.cities[a, rank]), self.near.distances[a, rank]
            if added - max(savings[0], savings[1]) >= self.price / 2:
                break
            if self.has(a, c) or self.subtours[self._stretch(tour.sequence.position(c))] == subtour:
                continue
            for slot in range(2):
                d = int(self.links[c, slot])
                partial = tour.distance(a, c) - tour.saving(c, d)  # the lists may know other distances
                for b, saving in ((left, savings[0]), (right, savings[1])):
                    price = partial - saving + tour.distance(b, d)
                    if price < self.price:
                        self.price, self.exchange = price, (a, b, c, d)
