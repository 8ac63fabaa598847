"""The run's random numbers: SplitMix64 (Steele, Lea and Flood), the same in both engines."""

import math

import numpy as np

from .parts import UInt64, state, struct

_MASK = 2**64 - 1


@struct
class Random:
    """A generator whose whole state is one word. `Random(seed)` makes one for a test."""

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
        return int(self.uniform() * limit)

    def other(self, limit: int, taken: int) -> int:
        """A whole number in [0, limit) that is not `taken`, unless there is no other."""
        drawn = self.below(limit - 1)
        return drawn + 1 if drawn >= taken and limit > 1 else drawn

    def normal(self) -> float:
        """A draw from the standard normal distribution."""
        radius = math.sqrt(-2.0 * math.log(1.0 - self.uniform()))
        return radius * math.cos(2.0 * math.pi * self.uniform())

    def shuffle(self, values: np.ndarray) -> None:
        for last in range(len(values) - 1, 0, -1):
            drawn = self.below(last + 1)
            values[last], values[drawn] = values[drawn], values[last]
