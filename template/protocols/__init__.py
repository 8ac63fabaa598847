"""What a part is written against. Hooks meet problems only through these.

A `problem` makes a `solution`, and a `neighborhood` changes it. A `hook` gets populations of `member`s, the
`neighbors` of an iteration and the `search` around it. Before the run, each part is given the `setup`.
"""

from .aim import Aim, Aimed, MultiObjective
from .composing import Combinators, Composable
from .construction import Construction, Shortlist
from .hook import (
    DeclaredAlgorithm,
    DeclaredLevel,
    Embedding,
    Guest,
    Hook,
    Host,
    Improver,
    Restarter,
    require_subordinate,
)
from .lockstep import LANES, Lockstep
from .member import BEST, SAVED, UNSET, Member, Members, best_of, sort_by_cost, worst_of
from .neighborhood import (
    NO_ATTRIBUTE,
    HyperNeighborhood,
    Move,
    Neighborhood,
    Operator,
    RelayingVisitor,
    Visitor,
    require_offer,
)
from .neighbors import Neighbors
from .problem import CostScale, Problem, Renumbering, as_values
from .queues import NO_ITEM, Buckets, MinTree
from .random import Random
from .ranking import Ranking
from .roles import ROLES, Default
from .run import INTERRUPTED, NEVER, RUNNING, TRACE_ROWS, Run, Spent, Tally
from .search import Search
from .setup import OutOfTime, Setup
from .solution import INFEASIBLE, UNKNOWN, Awake, Journal, S, Solution, WrittenFor, difference

__all__ = [
    "BEST",
    "INFEASIBLE",
    "INTERRUPTED",
    "LANES",
    "NEVER",
    "NO_ATTRIBUTE",
    "NO_ITEM",
    "ROLES",
    "RUNNING",
    "SAVED",
    "TRACE_ROWS",
    "UNKNOWN",
    "UNSET",
    "Aim",
    "Aimed",
    "Awake",
    "Buckets",
    "Combinators",
    "Composable",
    "Construction",
    "CostScale",
    "DeclaredAlgorithm",
    "DeclaredLevel",
    "Default",
    "Embedding",
    "Guest",
    "Hook",
    "Host",
    "HyperNeighborhood",
    "Improver",
    "Journal",
    "Lockstep",
    "Member",
    "Members",
    "MinTree",
    "Move",
    "MultiObjective",
    "Neighborhood",
    "Neighbors",
    "Operator",
    "OutOfTime",
    "Problem",
    "Random",
    "Ranking",
    "RelayingVisitor",
    "Renumbering",
    "Restarter",
    "Run",
    "S",
    "Search",
    "Setup",
    "Shortlist",
    "Solution",
    "Spent",
    "Tally",
    "Visitor",
    "WrittenFor",
    "as_values",
    "best_of",
    "difference",
    "require_offer",
    "require_subordinate",
    "sort_by_cost",
    "worst_of",
]
