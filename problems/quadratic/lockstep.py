"""Flips in many solutions of Max-Cut or QUBO at once."""

import math

import numpy as np

from ...template import Members, Problem, Setup, kernel, part, scratch
from ...template.toolkit import LANES, Lockstep, aligned_zeros, lanes, lanes_where, natural, put_lanes
from .instance import QuadraticProblem
from .solution import QuadraticBits

_LARGEST = 2**14  # delta, in units; rounding can at most double it
_FINEST = 8  # units, which three couplings in four should reach


@part
class FlipInLockstep(Lockstep[QuadraticBits]):
    """Flips one bit in every member of a cluster of up to 32. It suits sparse instances.

    It keeps no deltas, but sums them over the bit's partners, with the weights scaled and rounded to 16 bits.
    """

    starts: np.ndarray = scratch()
    partners: np.ndarray = scratch()  # where their lanes begin
    pulls: np.ndarray = scratch()  # a delta is a bit's direction times its bias plus its partners' pulls
    biases: np.ndarray = scratch()
    directions: np.ndarray = scratch()  # for each site, those of all lanes

    @staticmethod
    def suits(problem: Problem, most_pairs: int) -> bool:
        """Whether the problem has no more pairs than that, with weights that rounding does not harm."""
        if not isinstance(problem, QuadraticProblem) or len(problem.pairs) > most_pairs:
            return False
        sizes = np.abs((bits := problem.stand_in().new_solution()).couplings) / 2
        return bool(len(sizes) and np.quantile(sizes, 0.25) >= _FINEST * _scaled(bits)[0])

    def prepare(self, setup: Setup[QuadraticBits]) -> None:
        bits = setup.solution
        self.unit, self.pulls, self.biases = _scaled(bits)
        self.starts, self.partners = bits.starts, bits.partners * LANES
        self.deltas = aligned_zeros((LANES,), np.int16)
        self.directions = aligned_zeros((LANES * len(bits.values),), np.int8)

    @kernel
    def gather(self, cluster: Members[QuadraticBits]) -> None:
        for lane in range(len(cluster)):
            values = cluster[lane].solution.values
            for site in range(len(values)):
                self.directions[LANES * site + lane] = 1 - 2 * int(values[site])

    def propose(self, site: int) -> None:
        own = lanes(self.directions, LANES * site, LANES)
        field = own * 0 + self.biases[site]
        for entry in range(self.starts[site], self.starts[site + 1]):
            field += lanes(self.directions, self.partners[entry], LANES) * self.pulls[entry]
        put_lanes(self.deltas, 0, own * field)

    def apply_where(self, site: int, mask: np.ndarray) -> None:
        own = lanes(self.directions, LANES * natural(site), LANES)
        put_lanes(self.directions, LANES * site, lanes_where(mask, own * -1, own))

    @kernel
    def scatter(self, cluster: Members[QuadraticBits]) -> None:
        for lane in range(len(cluster)):
            member, bits = cluster[lane], cluster[lane].solution
            member.detach()
            for site in range(len(bits.values)):
                if self.directions[LANES * site + lane] != bits.directions[site]:
                    bits.cost += bits.flip_delta(site)
                    bits.toggle(site)
            bits.wake_all()
            member.note_change()


def _scaled(bits: QuadraticBits) -> tuple[float, np.ndarray, np.ndarray]:
    """The unit, a power of two so that small whole weights stay exact; in it, the pulls and biases."""
    size, pulls = len(bits.values), -bits.couplings / 2
    owners = np.repeat(np.arange(size), np.diff(bits.starts))
    biases = bits.linear - np.bincount(owners, pulls, size)
    largest = (np.abs(biases) + np.bincount(owners, np.abs(pulls), size)).max()
    unit = math.ldexp(1 / _LARGEST, max(math.frexp(largest)[1], -1000))
    return unit, np.rint(pulls / unit).astype(np.int16), np.rint(biases / unit).astype(np.int16)
