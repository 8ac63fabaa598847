"""Vehicle routing, with capacities, time windows and rules of one's own."""

from .acceptance import ScaledMetropolis
from .crossover import RouteExchange
from .files.formats import read, read_solution, write_solution
from .guided import Arcs
from .instance import VRP, from_coordinates, from_matrix, random_capacitated
from .moves.exchanges import CrossExchange, Relocate, Swap, SwapStar, TwoOpt, TwoOptStar
from .moves.insertion import Insertion, SortedInsertion
from .moves.removals import RelatedRemoval, StringRemoval, WorstRemoval
from .rules import Rule, SegmentRule
from .solution.routes import Routes
from .starts import Savings

__all__ = [
    "VRP",
    "Arcs",
    "CrossExchange",
    "Insertion",
    "RelatedRemoval",
    "Relocate",
    "RouteExchange",
    "Routes",
    "Rule",
    "Savings",
    "ScaledMetropolis",
    "SegmentRule",
    "SortedInsertion",
    "StringRemoval",
    "Swap",
    "SwapStar",
    "TwoOpt",
    "TwoOptStar",
    "WorstRemoval",
    "from_coordinates",
    "from_matrix",
    "random_capacitated",
    "read",
    "read_solution",
    "write_solution",
]
