"""Checks on a user's set-up times."""

import difflib
import itertools
import logging
import math
import numbers
from collections.abc import Callable, Iterable

import numpy as np

from ...template import InputError

Gap = Callable[[int, int], float]

_TRIED_PAIRS = 5000


def checked_gaps(gap: Gap, pairs: Iterable[tuple[int, int]]) -> np.ndarray:
    times = []
    for first, second in pairs:
        times.append(time := gap(first, second))
        if not (isinstance(time, numbers.Real | np.bool_) and 0 <= float(time) < math.inf):
            raise InputError(f"setup_time({first}, {second}) is {time}, but must be at least 0, and finite.")
    return np.array(times, float)


def try_setup_times(gap: Gap, by_machine: list[np.ndarray]) -> None:
    """Before the search does, on pairs of each machine's operations."""
    pairs = (pair for operations in by_machine for pair in itertools.permutations(operations.tolist(), 2))
    times = checked_gaps(gap, itertools.islice(pairs, _TRIED_PAIRS))
    if 0 < len(times) < _TRIED_PAIRS and not times.any():
        logging.getLogger("vales").warning(
            "setup_time is always 0. Note that self.jobs and self.machines hold numbers, not names."
        )


def refuse_misspelt_setup_time(cls: type) -> None:
    """For a class that has no `setup_time` of its own."""
    methods = [name for name in dir(cls) if name != "setup_time" and callable(getattr(cls, name, None))]
    for name in difflib.get_close_matches("setup_time", methods, cutoff=0.66):
        if "set" in name.lower() and not name.startswith("_"):
            raise InputError(f"{cls.__name__}.{name} is never called; did you mean setup_time?")
