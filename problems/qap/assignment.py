"""A solution of the QAP during a run, and its features."""

from typing import ClassVar, Self

import numpy as np

from ...template import Visitor, kernel, part, state, struct
from ...template.toolkit import aligned_zeros, lanes, natural, put_lanes
from .. import permutations
from ..features import Values
from .swaps import BLOCK, SwapDeltas, padded

_STALE, _CURRENT, _SCANNED = range(3)


@struct
class Assignment(permutations.Permutation):
    """`table[i, l]` is what facility i would cost at place l if all others stayed, so a delta is O(1).

    The table is the sum over layers of flows[layer] times distances[layer]. An asymmetric instance has a
    layer for each direction; one is enough if either matrix is symmetric. Rows end in zeros, to whole blocks.
    """

    flows: np.ndarray
    distances: np.ndarray
    flow_forms: np.ndarray  # with distance_forms, corrects for the two facilities that move together
    distance_forms: np.ndarray
    factors: np.ndarray  # working memory, like the next three: a swap adds factors[i] * steps[l] to the table
    steps: np.ndarray
    own_steps: np.ndarray  # at each facility's place
    touched: np.ndarray  # the facilities whose factor is not 0
    table: np.ndarray = state(init=True)
    swaps: SwapDeltas = state(init=True)
    swaps_are: int = state(_STALE)  # they are kept up only while a scan follows each swap

    holds_lanes = True

    @classmethod
    def of(cls, a: np.ndarray, b: np.ndarray, is_whole: bool) -> Self:
        """For these flows and distances. It works in 32 bits if no delta can overflow them."""
        if np.array_equal(a, a.T):
            layers = [(a, b + b.T)]
        else:
            layers = [(a + a.T, b)] if np.array_equal(b, b.T) else [(a, b), (a.T, b.T)]
        size, dtype = len(a), np.int32 if is_whole and _bound(a, b) < 2**31 else np.float64
        flows, distances = aligned_zeros((2, len(layers), size, padded(size)), dtype)
        flows[..., :size], distances[..., :size] = zip(*layers, strict=True)
        factors, steps, own_steps = aligned_zeros((3, padded(size)), dtype)
        return cls(
            np.arange(size, dtype=np.uint32),
            flows,
            distances,
            _form(a).astype(dtype),
            _form(b).astype(dtype),
            factors,
            steps,
            own_steps,
            touched=np.zeros(size, np.uint32),
            table=np.zeros((size, padded(size)), dtype),
            swaps=SwapDeltas.allocate(size, dtype),
        )

    def migrate_saved_array(self, name: str, saved: np.ndarray) -> np.ndarray:
        """The first release's checkpoints have the table in floats, with no filling. `swaps` starts stale."""
        if name != "table":
            return saved
        return np.pad(saved, ((0, 0), (0, -saved.shape[1] % BLOCK))).astype(self.table.dtype)

    def evaluate(self) -> float:
        cost, places = 0.0, self.values
        for layer in range(len(self.flows)):
            for i in range(len(places)):
                flows, distances = self.flows[layer, i], self.distances[layer, places[i]]
                for j in range(len(places)):
                    cost += flows[j] * distances[places[j]]
        return cost / 2

    @kernel
    def refresh(self) -> None:
        self.swaps_are = _STALE
        for i in range(len(self.values)):
            for place in range(len(self.steps)):
                self.table[i, place] = 0
            for layer in range(len(self.flows)):
                for j in range(len(self.values)):
                    self._add_to_row(i, self.flows[layer, j, i], self.distances[layer, self.values[j]])

    def _add_to_row(self, i: int, factor: float, other: np.ndarray) -> None:
        for first in range(0, len(other), BLOCK):
            change = lanes(other, first, BLOCK) * factor
            put_lanes(self.table, (i, first), lanes(self.table, (i, first), BLOCK) + change)

    def swap_delta(self, i: int, j: int) -> float:
        table, u, v = self.table, self.values[i], self.values[j]
        together = self.flow_forms[i, j] * self.distance_forms[u, v]
        return float(table[i, v] - table[i, u] + table[j, u] - table[j, v] + together)

    @kernel
    def exchange(self, i: int, j: int) -> None:
        i, j, keeps_swaps = natural(i), natural(j), self.swaps_are == _SCANNED
        for layer in range(len(self.flows)):
            _subtract(self.factors, self.flows[layer, i], self.flows[layer, j])
            _subtract(
                self.steps, self.distances[layer, self.values[j]], self.distances[layer, self.values[i]]
            )
            self._update_table()
            if keeps_swaps:
                for facility in range(len(self.values)):
                    self.own_steps[facility] = self.steps[self.values[facility]]
                self.swaps.subtract_products(self.factors, self.own_steps)
        self.trade(i, j)
        if keeps_swaps:
            self._table_swaps_of(i, 0)
            self._table_swaps_of(j, 0)
        self.swaps_are = _CURRENT if keeps_swaps else _STALE

    def _update_table(self) -> None:
        count = 0
        for facility in range(len(self.values)):  # with no branch, which the processor could not foresee
            self.touched[count] = facility
            count += int(self.factors[facility] != 0)
        for index in range(count):
            facility = int(self.touched[index])
            self._add_to_row(facility, self.factors[facility], self.steps)

    def scan_of_swaps(self, visitor: Visitor) -> None:
        if self.swaps_are == _STALE:
            self._table_swaps()
        self.swaps_are = _SCANNED
        self.swaps.scan(visitor)

    @kernel
    def _table_swaps(self) -> None:
        for i in range(len(self.values)):
            self._table_swaps_of(i, i + 1)

    def _table_swaps_of(self, i: int, first: int) -> None:
        """With the facilities from `first` on. It is `swap_delta`, with what depends on i alone read once."""
        table, u = self.table, self.values[i]
        row, flows, distances, own = table[i], self.flow_forms[i], self.distance_forms[u], table[i, u]
        for j in range(first, len(self.values)):
            v = self.values[j]
            self.swaps.put(i, j, row[v] - own + table[j, u] - table[j, v] + flows[j] * distances[v])


def _subtract(target: np.ndarray, row: np.ndarray, other: np.ndarray) -> None:
    for first in range(0, len(target), BLOCK):
        put_lanes(target, first, lanes(row, first, BLOCK) - lanes(other, first, BLOCK))


def _form(matrix: np.ndarray) -> np.ndarray:
    diagonal = np.diag(matrix)
    return np.ascontiguousarray(diagonal[:, None] + diagonal - matrix - matrix.T)


def _bound(a: np.ndarray, b: np.ndarray) -> float:
    """Above the size of each number in the tables, and of each sum on the way to a delta."""
    a, b = np.abs(a), np.abs(b)
    with np.errstate(over="ignore"):
        return float((4 * (a + a.T).sum(axis=1).max() + 16 * a.max() + 4) * (b.max() + 1))


@part
class Placements(Values):
    """Features for guided local search: a facility at a place, at the cost of its flows from there."""

    solution_type: ClassVar[type] = Assignment
    has_variable_costs = True

    def cost(self, assignment: Assignment, facility: int, rank: int) -> float:  # type: ignore[override]
        return abs(assignment.table[facility, assignment.values[facility]]) / 2

    def alpha(self, assignment: Assignment) -> float:
        return 0.5 / len(assignment.values)
