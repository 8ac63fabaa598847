"""Two test functions in any number of entries. The least cost of each is 0."""

import math

import numpy as np

from ...template import Problem
from ...template.toolkit import checked_keywords, whole_number
from ..spaces.objective import Function
from .instance import problem


def _ripples(x: np.ndarray) -> float:
    total = 0.0
    for value in x:
        total += value * value + 10 * (1 - math.cos(2 * math.pi * value))
    return total


def _valley(x: np.ndarray) -> float:
    total = 0.0
    for i in range(len(x) - 1):
        across, along = x[i + 1] - x[i] * x[i], 1 - x[i]
        total += 100 * across * across + along * along
    return total


def _named(name: str, cost: Function, size: int, lower: float, upper: float) -> Problem:
    found = problem(cost, size, lower, upper)
    found.name = f"{name}{size}"
    return found


@checked_keywords
def rastrigin(size: int = 10) -> Problem:
    """A bowl in `size` entries from -5.12 to 5.12, with a local minimum near each whole point."""
    return _named("rastrigin", _ripples, size, -5.12, 5.12)


@checked_keywords
def rosenbrock(size: int = 10) -> Problem:
    """A curved valley in `size` entries from -5 to 10, whose bottom is where all are 1."""
    return _named("rosenbrock", _valley, whole_number("size", size, least=2), -5, 10)
