"""The local search template of Vaessens, Aarts and Lenstra, its hooks, and `solve`."""

from . import hooks
from .checkpoints import Checkpointing
from .combinators import Anywhere, Breed, Crossover, Otherwise, RandomWalk, Rebuild, Twins
from .declaration import Algorithm, Level
from .errors import CheckError, CompileError, InputError
from .guidance import NO_FEATURE, Features, Penalize
from .member import Member
from .neighborhood import NO_ATTRIBUTE, Default, Neighborhood, Visitor
from .neighbors import Neighbors
from .parts import at_least, kernel, part, scratch, state, struct
from .problem import Problem
from .random import Random
from .ranking import Ranking
from .result import Counts, Progress, Result, Seconds
from .search import Search
from .setup import Setup
from .solution import UNKNOWN, Solution
from .solving import resume, solve
from .stop import Stop

__all__ = [
    "NO_ATTRIBUTE",
    "NO_FEATURE",
    "UNKNOWN",
    "Algorithm",
    "Anywhere",
    "Breed",
    "CheckError",
    "Checkpointing",
    "CompileError",
    "Counts",
    "Crossover",
    "Default",
    "Features",
    "InputError",
    "Level",
    "Member",
    "Neighborhood",
    "Neighbors",
    "Otherwise",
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
    "Stop",
    "Twins",
    "Visitor",
    "at_least",
    "hooks",
    "kernel",
    "part",
    "resume",
    "scratch",
    "solve",
    "state",
    "struct",
]
