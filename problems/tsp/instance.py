"""An instance of the travelling salesman problem, and the ways to make one from arrays."""

import math
import warnings
from typing import Any, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template import AnyOf, InputError, Problem
from ...template.toolkit import Defaults, Renumbering, checked_keywords, compiled, whole_number
from ..inputs.arrays import (
    EXACT_BELOW,
    TOO_LARGE,
    as_permutation,
    finite_table,
    real_table,
    require_all,
    require_square,
    site_count,
    tolerance_for,
)
from ..inputs.huge import tamed
from ..spaces.orderings import OnePointOrderCrossover, OrderCrossover
from .assignment import best_successors, reduced
from .crossovers.partition import PartitionCrossover
from .crossovers.relinking import EdgeRelinking
from .doubling import Doubled, Passages, doubled_tour, halved_tour
from .guided import Edges
from .held_karp import held_karp_bound
from .hilbert import hilbert_order
from .metrics import NEAREST, Matrix, Metric, named_metric
from .moves.exchanges import OrOpt, ThreeOpt, TwoOpt
from .moves.insertion import Insertion
from .moves.k_opt import KOpt
from .moves.kicks import DoubleBridge
from .moves.lin_kernighan import LinKernighan
from .moves.reinsert import Reinsert
from .moves.removals import RelatedRemoval, WorstRemoval
from .solution.fixed import FixedEdges
from .solution.tour import Tour
from .solution.two_level import TwoLevelList
from .starts import Greedy, GrowPath

_CITIES_PER_CLUSTER = 100
_SINGLE_ROUNDING = 2.0**-21  # relative: four to eight steps of a float32


class TSP(Problem):
    """Made by `read`, `from_coordinates` or `from_matrix`. A solution lists the cities in order, from 0."""

    labels: list[str] | None = None  # the cities' names, which `decode` lists in a tour's order

    def __init__(
        self, name: str, metric: Metric, fixed: FixedEdges, size: int, display: np.ndarray | None
    ) -> None:
        self.name, self.metric, self.size = name, metric, size
        self.display = display  # x and y for a plot
        self.fixed_edges, self._fixed = fixed.edges(), fixed
        extent = metric.extent()
        self._is_whole = metric.is_whole()
        self.tolerance = tolerance_for(extent, extent * size, whole=self._is_whole, typical=metric.spread())

    def __repr__(self) -> str:
        return f"<TSP {self.name}, {self.size} cities>"

    def distance(self, a: ArrayLike, b: ArrayLike) -> Any:
        """The distance between two cities, or between those of two arrays."""
        return self.metric.distance(np.asarray(a), np.asarray(b))

    def new_solution(self) -> Tour:
        values, scratch = np.arange(self.size), np.zeros_like(self._fixed.partners)
        self._fixed.impose(values, scratch)
        return Tour(
            values,
            self.metric,
            self._fixed,
            scratch,
            TwoLevelList.allocate(self.size),
            np.zeros((0, 2), np.int32),
            np.zeros(0),
        )

    def defaults(self) -> Defaults:
        common: dict[str, Any] = {
            "start": Greedy(),
            "features": Edges(),
            "crossover": OrderCrossover(),
            "merge": PartitionCrossover(),
            "listed crossover": OnePointOrderCrossover(),
            "many-parent crossover": OrderCrossover(),
        }
        if isinstance(self._fixed, Passages):  # these reverse nothing, and part no entrance from its exit
            return common | {
                "move": OrOpt(max_size=6),
                "second move": ThreeOpt(),
                "descent": KOpt(k=3),
                "kick": AnyOf(DoubleBridge(walk=10), DoubleBridge(local=False), weights=(2, 1)),
            }
        return common | {
            "move": TwoOpt(),
            "second move": OrOpt(),
            "descent": LinKernighan(),
            "kick": DoubleBridge(),
            "rebuild": Reinsert(),
            "worst ruin": WorstRemoval(),
            "related ruin": RelatedRemoval(),
            "greedy recreate": Insertion(),
            "regret recreate": Insertion(order="regret"),
            "construction": GrowPath(),
            "relinking": EdgeRelinking(),
        }

    def check(self, values: ArrayLike) -> np.ndarray:
        tour = as_permutation(values, self.size, "city")
        if len(missing := self.fixed_edges_missing(tour)):
            raise InputError(
                f"The tour lacks the fixed edge between cities {missing[0, 0]} and {missing[0, 1]}."
            )
        return tour

    def fixed_edges_missing(self, tour: np.ndarray) -> np.ndarray:
        positions = np.empty_like(tour)
        positions[tour] = np.arange(self.size)
        gaps = np.abs(np.diff(positions[self.fixed_edges])).ravel()
        return self.fixed_edges[(gaps != 1) & (gaps != self.size - 1)]

    def cost(self, values: ArrayLike) -> int | float:
        tour = self.check(values)
        length = math.fsum(self.metric.distance(tour, np.roll(tour, -1))) if self.size > 1 else 0.0
        return int(length) if self._is_whole and abs(length) < EXACT_BELOW else length

    def stand_in(self) -> "TSP":
        if not isinstance(self.metric, Matrix) or not (tame := tamed(self.metric.distances, self.size)):
            return self
        searched = TSP(self.name, Matrix(tame.entries), self._fixed, self.size, self.display)
        searched.cost_scale, searched.tolerance = tame.scale, tame.tolerance
        return searched

    def renumbered(self) -> Renumbering:
        if (embedding := self.metric.embedding()) is None:
            return Renumbering(self)
        order = hilbert_order(embedding[0])
        places = np.empty_like(order)
        places[order] = np.arange(self.size)
        metric = attrs.evolve(self.metric, points=embedding[0][order])  # type: ignore[misc]
        fixed = FixedEdges.among(self.size, places[self.fixed_edges])
        return Renumbering(TSP(self.name, metric, fixed, self.size, None), places.take, order.take)

    def identity(self) -> object:
        return self.metric, self.fixed_edges

    def decode(self, values: ArrayLike) -> np.ndarray | list[str]:
        tour = self.check(values)
        return tour if self.labels is None else [self.labels[city] for city in tour.tolist()]

    def bound(self) -> int | float:
        """The bound of Held and Karp, rounded up if distances are whole. Its time grows with size squared."""
        if self.size <= 3:
            return self.cost(self.new_solution().values)
        metric, searched = self.metric, self.stand_in().metric
        if isinstance(metric, Matrix) and isinstance(searched, Matrix):
            metric = Matrix(np.minimum(metric.distances, searched.distances))
        bound = held_karp_bound(metric, self.size, compiled)
        return math.ceil(bound) if self._is_whole and abs(bound) < EXACT_BELOW else bound


