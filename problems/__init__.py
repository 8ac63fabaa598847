"""Problems: instances, file formats, solutions and neighbourhoods. Nothing here knows an algorithm."""

from . import bits, features, integers, maxcut, permutations, qap, qubo, tsp

__all__ = ["bits", "features", "integers", "maxcut", "permutations", "qap", "qubo", "tsp"]
