"""Children whose entries are worked out from those of their parents."""

import math
from collections.abc import Sequence
from typing import cast

import attrs
import numpy as np

from ...template import (
    Crossover,
    HyperNeighborhood,
    InputError,
    Members,
    Random,
    Search,
    Setup,
    at_least,
    part,
    scratch,
)
from ...template.toolkit import real_number
from .steps import require_share
from .vector import FloatVector, free_sites

_RENEWAL = 0.1  # the probability that a child draws a crossover rate of its own


@part
class SimulatedBinaryCrossover(Crossover[FloatVector]):
    """Some entries lie near that of either parent, by a share of the gap between the two (Deb and Agrawal).

    The others are the first parent's. The distribution is cut off at the bounds.

    Args:
        index: The higher it is, the closer a child is to a parent.
        rate: The probability that an entry is crossed.
    """

    index: float = at_least(0, default=15.0)
    rate: float = at_least(0, default=0.5, kw_only=True)
    lower: np.ndarray = scratch()
    upper: np.ndarray = scratch()

    def __attrs_post_init__(self) -> None:
        require_share(self, "rate", self.rate)

    def prepare(self, setup: Setup[FloatVector]) -> None:
        self.lower, self.upper = setup.solution.lower, setup.solution.upper

    def cross(self, parents: Members[FloatVector], values: np.ndarray, random: Random) -> None:
        """Of more than two parents, a random one is the second."""
        others = parents[1 if len(parents) == 2 else 1 + random.below(len(parents) - 1)].solution.values
        for site in range(len(values)):
            if random.uniform() < self.rate and values[site] != others[site]:
                lower, upper = float(self.lower[site]), float(self.upper[site])
                middle, half = (values[site] + others[site]) / 2, abs(values[site] - others[site]) / 2
                room = (lower if random.uniform() < 0.5 else upper) - middle
                step = self._distance(half, max(abs(room), half), random)
                values[site] = min(max(middle + math.copysign(step, room), lower), upper)

    def _distance(self, half: float, most: float, random: Random) -> float:
        """Of a child from its parents' middle. In half gaps, its logarithm has a Laplace distribution."""
        while True:
            exponent = math.copysign(random.exponential(), random.uniform() - 0.5)
            distance = half * math.exp(exponent / (self.index + 1))
            if distance <= most:
                return distance


def _number_or_range(given: object) -> float | tuple[float, float]:
    is_range = isinstance(given, tuple | list) and len(given) == 2
    ends = cast(Sequence[object], given) if is_range else (given, given)
    low, high = (real_number("DifferentialMutation's weight", end, least=0) for end in ends)
    if not low <= high <= 2:
        raise InputError(
            f"DifferentialMutation's weight is up to 2, or a rising pair of such, not {given!r}."
        )
    return (low, high) if is_range else low


@part
class DifferentialMutation(HyperNeighborhood[FloatVector]):
    """The first parent moves towards the second, and by the difference of each further pair.

    Only some entries do so, and at least one. An entry that would pass a bound goes half of the way to it.
    This is the mutation and the binomial crossover of Storn and Price.

    Args:
        weight: The factor F of the differences: a number, or a range from which each child draws one.
        crossover_rate: The probability CR that an entry moves. By default each solution has its own, which a
            child inherits nine times in ten, so that the rates which succeed spread (Brest and others).
        pull: The share of the way to the second parent. By default it is F; with 1, the child starts there.
    """

    weight: float | tuple[float, float] = attrs.field(default=(0.5, 1.0), converter=_number_or_range)
    crossover_rate: float | None = at_least(0, default=None, kw_only=True)
    pull: float | None = at_least(0, default=None, kw_only=True)
    weights: tuple[float, float] = scratch((0.0, 0.0))
    given_rate: float = scratch(0.0)  # negative for none, as is the next
    given_pull: float = scratch(0.0)
    lower: np.ndarray = scratch()
    upper: np.ndarray = scratch()
    free: np.ndarray = scratch()

    def __attrs_post_init__(self) -> None:
        require_share(self, "crossover_rate", self.crossover_rate)
        require_share(self, "pull", self.pull)

    def parents_needed(self) -> tuple[int, float]:
        return 4, math.inf

    def prepare(self, setup: Setup[FloatVector]) -> None:
        if setup.level.cluster_size % 2:
            raise InputError("DifferentialMutation takes its parents in pairs, so cluster_size must be even.")
        self.lower, self.upper, self.free = (
            setup.solution.lower,
            setup.solution.upper,
            free_sites(setup.solution),
        )
        self.weights = self.weight if isinstance(self.weight, tuple) else (self.weight, self.weight)
        self.given_rate = -1.0 if self.crossover_rate is None else self.crossover_rate
        self.given_pull = -1.0 if self.pull is None else self.pull

    def recombine(self, parents: Members[FloatVector], child: FloatVector, search: Search) -> None:
        random, values, second = search.random, child.values, parents[1].solution.values
        weight = self.weights[0] + random.uniform() * (self.weights[1] - self.weights[0])
        pull = self.given_pull if self.given_pull >= 0 else weight
        rate = self.given_rate if self.given_rate >= 0 else _inherited_rate(child, random)
        certain = self.free[random.below(len(self.free))]
        for site in range(len(values)):
            if random.uniform() < rate or site == certain:
                own, difference = values[site], 0.0
                for first in range(2, len(parents) - 1, 2):
                    difference += (
                        parents[first].solution.values[site] - parents[first + 1].solution.values[site]
                    )
                value = own + pull * (second[site] - own) + weight * difference
                bound = min(max(value, self.lower[site]), self.upper[site])
                values[site] = value if value == bound else (own + bound) / 2
        child.reload()


def _inherited_rate(child: FloatVector, random: Random) -> float:
    """A new one is often 0 or 1, which suit costs whose entries are independent, or all interact."""
    if child.crossover_rate < 0 or random.uniform() < _RENEWAL:
        child.crossover_rate = min(max(1.4 * random.uniform() - 0.2, 0.0), 1.0)
    return child.crossover_rate
