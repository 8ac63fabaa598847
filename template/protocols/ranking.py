"""Moves in the order of their deltas, kept up to date, so that the best is found without a scan."""

from typing import Generic

from ..parts import struct
from .neighborhood import Move
from .neighbors import Neighbors
from .solution import S


@struct
class Ranking(Generic[S]):
    """The moves that a chain of variable-depth search has not locked. `Neighborhood.ranking` makes one."""

    def begin(self, solution: S, neighbors: Neighbors) -> None:
        """A new chain starts at this solution, with nothing locked."""
        raise NotImplementedError

    def choose(self, solution: S, neighbors: Neighbors) -> bool:
        """Set `neighbors.move` and `neighbors.delta` to the best free move. Returns whether there is one."""
        raise NotImplementedError

    def admits(self, neighbors: Neighbors, move: Move) -> bool:
        """Whether `neighbors.choose()` may choose this move, for a ranking that calls it."""
        return True

    def lock(self, solution: S, neighbors: Neighbors) -> None:
        """The chosen move is about to be made."""
        raise NotImplementedError
