"""The permutation flow shop: one order of the jobs for all machines, with the least makespan or flow time."""

from ..shops.tables import write_solution
from .acceptance import ScaledMetropolis
from .files import read, read_solution
from .instance import FlowShop, from_times
from .moves import GreedyInsertion, Insertion
from .sequence import Sequence
from .starts import NEH

__all__ = [
    "NEH",
    "FlowShop",
    "GreedyInsertion",
    "Insertion",
    "ScaledMetropolis",
    "Sequence",
    "from_times",
    "read",
    "read_solution",
    "write_solution",
]
