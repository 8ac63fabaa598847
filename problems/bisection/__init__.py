"""Graph bisection: split the vertices into two sides of given sizes, cutting the least edge weight."""

from ..quadratic.instance import read_solution, write_solution
from .files import read, read_edge_list
from .guided import CutEdges
from .instance import Bisection, from_edges, from_graph, from_matrix, random_geometric, random_graph
from .moves.exchanges import Exchange, ExchangeEdges, MoveVertex
from .moves.kicks import AlignedCrossover, ClusterExchange, Line, SideRelinking
from .moves.minimum_cut import MinimumCut
from .multilevel.compaction import Compaction, CompactionCrossover
from .starts import BreadthFirst, GrowSide

__all__ = [
    "AlignedCrossover",
    "Bisection",
    "BreadthFirst",
    "ClusterExchange",
    "Compaction",
    "CompactionCrossover",
    "CutEdges",
    "Exchange",
    "ExchangeEdges",
    "GrowSide",
    "Line",
    "MinimumCut",
    "MoveVertex",
    "SideRelinking",
    "from_edges",
    "from_graph",
    "from_matrix",
    "random_geometric",
    "random_graph",
    "read",
    "read_edge_list",
    "read_solution",
    "write_solution",
]