class AsymmetricTSP(TSP):
    """Searched as a doubled instance, whose arcs have their reduced costs in the assignment relaxation."""

    must_renumber = True

    def __repr__(self) -> str:
        return f"<asymmetric TSP {self.name}, {self.size} cities>"

    def stand_in(self) -> TSP:
        return self

    def renumbered(self) -> Renumbering:
        tame = super().stand_in()
        searched = doubled(self.name, reduced(_arcs(tame)))
        searched.cost_scale, searched.tolerance = tame.cost_scale, tame.tolerance
        return halved(searched)

    def bound(self) -> int | float:
        """The cost of the best assignment of a successor to each city."""
        try:
            bound = math.fsum(self.distance(np.arange(self.size), best_successors(_arcs(self))))
        except ValueError:  # every assignment has a forbidden edge
            return math.inf
        return int(bound) if self._is_whole and abs(bound) < EXACT_BELOW else bound


def _arcs(instance: TSP) -> np.ndarray:
    arcs = cast(Matrix, instance.metric).distances.copy()
    np.fill_diagonal(arcs, math.inf)
    return arcs


def doubled(name: str, arcs: np.ndarray) -> TSP:
    return TSP(name, Doubled.of(arcs), Passages.of(len(arcs)), 2 * len(arcs), None)


def halved(instance: TSP) -> Renumbering:
    """The ways between the tours of a doubled instance and those of its cities."""
    return Renumbering(instance, doubled_tour, halved_tour)


@checked_keywords
def from_coordinates(
    points: ArrayLike, metric: str = "euclidean", *, fixed_edges: ArrayLike = (), name: str = "unnamed"
) -> TSP:
    """Cities at these points, one to a row.

    `metric` is "euclidean", "manhattan" or "maximum", which keep fractions; "geographic", for kilometres
    between latitudes and longitudes; or a TSPLIB name such as "EUC_2D", which rounds as that format does.
    `points` holds the rows. Every tour has the pairs of cities in `fixed_edges`. `name` is shown in results.
    """
    table = finite_table("coordinates", points)
    return with_points(name, table, metric, FixedEdges.among(len(table), fixed_edges))


