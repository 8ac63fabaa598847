"""A population that is as large as the budget allows, whatever the speed of the machine.

The level's `population_size` is the room that it has. A member whose cost is inf is a vacant place.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..parts import at_least, kernel, part, scratch, state, struct
from ..protocols import (
    DeclaredLevel,
    HyperNeighborhood,
    Members,
    Neighbors,
    Restarter,
    Search,
    Setup,
    Solution,
)
from .continuation import Continue
from .generate_clusters import GenerateClusters
from .generate_neighbors import GenerateNeighbors
from .initialize import Initialize, RandomStart, require_start

_FEWEST = 2  # clusters, so that workers can share them
_FASTEST_GROWTH = 4  # in one generation
_SPARE = 32  # a round is not the last if the budget could pay for this many like it


@struct
class _Vacating:
    def restart(self, solution: Solution, search: Search) -> None:
        solution.reload()
        solution.cost = math.inf


@part
class Vacancies(Initialize):
    """One solution from `start`, and vacant places for `Growing` to fill."""

    start: Initialize = RandomStart()

    def __attrs_post_init__(self) -> None:
        require_start(self, self.start)

    def construct(self, setup: Setup) -> ArrayLike | None:
        starts = setup.workspace(Vacancies, lambda: iter([self.start.construct(setup)]))
        return next(starts, None)

    def restarter(self, setup: Setup) -> Restarter:
        return _Vacating()

    def filler(self) -> Restarter:
        return _Vacating()


@part
class InTurn(GenerateNeighbors):
    """Each member of the cluster in turn competes with its child by another. A vacant one gets a `start`."""

    needs = ("recombine",)
    needs_copies = True

    start: Initialize = RandomStart()
    starts: Restarter = scratch()

    def __attrs_post_init__(self) -> None:
        require_start(self, self.start)

    def parent_count(self, cluster_size: int) -> int:
        return 2

    def check(self, level: DeclaredLevel) -> None:
        if level.cluster_size < 2:
            raise InputError("InTurn needs clusters of at least 2.")

    def prepare(self, setup: Setup) -> None:
        self.starts = self.start.restarter(setup)

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        passes, place = divmod(search.iteration, len(cluster))
        neighbors.aim(cluster[place], 1)
        if cluster[place].cost == math.inf:
            member = neighbors.add_itself()
            self.starts.restart(member.solution, search)
            neighbors.settle(member)
        else:
            mate = (place + 1 + passes % (len(cluster) - 1)) % len(cluster)
            neighbors.add_child(cluster[place], cluster[mate], 0)


@part
class UntilPasses(Continue):
    """This many iterations for each member of a cluster, one if it is vacant, and none if it is not open.

    Args:
        passes: How many for each member.
    """

    passes: int = at_least(1)
    turns: int = state(0)

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        if count == 0:
            passes = 1 if members[0].cost == math.inf else self.passes
            self.turns = len(members) * passes if search.cluster < search.open_clusters else 0
        return count < self.turns


@part
class Growing(GenerateClusters):
    """Random clusters of a population that grows until it has used a `share` of the budget that is left.

    It then breeds for the rest, and tells the crossover's `take_census` how far that has come. While the
    budget is ample, or unknown, short rounds come first: each begins anew with twice as many members, and
    breeds for `generations`. Once the room is full, those double instead. It goes with `Vacancies`, `InTurn`
    and `UntilPasses`, as it opens only the clusters that have work to do.
    """

    is_disjoint = True

    share: float = at_least(0, default=0.3, kw_only=True)
    generations: int = at_least(1, default=16, kw_only=True)
    crossover: HyperNeighborhood = scratch()
    doublings: int = state(0)
    began: float = state(0.0)  # the progress at which the round began to grow, or if it has grown, to breed
    age: int = state(0)  # the generations since it has grown
    is_last: bool = state(False)

    def __attrs_post_init__(self) -> None:
        if self.share >= 1:
            raise InputError(f"Growing's share of the budget must be below 1, not {self.share}.")

    def check(self, level: DeclaredLevel) -> None:
        if level.population_size % level.cluster_size:
            raise InputError(
                f"Growing cannot cut room for {level.population_size} into clusters of {level.cluster_size}."
            )
        if not isinstance(level.generate_neighbors, InTurn):
            raise InputError(f"Growing needs InTurn to fill its vacancies, not {level.generate_neighbors!r}.")

    def prepare(self, setup: Setup) -> None:
        neighborhood = setup.level.neighborhood
        self.crossover = neighborhood if isinstance(neighborhood, HyperNeighborhood) else HyperNeighborhood()

    @kernel
    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        clusters, width = choices.shape
        for place in range(len(population)):
            choices[place // width, place % width] = place
        now, living = search.progress(), _shuffle_living(population, search)
        if search.generation == 0 and (self.age == 0 or living <= 1):
            self.began, self.age, self.is_last = now, 0, False
        if not self.is_last and self.age >= self._lifetime(clusters):
            for member in population[:living]:
                member.detach()
                member.solution.cost = math.inf
            self.doublings, self.began, self.age, living = self.doublings + 1, now, 0, 0
        wanted = self._wanted(living / width, now) if self.age == 0 else 0
        size = width * min(max(wanted, (living + width - 1) // width, _FEWEST), clusters)
        if size > living:
            for place in range(min(living, size - living)):  # the vacant places come first
                last = size - 1 - place
                population[place], population[last] = population[last], population[place]
            search.open_clusters = (size - living + width - 1) // width
            return
        self.began, self.age = self.began if self.age else now, self.age + 1
        lived = 0.0 if self.is_last else self.age / self._lifetime(clusters)
        self.crossover.take_census(population[:living], max(self._spent(now), lived))
        search.open_clusters = living // width

    def _planned(self) -> int:
        """The clusters of a round that is not the last."""
        return _FEWEST << self.doublings

    def _lifetime(self, room: int) -> int:
        return self.generations * max(self._planned() // room, 1)

    def _spent(self, now: float) -> float:
        return (now - self.began) / (1 - self.began) if self.began < 1 else 1.0

    def _wanted(self, clusters: float, now: float) -> int:
        """How many clusters to grow to, by what those so far have cost."""
        spent = self._spent(now)
        affordable = clusters * self.share / spent if spent > 0 else math.inf
        self.is_last |= affordable < _SPARE * self._planned()
        return int(min(affordable if self.is_last else self._planned(), _FASTEST_GROWTH * clusters))


def _shuffle_living(population: Members, search: Search) -> int:
    """Bring the members that are not vacant to the front, in a random order, and count them."""
    living = 0
    for index in range(len(population)):
        member = population[index]
        if member.cost < math.inf:
            place = search.random.below(living + 1)
            population[index] = population[living]
            population[living] = population[place]
            population[place], living = member, living + 1
    return living
