"""The problem of the fewest colours, and the greedy colouring that bounds it."""

import numpy as np
from numpy.typing import ArrayLike

from ...template import Setup, hooks, part
from ...template.toolkit import Defaults, as_values, mix_in
from ..libraries import sparse
from ..spaces.derived.solution import Derived
from .instance import Coloring, conflicts
from .palette import Palette


def largest_first(size: int, edges: np.ndarray) -> np.ndarray:
    """Each vertex, by falling degree, takes the first colour that no neighbour has (Welsh and Powell)."""
    graph = sparse.csr_array((np.ones(edges.size), (edges.ravel(), edges[:, ::-1].ravel())), (size, size))
    starts, colors = graph.indptr.tolist(), np.full(size, -1)
    for vertex in np.argsort(-np.diff(starts), kind="stable").tolist():
        taken = set(colors[graph.indices[starts[vertex] : starts[vertex + 1]]].tolist())
        colors[vertex] = next(color for color in range(size) if color not in taken)
    return colors


@part
class GreedyStart(hooks.Initialize):
    """The colouring of Welsh and Powell."""

    def construct(self, setup: Setup) -> np.ndarray:
        return setup.problem.greedy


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
