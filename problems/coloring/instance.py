"""The problem with a given number of colours. Its deltas are derived from `conflicts`."""

from collections.abc import Sequence

import numpy as np

from ...template.toolkit import Defaults
from .. import integers
from ..spaces.derived.focus import Focused
from ..spaces.derived.problem import DerivedProblem
from .crossover import GreedyPartitionCrossover


def conflicts(colors: np.ndarray, u: np.ndarray, v: np.ndarray) -> int:
    return (colors[u] == colors[v]).sum()


class Coloring(DerivedProblem):
    """The fewest edges with one colour at both ends. A solution has a colour from 0 for each vertex."""

    labels: Sequence[int | str] | None = None  # the names that a file gave the vertices

    def __init__(self, name: str, size: int, edges: np.ndarray, colors: int) -> None:
        space = integers.space(size, 0, colors - 1)
        super().__init__(space, conflicts, "derive", tuple(edges.T), False, None)
        self.name, self.size, self.edges, self.colors = name, size, edges, colors

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}, {self.size} vertices, {len(self.edges)} edges>"

    def defaults(self) -> Defaults:
        moves = {"move": integers.Reassign(), "focused move": Focused(integers.Reassign())}
        return {**super().defaults(), **moves, "merge": GreedyPartitionCrossover()}
