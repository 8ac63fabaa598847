"""The local search template of Vaessens, Aarts and Lenstra, its hooks, and `solve`."""

from . import hooks
from .checkpoints import Checkpointing
from .combinators import (
    Adaptive,
    AnyOf,
    Anywhere,
    Breed,
    Crossover,
    Otherwise,
    Outcome,
    RandomWalk,
    Rebuild,
    Stages,
    Then,
    Twins,
)
from .declaration import Algorithm, Level
from .errors import CheckError, CompileError, InputError
from .guided import NO_FEATURE, Features, Penalize
from .parsing import parse
from .parts import at_least, kernel, part, scratch, state, struct
from .protocols import (
    NO_ATTRIBUTE,
    UNKNOWN,
    Default,
    HyperNeighborhood,
    Member,
    Members,
    Move,
    Neighborhood,
    Neighbors,
    Problem,
    Random,
    Ranking,
    Search,
    Setup,
    Solution,
    Visitor,
)
from .runtime.result import Counts, Progress, Result, Seconds
from .runtime.stop import Stop
from .solving.entry import resume, solve

__all__ = [
    "NO_ATTRIBUTE",
    "NO_FEATURE",
    "UNKNOWN",
    "Adaptive",
    "Algorithm",
    "AnyOf",
    "Anywhere",
    "Breed",
    "CheckError",
    "Checkpointing",
    "CompileError",
    "Counts",
    "Crossover",
    "Default",
    "Features",
    "HyperNeighborhood",
    "InputError",
    "Level",
    "Member",
    "Members",
    "Move",
    "Neighborhood",
    "Neighbors",
    "Otherwise",
    "Outcome",
    "Penalize",
    "Problem",
    "Progress",
    "Random",
    "RandomWalk",
    "Ranking",
    "Rebuild",
    "Result",
    "Search",
    "Seconds",
    "Setup",
    "Solution",
    "Stages",
    "Stop",
    "Then",
    "Twins",
    "Visitor",
    "at_least",
    "hooks",
    "kernel",
    "parse",
    "part",
    "resume",
    "scratch",
    "solve",
    "state",
    "struct",
]
