"""One of our figures beside the paper's, and the three ways in which they can agree."""

import functools
import math
import tomllib
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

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


@functools.cache
def published(paper: str) -> dict[str, Any]:
    return tomllib.loads(resources.files(__package__).joinpath(f"{paper}.toml").read_text())


def mean_interval(samples: Sequence[float]) -> tuple[float, float] | None:
    """Student's interval for the true mean."""
    if len(samples) < 2:
        return None
    mean, half = (
        float(np.mean(samples)),
        _student(len(samples)) * float(np.std(samples, ddof=1)) / math.sqrt(len(samples)),
    )
    return mean - half, mean + half


def _student(count: int) -> float:
    return float(stats.t.ppf((1 + _CONFIDENCE) / 2, count - 1))


def by_value(
    place: tuple[str, str, str],
    paper: float | None,
    runs: int,
    samples: Sequence[float],
    rounding: float,
    deviation: float | None = None,
) -> Figure:
    """Agrees if the paper's mean of `runs` runs, printed with this rounding, could be one of ours.

    Where the paper gives its runs' `deviation`, that is used for them in place of ours.
    """
    agrees = None
    if paper is not None and len(samples) > 1:
        ours = float(np.var(samples, ddof=1))
        error = math.sqrt(ours / len(samples) + (ours if deviation is None else deviation**2) / runs)
        agrees = bool(abs(paper - np.mean(samples)) <= _student(len(samples)) * error + rounding)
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
