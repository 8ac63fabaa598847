"""Annealing that cools as fast as the spread of the costs allows."""

import math

from ..errors import InputError
from ..parts import at_least, part, rare, state
from ..protocols import Search, Setup
from .fitting import RateFit
from .reduce_neighbors import Acceptance

_LEAST_TRIALS = 200  # for the fit of the first temperature


@part
class StatisticalCooling(Acceptance):
    """The Metropolis rule, with a chain at one temperature in each generation (Aarts and van Laarhoven).

    After a chain whose costs had the standard deviation s, the temperature c is divided by
    1 + c ln(1 + `distance`) / 3s. A chain at one cost leaves it as it is.

    Args:
        distance: How far the equilibria at two temperatures in a row may differ. Less is slower and better.
        acceptance_rate: The share of the neighbours that the first temperature accepts.
    """

    series = ("temperature",)

    distance: float = at_least(0, default=0.01)
    acceptance_rate: float = at_least(0, default=0.95, kw_only=True)
    temperature: float = state(0.0)
    fit: RateFit = state()
    chain: int = state(0)
    count: int = state(0)
    mean: float = state(0.0)
    squares: float = state(0.0)  # of the chain's costs about their mean

    def __attrs_post_init__(self) -> None:
        if not (0 < self.acceptance_rate < 1 and 0 < self.distance < math.inf):
            raise InputError(
                "StatisticalCooling needs a distance above 0, and an acceptance_rate between 0 and 1."
            )

    def prepare(self, setup: Setup) -> None:
        self.fit = RateFit(self.acceptance_rate)

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        if search.generation != self.chain:
            self._next_chain(search.generation)
        if self.fit.trials < _LEAST_TRIALS:
            self.fit.count(delta)
            self.temperature = self.fit.steered(self.temperature, delta)
        self.count, offset = self.count + 1, cost - self.mean
        self.mean += offset / self.count
        self.squares += offset * (cost - self.mean)
        return delta <= self.temperature * search.random.exponential() + search.tolerance

    @rare
    def _next_chain(self, generation: int) -> None:
        if generation < self.chain:  # the level above has started another search
            self.fit.forget()
            self.temperature = 0.0
        elif self.squares > 0:
            deviation = math.sqrt(self.squares / self.count)
            self.temperature /= 1 + self.temperature * math.log1p(self.distance) / (3 * deviation)
        self.chain, self.count, self.mean, self.squares = generation, 0, 0.0, 0.0
