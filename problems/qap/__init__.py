"""The quadratic assignment problem: minimise the sum of flows[i, j] * distances[p[i], p[j]]."""

from .assignment import Assignment as Assignment
from .assignment import Placements
from .files import read, read_solution, write_solution
from .instance import QAP, from_matrices

__all__ = ["QAP", "Placements", "from_matrices", "read", "read_solution", "write_solution"]
