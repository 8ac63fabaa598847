"""A sequence of cities in which any stretch is reversed in O(sqrt n): the two-level list of Fredman et al."""

import math

import numpy as np

from ....template import kernel, state, struct
from ....template.toolkit import columns

BACKWARD, FORWARD = 0, 1

_SEGMENT, _INDEX = 2, 3  # the columns of a city's row after its two links
_MIDDLE = 2**31  # where indices start, so that they can grow both ways in 32 unsigned bits


@struct
class TwoLevelList:
    """Behaves as an array of the cities whose last entry is followed by its first.

    The array is cut into segments. Within one, cities have consecutive indices, and a city's link 1 leads to
    the higher one. `ahead[segment]` is the link that leads forward, so flipping it reverses the segment.
    """

    cities: np.ndarray = columns(4, is_state=True)
    ahead: np.ndarray = state(init=True)
    offsets: np.ndarray = state(init=True)  # a position is the offset plus or minus the index
    ends: np.ndarray = columns(2, is_state=True)  # the cities with the lowest and the highest index
    ranks: np.ndarray = state(init=True)
    order: np.ndarray = state(init=True)  # the segments by rank

    @classmethod
    def allocate(cls, size: int) -> "TwoLevelList":
        count = max(1, min(size // 4, int(1.5 * math.sqrt(size))))
        ahead, ranks, order = np.zeros((3, count), np.uint32)
        ends = np.zeros((count, 2), np.uint32)
        return cls(np.zeros((size, 4), np.uint32), ahead, np.zeros(count, np.int64), ends, ranks, order)

    def step(self, city: int, direction: int) -> int:
        return int(self.cities[city, int(self.ahead[self.cities[city, _SEGMENT]]) ^ direction ^ 1])

    def position(self, city: int) -> int:
        segment, index = self.cities[city, _SEGMENT], int(self.cities[city, _INDEX])
        return int(self.offsets[segment]) + (index if self.ahead[segment] else -index)

    def ends_at(self, city: int) -> tuple[int, int]:
        """The city's two neighbours, in no order."""
        return int(self.cities[city, 0]), int(self.cities[city, 1])

    def are_adjacent(self, a: int, b: int) -> bool:
        return self.cities[a, 0] == b or self.cities[a, 1] == b

    def load(self, sequence: np.ndarray) -> None:
        size, count = len(sequence), len(self.order)
        for segment in range(count):
            first, end = segment * size // count, (segment + 1) * size // count
            self.ahead[segment], self.offsets[segment] = 1, -_MIDDLE
            self.ends[segment, 0], self.ends[segment, 1] = sequence[first], sequence[end - 1]
            self.ranks[segment] = self.order[segment] = segment
            for position in range(first, end):
                row = self.cities[sequence[position]]
                row[0], row[1] = sequence[position - 1], sequence[position + 1 - size]
                row[_SEGMENT], row[_INDEX] = segment, _MIDDLE + position

    def store(self, sequence: np.ndarray) -> None:
        for city in range(len(sequence)):
            sequence[self.position(city)] = city

    @kernel
    def reverse(self, first: int, last: int) -> None:
        """Reverse the stretch from `first` to a later city `last`, which must not be the whole array."""
        before, after = self.step(first, BACKWARD), self.step(last, FORWARD)
        if self._segment(first) != self._segment(last):
            self._cut(first, BACKWARD)
        if self._segment(first) != self._segment(last):
            self._cut(last, FORWARD)
        if self._segment(first) == self._segment(last):
            self._reverse_cities(first, last)
        else:
            self._reverse_segments(first, last)
        self._join(before, last)
        self._join(first, after)

    def _segment(self, city: int) -> int:
        return int(self.cities[city, _SEGMENT])

    def _link(self, segment: int, direction: int) -> int:
        return int(self.ahead[segment]) ^ direction ^ 1

    def _join(self, a: int, b: int) -> None:
        self.cities[a, self._link(self._segment(a), FORWARD)] = b
        self.cities[b, self._link(self._segment(b), BACKWARD)] = a

    def _reverse_cities(self, first: int, last: int) -> None:
        cities, segment = self.cities, self._segment(first)
        link = self._link(segment, FORWARD)
        low, high, city = int(cities[first, _INDEX]), int(cities[last, _INDEX]), first
        for _ in range(abs(high - low) + 1):
            following = int(cities[city, link])
            cities[city, link], cities[city, link ^ 1] = cities[city, link ^ 1], following
            cities[city, _INDEX] = low + high - int(cities[city, _INDEX])
            city = following
        if self.ends[segment, link] == last:
            self.ends[segment, link] = first
        if self.ends[segment, link ^ 1] == first:
            self.ends[segment, link ^ 1] = last

    def _reverse_segments(self, first: int, last: int) -> None:
        mirror = self.position(first) + self.position(last)
        low, high = int(self.ranks[self._segment(first)]), int(self.ranks[self._segment(last)])
        for rank in range(low, high + 1):
            segment = self.order[rank]
            self.ahead[segment] ^= 1
            self.offsets[segment] = mirror - self.offsets[segment]
            self.ranks[segment] = low + high - rank
        while low < high:
            self.order[low], self.order[high] = self.order[high], self.order[low]
            low, high = low + 1, high - 1

    def _cut(self, city: int, direction: int) -> None:
        """Make a segment end at the city in this direction, by handing the smaller part to its neighbour."""
        segment, index = self._segment(city), int(self.cities[city, _INDEX])
        link = self._link(segment, direction)
        beyond = abs(int(self.cities[self.ends[segment, link], _INDEX]) - index)
        behind = abs(int(self.cities[self.ends[segment, link ^ 1], _INDEX]) - index) + 1
        if beyond > 0:
            rank, stride, count = int(self.ranks[segment]), 2 * direction - 1, len(self.order)
            if 0 <= rank + stride < count and (beyond <= behind or not 0 <= rank - stride < count):
                self._hand_over(segment, direction, beyond)
            else:
                self._hand_over(segment, direction ^ 1, behind)

    @kernel
    def _hand_over(self, giver: int, direction: int, count: int) -> None:
        cities, taker = self.cities, int(self.order[int(self.ranks[giver]) + 2 * direction - 1])
        outward, inward = self._link(giver, direction), self._link(taker, direction ^ 1)
        if abs(int(cities[self.ends[taker, inward], _INDEX]) - _MIDDLE) > _MIDDLE // 2:
            self._recenter(taker)
        index, city = int(cities[self.ends[taker, inward], _INDEX]), int(self.ends[giver, outward])
        for _ in range(count):
            index += 2 * inward - 1
            following = int(cities[city, outward ^ 1])
            cities[city, inward ^ 1], cities[city, inward] = cities[city, outward], following
            cities[city, _SEGMENT], cities[city, _INDEX] = taker, index
            self.ends[taker, inward], city = city, following
        self.ends[giver, outward] = city

    def _recenter(self, segment: int) -> None:
        city = int(self.ends[segment, 0])
        low, high = int(self.cities[city, _INDEX]), int(self.cities[self.ends[segment, 1], _INDEX])
        self.offsets[segment] += low - _MIDDLE if self.ahead[segment] else _MIDDLE - low
        for index in range(_MIDDLE, _MIDDLE + high - low + 1):
            self.cities[city, _INDEX] = index
            city = int(self.cities[city, 1])
