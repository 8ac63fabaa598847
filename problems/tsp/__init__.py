"""The travelling salesman problem, symmetric or not."""

from ..spaces.orderings import OnePointOrderCrossover, OrderCrossover
from .candidates.alpha import Alpha
from .candidates.lists import AllCities, Candidates, Nearest, Quadrant
from .crossovers.distance_preserving import DistancePreservingCrossover
from .crossovers.edge_assembly import CoolingEdgeAssembly, EdgeAssembly
from .crossovers.partition import PartitionCrossover
from .crossovers.relinking import EdgeRelinking
from .files.formats import read, read_solution, write_solution
from .guided import Edges
from .instance import TSP, AsymmetricTSP, from_coordinates, from_matrix, random_clustered, random_euclidean
from .moves.exchanges import OrOpt, ThreeOpt, TwoOpt
from .moves.insertion import Insertion
from .moves.k_opt import KOpt
from .moves.kicks import DoubleBridge, LongBridge
from .moves.lin_kernighan import LinKernighan
from .moves.reinsert import Reinsert
from .moves.removals import RelatedRemoval, StringRemoval, WorstRemoval
from .several import MultiObjectiveTSP, from_matrices
from .solution.tour import Tour
from .starts import Greedy, GrowPath, NearestNeighbor

__all__ = [
    "TSP",
    "AllCities",
    "Alpha",
    "AsymmetricTSP",
    "Candidates",
    "CoolingEdgeAssembly",
    "DistancePreservingCrossover",
    "DoubleBridge",
    "EdgeAssembly",
    "EdgeRelinking",
    "Edges",
    "Greedy",
    "GrowPath",
    "Insertion",
    "KOpt",
    "LinKernighan",
    "LongBridge",
    "MultiObjectiveTSP",
    "Nearest",
    "NearestNeighbor",
    "OnePointOrderCrossover",
    "OrOpt",
    "OrderCrossover",
    "PartitionCrossover",
    "Quadrant",
    "Reinsert",
    "RelatedRemoval",
    "StringRemoval",
    "ThreeOpt",
    "Tour",
    "TwoOpt",
    "WorstRemoval",
    "from_coordinates",
    "from_matrices",
    "from_matrix",
    "random_clustered",
    "random_euclidean",
    "read",
    "read_solution",
    "write_solution",
]
