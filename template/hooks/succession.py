"""Hooks that build the next population one member at a time, each knowing of those before it.

The level has one cluster of twice the population: the successors, and then their parents.
`SortedPopulation` fills it, `Succession` proposes for one successor's place in each iteration, and
`Distinct` decides.
"""

import numpy as np

from ..errors import InputError
from ..parts import at_least, part, scratch, state
from ..protocols import (
    DeclaredLevel,
    Default,
    Members,
    Neighborhood,
    Neighbors,
    Search,
    Setup,
    Solution,
    sort_by_cost,
)
from .generate_clusters import GenerateClusters, Roulette, Selection
from .generate_neighbors import GenerateNeighbors
from .reduce_neighbors import ReduceNeighbors

_PATIENCE = 20  # duplicates in a row, after which one is let in


@part
class SortedPopulation(GenerateClusters):
    """One cluster: the population from its best member to its worst, and again until the cluster is full."""

    order: np.ndarray = scratch()

    def size(self, population_size: int, cluster_size: int) -> int:
        return 1

    def prepare(self, setup: Setup) -> None:
        self.order = np.zeros(setup.level.population_size, np.int64)

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        sort_by_cost(population, self.order)
        for place in range(choices.shape[1]):
            choices[0, place] = self.order[place % len(population)]


@part
class Succession(GenerateNeighbors):
    """Greene's generation: the elites, entered twice; then children that are no duplicates; then mutation.

    Parents come from `selection`, and have two children. A successor gets mutation attempts in proportion to
    its rank, up to `attempts`, and half of them succeed. The elites' first copies get none.

    Args:
        mutation: The moves of a mutation.
        elites: How many of the best members are kept.
    """

    needs = ("recombine",)
    needs_copies = True

    selection: Selection = Roulette(4)
    mutation: Neighborhood = Default("move")
    elites: int = at_least(0, default=2, kw_only=True)
    attempts: int = at_least(0, default=40, kw_only=True)

    order: np.ndarray = scratch()
    filled: int = state(0)  # places
    mutated: int = state(0)  # ranks
    children: int = state(0)
    parents: tuple[int, int] = state((0, 0))

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.selection, Selection):
            raise InputError(f"Succession takes a selection such as Roulette(), not {self.selection!r}.")
        if not isinstance(self.mutation, Neighborhood) or not self.mutation.offers("perturb"):
            raise InputError(f"Succession takes a mutation that offers perturb, not {self.mutation!r}.")

    def parent_count(self, cluster_size: int) -> int:
        return 2

    def is_exhaustive(self) -> bool:
        return True

    def check(self, level: DeclaredLevel) -> None:
        size = level.population_size
        if level.cluster_size != 2 * size or not isinstance(level.generate_clusters, SortedPopulation):
            raise InputError("Succession needs SortedPopulation clusters of twice the population's size.")
        if 2 * self.elites >= size:
            raise InputError(f"{self.elites} elites, entered twice, leave no room in a population of {size}.")

    def prepare(self, setup: Setup) -> None:
        self.order = np.zeros(setup.level.population_size, np.int64)

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        successors, parents = cluster[: len(self.order)], cluster[len(self.order) :]
        if search.iteration == 0:
            self.filled = self.mutated = self.children = 0
            self.selection.survey(parents)
        elif search.rejections == 0:
            self.filled += 1
        if self.filled == self.elites:
            for place in range(self.elites):
                successors[self.elites + place].assign(successors[place])
            self.filled *= 2
        if self.filled < self.elites:
            neighbors.aim(successors[self.filled], 0)
            neighbors.add_itself()
        elif self.filled < len(successors):
            neighbors.aim(successors[self.filled], self.filled if search.rejections < _PATIENCE else 0)
            self._breed(parents, neighbors, search)
        else:
            self._mutate(successors, neighbors, search)

    def _breed(self, parents: Members, neighbors: Neighbors, search: Search) -> None:
        sibling = self.children % 2
        if sibling == 0:
            self.parents = (
                int(self.selection.draw(parents, search)),
                int(self.selection.draw(parents, search)),
            )
        neighbors.add_child(parents[self.parents[sibling]], parents[self.parents[1 - sibling]], sibling)
        self.children += 1

    def _mutate(self, successors: Members, neighbors: Neighbors, search: Search) -> None:
        if self.mutated == 0:
            sort_by_cost(successors, self.order)
        while self.mutated < len(successors) and self.order[self.mutated] < self.elites:
            self.mutated += 1
        if self.mutated == len(successors):
            search.note_exhausted()
            return
        neighbors.aim(successors[self.order[self.mutated]], 0)
        mutant = neighbors.add_itself()
        for _ in range(self.mutated * self.attempts // len(successors)):
            if search.random.below(2):
                self.mutation.perturb(mutant.solution, search)
        neighbors.settle(mutant)
        self.mutated += 1


@part
class Distinct(ReduceNeighbors):
    """The best neighbour, unless it is the same solution as one of the members that it must differ from."""

    needs_copies = True

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if neighbors.choose():
            newcomer = neighbors.members[neighbors.chosen]
            for member in cluster[: neighbors.rivals]:
                is_tied = abs(member.cost - newcomer.cost) <= search.tolerance
                if is_tied and Solution.distance_to(member.solution, newcomer.solution) == 0:
                    return
            neighbors.accept()
