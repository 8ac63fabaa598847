"""The solution that Max-Cut and QUBO share."""

from typing import Self

import numpy as np

from ...template import kernel, state, struct
from ...template.toolkit import natural
from .. import bits


@struct
class QuadraticBits(bits.BitString):
    """The cost is the sum of linear[i] x[i], and of a coupling for each pair of partners that are both 1.

    The delta of every flip is kept, and a flip updates only those of the site's partners.
    """

    linear: np.ndarray
    starts: np.ndarray  # site i's partners and couplings lie from starts[i] to starts[i + 1]
    partners: np.ndarray
    couplings: np.ndarray
    rows: np.ndarray  # the couplings as a full matrix, if they fill enough of it; otherwise empty
    deltas: np.ndarray = state(init=True)
    directions: np.ndarray = state(init=True)  # in which a flip would change each bit: 1.0 or -1.0
    is_symmetric: bool = False  # whether a solution and its complement are one, as in Max-Cut

    def evaluate(self) -> float:
        cost = 0.0
        for site in range(len(self.values)):
            if self.values[site]:
                cost += self.linear[site] + self._coupled(site) / 2
        return cost

    def refresh(self) -> None:
        for site in range(len(self.values)):
            self.directions[site] = 1.0 - 2.0 * self.values[site]
            self.deltas[site] = self.directions[site] * (self.linear[site] + self._coupled(site))

    def _coupled(self, site: int) -> float:
        total = 0.0
        for entry in range(self.starts[site], self.starts[site + 1]):
            total += self.couplings[entry] * self.values[self.partners[entry]]
        return total

    def distance_to(self, other: Self) -> float:
        count = super().distance_to(other)
        return min(count, len(self.values) - count) if self.is_symmetric else count

    def flip_delta(self, site: int) -> float:
        return self.deltas[site]

    def toggle(self, site: int) -> None:
        direction = self.directions[natural(site)]
        self.values[site] ^= 1
        self.directions[site], self.deltas[site] = -direction, -self.deltas[site]
        if len(self.rows):
            self.update_all(self.rows[site], direction)
            return
        for entry in range(self.starts[site], self.starts[site + 1]):
            partner = self.partners[entry]
            self.deltas[partner] += direction * self.couplings[entry] * self.directions[partner]

    @kernel
    def update_all(self, couplings: np.ndarray, direction: float) -> None:
        for site in range(len(couplings)):
            self.deltas[site] += direction * couplings[site] * self.directions[site]

    @kernel
    def wake_around(self, site: int) -> None:
        self.wake(site)
        for entry in range(self.starts[site], self.starts[site + 1]):
            self.wake(int(self.partners[entry]))

    def partner_count(self, site: int) -> int:
        return int(self.starts[site + 1]) - int(self.starts[site])

    def partner(self, site: int, rank: int) -> int:
        return int(self.partners[int(self.starts[site]) + rank])

    def pair_delta(self, site: int, rank: int) -> float:
        other, coupling = self.partner(site, rank), self.couplings[int(self.starts[site]) + rank]
        together = self.directions[site] * self.directions[other] * coupling
        return self.flip_delta(site) + self.flip_delta(other) + together

    def is_frustrated(self, site: int, entry: int) -> bool:
        """Whether a pair is equal where its coupling is positive, or differs where that is negative."""
        return self.couplings[entry] * self.directions[site] * self.directions[self.partners[entry]] > 0
