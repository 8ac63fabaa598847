"""An instance of the QAP."""

import math

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError, Problem
from ...template.toolkit import Defaults, checked_keywords
from .. import permutations
from ..inputs.arrays import EXACT_BELOW, as_permutation, is_whole, square_table, tolerance_for
from ..inputs.huge import Walls, tamed
from .assignment import Assignment, Placements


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
        return Assignment.of(self.flows, self.distances, self._is_whole)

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

    def is_rugged(self) -> bool:
        """Whether both matrices look like uniform noise, with no geometry and no dominant entries."""
        return _is_noise(self.flows) and _is_noise(self.distances)

    def identity(self) -> object:
        return self.flows, self.distances

    def check(self, values: ArrayLike) -> np.ndarray:
        return as_permutation(values, self.size, "place")

    def cost(self, values: ArrayLike) -> int | float:
        places = self.check(values)
        total = math.fsum((self.flows * self.distances[np.ix_(places, places)]).sum(axis=1))
        return int(total) if self._is_whole and abs(total) < EXACT_BELOW else total


def _is_noise(matrix: np.ndarray) -> bool:
    """Uniform noise has a kurtosis of 1.8, and half its size as its effective rank."""
    is_pair = ~np.eye(len(matrix), dtype=bool)
    entries = matrix[is_pair] / (np.abs(matrix).max() or 1)
    if not (len(entries) and entries.std() > 1e-9):
        return False
    scores = np.zeros(matrix.shape)
    scores[is_pair] = (entries - entries.mean()) / entries.std()
    rank = len(entries) ** 2 / np.square(scores @ scores.T).sum()
    return bool(np.mean(scores[is_pair] ** 4) < 3 and rank > len(matrix) / 3)


@checked_keywords
def from_matrices(flows: ArrayLike, distances: ArrayLike, *, name: str = "unnamed") -> QAP:
    """Two square matrices of one size. Either may be asymmetric, and have a diagonal.

    `flows` is between facilities, and `distances` between places. `name` is shown in results.
    """
    a, b = square_table("flow matrix", flows), square_table("distance matrix", distances)
    if len(a) != len(b):
        raise InputError(f"There are flows for {len(a)} facilities, and distances for {len(b)} places.")
    return QAP(name, a, b)
