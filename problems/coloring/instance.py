"""Both forms of the problem. Their deltas are derived from `conflicts`."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...template.toolkit import Defaults, as_values, mix_in
from .. import integers
from ..spaces.derived.focus import Focused
from ..spaces.derived.problem import DerivedProblem
from ..spaces.derived.solution import Derived
from .crossover import GreedyPartitionCrossover
from .palette import GreedyStart, Palette, largest_first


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


class FewestColors(Coloring):
    """The cost is the number of colours used. `colors` is that of a greedy colouring, and none has more."""

    def __init__(self, name: str, size: int, edges: np.ndarray) -> None:
        self.greedy = largest_first(size, edges)
        super().__init__(name, size, edges, int(self.greedy.max()) + 1)

    def new_solution(self) -> Derived:
        fields = {"greedy": self.greedy, "is_used": np.zeros(self.colors, np.bool_), "colors": self.colors}
        return mix_in(
            super().new_solution(), Palette, values=self.greedy.copy(), is_constrained=True, **fields
        )

    def defaults(self) -> Defaults:
        return {**super().defaults(), "start": GreedyStart()}

    def cost(self, values: ArrayLike) -> int:
        return len(np.unique(as_values(values, self.size, np.int64)))

    def constraints_broken_by(self, values: ArrayLike) -> dict[str, float]:
        count = int(conflicts(as_values(values, self.size, np.int64), *self.edges.T))
        return {"conflicts": count} if count else {}
