"""Changes to single entries of a vector of floats."""

import math

import attrs
import numpy as np

from ...template import (
    UNKNOWN,
    InputError,
    Neighborhood,
    Random,
    Search,
    Setup,
    at_least,
    part,
    scratch,
    state,
)
from .vector import FloatVector, free_sites, reflected

Entry = tuple[int, float]
Trade = tuple[int, int, float]

_SHRINK = 0.85  # with the growth in `_deviation`, about a third of the steps are taken
_LEAPS = 0.15  # the share of steps whose scale is not the learnt one


def require_share(owner: object, name: str, value: float | None) -> None:
    if value is not None and value > 1:
        raise InputError(f"{type(owner).__name__}'s {name} must be at most 1, not {value}.")


@part
class _Stepping(Neighborhood[FloatVector]):
    """Keeps a deviation for each site. It learns what became of a step when it next looks at the site."""

    has_memory = True

    size: float = at_least(1e-300, default=0.2)
    adapts: bool = attrs.field(default=True, kw_only=True)
    free: np.ndarray = scratch()
    deviations: np.ndarray = state()
    seen: np.ndarray = state()  # the value that each site had at its last step

    def __attrs_post_init__(self) -> None:
        require_share(self, "size", self.size)

    def prepare(self, setup: Setup[FloatVector]) -> None:
        vector = setup.solution
        self.free, self.seen = free_sites(vector), np.full(len(vector.values), math.nan)
        self.deviations = self.size * (vector.upper - vector.lower)

    def _free_site(self, random: Random) -> int:
        return int(self.free[random.below(len(self.free))])

    def _step(self, vector: FloatVector, site: int, random: Random) -> float:
        deviation = self._deviation(vector, site) if self.adapts else float(self.deviations[site])
        if self.adapts and random.uniform() < _LEAPS:
            deviation = max(deviation, self.size * vector.width(site) * math.exp(-random.exponential()))
        return deviation * random.normal()

    def _deviation(self, vector: FloatVector, site: int) -> float:
        value, deviation = float(vector.values[site]), float(self.deviations[site])
        moved = abs(value - self.seen[site])
        if moved > 0:
            deviation = min(0.5 * deviation + 1.5 * moved, vector.width(site))
        elif moved == 0:
            deviation = max(_SHRINK * deviation, 1e-15 * abs(value), 1e-300)
        self.deviations[site], self.seen[site] = deviation, value
        return deviation


@part
class GaussianStep(_Stepping):
    """One entry takes a step from a normal distribution. The bounds reflect it.

    Args:
        size: The first deviation, as a share of the entry's range.
        adapts: Whether each entry's deviation shrinks when the search turns its steps down, and grows when it
            takes them. A few steps then stay long, to leave local minima.
    """

    blank_move = (0, 0.0)

    def most_changes(self, sites: int) -> int:
        return 1

    def sample(self, vector: FloatVector, random: Random) -> Entry:
        return self.sample_at(vector, self._free_site(random), random)

    def sample_at(self, vector: FloatVector, site: int, random: Random) -> Entry:
        value = float(vector.values[site]) + self._step(vector, site, random)
        return site, reflected(value, float(vector.lower[site]), float(vector.upper[site]))

    def is_neighbor(self, vector: FloatVector, move: Entry) -> bool:
        return bool(move[1] != vector.values[move[0]])

    def delta(self, vector: FloatVector, move: Entry) -> float:
        return vector.assign_delta(*move) if self.is_neighbor(vector, move) else math.inf

    def apply(self, vector: FloatVector, move: Entry) -> None:
        vector.assign(*move)


@part
class Transfer(_Stepping):
    """One entry rises by a normal step and another falls by as much, so that their sum stays.

    Args:
        size: The first deviation, as a share of the first entry's range.
        adapts: As for `GaussianStep`.
    """

    blank_move = (0, 0, 0.0)

    def most_changes(self, sites: int) -> int:
        return 2

    def sample(self, vector: FloatVector, random: Random) -> Trade:
        return self.sample_at(vector, self._free_site(random), random)

    def sample_at(self, vector: FloatVector, i: int, random: Random) -> Trade:
        j = int(self.free[random.other(len(self.free), int(np.searchsorted(self.free, i)))])
        least = max(vector.lower[i] - vector.values[i], vector.values[j] - vector.upper[j])
        most = min(vector.upper[i] - vector.values[i], vector.values[j] - vector.lower[j])
        return i, j, reflected(self._step(vector, i, random), float(least), float(most))

    def _new_values(self, vector: FloatVector, move: Trade) -> tuple[float, float]:
        i, j, amount = move
        first = min(max(vector.values[i] + amount, vector.lower[i]), vector.upper[i])
        return float(first), float(min(max(vector.values[j] - amount, vector.lower[j]), vector.upper[j]))

    def is_neighbor(self, vector: FloatVector, move: Trade) -> bool:
        a, b = self._new_values(vector, move)
        return bool(move[0] != move[1] and a != vector.values[move[0]] and b != vector.values[move[1]])

    def delta(self, vector: FloatVector, move: Trade) -> float:
        a, b = self._new_values(vector, move)
        return (
            vector.pair_assign_delta(move[0], a, move[1], b) if self.is_neighbor(vector, move) else math.inf
        )

    def apply(self, vector: FloatVector, move: Trade) -> None:
        a, b = self._new_values(vector, move)
        vector.assign(move[0], a)
        vector.assign(move[1], b)


@part
class PolynomialMutation(Neighborhood[FloatVector]):
    """Some entries each take a step that is short as a rule, and stays within the bounds (Deb and Goyal).

    Args:
        index: The higher it is, the shorter the steps. Their mean is about the range over `index + 2`.
        rate: The probability that an entry changes. By default, 1 over their number, and at most a half.
    """

    index: float = at_least(0, default=20.0)
    rate: float | None = at_least(1e-12, default=None, kw_only=True)
    free: np.ndarray = scratch()
    spacing: float = scratch(0.0)  # times an exponential draw, the sites that are passed over

    def __attrs_post_init__(self) -> None:
        require_share(self, "rate", self.rate)

    def prepare(self, setup: Setup[FloatVector]) -> None:
        self.free = free_sites(setup.solution)
        rate = self.rate or min(1 / len(self.free), 0.5)
        self.spacing = -1 / math.log1p(-rate) if rate < 1 else 0.0

    def perturb(self, vector: FloatVector, search: Search) -> None:
        random = search.random
        rank = int(self.spacing * random.exponential())
        while rank < len(self.free):
            site = int(self.free[rank])
            if vector.width(site) > 0:
                vector.assign(site, self._mutated(vector, site, random))
                vector.cost = UNKNOWN
            rank += 1 + int(self.spacing * random.exponential())

    def _mutated(self, vector: FloatVector, site: int, random: Random) -> float:
        value, lower, upper = float(vector.values[site]), float(vector.lower[site]), float(vector.upper[site])
        draw, power, width = 2 * random.uniform() - 1, self.index + 1, upper - lower
        behind = (upper - value if draw < 0 else value - lower) / width
        share = 1 - math.pow(1 - abs(draw) * (1 - math.pow(behind, power)), 1 / power)
        return min(max(value + math.copysign(share * width, draw), lower), upper)
