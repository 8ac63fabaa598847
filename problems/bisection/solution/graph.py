"""A graph as compiled code reads it."""

import numpy as np

from ....template import state, struct
from ...inputs.arrays import is_whole
from ...libraries import sparse


@struct
class Graph:
    """Adjacency lists, and the weight that side 1 may have.

    The arrays may hold several graphs end to end. The current one has `size` vertices, from row `base` on.
    """

    starts: np.ndarray  # of each vertex's entries
    ends: np.ndarray  # for each entry, the vertex at the other end
    weights: np.ndarray  # for each entry
    masses: np.ndarray  # the vertices' weights
    by_degree: np.ndarray  # the vertices, those with the least edge weight first
    largest_gain: int  # that a move can have, or -1 if gains are not small whole numbers
    size: int = state(init=True)
    least: int = state(init=True)
    most: int = state(init=True)
    base: int = state(0)

    def first_entry(self, vertex: int) -> int:
        return int(self.starts[self.base + vertex])

    def entries(self, vertex: int) -> range:
        return range(self.first_entry(vertex), self.first_entry(vertex + 1))

    def degree(self, vertex: int) -> int:
        return self.first_entry(vertex + 1) - self.first_entry(vertex)

    def mass(self, vertex: int) -> int:
        return int(self.masses[self.base + vertex])

    def lightest(self, rank: int) -> int:
        return int(self.by_degree[self.base + rank])

    def excess(self, load: int) -> int:
        """By how much side 1 is too heavy or too light at this weight."""
        return max(0, load - self.most, self.least - load)


def graph_of(matrix: "sparse.csr_array", masses: np.ndarray, least: int, most: int) -> Graph:
    degrees = matrix.sum(axis=1)
    largest_gain, by_degree = degrees.max(), np.argsort(degrees, kind="stable").astype(np.uint32)
    is_small = largest_gain <= matrix.nnz + 1024 and is_whole(matrix.data)
    starts, ends = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    gain = int(largest_gain) if is_small else -1
    return Graph(starts, ends, matrix.data, masses, by_degree, gain, len(masses), least, most)
