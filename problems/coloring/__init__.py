"""Graph colouring: the fewest colours with which no neighbours are alike, or the fewest conflicts."""

from .crossover import GreedyPartitionCrossover
from .fewest import FewestColors
from .files import from_graph, from_matrix, read, read_solution
from .instance import Coloring

__all__ = [
    "Coloring",
    "FewestColors",
    "GreedyPartitionCrossover",
    "from_graph",
    "from_matrix",
    "read",
    "read_solution",
]
