"""Neighbourhoods and algorithms that fit every problem, most of them made from others.

The algebra is `choice` and `adaptive` (one of several), `sequence` and `stages` (one after another), and the
`operators` that spell them. There are also `walks`, `restarts` and `crossovers`.
"""

from . import operators as operators
from .adaptive import Adaptive
from .choice import AnyOf
from .crossovers import Breed, Crossover, Otherwise, Splice, Twins
from .restarts import Anywhere
from .sequence import Outcome, Then
from .stages import Stages, side_by_side
from .walks import RandomWalk, Rebuild

__all__ = [
    "Adaptive",
    "AnyOf",
    "Anywhere",
    "Breed",
    "Crossover",
    "Otherwise",
    "Outcome",
    "RandomWalk",
    "Rebuild",
    "Splice",
    "Stages",
    "Then",
    "Twins",
    "side_by_side",
]
