"""The symmetric travelling salesman problem."""

from ..orderings import OnePointOrderCrossover, OrderCrossover
from .alpha import Alpha
from .candidates import AllCities, Candidates, Nearest, Quadrant
from .distance_preserving import DistancePreservingCrossover
from .edge_assembly import EdgeAssembly
from .exchanges import OrOpt, ThreeOpt, TwoOpt
from .files import read, read_solution, write_solution
from .guided import Edges
from .instance import TSP, from_coordinates, from_matrix, random_clustered, random_euclidean
from .k_opt import KOpt
from .kicks import DoubleBridge
from .lin_kernighan import LinKernighan
from .partition import PartitionCrossover
from .reinsert import Reinsert
from .starts import Greedy, NearestNeighbor
from .tour import Tour

__all__ = [
    "TSP",
    "AllCities",
    "Alpha",
    "Candidates",
    "DistancePreservingCrossover",
    "DoubleBridge",
    "EdgeAssembly",
    "Edges",
    "Greedy",
    "KOpt",
    "LinKernighan",
    "Nearest",
    "NearestNeighbor",
    "OnePointOrderCrossover",
    "OrOpt",
    "OrderCrossover",
    "PartitionCrossover",
    "Quadrant",
    "Reinsert",
    "ThreeOpt",
    "Tour",
    "TwoOpt",
    "from_coordinates",
    "from_matrix",
    "random_clustered",
    "random_euclidean",
    "read",
    "read_solution",
    "write_solution",
]
