"""Dominance among rows of costs, all of which are minimised. Nothing here knows of search.

`sorting` ranks rows by fronts and by crowding, and an `archive` keeps those that no other dominates.
`order` has the weights that take the objectives one after another.
"""

from .archive import Archive, Archives
from .order import Order
from .sorting import Crowding, Fronts, covers, precedes

__all__ = ["Archive", "Archives", "Crowding", "Fronts", "Order", "covers", "precedes"]
