"""The few cities that a move may join each city to."""

from typing import Any

import numpy as np

from ....template import state, struct


@struct
class CandidateLists:
    """Row i holds city i's candidates, nearest first, and their distances from it."""

    cities: np.ndarray
    distances: np.ndarray

    @staticmethod
    def empty() -> "CandidateLists":
        return CandidateLists(np.zeros((0, 0), np.uint32), np.zeros((0, 0)))

    def surcharge(self, a: Any, b: Any) -> Any:
        """What `distances` adds to the metric's. Adding a negative zero compiles to nothing."""
        return -0.0


@struct
class WeightedLists(CandidateLists):
    weights: np.ndarray  # of the cities

    def surcharge(self, a: Any, b: Any) -> Any:
        return self.weights[a] + self.weights[b]


@struct
class RankedLists(CandidateLists):
    """A tour's own copy of the candidate lists, in the order of its own distances."""

    cities: np.ndarray = state(init=True)
    distances: np.ndarray = state(init=True)

    @staticmethod
    def like(lists: CandidateLists) -> "RankedLists":
        return RankedLists(np.zeros_like(lists.cities), np.zeros_like(lists.distances))

    def insert(self, city: int, count: int, other: int, distance: float) -> None:
        """Add a candidate to the city's first `count`."""
        cities, distances, rank = self.cities[city], self.distances[city], count
        while rank > 0 and distances[rank - 1] > distance:
            cities[rank], distances[rank], rank = cities[rank - 1], distances[rank - 1], rank - 1
        cities[rank], distances[rank] = other, distance

    def update(self, city: int, other: int, distance: float) -> None:
        """Move `other` to its new rank, if it is a candidate of the city."""
        cities, distances, rank = self.cities[city], self.distances[city], 0
        while rank < len(cities) and cities[rank] != other:
            rank += 1
        if rank == len(cities):
            return
        while rank + 1 < len(cities) and distances[rank + 1] < distance:
            cities[rank], distances[rank], rank = cities[rank + 1], distances[rank + 1], rank + 1
        self.insert(city, rank, other, distance)
