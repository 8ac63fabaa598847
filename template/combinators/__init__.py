"""Neighbourhoods and algorithms that fit every problem, most of them made from others.

The algebra is `choice` and `adaptive` (one of several), `sequence` and `stages` (one after another), and the
`operators` that spell them. There are also `walks`, `restarts`, `crossovers`, `relinking`, `ruins`, and
`rebuilding`, which constructs, ruins and recreates by a problem's moves.
"""

from . import operators as operators
from .adaptive import Adaptive
from .choice import AnyOf
from .crossovers import Breed, Crossover, Otherwise, Splice, Twins
from .rebuilding import BlameByMoves, ConstructByMoves, Rebuild, RecreateByMoves
from .relinking import RelinkByMoves, Relinking
from .restarts import Anywhere
from .ruins import RandomRuin, Recreate, Removed, Ruin, StringRuin, WorstRuin
from .sequence import Outcome, Then
from .stages import Stages, side_by_side
from .walks import RandomWalk

__all__ = [
    "Adaptive",
    "AnyOf",
    "Anywhere",
    "BlameByMoves",
    "Breed",
    "ConstructByMoves",
    "Crossover",
    "Otherwise",
    "Outcome",
    "RandomRuin",
    "RandomWalk",
    "Rebuild",
    "Recreate",
    "RecreateByMoves",
    "RelinkByMoves",
    "Relinking",
    "Removed",
    "Ruin",
    "Splice",
    "Stages",
    "StringRuin",
    "Then",
    "Twins",
    "WorstRuin",
    "side_by_side",
]
