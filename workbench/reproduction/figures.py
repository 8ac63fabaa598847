"""One of our figures beside the paper's, and the three ways in which they can agree."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np
from scipy import stats

_CONFIDENCE = 0.95


@attrs.frozen
class Figure:
    table: str
    row: str
    column: str
    paper: float | None  # None where the paper has no figure
    ours: float
    interval: tuple[float, float] | None  # None, like `agrees`, for a single run
    agrees: bool | None


def mean_interval(samples: Sequence[float], others: float = math.inf) -> tuple[float, float] | None:
    """Student's interval for the true mean, or for the mean of `others` more samples."""
    if len(samples) < 2:
        return None
    error = np.std(samples, ddof=1) * math.sqrt(1 / len(samples) + 1 / others)
    mean, half = float(np.mean(samples)), float(stats.t.ppf((1 + _CONFIDENCE) / 2, len(samples) - 1) * error)
    return mean - half, mean + half


def by_value(
    place: tuple[str, str, str], paper: float | None, runs: int, samples: Sequence[float], rounding: float
) -> Figure:
    """Agrees if the paper's mean of `runs` runs, printed with this rounding, could be one of ours."""
    expected = mean_interval(samples, runs)
    agrees = None
    if expected and paper is not None:
        agrees = expected[0] - rounding <= paper <= expected[1] + rounding
    return Figure(*place, paper, float(np.mean(samples)), mean_interval(samples), agrees)


def by_count(place: tuple[str, str, str], paper: int, runs: int, successes: Sequence[bool]) -> Figure:
    """Successes out of `runs`, as in the paper. Agrees unless Fisher's exact test tells the rates apart."""
    won, tried = int(np.sum(successes)), len(successes)
    low, high = stats.binomtest(won, tried).proportion_ci(_CONFIDENCE)
    agrees = (
        stats.fisher_exact(np.array([[won, tried - won], [paper, runs - paper]])).pvalue >= 1 - _CONFIDENCE
    )
    return Figure(*place, paper, runs * won / tried, (runs * float(low), runs * float(high)), bool(agrees))


def by_ranking(
    table: str, row: str, paper: Mapping[str, float], samples: Mapping[str, Sequence[float]]
) -> list[Figure]:
    """A column agrees unless its interval and another's lie apart in the opposite order to the paper's."""
    intervals = {column: mean_interval(samples[column]) for column in paper}

    def is_reversed(better: str, worse: str) -> bool:
        first, second = intervals[better], intervals[worse]
        return bool(first and second and paper[better] < paper[worse] and first[0] > second[1])

    def agrees(column: str) -> bool | None:
        return intervals[column] and not any(is_reversed(column, c) or is_reversed(c, column) for c in paper)

    return [
        Figure(table, row, c, paper[c], float(np.mean(samples[c])), intervals[c], agrees(c)) for c in paper
    ]
