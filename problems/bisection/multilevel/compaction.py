"""Compaction (Bui, Heigham, Jones and Leighton), applied recursively: search a smaller graph, and unpack."""

import math
from typing import Any

import attrs
import numpy as np

from ....template import (
    Algorithm,
    InputError,
    Members,
    Neighborhood,
    Problem,
    Search,
    Setup,
    at_least,
    kernel,
    part,
    state,
)
from ....template.toolkit import Defaults, require_subordinate
from ...libraries import sparse
from ..instance import Bisection
from ..solution.partition import Partition
from .coarsening import Tower


class _Floors(Problem):
    """The graphs of a tower, as the problem of the search inside a compaction."""

    def __init__(self, problem: Bisection, tower: Tower) -> None:
        self._problem, self._tower = problem, tower
        self.name, self.tolerance = f"of {problem.name}", problem.tolerance

    def new_solution(self) -> Partition:
        sides = self._problem.balanced_sides[self._problem.banded_order]
        return Partition.allocate(self._tower.graph, sides, 2 * self._problem.total_weight or 1.0)

    def defaults(self) -> Defaults:
        return {role: moves for role, moves in self._problem.defaults().items() if role != "features"}


@part
class Compaction(Neighborhood[Partition]):
    """Contracts random pairs of neighbours again and again, and runs `refine` on each graph on the way back.

    It ignores the solution, and takes the best of `attempts` random starts on the smallest graph, which has
    about `smallest` vertices. With `keep`, it contracts no cut edge and starts from the solution. The smaller
    graphs may be out of balance by a vertex, and by a random share of all weight of up to `slack`.
    """

    refine: Algorithm
    keep: bool = attrs.field(default=False, kw_only=True)
    smallest: int = at_least(2, default=40, kw_only=True)
    attempts: int = at_least(1, default=2, kw_only=True)
    slack: float = at_least(0, default=0.02, kw_only=True)

    tower: Tower = state()
    inner: Any = state()
    vertices: np.ndarray = state()  # of the problem, by their numbers in the tower
    limits: tuple[int, int] = state((0, 0))
    total_mass: int = state(0)

    def __attrs_post_init__(self) -> None:
        require_subordinate(type(self).__name__, self.refine)
        if self.slack > 0.5:
            raise InputError(f"{type(self).__name__}'s slack must be at most 0.5, not {self.slack}.")

    def prepare(self, setup: Setup[Partition]) -> None:
        problem, self.vertices = setup.problem, setup.problem.banded_order
        self.limits, self.total_mass = problem.load_limits, int(problem.vertex_weights.sum())
        self.tower = setup.workspace(Tower, lambda: self._tower(problem))
        setup.check_time()
        self.inner = setup.workspace(
            (Tower, repr(self.refine)), lambda: setup.nest(_Floors(problem, self.tower), self.refine)
        )

    def _tower(self, problem: Bisection) -> Tower:
        """Its vertices are numbered so that neighbours lie close in memory."""
        matrix = sparse.csr_array(problem.adjacency[self.vertices][:, self.vertices])
        return Tower.over(matrix, problem.vertex_weights[self.vertices], *self.limits)

    def most_changes(self, sites: int) -> int:
        return 2 * sites

    def perturb(self, partition: Partition, search: Search) -> None:
        self._label(partition, partition, self.keep)
        self._cycle(partition, self.keep, search)

    def _label(self, first: Partition, second: Partition, keep: bool) -> None:
        for number in range(len(self.vertices)):
            vertex = self.vertices[number]
            self.tower.labels[number] = first.side(vertex) + 2 * second.side(vertex) if keep else 0

    @kernel
    def _cycle(self, partition: Partition, keep: bool, search: Search) -> None:
        """Up the tower and down again. If the run ends on the way, the partition stays as it is."""
        tower, coarse = self.tower, self.inner.solution
        tower.show(0)
        most_mass = math.ceil(1.5 * self.total_mass / self.smallest)
        while (
            tower.graph.size > self.smallest
            and not search.is_over()
            and tower.ascend(most_mass, search.random)
        ):
            pass
        slack = search.random.uniform() * self.slack * self.total_mass / max(tower.floor, 1)
        self._allow(slack)
        if not keep:
            self._choose_start(search)
        for vertex in range(tower.graph.size):
            coarse.values[vertex] = tower.labels[vertex] & 1
        self._refine()
        while tower.floor > 0 and not search.is_over():
            tower.descend(coarse.values)
            self._allow(slack)
            self._refine()
        if tower.floor == 0:
            self._adopt(partition)

    def _allow(self, slack_per_floor: float) -> None:
        tower = self.tower
        slack = int(max(tower.heaviest[tower.floor] // 2, slack_per_floor * tower.floor))
        tower.graph.least, tower.graph.most = self.limits[0] - slack, self.limits[1] + slack

    def _choose_start(self, search: Search) -> None:
        """Leaves the best of the attempts in the labels."""
        coarse, best = self.inner.solution, math.inf
        for _ in range(self.attempts):
            coarse.randomize(search.random)
            self._refine()
            if coarse.cost < best:
                best = coarse.cost
                for vertex in range(self.tower.graph.size):
                    self.tower.labels[vertex] = coarse.values[vertex]

    @kernel
    def _refine(self) -> None:
        coarse = self.inner.solution
        coarse.refresh()
        coarse.wake_all()
        coarse.update_cost()
        self.inner.run()

    def _adopt(self, partition: Partition) -> None:
        for number in range(len(self.vertices)):
            if partition.values[self.vertices[number]] != self.inner.solution.values[number]:
                partition.move(int(self.vertices[number]))
        partition.repair()


@part
class CompactionCrossover(Compaction):
    """A compaction from the first parent that contracts no edge which either parent cuts.

    `refine`, `smallest`, `attempts` and `slack` are as in `Compaction`.
    """

    keep: bool = state(True)

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def recombine(self, parents: Members[Partition], child: Partition, search: Search) -> None:
        self._label(child, parents[1].solution, True)
        self._cycle(child, True, search)
