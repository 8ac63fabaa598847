"""Vectors of floats within bounds: the solution, its neighbourhoods, and a problem from a cost function.

`steps` change single entries of a `vector`, and `crossovers` make one from several. `instance` has the space.
"""

from ..spaces.vectors import OnePointCrossover, TwoPointCrossover, UniformCrossover
from .crossovers import SimulatedBinaryCrossover
from .instance import defaults, problem, space
from .steps import GaussianStep, PolynomialMutation, Transfer
from .vector import FloatVector

__all__ = [
    "FloatVector",
    "GaussianStep",
    "OnePointCrossover",
    "PolynomialMutation",
    "SimulatedBinaryCrossover",
    "Transfer",
    "TwoPointCrossover",
    "UniformCrossover",
    "defaults",
    "problem",
    "space",
]
