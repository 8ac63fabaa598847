"""An instance of graph bisection, and the ways to make one in memory."""

import copy
import functools
import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError, Problem
from ...template.toolkit import Defaults, checked_keywords, real_number, whole_number
from ..bits import as_bits
from ..formats.text import MOST_EDGES
from ..inputs.arrays import EXACT_BELOW, finite_table, is_whole, site_count, tolerance_for
from ..inputs.graphs import graph_terms, undirected_entries
from ..inputs.huge import tamed
from ..libraries import csgraph, sparse, spatial
from ..spaces.vectors import OnePointCrossover
from .guided import CutEdges
from .moves.exchanges import Exchange, ExchangeEdges, MoveVertex
from .moves.kicks import AlignedCrossover, ClusterExchange, SideRelinking
from .solution.graph import graph_of
from .solution.partition import Partition
from .starts import BreadthFirst, GrowSide, balanced_sides, load_limits


class Bisection(Problem):
    """A solution is a side, 0 or 1, for each vertex, and its cost is the weight of the cut edges.

    Side 0 should have `share` of the vertex weight. Each side may weigh its part, rounded up, times
    1 + `imbalance`. `labels` holds the vertices' names, if they have any, and `points` their places.
    """

    def __init__(
        self,
        name: str,
        adjacency: "sparse.csr_array",
        vertex_weights: np.ndarray,
        share: float,
        imbalance: float,
        points: np.ndarray | None = None,
        labels: Sequence[Hashable] | None = None,
    ) -> None:
        self.name, self.size, self.points, self.labels = name, len(vertex_weights), points, labels
        self.adjacency, self.vertex_weights = adjacency, vertex_weights
        self.load_limits = load_limits(int(vertex_weights.sum()), share, imbalance)
        self.balanced_sides = balanced_sides(vertex_weights, *self.load_limits)
        with np.errstate(over="ignore"):
            self.total_weight, self._is_whole = float(adjacency.data.sum()) / 2, is_whole(adjacency.data)
        self.tolerance = tolerance_for(self.total_weight, self.total_weight, whole=self._is_whole)

    def __repr__(self) -> str:
        return f"<Bisection {self.name}, {self.size} vertices, {self.adjacency.nnz // 2} edges>"

    @functools.cached_property
    def banded_order(self) -> np.ndarray:
        """The vertices in an order that keeps neighbours close (Cuthill and McKee)."""
        return csgraph.reverse_cuthill_mckee(self.adjacency, symmetric_mode=True)[::-1].astype(np.int64)

    def new_solution(self) -> Partition:
        graph = graph_of(self.adjacency, self.vertex_weights, *self.load_limits)
        partition = Partition.allocate(graph, self.balanced_sides, 2 * self.total_weight or 1.0)
        partition.is_symmetric = sum(self.load_limits) == int(self.vertex_weights.sum())
        return partition

    def defaults(self) -> Defaults:
        return {
            "start": BreadthFirst(),
            "move": Exchange(),
            "second move": ExchangeEdges(),
            "chain": MoveVertex(),
            "kick": ClusterExchange(),
            "features": CutEdges(),
            "construction": GrowSide(),
            "relinking": SideRelinking(),
            "crossover": AlignedCrossover(),
            "listed crossover": OnePointCrossover(),
            "many-parent crossover": AlignedCrossover(),
        }

    def stand_in(self) -> "Bisection":
        if not (tame := tamed(self.adjacency.data, self.adjacency.nnz)):
            return self
        searched = copy.copy(self)
        searched.adjacency = self.adjacency.copy()
        searched.adjacency.data, searched.total_weight = tame.entries, float(tame.entries.sum()) / 2
        searched.cost_scale, searched.tolerance = tame.scale, tame.tolerance
        searched._is_whole = is_whole(tame.entries)
        return searched

    def identity(self) -> object:
        return self.adjacency, self.vertex_weights, self.load_limits, self.points

    def is_balanced(self, sides: np.ndarray) -> bool:
        return bool(self.load_limits[0] <= self.vertex_weights @ sides <= self.load_limits[1])

    def check(self, values: ArrayLike) -> np.ndarray:
        if not self.is_balanced(sides := as_bits(values, self.size)):
            least, most = self.load_limits
            allowed = f"from {least} to {most}" if least < most else least
            raise InputError(
                f"Side 1 of the partition weighs {self.vertex_weights @ sides}, and must weigh {allowed}."
            )
        return sides

    def cost(self, values: ArrayLike) -> int | float:
        sides = self.check(values).astype(np.float64)
        cut = math.fsum(sides * (self.adjacency @ (1 - sides)))
        return int(cut) if self._is_whole and cut < EXACT_BELOW else cut


def adjacency_of(size: int, pairs: np.ndarray, weights: np.ndarray) -> "sparse.csr_array":
    """Parallel edges add up. Loops and edges of weight 0 are dropped, as no cut depends on them."""
    if len(negative := np.flatnonzero(weights < 0)):
        (a, b), weight = pairs[negative[0]], weights[negative[0]]
        raise InputError(
            f"The edge between vertices {a} and {b} has the weight {weight:.15g}, which is below 0."
        )
    if len(pairs) > MOST_EDGES:
        raise InputError(f"The graph has {len(pairs):,} edges, and the limit is {MOST_EDGES:,}.")
    half = sparse.coo_array((weights * (pairs[:, 0] != pairs[:, 1]), tuple(pairs.T)), (size, size)).tocsr()
    matrix = sparse.csr_array(half + half.T)
    matrix.eliminate_zeros()
    return matrix


