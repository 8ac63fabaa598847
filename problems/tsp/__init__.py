"""The symmetric travelling salesman problem."""

from ..spaces.orderings import OnePointOrderCrossover, OrderCrossover
from .candidates.alpha import Alpha
from .candidates.lists import AllCities, Candidates, Nearest, Quadrant
from .crossovers.distance_preserving import DistancePreservingCrossover
from .crossovers.edge_assembly import EdgeAssembly
from .crossovers.partition import PartitionCrossover
from .files.formats import read, read_solution, write_solution
from .guided import Edges
from .instance import TSP, from_coordinates, from_matrix, random_clustered, random_euclidean
from .moves.exchanges import OrOpt, ThreeOpt, TwoOpt
from .moves.k_opt import KOpt
from .moves.kicks import DoubleBridge
from .moves.lin_kernighan import LinKernighan
from .moves.reinsert import Reinsert
from .solution.tour import Tour
from .starts import Greedy, NearestNeighbor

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
