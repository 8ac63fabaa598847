"""The test functions of Dasdan, with his bounds and word lengths: De Jong's five, and two of Schaffer's."""

import math
from typing import Any

import numpy as np

from ..template import Problem
from ..template.toolkit import checked_keywords, one_of
from . import reals
from .spaces.objective import Function

__all__ = ["f1", "f2", "f3", "f4", "f5", "f6", "f7"]


def _parabola(x: np.ndarray) -> float:
    return x[0] * x[0] + x[1] * x[1] + x[2] * x[2]


def _saddle(x: np.ndarray) -> float:
    return 100 * (x[0] * x[0] - x[1]) ** 2 + (1 - x[0]) ** 2


def _steps(x: np.ndarray, truncates: bool) -> float:
    total = 30.0
    for value in x:
        total += np.trunc(value) if truncates else np.floor(value)
    return total


def _quartic(x: np.ndarray) -> float:
    total = 0.0
    for i in range(len(x)):
        square = x[i] * x[i]
        total += (i + 1) * square * square
    return total


def _foxholes(x: np.ndarray) -> float:
    total = 1 / 500
    for hole in range(25):
        a, b = (x[0] - 16 * (hole % 5 - 2)) ** 2, (x[1] - 16 * (hole // 5 - 2)) ** 2
        total += 1 / (hole + 1 + a * a * a + b * b * b)
    return 1 / total


def _sine_envelope(x: np.ndarray) -> float:
    square = x[0] * x[0] + x[1] * x[1]
    return 0.5 + (math.sin(math.sqrt(square)) ** 2 - 0.5) / (1 + 0.001 * square) ** 2


def _stretched_sine(x: np.ndarray) -> float:
    square = x[0] * x[0] + x[1] * x[1]
    return square**0.25 * (math.sin(50 * square**0.1) ** 2 + 1)


def _named(
    name: str, cost: Function, variables: int, bound: float, bits: int, code: str, **more: Any
) -> Problem:
    problem = reals.problem(cost, [(-bound, bound)] * variables, bits=bits, code=code, **more)
    problem.name = name
    return problem


@checked_keywords
def f1(code: str = "binary") -> Problem:
    """The parabola in three variables.

    `code` is "binary" or "gray".
    """
    return _named("f1", _parabola, 3, 5.12, 10, code)


@checked_keywords
def f2(code: str = "binary") -> Problem:
    """Rosenbrock's saddle.

    `code` is "binary" or "gray".
    """
    return _named("f2", _saddle, 2, 2.048, 12, code)


@checked_keywords
def f3(code: str = "binary", rounding: str = "floor") -> Problem:
    """30 plus five variables, each rounded by "floor" as the paper prints it, or by "truncate" toward 0.

    `code` is "binary" or "gray". `rounding` chooses the rounding.
    """
    truncates = one_of("rounding", rounding, ["floor", "truncate"]) == "truncate"
    return _named("f3", _steps, 5, 5.12, 10, code, data=(truncates,))


@checked_keywords
def f4(code: str = "binary") -> Problem:
    """A quartic in 30 variables, plus standard normal noise.

    `code` is "binary" or "gray".
    """
    return _named("f4", _quartic, 30, 1.28, 8, code, noise=1.0)


@checked_keywords
def f5(code: str = "binary") -> Problem:
    """Shekel's foxholes. The paper gives it 25 variables, of which the formula reads the first two.

    `code` is "binary" or "gray".
    """
    return _named("f5", _foxholes, 25, 65.536, 17, code)


@checked_keywords
def f6(code: str = "binary") -> Problem:
    """The sine envelope sine wave.

    `code` is "binary" or "gray".
    """
    return _named("f6", _sine_envelope, 2, 100, 22, code)


@checked_keywords
def f7(code: str = "binary") -> Problem:
    """The stretched V sine wave.

    `code` is "binary" or "gray".
    """
    return _named("f7", _stretched_sine, 2, 100, 22, code)
