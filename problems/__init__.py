"""Problems: instances, file formats, solutions and neighbourhoods. Nothing here knows an algorithm."""

from . import (
    bisection,
    bits,
    derived,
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
    vrp,
)

__all__ = [
    "bisection",
    "bits",
    "derived",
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
    "vrp",
]
