"""The clusters of differential evolution, and the survivors of an evolution strategy."""

import math

import numpy as np

from ..errors import InputError
from ..parts import at_least, part, scratch
from ..protocols import DeclaredLevel, Members, Neighbors, Search, Setup, sort_by_cost
from .generate_clusters import GenerateClusters
from .reduce_neighbors import ReduceNeighbors


@part
class Donors(GenerateClusters):
    """Each member heads a cluster. Then comes one of the best members, and then random ones that all differ.

    Args:
        elite: The share of the population that counts as the best. With 0 it is one member, and with 1 any.
    """

    elite: float = at_least(0, default=0.2)
    order: np.ndarray = scratch()

    def __attrs_post_init__(self) -> None:
        if self.elite > 1:
            raise InputError(f"Donors' elite is a share of the population, and {self.elite} is above 1.")

    def size(self, population_size: int, cluster_size: int) -> int:
        return population_size

    def check(self, level: DeclaredLevel) -> None:
        if not 2 <= level.cluster_size <= level.population_size:
            raise InputError(
                f"Donors needs clusters of at least 2, and a population that can fill one; "
                f"the level has clusters of {level.cluster_size} in a population of {level.population_size}."
            )

    def prepare(self, setup: Setup) -> None:
        self.order = np.zeros(setup.level.population_size, np.int64)

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        sort_by_cost(population, self.order)
        elites = max(math.floor(self.elite * len(population) + 0.5), 1)
        for head in range(len(choices)):
            choices[head, 0], choices[head, 1] = head, self.order[search.random.below(elites)]
            for place in range(2, choices.shape[1]):
                is_taken = True
                while is_taken:
                    choices[head, place], is_taken = search.random.below(len(population)), False
                    for earlier in range(place):
                        is_taken |= choices[head, earlier] == choices[head, place]


@part
class BestOffspring(ReduceNeighbors):
    """The best solutions of Q replace the cluster, even if they are worse: the comma of (mu, lambda)."""

    needs_copies = True
    order: np.ndarray = scratch()

    def check(self, level: DeclaredLevel) -> None:
        if (level.generate_neighbors.size() or 0) <= level.cluster_size:
            raise InputError(
                f"BestOffspring needs more neighbours than the cluster has members, {level.cluster_size}, "
                f"and {level.generate_neighbors!r} does not make that many."
            )

    def prepare(self, setup: Setup) -> None:
        self.order = np.zeros(setup.level.generate_neighbors.size() or 0, np.int64)

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        offspring = neighbors.members
        sort_by_cost(offspring, self.order)
        for place in range(min(len(cluster), len(offspring))):
            cluster[place].assign(offspring[self.order[place]])
        if len(offspring):
            search.note_moved()
