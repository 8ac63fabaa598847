"""Problems: instances, file formats, solutions and neighbourhoods. Nothing here knows an algorithm."""

from . import bits, integers, maxcut, permutations, qap, qubo, tsp

__all__ = ["bits", "integers", "maxcut", "permutations", "qap", "qubo", "tsp"]
