"""The few cities that a move may join each city to."""

from typing import Any

import numpy as np

from ....template import struct


@struct
class CandidateLists:
    """Row i holds city i's candidates, nearest first, and their distances from it."""

    cities: np.ndarray
    distances: np.ndarray

    def surcharge(self, a: Any, b: Any) -> Any:
        """What `distances` adds to the metric's. Adding a negative zero compiles to nothing."""
        return -0.0


@struct
class WeightedLists(CandidateLists):
    weights: np.ndarray  # of the cities

    def surcharge(self, a: Any, b: Any) -> Any:
        return self.weights[a] + self.weights[b]
