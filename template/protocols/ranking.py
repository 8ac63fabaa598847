"""Moves in the order of their deltas, kept up to date, so that the best is found without a scan."""

from typing import Any

from ..parts import struct


@struct
class Ranking:
    """The moves that a chain of variable-depth search has not locked. `Neighborhood.ranking` makes one."""

    def begin(self, solution: Any, neighbors: Any) -> None:
        """A new chain starts at this solution, with nothing locked."""
        raise NotImplementedError

    def choose(self, solution: Any, neighbors: Any) -> bool:
        """Set `neighbors.move` and `neighbors.delta` to the best free move. Returns whether there is one."""
        raise NotImplementedError

    def lock(self, solution: Any, neighbors: Any) -> None:
        """The chosen move is about to be made."""
        raise NotImplementedError