def is_bad_weight(vertex_weights: np.ndarray) -> np.ndarray:
    return (vertex_weights != np.floor(vertex_weights)) | (vertex_weights < 0) | (vertex_weights > 2**32)


def _is_empty(values: Any) -> bool:
    return hasattr(values, "__len__") and len(values) == 0


def _numbers(name: str, values: ArrayLike | None, count: int) -> np.ndarray:
    if values is None:
        return np.ones(count)
    numbers = np.zeros(0) if _is_empty(values) else finite_table(name, [values])[0]
    if len(numbers) != count:
        raise InputError(f"There are {len(numbers)} {name}, and the graph needs {count}.")
    return numbers


@checked_keywords
def from_edges(
    edges: ArrayLike,
    size: int | None = None,
    *,
    weights: ArrayLike | None = None,
    vertex_weights: ArrayLike | None = None,
    points: ArrayLike | None = None,
    share: float = 0.5,
    imbalance: float = 0.0,
    name: str = "unnamed",
) -> Bisection:
    """The graph of these pairs of vertices, counted from 0. Give `size` if the last have no edges.

    `edges` holds the pairs, `weights` their weights and `vertex_weights` those of the vertices, which are
    drawn at `points`. Side 0 gets this `share` of the weight, and a side may be too heavy by the fraction
    `imbalance`. `name` is shown in results.
    """
    table = finite_table("edges", edges) if not _is_empty(edges) else np.zeros((0, 2))
    if table.shape[1] != 2:
        raise InputError(f"The edges must be pairs of vertices, not rows of {table.shape[1]}.")
    size = site_count(int(table.max(initial=0)) + 1 if size is None else size)
    if len(wrong := np.argwhere((table != np.floor(table)) | (table < 0) | (table >= size))):
        raise InputError(
            f"Edge {wrong[0, 0]} has the vertex {table[tuple(wrong[0])]:.15g}, not one of 0 to {size - 1}."
        )
    masses = _numbers("vertex weights", vertex_weights, size)
    if len(odd := np.flatnonzero(is_bad_weight(masses))):
        raise InputError(f"Vertex {odd[0]} weighs {masses[odd[0]]:.15g}, not a whole number from 0 to 2**32.")
    places = None if points is None else finite_table("points", points)
    if places is not None and places.shape != (size, 2):
        raise InputError(f"The points must be {size} rows of x and y, not of shape {places.shape}.")
    adjacency = adjacency_of(size, table.astype(np.int64), _numbers("weights", weights, len(table)))
    return Bisection(name, adjacency, masses.astype(np.int64), share, imbalance, places)


def from_matrix(weights: Any, **options: Any) -> Bisection:
    """A numpy or scipy matrix that is symmetric or has one triangle. The options are `from_edges`'s.

    `weights` is the matrix, and `options` go to `from_edges`.
    """
    size, pairs, data = undirected_entries(weights)
    return from_edges(pairs, size, weights=data, **options)


def from_graph(
    graph: Any, *, weight: str = "weight", vertex_weight: str | None = None, **options: Any
) -> Bisection:
    """A networkx graph, in the order of `graph.nodes`. `weight` and `vertex_weight` name attributes.

    `options` are those of `from_edges`.
    """
    nodes, pairs, weights = graph_terms(graph, weight, "Bisection")
    given: dict[str, Any] = {"name": str(graph.name or "unnamed")}
    if vertex_weight is not None:
        given["vertex_weights"] = [mass for _, mass in graph.nodes(data=vertex_weight, default=1)]
    if all(np.shape(place) == (2,) for _, place in graph.nodes(data="pos")):
        given["points"] = [place for _, place in graph.nodes(data="pos")]
    problem = from_edges(pairs, len(nodes), weights=weights, **given | options)
    problem.labels = nodes
    return problem


def random_graph(size: int, degree: float, seed: int = 0, **options: Any) -> Bisection:
    """G(N, p) with p = degree / (N - 1).

    It has `size` vertices and a mean `degree`, and `seed` fixes the draws. `options` are those of
    `from_edges`.
    """
    size, degree, rng = _generator(size, degree, seed)
    possible = size * (size - 1) // 2
    numbers = rng.choice(possible, rng.binomial(possible, min(degree / max(size - 1, 1), 1.0)), replace=False)
    gaps, first = np.divmod(numbers, size)  # each pair is a vertex and how far round a ring the other is
    pairs = np.stack([first, (first + gaps + 1) % size], axis=1)
    options.setdefault("name", f"random-{size}-{degree:g}-{seed}")
    return from_edges(pairs, size, **options)


def random_geometric(size: int, degree: float, seed: int = 0, **options: Any) -> Bisection:
    """Uniform points in the unit square, joined up to the distance R for which degree = pi R^2 N.

    It has `size` vertices and a mean `degree`, and `seed` fixes the draws. `options` are those of
    `from_edges`.
    """
    size, degree, rng = _generator(size, degree, seed)
    points = rng.random((size, 2))
    pairs = spatial.KDTree(points).query_pairs(math.sqrt(degree / (math.pi * size)), output_type="ndarray")
    options.setdefault("name", f"geometric-{size}-{degree:g}-{seed}")
    return from_edges(pairs, size, points=points, **options)


def _generator(size: int, degree: float, seed: int) -> tuple[int, float, np.random.Generator]:
    size, degree = site_count(size), real_number("degree", degree, least=0)
    if size * min(degree, size) > 2 * MOST_EDGES:
        raise InputError(f"That would make more than {MOST_EDGES:,} edges, which is the limit.")
    return size, degree, np.random.default_rng(whole_number("seed", seed, least=0))
