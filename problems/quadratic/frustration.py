"""The features of Max-Cut and QUBO for guided local search: pairs of bits in their dearer relation."""

import attrs
import numpy as np

from ...template import NO_FEATURE, Features, part, state, struct
from ...template.toolkit import Guided, Penalties, mix_in
from ..inputs.graphs import mirror_entries
from .solution import QuadraticBits


@struct
class GuidedQuadraticBits(Guided, QuadraticBits):
    """A feature's number is its entry in the list of the lower of its two sites."""

    mirrors: np.ndarray = attrs.field(init=False)  # the same pair's entry in the other site's list
    prices: np.ndarray = state()  # by entry
    surcharges: np.ndarray = state()  # what a flip would add in prices

    def evaluate(self) -> float:
        return super().evaluate() + self.guidance_penalty

    def refresh(self) -> None:
        super().refresh()
        self.guidance_penalty = 0.0
        for site in range(len(self.values)):
            self.surcharges[site] = 0.0
            for entry in range(self.starts[site], self.starts[site + 1]):
                self.surcharges[site] += self._turn(site, entry) * self.prices[entry]
                self.guidance_penalty += self.prices[entry] / 2 * self.is_frustrated(site, entry)

    def _turn(self, site: int, entry: int) -> float:
        """Whether flipping either bit would add the feature, 1, or remove it, -1."""
        return -1.0 if self.is_frustrated(site, entry) else 1.0

    def flip_delta(self, site: int) -> float:
        return self.deltas[site] + self.surcharges[site]

    def pair_delta(self, site: int, rank: int) -> float:
        return self.stepwise_pair_delta(site, rank)

    def toggle(self, site: int) -> None:
        super().toggle(site)
        self.guidance_penalty += self.surcharges[site]
        self.surcharges[site] = -self.surcharges[site]
        for entry in range(self.starts[site], self.starts[site + 1]):
            self.surcharges[self.partners[entry]] += 2 * self._turn(site, entry) * self.prices[entry]

    def charge(self, entry: int, site: int, amount: float) -> None:
        self.guidance_penalty += amount * self.is_frustrated(site, entry)
        for end, listed in ((site, entry), (int(self.partners[entry]), int(self.mirrors[entry]))):
            self.prices[listed] += amount
            self.surcharges[end] += self._turn(site, entry) * amount
            self.wake(end)


@part
class FrustratedPairs(Features[QuadraticBits]):
    """In Max-Cut, an edge of positive weight that is not cut, or one of negative weight that is."""

    def count(self, bits: QuadraticBits, site: int) -> int:
        return bits.partner_count(site)

    def feature(self, bits: QuadraticBits, site: int, rank: int) -> int:
        entry = int(bits.starts[site]) + rank
        return entry if bits.partners[entry] > site and bits.is_frustrated(site, entry) else NO_FEATURE

    def cost(self, bits: QuadraticBits, site: int, rank: int) -> float:
        return abs(bits.couplings[int(bits.starts[site]) + rank]) / 2

    def alpha(self, bits: QuadraticBits) -> float:
        return 0.5

    def guide(self, bits: QuadraticBits, features: Features, penalties: Penalties) -> QuadraticBits:
        mirrors = mirror_entries(bits.starts, bits.partners)
        prices, surcharges = np.zeros(len(mirrors)), np.zeros(len(bits.values))
        return mix_in(bits, GuidedQuadraticBits, mirrors=mirrors, prices=prices, surcharges=surcharges)
