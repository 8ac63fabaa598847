"""A vector of floats during a run."""

import math
from typing import Self

import numpy as np

from ...template import Random, state, struct
from ..spaces.objective import change_to
from ..spaces.vectors import Vector


@struct
class FloatVector(Vector):
    """A subclass defines `evaluate`. For speed it overrides `assign_delta`, and `put` if it keeps state."""

    lower: np.ndarray
    upper: np.ndarray  # included
    crossover_rate: float = state(-1.0)  # that `DifferentialMutation` made it with, if it did

    def randomize(self, random: Random) -> None:
        for site in range(len(self.values)):
            self.values[site] = min(self.lower[site] + random.uniform() * self.width(site), self.upper[site])

    def put(self, site: int, value: float) -> None:
        """Change one entry, and whatever state depends on it."""
        self.values[site] = value

    def assign_delta(self, site: int, value: float) -> float:
        had = float(self.values[site])
        self.put(site, value)
        delta = change_to(self)
        self.put(site, had)
        return delta

    def pair_assign_delta(self, i: int, new_i: float, j: int, new_j: float) -> float:
        """The delta of new values at two different sites."""
        had, first = float(self.values[i]), self.assign_delta(i, new_i) if self.has_deltas else 0.0
        if not math.isfinite(first):  # which says nothing of where both changes lead
            return self._evaluated_pair_delta(i, new_i, j, new_j)
        self.put(i, new_i)
        delta = first + self.assign_delta(j, new_j)
        self.put(i, had)
        return delta

    def _evaluated_pair_delta(self, i: int, new_i: float, j: int, new_j: float) -> float:
        had_i, had_j = float(self.values[i]), float(self.values[j])
        self.put(i, new_i)
        self.put(j, new_j)
        delta = change_to(self)
        self.put(j, had_j)
        self.put(i, had_i)
        return delta

    def assign(self, site: int, value: float) -> None:
        self.record(site, bits_of(self.values[site]))
        self.put(site, value)
        if self.has_dont_look_bits():
            self.wake_all()

    def revert(self, site: int, bits: int, _: int) -> None:
        self.put(site, float_of(bits))

    def width(self, site: int) -> float:
        return float(self.upper[site] - self.lower[site])

    def distance_to(self, other: Self) -> float:
        """The sum of the entries' differences, each as a share of its range."""
        total = 0.0
        for site in range(len(self.values)):
            if self.values[site] != other.values[site]:
                total += abs(self.values[site] - other.values[site]) / self.width(site)
        return total


def bits_of(value: float) -> int:
    """A float as the whole number with the same bits, which is what a journal holds."""
    return int(np.float64(value).view(np.int64))


def float_of(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))


def reflected(value: float, lower: float, upper: float) -> float:
    """Within the bounds, as if they were mirrors."""
    if lower <= value <= upper:
        return value
    if lower == upper:
        return lower
    beyond = (lower - value if value < lower else value - upper) % (2 * (upper - lower))
    inside = min(beyond, 2 * (upper - lower) - beyond)
    return min(lower + inside, upper) if value < lower else max(upper - inside, lower)


def free_sites(vector: FloatVector) -> np.ndarray:
    """Those whose bounds differ. If there is none, the first site stands in. Interpreted."""
    free = np.flatnonzero(vector.lower < vector.upper)
    return free if len(free) else np.zeros(1, np.int64)
