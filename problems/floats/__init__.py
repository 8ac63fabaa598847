"""Vectors of floats within bounds: the solution, its neighbourhoods, and a problem from a cost function.

`steps` change single entries of a `vector`. `crossovers` and `covariance` make one from several parents.
`instance` has the space, and `functions` two instances to try it on.
"""

from ..spaces.vectors import OnePointCrossover, TwoPointCrossover, UniformCrossover
from .covariance import CorrelatedStep
from .crossovers import DifferentialMutation, SimulatedBinaryCrossover
from .functions import rastrigin, rosenbrock
from .instance import defaults, problem, space
from .steps import GaussianStep, PolynomialMutation, Transfer
from .vector import FloatVector

__all__ = [
    "CorrelatedStep",
    "DifferentialMutation",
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
    "rastrigin",
    "rosenbrock",
    "space",
]
