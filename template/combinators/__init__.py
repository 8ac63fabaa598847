"""Neighbourhoods that fit every problem, most of them made from others.

There are `walks`, `restarts` and `crossovers`.
"""

from .crossovers import Breed, Crossover, Otherwise, Splice, Twins
from .restarts import Anywhere
from .walks import RandomWalk, Rebuild

__all__ = ["Anywhere", "Breed", "Crossover", "Otherwise", "RandomWalk", "Rebuild", "Splice", "Twins"]
