"""The symmetric travelling salesman problem."""

from .candidates import Nearest, Quadrant
from .exchanges import OrOpt, ThreeOpt, TwoOpt
from .instance import TSP, from_coordinates, from_matrix, random_clustered, random_euclidean
from .kicks import DoubleBridge
from .lin_kernighan import LinKernighan
from .starts import Greedy, NearestNeighbor
from .tour import Tour
from .tsplib import read, read_tour, write_tour

__all__ = [
    "TSP",
    "DoubleBridge",
    "Greedy",
    "LinKernighan",
    "Nearest",
    "NearestNeighbor",
    "OrOpt",
    "Quadrant",
    "ThreeOpt",
    "Tour",
    "TwoOpt",
    "from_coordinates",
    "from_matrix",
    "random_clustered",
    "random_euclidean",
    "read",
    "read_tour",
    "write_tour",
]
