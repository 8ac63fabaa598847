"""Finds the scale of a temperature in the deltas that a search proposes."""

import math

from ..parts import state, struct

_PROPOSED, _ACCEPTED = 256, 48  # the rises on which one verdict rests
_FAR = 4  # times below the temperature; the mean of accepted rises of an even density is 1.8 times below


@struct
class _GeometricMean:
    weight: float = state(0.0)
    log_sum: float = state(0.0)

    def add(self, value: float, weight: float) -> None:
        self.weight += weight
        self.log_sum += weight * math.log(value)

    def value(self) -> float:
        return math.exp(self.log_sum / self.weight)

    def take(self) -> float:
        """The value, after which the mean starts afresh."""
        value = self.value()
        self.weight = self.log_sum = 0.0
        return value


@struct
class Scales:
    """The `coarse` scale of a cost's rises, where cooling begins, and the `fine` one, where it must end.

    Both start as the geometric mean of the first `wanted` rises, which a penalty inflates. That shows in two
    ways: later rises are much smaller, or those that the temperature lets through lie far below it. Then
    `fine` becomes their mean, and if none came near the temperature, `coarse` becomes the largest.
    """

    wanted: int = state(init=True)
    coarse: float = state(0.0)  # 0 until a rise is seen
    fine: float = state(0.0)
    largest: float = state(0.0)  # of the accepted rises
    proposed: _GeometricMean = state()
    accepted: _GeometricMean = state()  # each rise weighs as much as its chance
    temperatures: _GeometricMean = state()

    def __attrs_post_init__(self) -> None:
        self.proposed, self.accepted, self.temperatures = _GeometricMean(), _GeometricMean(), _GeometricMean()

    def observe(self, rise: float, temperature: float) -> None:
        self.proposed.add(rise, 1.0)
        if self.wanted > 0:
            self.wanted -= 1
            self.coarse = self.fine = self.proposed.value() if self.wanted else self.proposed.take()
            return
        if self.proposed.weight >= _PROPOSED:
            mean = self.proposed.take()
            if mean < self.fine / 2:
                self.fine = mean
        if rise < 4 * temperature:
            self._observe_accepted(rise, temperature)

    def _observe_accepted(self, rise: float, temperature: float) -> None:
        chance = math.exp(-rise / temperature)
        self.accepted.add(rise, chance)
        self.temperatures.add(temperature, chance)
        self.largest = max(self.largest, rise)
        if self.accepted.weight >= _ACCEPTED:
            mean = self.accepted.take()
            if mean * _FAR < self.temperatures.take():
                self.fine = min(self.fine, mean)
                if self.largest * _FAR < temperature:
                    self.coarse = min(self.coarse, self.largest)
            self.largest = 0.0


@struct
class RateFit:
    """Steers a temperature to where `rate` of the neighbours are accepted, by stochastic approximation.

    Ties are accepted at any temperature, so however many they are, the others keep half of `rate`.
    """

    rate: float
    trials: int = state(0)
    ties: int = state(0)
    total: float = state(0.0)  # of the sizes of all deltas

    def forget(self) -> None:
        self.trials, self.ties, self.total = 0, 0, 0.0

    def count(self, delta: float) -> None:
        self.trials += 1
        self.ties += int(delta == 0)
        self.total += abs(delta)

    def for_mean_delta(self) -> float:
        """The temperature at which a rise of the mean size is accepted with the chance `rate`."""
        return self.total / self.trials / -math.log(self.rate)

    def steered(self, temperature: float, delta: float) -> float:
        if delta == 0 or temperature == 0:
            return temperature or abs(delta)
        changes = self.trials - self.ties
        wanted = max((self.rate * self.trials - self.ties) / changes, self.rate / 2)
        chance = math.exp(-max(delta, 0.0) / temperature)
        return temperature * math.exp(20 / (changes + 20) * (wanted - chance))
