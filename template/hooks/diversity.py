"""Hooks that weigh a member's cost against its distance from the others."""

import math
from typing import Self

import numpy as np

from ..errors import InputError
from ..parts import at_least, kernel, part, scratch, struct
from ..protocols import DeclaredLevel, Member, Members, Search, Setup
from .generate_clusters import Tournament
from .reduce_population import ReducePopulation


@struct
class _Pool:
    """The costs and distances of the members of P and P-hat, numbered in that order."""

    costs: np.ndarray
    distances: np.ndarray
    is_in: np.ndarray  # those that count
    spreads: np.ndarray
    fitness: np.ndarray
    nearest: np.ndarray  # working memory

    @classmethod
    def allocate(cls, size: int, close: int = 1) -> Self:
        costs, spreads, fitness = np.zeros((3, size))
        return cls(costs, np.zeros((size, size)), np.zeros(size, np.bool_), spreads, fitness, np.zeros(close))

    @kernel
    def measure(self, population: Members, created: Members, search: Search) -> None:
        """Once the run is over, distances are left at 0."""
        for a in range(len(self.costs)):
            member, is_over = _member(population, created, a), search.is_over()
            self.costs[a], self.is_in[a] = member.cost, True
            for b in range(a):
                other = _member(population, created, b).solution
                distance = 0.0 if is_over else float(member.solution.distance_to(other))
                self.distances[a, b] = self.distances[b, a] = distance

    def gap(self, a: int) -> float:
        """The distance to the nearest other that counts."""
        least = math.inf
        for b in range(len(self.costs)):
            if self.is_in[b] and b != a:
                least = min(least, self.distances[a, b])
        return least

    @kernel
    def rate(self, elites: int) -> None:
        """Work out the biased fitness of those that count, times their number. Lower is better."""
        count = 0
        for a in range(len(self.costs)):
            if self.is_in[a]:
                count, self.spreads[a] = count + 1, self._spread(a)
        for a in range(len(self.costs)):
            cheaper = further = 0
            for b in range(len(self.costs) if self.is_in[a] else 0):
                if self.is_in[b]:
                    cheaper += int((self.costs[b], b) < (self.costs[a], a))
                    further += int(self.spreads[b] > self.spreads[a])
            self.fitness[a] = cheaper * count + further * max(count - elites, 0)

    def _spread(self, a: int) -> float:
        """The sum of the distances to the nearest others."""
        nearest, found = self.nearest, 0
        for b in range(len(self.costs)):
            distance = self.distances[a, b]
            if self.is_in[b] and b != a and (found < len(nearest) or distance < nearest[-1]):
                rank = min(found, len(nearest) - 1)
                found = rank + 1
                while rank and nearest[rank - 1] > distance:
                    nearest[rank], rank = nearest[rank - 1], rank - 1
                nearest[rank] = distance
        total = 0.0
        for distance in nearest[:found]:
            total += distance
        return total

    def hand_over(self, population: Members, created: Members) -> None:
        """Let the newcomers that count take the places of the members that do not."""
        place = 0
        for index in range(len(created)):
            if self.is_in[len(population) + index]:
                while self.is_in[place]:
                    place += 1
                population[place].assign(created[index])
                place += 1


def _member(population: Members, created: Members, number: int) -> Member:
    return population[number] if number < len(population) else created[number - len(population)]


def _pool_size(level: DeclaredLevel) -> int:
    return level.population_size + level.cluster_count() * level.cluster_size


@part
class BiasedFitness(ReducePopulation):
    """Of P and P-hat together, drops one after another: first clones, and then the least fit (Vidal et al.).

    The biased fitness is a member's rank by cost, plus 1 - `elites` / size times its rank by its mean
    distance to the `close` nearest others. So the `elites` best are never the least fit.
    """

    elites: int = at_least(1, default=4, kw_only=True)
    close: int = at_least(1, default=5, kw_only=True)
    pool: _Pool = scratch()

    def prepare(self, setup: Setup) -> None:
        size = _pool_size(setup.level)
        self.pool = _Pool.allocate(size, min(self.close, size))

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        pool = self.pool
        pool.measure(population, created, search)
        for _ in range(len(created)):
            pool.rate(self.elites)
            worst, highest = 0, (-1, 0.0)
            for number in range(len(pool.is_in)):
                if pool.is_in[number]:
                    fault = int(pool.gap(number) == 0), pool.fitness[number]
                    if fault >= highest:
                        worst, highest = number, fault
            pool.is_in[worst] = False
        pool.hand_over(population, created)


@part
class BiasedTournament(Tournament):
    """The best of `entrants` random members by the fitness of `BiasedFitness`, with its `elites` and `close`.

    Args:
        clusters: How many to fill. By default, as many places as there are members.
    """

    elites: int = at_least(1, default=4, kw_only=True)
    close: int = at_least(1, default=5, kw_only=True)
    pool: _Pool = scratch()
    search: Search = scratch()

    def prepare(self, setup: Setup) -> None:
        size = setup.level.population_size
        self.pool, self.search = _Pool.allocate(size, min(self.close, size)), setup.search

    def survey(self, population: Members) -> None:
        self.pool.measure(population, population, self.search)
        self.pool.rate(self.elites)

    def handicap(self, population: Members, index: int) -> float:
        return self.pool.fitness[index]


@part
class ReferenceSet(ReducePopulation):
    """Scatter search's update in two tiers (Marti, Laguna and Glover), from P and P-hat together.

    First come the `elites` best that are different solutions, by default half the population. Each further
    place goes to the solution that is farthest from the nearest of those already chosen.
    """

    elites: int | None = at_least(1, default=None, kw_only=True)
    by_cost: int = scratch(0)
    pool: _Pool = scratch()

    def check(self, level: DeclaredLevel) -> None:
        if (self.elites or 0) > level.population_size:
            raise InputError(f"{self!r} has more elites than a population of {level.population_size}.")

    def prepare(self, setup: Setup) -> None:
        self.by_cost = self.elites or (setup.level.population_size + 1) // 2
        self.pool = _Pool.allocate(_pool_size(setup.level))

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        pool = self.pool
        pool.measure(population, created, search)
        for number in range(len(pool.is_in)):
            pool.is_in[number] = False
        for place in range(len(population)):
            best, highest = -1, (0.0, 0.0)
            for number in range(len(pool.is_in)):
                if not pool.is_in[number]:
                    gap = pool.gap(number)
                    merit = 1.0 if place < self.by_cost and gap > 0 else gap, -pool.costs[number]
                    if best < 0 or merit > highest:
                        best, highest = number, merit
            pool.is_in[best] = True
        pool.hand_over(population, created)
