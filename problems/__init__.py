"""Problems: instances, file formats, solutions and neighbourhoods. Nothing here knows an algorithm."""

from . import bisection, bits, features, integers, maxcut, permutations, qap, qubo, tsp

__all__ = ["bisection", "bits", "features", "integers", "maxcut", "permutations", "qap", "qubo", "tsp"]
