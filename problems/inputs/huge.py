"""Huge entries, the usual way to forbid an edge or a pair, brought down to where sums keep the others.

Next to 1e18, a float holds no distance of 26. But any value that outweighs all ordinary terms together ranks
the solutions in the same way, so the search gets the least such value: the wall.
"""

import math

import attrs
import numpy as np

from ...template.toolkit import CostScale
from .arrays import is_whole

_UNEVEN = 2.0**10  # times the typical entry: below this, the usual tolerance is fine enough
_HUGE = 2.0**20  # times the typical entry
_MOST_WALLS = 2.0**10  # for one entry, however large
_SAMPLE = 100_000  # entries that tell the typical one
_DIGITS = 48  # of a float's 53, which leaves room for the sums within a delta


@attrs.frozen(kw_only=True)
class Walls(CostScale):
    """Each `unit` of a cost counts as one `wall`, and a remainder of up to `slack` counts as it is."""

    unit: float
    wall: float
    slack: float

    def searched(self, cost: np.ndarray | float) -> np.ndarray:
        return self._converted(cost, self.unit, self.wall)

    def stated(self, cost: np.ndarray | float) -> np.ndarray:
        return self._converted(cost, self.wall, self.unit)

    def _converted(self, cost: np.ndarray | float, old: float, new: float) -> np.ndarray:
        with np.errstate(invalid="ignore", over="ignore"):
            count = np.where(np.abs(cost) == old, np.sign(cost), np.divide(cost, old))
            rest = cost - np.rint(count) * old
            whole_units = np.rint(count) * new + rest
            in_proportion = np.copysign(np.maximum(np.abs(count) * new, self.slack), cost)
            converted = np.where(np.abs(rest) <= self.slack, whole_units, in_proportion)
        return np.where(np.abs(cost) <= self.slack, cost, converted)


@attrs.frozen(eq=False)
class Tamed:
    """Entries for the search. They are multiples of a `grain` so coarse that no sum of them is rounded."""

    entries: np.ndarray
    scale: CostScale
    grain: float

    @property
    def tolerance(self) -> float:
        return min(self.grain, 0.25) if is_whole(self.entries) else self.grain


def tamed(entries: np.ndarray, terms: int, factor: float = 1.0) -> Tamed | None:
    """None if the entries can be searched as they are.

    A cost is a sum of at most `terms` of them, and one may count `factor` times as much as another.
    """
    sizes = np.abs(entries[entries != 0])
    if sizes.max(initial=0) <= _UNEVEN * (typical := _typical(sizes)):
        return None
    if (grain := _grain(sizes, terms, factor)) <= 1 and is_whole(entries):
        return None
    scale, is_huge = CostScale(), np.abs(entries) > _HUGE * typical
    if is_huge.any():
        slack = factor * max(_largest_sum(np.abs(entries[~is_huge]), terms), typical)
        walls = Walls(unit=float(np.abs(entries[is_huge]).min()), wall=_power_above(4 * slack), slack=slack)
        most = _MOST_WALLS * walls.wall
        lowered = np.where(is_huge, walls.searched(entries).clip(-most, most), entries)
        # Entries that are no multiples of one unit lose their last digits, so that is the last resort.
        is_lossless = np.array_equal(walls.stated(lowered), entries)
        if walls.wall < walls.unit and (is_lossless or grain > typical / 2**16):
            entries, scale, grain = lowered, walls, _grain(np.abs(lowered), terms, factor)
    rounded = np.rint(entries / grain) * grain
    error = 4 * math.sqrt(terms) * float(np.abs(rounded - entries).max())
    return Tamed(rounded, attrs.evolve(scale, error=error), grain)


def _typical(sizes: np.ndarray) -> float:
    """An ordinary size, even if most entries hold one huge value, or most values are huge and rare."""
    finite = sizes[sizes < math.inf]
    sample = np.sort(finite[:: len(finite) // _SAMPLE + 1]) if len(finite) else np.ones(1)
    return float(min(ordered[(len(ordered) - 1) // 2] for ordered in (sample, np.unique(sample))))


def _largest_sum(sizes: np.ndarray, terms: int) -> float:
    with np.errstate(over="ignore"):
        return float((np.partition(sizes, -terms, axis=None)[-terms:] if terms < sizes.size else sizes).sum())


def _power_above(number: float) -> float:
    return math.ldexp(1.0, math.frexp(number)[1]) if number < 1e300 else math.inf


def _grain(sizes: np.ndarray, terms: int, factor: float) -> float:
    return _power_above(factor * _largest_sum(sizes, terms)) / 2**_DIGITS
