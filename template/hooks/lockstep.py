"""Annealing of all members of a cluster at once, each in a lane of the processor's vector registers."""

import math

import numpy as np

from ..errors import InputError
from ..parts import lane_bits, lanes, natural, part, rare, scratch, state
from ..protocols import LANES, DeclaredLevel, Members, Neighbors, Search, Setup
from .generate_neighbors import GenerateNeighbors
from .reduce_neighbors import Metropolis

_STARTS, _RUN = 2**12, 2**5  # the places in the table where a run of draws may begin, and its iterations
_GRADES = 64  # of the temperature, in each doubling


@part
class SweepInLockstep(GenerateNeighbors):
    """The move at each site in turn, for every member of the cluster. The neighbourhood is a `Lockstep`.

    The members take over what has happened to them only when the loop ends, so its length must be fixed.
    """

    needs = ("gather", "propose", "apply_where", "scatter")
    site: int = state(0)

    def size(self) -> None:
        return None

    def check(self, level: DeclaredLevel) -> None:
        if not isinstance(level.reduce_neighbors, MetropolisInLockstep):
            raise InputError(f"SweepInLockstep needs MetropolisInLockstep, not {level.reduce_neighbors!r}.")

    def prepare(self, setup: Setup) -> None:
        if not setup.is_bottom or setup.search.planned_iterations == math.inf:
            raise InputError(
                "SweepInLockstep builds no solution before its loop has ended. So it takes no level below, "
                "and needs a continue_iteration of fixed length, such as UntilScaled(100)."
            )

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if search.iteration == 0:
            neighbors.neighborhood.gather(cluster)  # type: ignore[attr-defined]
        neighbors.move = site = natural(self.site)
        self.site = site + 1 if site + 1 < len(cluster[0].solution.values) else 0
        neighbors.neighborhood.propose(site)  # type: ignore[attr-defined]
        search.count_evaluations(len(cluster))


@part
class MetropolisInLockstep(Metropolis):
    """The Metropolis rule for each of the moves of `SweepInLockstep`, with draws from a table.

    Args:
        temperature: A number or a schedule.
    """

    draws: np.ndarray = scratch()  # exponential
    thresholds: np.ndarray = scratch()  # the draws times the temperature, in the neighbourhood's unit
    tabled_for: float = scratch(-1.0)  # the temperature
    grade: float = scratch(-1.0)  # that, rounded, so that the table is seldom made again
    place: int = state(0)

    def check(self, level: DeclaredLevel) -> None:
        if not isinstance(level.generate_neighbors, SweepInLockstep):
            raise InputError(f"MetropolisInLockstep needs SweepInLockstep, not {level.generate_neighbors!r}.")

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.draws, self.thresholds = setup.shared(_draws, _draws), np.zeros(_STARTS + _RUN * LANES, np.int16)

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        deltas, unit = neighbors.neighborhood.deltas, neighbors.neighborhood.unit  # type: ignore[attr-defined]
        temperature = self.schedule.value(float(deltas[0]) * unit, search)
        if temperature != self.tabled_for:
            self._tabulate(temperature, unit)
        self.place = search.random.below(_STARTS) if search.iteration % _RUN == 0 else self.place + LANES
        accepted = lanes(deltas, 0, LANES) <= lanes(self.thresholds, self.place, LANES)
        neighbors.neighborhood.apply_where(neighbors.move, accepted)  # type: ignore[attr-defined]
        search.tally.accepted += lane_bits(accepted) & 1

    def end_of_loop(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if search.iteration > 0:
            neighbors.neighborhood.scatter(cluster)  # type: ignore[attr-defined]

    @rare
    def _tabulate(self, temperature: float, unit: float) -> None:
        grade = 2.0 ** (np.rint(_GRADES * math.log2(temperature / unit)) / _GRADES) if temperature else 0.0
        if grade != self.grade:
            for place in range(len(self.draws)):
                self.thresholds[place] = min(self.draws[place] * grade, 2.0**15 - 1)
        self.tabled_for, self.grade = temperature, grade


def _draws() -> np.ndarray:
    """Quantiles in a random order. The first come again at the end, so that all are used equally often."""
    quantiles = -np.log((np.arange(_STARTS) + 0.5) / _STARTS)
    return np.resize(np.random.default_rng(0).permutation(quantiles), _STARTS + _RUN * LANES)
