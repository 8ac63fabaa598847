"""The run's random numbers: SplitMix64 (Steele, Lea and Flood), the same in both engines."""

import math

import numpy as np

from ..parts import UInt64, rare, state, struct

_MASK, _POSITIVE = 2**64 - 1, 2**63 - 1


def _ziggurat(tail: float = 7.69711747013105) -> np.ndarray:
    """The widths of 256 layers of equal area that cover exp(-x), from the bottom up, and then 0."""
    widths, area = [tail + 1, tail], (tail + 1) * math.exp(-tail)
    while len(widths) < 256:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0.0])


_WIDTHS = _ziggurat()
_SCALES = _WIDTHS * 2.0**-53


@struct
class Random:
    """A generator whose whole state is one word. `Random(seed)` makes one for a test.

    Args:
        word: The seed.
    """

    word: UInt64 = state(init=True)

    def bits(self) -> UInt64:
        """64 random bits."""
        self.word = mixed = (self.word + 0x9E3779B97F4A7C15) & _MASK  # type: ignore[assignment]
        mixed = ((mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
        mixed = ((mixed ^ (mixed >> 27)) * 0x94D049BB133111EB) & _MASK
        return mixed ^ (mixed >> 31)  # type: ignore[return-value]

    def uniform(self) -> float:
        """A number in [0, 1)."""
        return int(self.bits() >> 11) * 2.0**-53

    def below(self, limit: int) -> int:
        """A whole number in [0, limit)."""
        return int(self.uniform() * limit) & _POSITIVE  # the mask spares indexing its test of the sign

    def other(self, limit: int, taken: int) -> int:
        """A whole number in [0, limit) that is not `taken`, unless there is no other."""
        drawn = self.below(limit - 1)
        return drawn + 1 if drawn >= taken and limit > 1 else drawn

    def exponential(self) -> float:
        """A draw from the exponential distribution with mean 1, by the ziggurat of Marsaglia and Tsang."""
        bits = self.bits()
        layer = int(bits & 255)
        draw = int(bits >> 11) * _SCALES[layer]
        return draw if draw < _WIDTHS[layer + 1] else self._exponential_at_the_edge(layer, draw)

    @rare
    def _exponential_at_the_edge(self, layer: int, draw: float) -> float:
        if layer == 0:  # the tail has the same distribution, shifted
            return _WIDTHS[1] - math.log(1.0 - self.uniform())
        low, high = math.exp(-_WIDTHS[layer]), math.exp(-_WIDTHS[layer + 1])
        is_under = low + self.uniform() * (high - low) < math.exp(-draw)
        return draw if is_under else -math.log(1.0 - self.uniform())

    def normal(self) -> float:
        """A draw from the standard normal distribution."""
        radius = math.sqrt(-2.0 * math.log(1.0 - self.uniform()))
        return radius * math.cos(2.0 * math.pi * self.uniform())

    def shuffle(self, values: np.ndarray) -> None:
        for last in range(len(values) - 1, 0, -1):
            drawn = self.below(last + 1)
            values[last], values[drawn] = values[drawn], values[last]
