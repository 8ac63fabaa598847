"""Gaussian steps of all entries at once, from a distribution that is learnt from the parents.

The rules and their constants are those of Hansen, The CMA evolution strategy: a tutorial, with positive
weights. A triangular factor stands in for the square root of the covariance, as in Krause, Arbones and Igel.
"""

import math

import attrs
import numpy as np

from ...template import (
    HyperNeighborhood,
    Members,
    Random,
    Search,
    Setup,
    at_least,
    kernel,
    part,
    scratch,
    state,
    struct,
)
from ...template.toolkit import difference, sort_by_cost
from .steps import require_share
from .vector import FloatVector, free_sites, reflected

_WIDE = 0.3  # of the ranges, about the deviation of random solutions
_MOST_CORRELATED = 100  # entries
_CALM = 10  # iterations in which the parents cannot be told apart
_TINY = 1e-100


@struct
class _Rates:
    """How fast each part of the distribution follows the parents, whose `weights` fall with their rank."""

    weights: np.ndarray
    mass: float  # the number of equal parents that they are worth
    scale_path: float
    damping: float
    shape_path: float
    rank_one: float
    rank_many: float
    usual_length: float  # of a standard normal vector
    longest: float  # a parent that is further out was not drawn as it stands, and counts as this far

    @classmethod
    def of(cls, n: int, parents: int, is_full: bool) -> "_Rates":
        weights = np.log((parents + 0.5) / np.arange(1, parents + 1))
        weights /= weights.sum()
        mass, haste = 1 / float(weights @ weights), 1.0 if is_full else (n + 2) / 3
        scale_path, rank_one = (mass + 2) / (n + mass + 5), haste * 2 / ((n + 1.3) ** 2 + mass)
        return cls(
            weights,
            mass,
            scale_path,
            damping=1 + scale_path + 2 * max(math.sqrt((mass - 1) / (n + 1)) - 1, 0.0),
            shape_path=(4 + mass / n) / (n + 4 + 2 * mass / n),
            rank_one=rank_one,
            rank_many=min(1 - rank_one, haste * 2 * (mass - 1.75 + 1 / mass) / ((n + 2) ** 2 + mass)),
            usual_length=math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)),
            longest=math.sqrt(n) + 2 * n / (n + 2) + 1,
        )


@struct
class _Shape:
    """A covariance and its Cholesky factor. Row i holds the columns from `first(i)` to i."""

    covariance: np.ndarray = state(init=True)
    factor: np.ndarray = state(init=True)

    def first(self, i: int) -> int:
        return 0 if self.factor.shape[1] > 1 else i

    def variance(self, i: int) -> float:
        return float(self.covariance[i, i - self.first(i)])

    def reset(self, i: int, variance: float) -> None:
        for k in range(i - self.first(i) + 1):
            self.covariance[i, k] = variance if self.first(i) + k == i else 0.0

    @kernel
    def blend(self, kept: float, weight: float, vector: np.ndarray) -> None:
        """Scale the covariance, and add a multiple of the vector's outer product."""
        for i in range(len(vector)):
            row, others, own = self.covariance[i], vector[self.first(i) : i + 1], weight * vector[i]
            for k in range(len(others)):
                row[k] = kept * row[k] + own * others[k]

    @kernel
    def factorize(self) -> None:
        for i in range(len(self.factor)):
            row, last = self.factor[i], i - self.first(i)
            for k in range(last):
                row[k] = (self.covariance[i, k] - _dot(row, self.factor[k], k)) / self.factor[k, k]
            least = max(1e-14 * self.variance(i), _TINY * _TINY)
            row[last] = math.sqrt(max(self.variance(i) - _dot(row, row, last), least))

    def colored(self, i: int, white: np.ndarray) -> float:
        """Entry i of the factor times a vector."""
        return _dot(self.factor[i], white[self.first(i) :], i - self.first(i) + 1)

    @kernel
    def whiten(self, vector: np.ndarray, white: np.ndarray) -> None:
        """The way back."""
        for i in range(len(vector)):
            row, last = self.factor[i], i - self.first(i)
            white[i] = (vector[i] - _dot(row, white[self.first(i) :], last)) / row[last]


