"""Problems: instances, file formats, solutions and neighbourhoods. Nothing here knows an algorithm."""

from . import (
    bisection,
    bits,
    features,
    functions,
    integers,
    landscapes,
    maxcut,
    permutations,
    qap,
    qubo,
    reals,
    tsp,
)

__all__ = [
    "bisection",
    "bits",
    "features",
    "functions",
    "integers",
    "landscapes",
    "maxcut",
    "permutations",
    "qap",
    "qubo",
    "reals",
    "tsp",
]
