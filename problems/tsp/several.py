"""A travelling salesman problem with a distance for each of several objectives."""

import inspect
from collections.abc import Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError
from ...template.toolkit import Aim, Renumbering, checked_keywords
from ..inputs.arrays import objective_names
from .doubling import Passages
from .instance import TSP, AsymmetricTSP, doubled, from_matrix, halved
from .solution.blended import Blend, BlendedTour
from .solution.fixed import FixedEdges

_MOST_ENTRIES = 2**28


class MultiObjectiveTSP(TSP):
    """Made by `from_matrices`. `parts` has a TSP for each objective."""

    metric: Blend

    def __init__(self, name: str, parts: Sequence[TSP], fixed: FixedEdges) -> None:
        distances = np.stack(list(map(_table, parts)), axis=2)
        is_forbidden = np.isinf(distances).any(axis=2)
        distances[is_forbidden] = 0
        barriers = 2 * len(distances) * np.abs(distances).max(axis=(0, 1))
        barriers[barriers == 0] = 1
        distances[is_forbidden] = barriers
        first = Aim.of(np.eye(len(parts))[0])
        super().__init__(name, Blend(distances, barriers, first), fixed, len(distances), parts[0].display)
        self.parts, self.labels = tuple(parts), parts[0].labels
        self._is_constrained = bool(is_forbidden.any())
        self.must_renumber = any(isinstance(part, AsymmetricTSP) for part in parts)

    def __repr__(self) -> str:
        return f"<TSP {self.name}, {self.size} cities, {len(self.parts)} objectives>"

    @property
    def objective_count(self) -> int:
        return len(self.parts)

    def new_solution(self) -> BlendedTour:
        plain = super().new_solution()
        fields = {name: getattr(plain, name) for name in inspect.signature(type(plain)).parameters}
        lengths, ranked_for = np.zeros((2, len(self.parts)))
        return BlendedTour(
            **fields, is_constrained=self._is_constrained, lengths=lengths, ranked_for=ranked_for
        )

    def cost(self, values: ArrayLike) -> int | float:
        tour = self.check(values)
        return cast(float, tuple(part.cost(tour) for part in self.parts))

    def distance(self, a: ArrayLike, b: ArrayLike) -> tuple[np.ndarray, ...]:
        """The distance in each objective."""
        return tuple(part.distance(a, b) for part in self.parts)

    def constraints_broken_by(self, values: ArrayLike) -> dict[str, int | float]:
        tour = self.check(values)
        count = int(np.isinf(self.distance(tour, np.roll(tour, -1))).any(axis=0).sum())
        return {"forbidden edges": count} if count else {}

    def renumbered(self) -> Renumbering:
        if not self.must_renumber:
            return Renumbering(self)
        parts = [doubled(self.name, _table(part)) for part in self.parts]
        return halved(MultiObjectiveTSP(self.name, parts, Passages.of(self.size)))

    def identity(self) -> object:
        return [part.identity() for part in self.parts], self.fixed_edges

    def bound(self) -> int | float:
        raise InputError(f"{self!r} offers no bound; each of its parts does.")


def _table(part: TSP) -> np.ndarray:
    cities = np.arange(part.size)
    return np.where(cities[:, None] == cities, 0.0, part.distance(cities[:, None], cities))


@checked_keywords
def from_matrices(
    *distances: ArrayLike | TSP, objectives: Sequence[str] | None = None, name: str | None = None
) -> TSP:
    """The same cities under several `distances`, each of which is an objective to minimise.

    Each is a matrix as `from_matrix` takes it, or a TSP. An edge that one forbids or fixes is so for all.
    `objectives` has their names, and `name` is shown in results.
    """
    if len(distances) == 1 and isinstance(listed := distances[0], list | tuple | np.ndarray):
        distances = (
            tuple(listed) if any(isinstance(row, TSP) or np.ndim(row) == 2 for row in listed) else distances
        )
    parts = [item if isinstance(item, TSP) else from_matrix(item) for item in distances]
    if len(parts) < 2 or any(part.objective_count > 1 for part in parts):
        raise InputError("from_matrices takes at least two matrices, or TSPs with one objective each.")
    if len(sizes := dict.fromkeys(part.size for part in parts)) > 1:
        raise InputError(f"All objectives must have the same cities, not {' and '.join(map(str, sizes))}.")
    if len({tuple(part.labels) for part in parts if part.labels is not None}) > 1:
        raise InputError("All objectives must name the same cities in the same order.")
    if len(parts) * (size := parts[0].size) ** 2 > _MOST_ENTRIES:
        raise InputError(
            f"{len(parts)} matrices of {size:,} cities take more than {8 * _MOST_ENTRIES >> 30} GB."
        )
    edges = np.unique(np.sort(np.vstack([part.fixed_edges for part in parts])), axis=0)
    if len(edges) and any(isinstance(part, AsymmetricTSP) for part in parts):
        raise InputError("Fixed edges need symmetric matrices.")
    own = [part.name for part in parts]
    is_named = len({*own} - {"unnamed"}) == len(own)
    found = MultiObjectiveTSP(
        name or ("+".join(own) if is_named else "unnamed"), parts, FixedEdges.among(size, edges)
    )
    found.objective_names = objective_names(objectives or (own if is_named else len(parts)))
    if len(found.objective_names) != len(parts):
        raise InputError(f"objectives has {len(found.objective_names)} names for {len(parts)} matrices.")
    return found
