"""REDUCE POPULATION: how P and P-hat become the next P."""

from typing import ClassVar

import attrs
import numpy as np

from ..errors import InputError
from ..parts import at_least, part, scratch, state
from ..protocols import (
    DeclaredLevel,
    Default,
    Hook,
    Members,
    Neighborhood,
    Search,
    Setup,
    sort_by_cost,
)
from .reduce_neighbors import merge_best


@part
class ReducePopulation(Hook):
    """The base of hooks that make the next population. Define `reduce`."""

    works_in_place: ClassVar[bool] = False  # True if P and P-hat may be the same members

    def remember(self, population: Members) -> None:
        """Called before a generation's iterations."""

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        """Change the population with `Member.assign`."""
        raise NotImplementedError

    def _require_created(self, level: DeclaredLevel, count: int) -> None:
        if (created := level.cluster_count() * level.cluster_size) < count:
            raise InputError(
                f"{type(self).__name__} needs {count} new solutions in a generation, "
                f"and {level.generate_clusters!r} leads to {created}."
            )


@part
class Generational(ReducePopulation):
    """P-hat replaces P. If it is larger, its last solutions are dropped."""

    works_in_place = True

    def check(self, level: DeclaredLevel) -> None:
        self._require_created(level, level.population_size)

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        for index in range(len(population)):
            population[index].assign(created[index])


@part
class BetterOfEach(ReducePopulation):
    """Each solution of P-hat replaces the one at its place in P, if it is better."""

    works_in_place = True
    bookmark: int = state(0)

    def check(self, level: DeclaredLevel) -> None:
        self._require_created(level, level.population_size)

    def prepare(self, setup: Setup) -> None:
        self.bookmark = setup.bookmark()

    def remember(self, population: Members) -> None:
        for member in population:
            member.mark(self.bookmark)

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        for index in range(len(population)):
            member = population[index]
            if created[index].cost < member.marked_cost(self.bookmark) - search.tolerance:
                member.unmark(self.bookmark)
                member.assign(created[index])
            else:
                member.restore(self.bookmark)


@part
class Elitist(ReducePopulation):
    """The `elites` best of P, and then the best of P-hat. With 0, P-hat competes only with itself."""

    elites: int = at_least(0, default=1)
    order: np.ndarray = scratch()

    def check(self, level: DeclaredLevel) -> None:
        if self.elites >= level.population_size:
            raise InputError(f"{self!r} leaves no room in a population of {level.population_size}.")
        self._require_created(level, level.population_size - self.elites)

    def prepare(self, setup: Setup) -> None:
        level = setup.level
        self.order = np.zeros(
            max(level.population_size, level.cluster_count() * level.cluster_size), np.int64
        )

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        sort_by_cost(population, self.order)
        for place in range(self.elites):  # members change places, so that no elite is copied
            index = self.order[place]
            while index < place:  # an earlier elite has sent this one elsewhere
                index = self.order[index]
            _swap(population, place, index)
        sort_by_cost(created, self.order)
        for index in range(self.elites, len(population)):
            population[index].assign(created[self.order[index - self.elites]])


@part
class BestOfBoth(ReducePopulation):
    """The best of P and P-hat together. With `distinct`, a newcomer that ties with a member stays out."""

    distinct: bool = attrs.field(default=False, kw_only=True)

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        merge_best(population, created, self.distinct, search.tolerance)


@part
class Merging(ReducePopulation):
    """P-hat replaces all members but the last. That one gives way to its better children with each of them.

    So chains run undisturbed, while a crossover collects the best parts of all that they have held.

    Args:
        crossover: A crossover of two parents.
    """

    crossover: Neighborhood = Default("merge")

    def __attrs_post_init__(self) -> None:
        is_crossover = isinstance(self.crossover, Neighborhood) and self.crossover.parents_needed()[0] == 2
        if not (is_crossover or isinstance(self.crossover, Default)):
            raise InputError(f"Merging takes a crossover of two parents, not {self.crossover!r}.")

    def check(self, level: DeclaredLevel) -> None:
        if level.cluster_count() * level.cluster_size != level.population_size - 1:
            raise InputError(
                "Merging needs clusters that hold all members but one, as InOrder(clusters=...) can give."
            )

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        last = len(created)
        for index in range(last):
            child = created[index]
            population[index].assign(child)
            child.detach()
            _swap(population, index, last - 1)
            self.crossover.recombine(population[last - 1 :], child.solution, search)
            _swap(population, index, last - 1)
            search.count_evaluations(1)
            child.solution.settle_cost()
            child.note_change()
            if child.cost <= population[last].cost:
                population[last].assign(child)


def _swap(members: Members, a: int, b: int) -> None:
    members[a], members[b] = members[b], members[a]