def with_points(name: str, points: np.ndarray, metric: str, fixed: FixedEdges) -> TSP:
    display = (
        points[:, ::-1]
        if metric in ("GEO", "GEOM", "geographic")
        else points[:, :2]
        if points.shape[1] > 1
        else None
    )
    instance = TSP(name, named_metric(metric, points), fixed, len(points), display)
    spacing = max(map(np.ptp, points.T)) / len(points) ** (1 / points.shape[1])
    if getattr(instance.metric, "rounding", None) == NEAREST and 0 < spacing < 1:
        warnings.warn(
            f"{metric}'s rounding to whole numbers erases most distances in {name}; scale it up.",
            stacklevel=3,
        )
    return instance


@checked_keywords
def from_matrix(distances: ArrayLike, *, fixed_edges: ArrayLike = (), name: str = "unnamed") -> TSP:
    """Cities at these distances. The diagonal is ignored, 0 is a distance, and inf forbids an edge.

    `distances` leads from the city of each row to that of each column. If it is not symmetric, the direction
    of a tour counts. Every tour has the pairs of cities in `fixed_edges`. `name` is shown in
    results.
    """
    table, given = real_table("distance matrix", distances)
    np.fill_diagonal(require_square("distance matrix", table), 0)
    require_all("distance matrix", table, table > -math.inf)
    is_single = given.kind == "f" and given.itemsize <= 4
    return with_matrix(name, table, FixedEdges.among(len(table), fixed_edges), None, is_single=is_single)


def with_matrix(
    name: str, table: np.ndarray, fixed: FixedEdges, display: np.ndarray | None, *, is_single: bool = False
) -> TSP:
    if pair := asymmetric_pair(table, is_single=is_single):
        if len(fixed.edges()):
            raise InputError(
                f"Fixed edges need a symmetric matrix, and cities {pair[0]} and {pair[1]} differ."
            )
        np.fill_diagonal(table, 0)
        table[table >= TOO_LARGE] = math.inf
        return AsymmetricTSP(name, Matrix(table), fixed, len(table), display)
    upper = np.triu(table, 1)
    upper[upper >= TOO_LARGE] = math.inf
    return TSP(name, Matrix(upper + upper.T), fixed, len(table), display)


def asymmetric_pair(table: np.ndarray, *, is_single: bool = False) -> tuple[int, int] | None:
    """Two cities whose distances differ by more than the rounding error of floats.

    Fractions may once have been float32. Two whole numbers get that margin only if `is_single` says so.
    """
    pairs = np.argwhere(~np.isclose(table, table.T, rtol=1e-13, atol=0))
    there, back = table[pairs[:, 0], pairs[:, 1]], table[pairs[:, 1], pairs[:, 0]]
    may_be_rounded = is_single | (there != np.floor(there)) | (back != np.floor(back))
    pairs = pairs[~(may_be_rounded & np.isclose(there, back, rtol=_SINGLE_ROUNDING, atol=0))]
    return (int(pairs[0, 0]), int(pairs[0, 1])) if len(pairs) else None


@checked_keywords
def random_euclidean(size: int, seed: int = 0) -> TSP:
    """Cities drawn uniformly from the unit square.

    There are `size` cities, and `seed` fixes the draws.
    """
    size, rng = _generator(size, seed)
    return from_coordinates(rng.random((size, 2)), name=f"uniform-{size}-{seed}")


@checked_keywords
def random_clustered(size: int, seed: int = 0) -> TSP:
    """Normal clouds of about 100 cities, with deviation 1 / sqrt(size), centred in the unit square.

    There are `size` cities, and `seed` fixes the draws.
    """
    size, rng = _generator(size, seed)
    centers = rng.random((math.ceil(size / _CITIES_PER_CLUSTER), 2))
    points = centers[rng.integers(len(centers), size=size)] + rng.normal(0, size**-0.5, (size, 2))
    return from_coordinates(points, name=f"clustered-{size}-{seed}")


def _generator(size: int, seed: int) -> tuple[int, np.random.Generator]:
    return site_count(size), np.random.default_rng(whole_number("seed", seed, least=0))
