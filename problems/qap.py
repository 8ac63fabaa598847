"""The quadratic assignment problem: minimise the sum of flows[i, j] * distances[p[i], p[j]]."""

import math
from typing import ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..template import InputError, Problem, kernel, part, state, struct
from ..template.toolkit import Defaults, FilePath, checked_keywords, write_file
from . import permutations
from .features import Values
from .formats.text import read_numeric, reader, stem
from .inputs.arrays import EXACT_BELOW, as_permutation, first_repeat, is_whole, square_table, tolerance_for
from .inputs.huge import Walls, tamed

__all__ = ["QAP", "Placements", "from_matrices", "read", "read_solution", "write_solution"]


@struct
class Assignment(permutations.Permutation):
    """`table[i, l]` is what facility i would cost at place l if all others stayed, so a delta is O(1).

    The table is the sum over layers of flows[layer] times distances[layer]. An asymmetric instance has a
    layer for each direction; one is enough if either matrix is symmetric.
    """

    flows: np.ndarray
    distances: np.ndarray
    flow_forms: np.ndarray  # with distance_forms, corrects for the two facilities that move together
    distance_forms: np.ndarray
    scratch: np.ndarray
    table: np.ndarray = state(init=True)

    def evaluate(self) -> float:
        cost, places = 0.0, self.values
        for layer in range(len(self.flows)):
            for i in range(len(places)):
                flows, distances = self.flows[layer, i], self.distances[layer, places[i]]
                for j in range(len(places)):
                    cost += flows[j] * distances[places[j]]
        return cost / 2

    def refresh(self) -> None:
        for i in range(len(self.values)):
            row = self.table[i]
            for place in range(len(row)):
                row[place] = 0.0
            for layer in range(len(self.flows)):
                for j in range(len(row)):
                    _add_multiple(row, self.flows[layer, j, i], self.distances[layer, self.values[j]])

    def swap_delta(self, i: int, j: int) -> float:
        table, u, v = self.table, self.values[i], self.values[j]
        together = self.flow_forms[i, j] * self.distance_forms[u, v]
        return table[i, v] - table[i, u] + table[j, u] - table[j, v] + together

    @kernel
    def exchange(self, i: int, j: int) -> None:
        u, v = self.values[i], self.values[j]
        for layer in range(len(self.flows)):
            flows, distances = self.flows[layer], self.distances[layer]
            for place in range(len(self.values)):
                self.scratch[place] = distances[v, place] - distances[u, place]
            for facility in range(len(self.values)):
                _add_multiple(self.table[facility], flows[i, facility] - flows[j, facility], self.scratch)
        self.trade(i, j)


def _add_multiple(row: np.ndarray, factor: float, other: np.ndarray) -> None:
    if factor != 0:
        for index in range(len(row)):
            row[index] += factor * other[index]


@part
class Placements(Values):
    """Features for guided local search: a facility at a place, at the cost of its flows from there."""

    solution_type: ClassVar[type] = Assignment
    has_variable_costs = True

    def cost(self, assignment: Assignment, facility: int, rank: int) -> float:  # type: ignore[override]
        return abs(assignment.table[facility, assignment.values[facility]]) / 2

    def alpha(self, assignment: Assignment) -> float:
        return 0.5 / len(assignment.values)


def _form(matrix: np.ndarray) -> np.ndarray:
    diagonal = np.diag(matrix)
    return np.ascontiguousarray(diagonal[:, None] + diagonal - matrix - matrix.T)


