"""Hooks for searches that run side by side, and exchange solutions between their turns."""

import math

import numpy as np

from ..errors import InputError
from ..parts import at_least, kernel, part, rare, scratch, state, walk
from ..protocols import DeclaredLevel, Members, Search, Setup, best_of, difference, sort_by_cost, worst_of
from .generate_clusters import InOrder
from .reduce_population import Generational
from .schedules import Geometric, Schedule


@part
class Migration(Generational):
    """Each cluster sends copies of its best solutions to the next in a ring, where they replace worse ones.

    A solution is not taken in where one of the same cost lives.

    Args:
        migrants: How many each cluster sends.
    """

    migrants: int = at_least(0, default=1)
    order: np.ndarray = scratch()  # for each cluster, its members from the best to the worst

    def check(self, level: DeclaredLevel) -> None:
        super().check(level)
        if self.migrants > max(level.cluster_size // 2, 1):
            raise InputError(f"{self!r} sends more than half of a population of {level.cluster_size}.")

    def prepare(self, setup: Setup) -> None:
        size = setup.level.cluster_size
        self.order = np.zeros((setup.level.population_size // size, size), np.int64)

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        super().reduce(population, created, search)
        count, size = self.order.shape
        for island in range(count):
            sort_by_cost(population[island * size : (island + 1) * size], self.order[island])
        leader = best_of(population) // size
        for step in range(count):  # against the ring, so that each has sent before it takes in
            source = (leader + 2 * count - 2 - step) % count
            first = (source + 1) % count * size
            hosts = population[first : first + size]
            for rank in range(self.migrants):
                migrant, worst = (
                    population[source * size + self.order[source, rank]],
                    hosts[worst_of(hosts)],
                )
                is_welcome = migrant.true_cost < worst.true_cost - search.tolerance
                for member in hosts:
                    is_welcome = is_welcome and abs(member.cost - migrant.cost) > search.tolerance
                if is_welcome:
                    worst.assign(migrant)


@part
class Ladder(Geometric):
    """A temperature for each cluster, in equal ratios from `first` for the first to `last` for the last.

    Args:
        first: The highest temperature. By default it is fitted to the first uphill deltas.
        last: The lowest.
        heat: A fitted `first` over the geometric mean of those deltas.
        fall: `last` over `first`, if `last` is not given.
    """

    follows_progress = False

    rungs: int = state(1)
    rung: int = state(-1)  # for which `current` holds

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.rungs = setup.level.cluster_count()

    def value(self, delta: float, search: Search) -> float:
        if self.rung != search.cluster:
            self._climb(delta, search)
        return self.current

    @rare
    def _climb(self, delta: float, search: Search) -> None:
        if self.scales.wanted > 0 and search.tolerance < delta < np.inf:
            self.scales.observe(delta, self.current)
        self.current = self.temperature(search.cluster)
        self.rung = search.cluster if self.scales.wanted == 0 else -1

    def temperature(self, rung: int) -> float:
        high = self.given_high if self.given_high >= 0 else self.heat * self.scales.coarse
        return self._between(high, rung / max(self.rungs - 1, 1))


@part
class ReplicaExchange(Generational):
    """Neighbours on the level's `Ladder` swap solutions by the Metropolis rule: even pairs, then odd ones."""

    ladder: Ladder = scratch()

    def check(self, level: DeclaredLevel) -> None:
        super().check(level)
        if level.cluster_size != 1 or not any(isinstance(item, Ladder) for item in walk(level)):
            raise InputError(
                "ReplicaExchange needs clusters of 1, and a temperature such as hooks.Ladder(10, 1)."
            )

    def prepare(self, setup: Setup) -> None:
        self.ladder = next(item for item in walk(setup.level) if isinstance(item, Ladder))

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        super().reduce(population, created, search)
        for rung in range(search.generation % 2, len(population) - 1, 2):
            hot, cold = self.ladder.temperature(rung), self.ladder.temperature(rung + 1)
            rise = population[rung].cost - population[rung + 1].cost  # for the colder one
            if rise * (hot - cold) <= hot * cold * search.random.exponential():
                population[rung], population[rung + 1] = population[rung + 1], population[rung]


@part
class Resampling(InOrder):
    """Like `InOrder`, but as the level's temperature falls, copies of better members replace worse ones.

    A member's weight is exp(-strength * cost * the rise in 1 / temperature since the last generation), and
    one spin with evenly spaced pointers fills all places (Hukushima and Iba).

    Args:
        clusters: How many to fill. Members beyond their places take no part.
        strength: With 1, the population follows the Boltzmann distribution. Less keeps it more diverse.
    """

    is_disjoint = False

    strength: float = at_least(0, default=1.0, kw_only=True)
    schedule: Schedule = scratch()
    weights: np.ndarray = scratch()
    temperature: float = state(0.0)  # at the last generation

    def check(self, level: DeclaredLevel) -> None:
        super().check(level)
        if self.strength == math.inf:
            raise InputError("Resampling needs a finite strength.")
        if not _cooling_schedules(level):
            raise InputError("Resampling needs a temperature that falls, such as hooks.Geometric().")

    def prepare(self, setup: Setup) -> None:
        level = setup.level
        self.schedule = _cooling_schedules(level)[0]
        self.weights = np.zeros(level.cluster_count() * level.cluster_size)

    @kernel
    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        before, self.temperature = self.temperature, self.schedule.current
        rise = 1 / self.temperature - 1 / before if 0 < self.temperature < before else 0.0
        count, width, total = len(self.weights), choices.shape[1], 0.0
        lowest = population[best_of(population[:count])].cost
        for index in range(count):
            excess = difference(population[index].cost, lowest)
            self.weights[index] = math.exp(-self.strength * rise * excess) if self.strength * rise else 1.0
            total += self.weights[index]
        index, left = 0, search.random.uniform() * total / count
        for place in range(count):
            while left >= self.weights[index] and index + 1 < count:
                left, index = left - self.weights[index], index + 1
            choices[place // width, place % width], left = index, left + total / count


def _cooling_schedules(level: DeclaredLevel) -> list[Schedule]:
    found = walk(level.reduce_neighbors)
    return [item for item in found if isinstance(item, Schedule) and not isinstance(item, Ladder)]
