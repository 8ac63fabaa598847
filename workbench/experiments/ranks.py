"""Rank statistics, in which rounding neither makes nor breaks a tie."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

_ROUNDING = 1e-13  # of a cost that is no whole number, relative to its size
_ENUMERATED = 13  # pairs, up to which all their signs are tried


class Measure(NamedTuple):
    """An exact value, and the rounding error that the costs behind it may hold."""

    value: Fraction | float
    noise: float = 0.0


WORST = Measure(math.inf)


def measure(cost: float, scale: Fraction) -> Measure:
    exact = Fraction(cost)
    return Measure(exact * scale, 0.0 if exact.denominator == 1 else _ROUNDING * abs(cost * scale))


def gain(first: Measure, second: Measure) -> Measure:
    """By how much the first is lower."""
    if first.value == second.value:
        return Measure(0)
    return Measure(second.value - first.value, first.noise + second.noise)


def levels(measures: Sequence[Measure]) -> list[int]:
    """Whole numbers from 0 in the same order, equal where only rounding tells the measures apart."""
    found = [0] * len(measures)
    for low, high in itertools.pairwise(sorted(range(len(measures)), key=measures.__getitem__)):
        step = gain(measures[low], measures[high])
        found[high] = found[low] + (step.value > step.noise)
    return found


def wilcoxon(gains: Sequence[Measure]) -> tuple[int, int, float, bool]:
    """The wins, the losses, the two-sided p, and whether the wins outrank the losses."""
    from scipy import stats  # slow to import

    gains = [item for item in gains if not -item.noise <= item.value <= item.noise]
    signs = np.array([1 if item.value > 0 else -1 for item in gains])
    ranks = stats.rankdata(levels([Measure(max(value, -value), noise) for value, noise in gains]))
    if len(gains) > _ENUMERATED:
        p = float(stats.wilcoxon(signs * ranks).pvalue)
    else:  # scipy does the same, but takes half a second where ranks tie
        sums = np.array(list(itertools.product((-1, 1), repeat=len(gains)))) @ ranks
        p = float((np.abs(sums) >= abs(ranks @ signs)).mean())
    return int((signs > 0).sum()), int((signs < 0).sum()), p, bool(ranks @ signs > 0)


def holm(ps: Sequence[float]) -> list[float]:
    """Each p, corrected for the number of tests."""
    corrected, highest = [0.0] * len(ps), 0.0
    for place, test in enumerate(sorted(range(len(ps)), key=ps.__getitem__)):
        corrected[test] = highest = min(max(highest, (len(ps) - place) * ps[test]), 1.0)
    return corrected


def mean(measures: Sequence[Measure]) -> Measure:
    values, noises = zip(*measures, strict=True)
    return Measure(sum(values) / len(values), sum(noises) / len(noises))


class Demsar(NamedTuple):
    """The mean ranks over instances, the test that they differ, and Nemenyi's critical difference."""

    mean_ranks: list[float]
    test: str
    p: float
    critical_difference: float


def demsar(table: Sequence[Sequence[Measure]], significance: float) -> Demsar:
    """With a row for each instance. As Demšar (2006) advises, two algorithms get Wilcoxon's test."""
    from scipy import stats

    ranks = stats.rankdata([levels(row) for row in table], axis=1)
    n, k = ranks.shape
    if k == 2:
        test, p = "Wilcoxon", wilcoxon([gain(*row) for row in table])[2]
    else:
        centred = ranks - (k + 1) / 2
        spread = (centred**2).sum()  # smaller with ties, which corrects for them
        statistic = (k - 1) * (centred.sum(axis=0) ** 2).sum() / spread if spread else 0.0
        test, p = "Friedman", float(stats.chi2.sf(statistic, k - 1))
    q = stats.studentized_range.ppf(1 - significance, k, math.inf) / math.sqrt(2)
    return Demsar(ranks.mean(axis=0).tolist(), test, p, float(q * math.sqrt(k * (k + 1) / (6 * n))))