def _dot(a: np.ndarray, b: np.ndarray, length: int) -> float:
    total = 0.0
    for k in range(length):
        total += a[k] * b[k]
    return total


@part
class CorrelatedStep(HyperNeighborhood[FloatVector]):
    """A normal step from the parents' weighted mean, with a covariance that adapts to them (CMA).

    In each iteration it takes the cluster for the best of its earlier children, and makes steps like theirs
    more likely. A loop begins at the best parent. Steps that have shrunk to nothing begin again at `size`.

    Args:
        size: The first deviation, as a share of each entry's range. By default it is that of the parents.
        correlations: Whether it learns these too, which takes time and memory in the square of the number of
            entries, or only a deviation for each. By default it does so for up to 100 entries.
    """

    has_memory = True

    size: float | None = at_least(1e-50, default=None)
    correlations: bool | None = attrs.field(default=None, kw_only=True)

    given_size: float = scratch(0.0)  # 0 for none
    free: np.ndarray = scratch()  # the sites, for which the following arrays have an entry each
    lower: np.ndarray = scratch()
    upper: np.ndarray = scratch()
    step: np.ndarray = scratch()  # of one parent, in units of `scale` times the range
    white: np.ndarray = scratch()
    center: np.ndarray = scratch()  # the next mean
    shift: np.ndarray = scratch()  # the step to it
    rates: _Rates = scratch()
    order: np.ndarray = scratch()  # of the parents, the best first

    mean: np.ndarray = state()
    scale: float = state(1.0)
    shape: _Shape = state()
    scale_path: np.ndarray = state()  # fading sums of the mean's steps
    shape_path: np.ndarray = state()
    iteration: int = state(-1)
    age: int = state(0)
    last_cost: float = state(0.0)
    calm: int = state(0)

    def __attrs_post_init__(self) -> None:
        require_share(self, "size", self.size)

    def parents_needed(self) -> tuple[int, float]:
        return 1, math.inf

    def prepare(self, setup: Setup[FloatVector]) -> None:
        self.free, self.given_size = free_sites(setup.solution), self.size or 0.0
        self.lower, self.upper = setup.solution.lower[self.free], setup.solution.upper[self.free]
        n, parents = len(self.free), setup.level.cluster_size
        is_full = n <= _MOST_CORRELATED if self.correlations is None else self.correlations
        self.rates, self.order = _Rates.of(n, parents, is_full), np.zeros(parents, np.int64)
        self.shape = _Shape(*(np.zeros((n, n if is_full else 1)) for _ in range(2)))
        self.step, self.white, self.center, self.shift = (np.zeros(n) for _ in range(4))
        self.mean, self.scale_path, self.shape_path = (np.zeros(n) for _ in range(3))

    def recombine(self, parents: Members[FloatVector], child: FloatVector, search: Search) -> None:
        if search.sibling == 0 or search.iteration != self.iteration:
            self._follow(parents, search)
        self._draw(child.values, search.random)
        child.reload()

    def _range(self, i: int) -> float:
        return float(self.upper[i] - self.lower[i]) or 1.0

    @kernel
    def _draw(self, values: np.ndarray, random: Random) -> None:
        for i in range(len(self.free)):
            self.white[i] = random.normal()
            value = self.mean[i] + self.scale * self.shape.colored(i, self.white) * self._range(i)
            values[self.free[i]] = reflected(value, self.lower[i], self.upper[i])

    @kernel
    def _follow(self, parents: Members[FloatVector], search: Search) -> None:
        sort_by_cost(parents, self.order)
        if search.iteration == 0 or self.iteration < 0:
            self._begin(parents, self.given_size)
        elif self._has_collapsed(parents[self.order[0]].cost, parents[self.order[len(parents) - 1]].cost):
            self._begin(parents, self.given_size or _WIDE)
        else:
            self._learn_shape(parents)
            self._learn_from_shift()
        self.iteration = search.iteration

    @kernel
    def _begin(self, parents: Members[FloatVector], size: float) -> None:
        widest = 0.0
        for i in range(len(self.free)):
            self.mean[i], squares = parents[self.order[0]].solution.values[self.free[i]], 0.0
            for parent in parents:
                gap = (parent.solution.values[self.free[i]] - self.mean[i]) / self._range(i)
                squares += gap * gap
            self.step[i] = size or min(math.sqrt(squares / len(parents)), _WIDE)
            widest = max(widest, self.step[i])
        self.scale, self.age, self.calm = widest if widest > _TINY else _WIDE, 0, 0
        for i in range(len(self.free)):
            share = self.step[i] / widest if self.step[i] > _TINY else 1.0
            self.shape.reset(i, share * share)
            self.scale_path[i] = self.shape_path[i] = 0.0
        self.shape.factorize()

    def _has_collapsed(self, best: float, worst: float) -> bool:
        """Whether rounding has hidden the steps, or what they do to the cost, for a while."""
        noise, is_visible, largest = 1e-13 * abs(best), False, 0.0
        is_flat = not (worst - best > noise or abs(difference(best, self.last_cost)) > noise)
        for i in range(len(self.free)):
            deviation = self.scale * math.sqrt(self.shape.variance(i))
            is_visible |= deviation > max(1e-16 * abs(self.mean[i]) / self._range(i), _TINY)
            largest = max(largest, self.shape.variance(i))
        self.calm, self.last_cost = self.calm + 1 if is_flat else 0, best
        return self.calm >= _CALM or not is_visible or not _TINY < largest < 1 / _TINY

    def _learn_shape(self, parents: Members[FloatVector]) -> None:
        rates, n = self.rates, len(self.free)
        for i in range(n):
            self.center[i], self.shift[i] = self.mean[i], 0.0
        for rank in range(len(parents)):
            values, weight = parents[self.order[rank]].solution.values, rates.weights[rank]
            for i in range(n):
                gap = values[self.free[i]] - self.mean[i]
                self.center[i] += weight * gap
                self.step[i] = gap / self._range(i) / self.scale
            self.shape.whiten(self.step, self.white)
            share = rates.longest / max(_length(self.white), rates.longest)
            for i in range(n):
                self.step[i] *= share
                self.shift[i] += weight * self.step[i]
            kept = 1.0 if rank else 1 - rates.rank_one - rates.rank_many
            self.shape.blend(kept, rates.rank_many * weight, self.step)

    def _learn_from_shift(self) -> None:
        """Steps of the mean that add up to more than chance would give lengthen the next ones."""
        rates, n = self.rates, len(self.free)
        self.age += 1
        self.shape.whiten(self.shift, self.white)
        _fade_in(self.scale_path, rates.scale_path, self.white, rates.mass)
        stretch = _length(self.scale_path) / rates.usual_length
        filled = 1 - math.pow(1 - rates.scale_path, 2.0 * self.age)
        is_steady = stretch < (1.4 + 2 / (n + 1)) * math.sqrt(filled)
        _fade_in(self.shape_path, rates.shape_path, self.shift, rates.mass if is_steady else 0.0)
        self.shape.blend(1.0, rates.rank_one, self.shape_path)
        self.scale *= math.exp(min(rates.scale_path / rates.damping * (stretch - 1), 1.0))
        for i in range(n):
            self.mean[i] = self.center[i]
            self.scale = min(self.scale, 1 / math.sqrt(max(self.shape.variance(i), _TINY)))
        if self.age % (1 + self.shape.factor.shape[1] // 20) == 0:
            self.shape.factorize()


def _length(vector: np.ndarray) -> float:
    return math.sqrt(_dot(vector, vector, len(vector)))


def _fade_in(path: np.ndarray, rate: float, step: np.ndarray, mass: float) -> None:
    gain = math.sqrt(rate * (2 - rate) * mass)
    for i in range(len(path)):
        path[i] = (1 - rate) * path[i] + gain * step[i]
