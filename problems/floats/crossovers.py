"""Children whose entries are worked out from those of their parents."""

import math

import numpy as np

from ...template import Crossover, Members, Random, Setup, at_least, part, scratch
from .steps import require_share
from .vector import FloatVector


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
    far: float = scratch(0.0)  # in half gaps; a bound beyond this cuts off less than rounding does

    def __attrs_post_init__(self) -> None:
        require_share(self, "rate", self.rate)

    def prepare(self, setup: Setup[FloatVector]) -> None:
        self.lower, self.upper = setup.solution.lower, setup.solution.upper
        self.far = 2 ** (53 / (self.index + 1))

    def cross(self, parents: Members[FloatVector], values: np.ndarray, random: Random) -> None:
        """Of more than two parents, a random one is the second."""
        others = parents[1 if len(parents) == 2 else 1 + random.below(len(parents) - 1)].solution.values
        for site in range(len(values)):
            half = abs(values[site] - others[site]) / 2
            if half > 0 and random.uniform() < self.rate:
                middle, draw = (values[site] + others[site]) / 2, 2 * random.uniform() - 1
                room = middle - self.lower[site] if draw < 0 else self.upper[site] - middle
                spread = self._spread(abs(draw), room / half if room < self.far * half else math.inf)
                value = middle + math.copysign(spread * half, draw)
                values[site] = min(max(value, self.lower[site]), self.upper[site])

    def _spread(self, quantile: float, most: float) -> float:
        """A child's distance from the middle of its parents, in half gaps."""
        power = self.index + 1
        mass = quantile * (2 - math.pow(max(most, 1.0), -power) if most < math.inf else 2.0)
        return math.pow(mass if mass <= 1 else 1 / max(2 - mass, 1e-16), 1 / power)