class QAP(Problem):
    """A solution is a place for each facility, from 0. Its moves are those of `permutations`."""

    def __init__(self, name: str, flows: np.ndarray, distances: np.ndarray) -> None:
        self.name, self.flows, self.distances, self.size = name, flows, distances, len(flows)
        self._is_whole = is_whole(flows) and is_whole(distances)
        a, b = np.abs(flows), np.abs(distances)
        with np.errstate(over="ignore", invalid="ignore"):
            largest = float(min(a.sum() * b.max(), a.max() * b.sum()))
        self.tolerance = tolerance_for(largest, largest, whole=self._is_whole)

    def __repr__(self) -> str:
        return f"<QAP {self.name}, {self.size} facilities>"

    def new_solution(self) -> Assignment:
        a, b = self.flows, self.distances
        if np.array_equal(a, a.T):
            layers = [(a, b + b.T)]
        else:
            layers = [(a + a.T, b)] if np.array_equal(b, b.T) else [(a, b), (a.T, b.T)]
        flows, distances = (np.array(matrices, order="C") for matrices in zip(*layers, strict=True))
        places, scratch = np.arange(self.size, dtype=np.uint32), np.zeros(self.size)
        return Assignment(places, flows, distances, _form(a), _form(b), scratch, np.zeros(a.shape))

    def defaults(self) -> Defaults:
        return permutations.defaults() | {"features": Placements()}

    def stand_in(self) -> "QAP":
        """With the huge entries of one matrix lowered."""
        for name, other in (("flows", self.distances), ("distances", self.flows)):
            sizes = np.abs(other[other != 0])
            factor = sizes.max(initial=1) / sizes.min(initial=1)
            tame = tamed(getattr(self, name), self.size**2, factor)
            if tame and isinstance(tame.scale, Walls):
                searched = QAP(
                    self.name, **{"flows": self.flows, "distances": self.distances, name: tame.entries}
                )
                searched.cost_scale = attrs.evolve(tame.scale, error=factor * tame.scale.error)
                return searched
        return self

    def identity(self) -> object:
        return self.flows, self.distances

    def check(self, values: ArrayLike) -> np.ndarray:
        return as_permutation(values, self.size, "place")

    def cost(self, values: ArrayLike) -> int | float:
        places = self.check(values)
        total = math.fsum((self.flows * self.distances[np.ix_(places, places)]).sum(axis=1))
        return int(total) if self._is_whole and abs(total) < EXACT_BELOW else total


@checked_keywords
def from_matrices(flows: ArrayLike, distances: ArrayLike, *, name: str = "unnamed") -> QAP:
    """Two square matrices of one size. Either may be asymmetric, and have a diagonal.

    `flows` is between facilities, and `distances` between places. `name` is shown in results.
    """
    a, b = square_table("flow matrix", flows), square_table("distance matrix", distances)
    if len(a) != len(b):
        raise InputError(f"There are flows for {len(a)} facilities, and distances for {len(b)} places.")
    return QAP(name, a, b)


@reader
def read(path: FilePath) -> QAP:
    """Read the QAPLIB instance at `path`: the size, and two matrices whose rows may wrap."""
    text = read_numeric(path)
    header, _ = text.split_first_row()
    words, numbers = header.content.split(), text.numbers()
    size = header.count(words[0], "the size")
    needed = 2 * size * size
    if 1 < len(words) <= 3 and len(numbers) == len(words) + needed:  # the size again, or the best cost
        text.warn(f"passing over {' '.join(words[1:])[:40]!r} after the size.", header.first_line)
    elif len(numbers) != 1 + needed:
        message = f"two matrices of size {size} take {needed} numbers, but {len(numbers) - 1} follow."
        raise text.error(message, text.line_of(needed + 1))
    text.report(f"{size:,} facilities from a QAPLIB file")
    return QAP(stem(path), *numbers[-needed:].reshape(2, size, size))


@reader
def read_solution(path: FilePath, problem: QAP | None = None) -> np.ndarray:
    """Read the QAPLIB solution at `path`: the size, the cost, and the places. They are returned from 0.

    Some files list the facility at each place instead. Given the `problem`, the stated cost tells which.
    """
    text = read_numeric(path)
    header, body = attrs.evolve(text, content=text.content.replace(",", " ")).split_first_row()
    size, numbers = header.count(header.content.split()[0], "the size"), body.numbers()
    if len(numbers) != size:
        raise body.error(f"the size is {size}, but {len(numbers)} places follow.", body.line_of(size))
    first = int(numbers.min() != 0 or numbers.max() == size)
    places = body.indices(numbers, size, "place", first=first)
    if (repeat := first_repeat(places)) is not None:
        raise body.error(f"place {places[repeat] + first} appears a second time.", body.line_of(repeat))
    if problem is None or problem.size != size or len(stated := header.numbers()) != 2:
        return places
    if not math.isclose(cost := problem.cost(places), stated[1], rel_tol=1e-12):
        if math.isclose(problem.cost(inverse := places.argsort()), stated[1], rel_tol=1e-12):
            text.warn(
                f"taking the inverse of the permutation, which has the stated cost of {stated[1]:.15g}."
            )
            return inverse
        text.warn(f"it states a cost of {stated[1]:.15g}, but the solution costs {cost:.15g}.")
    return places


def write_solution(path: FilePath, places: ArrayLike, cost: float) -> None:
    """Write `places` counted from 0, and their `cost`, to `path` as a QAPLIB solution."""
    numbers = as_permutation(places, np.size(places), "place") + 1
    write_file(path, f"{len(numbers)} {cost}\n{' '.join(map(str, numbers.tolist()))}\n")
