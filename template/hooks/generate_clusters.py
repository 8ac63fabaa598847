"""GENERATE CLUSTERS: which members of the population go into which cluster."""

import math
from typing import ClassVar

import numpy as np

from ..errors import InputError
from ..parts import at_least, part, scratch, state
from ..protocols import DeclaredLevel, Hook, Members, Search, Setup, best_of


@part
class GenerateClusters(Hook):
    """The base of hooks that put members into clusters. Define `generate`."""

    is_disjoint: ClassVar[bool] = False  # True if it keeps P's order and uses each member once

    def size(self, population_size: int, cluster_size: int) -> int:
        """The number of clusters in a generation."""
        return math.ceil(population_size / cluster_size)

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        """Fill `choices[cluster, place]` with indices into the population."""
        raise NotImplementedError


@part
class InOrder(GenerateClusters):
    """The population in order, cut into clusters, or only the first `clusters`. For one solution, C = P."""

    is_disjoint = True

    clusters: int | None = at_least(1, default=None, kw_only=True)

    def size(self, population_size: int, cluster_size: int) -> int:
        return self.clusters or math.ceil(population_size / cluster_size)

    def check(self, level: DeclaredLevel) -> None:
        if level.cluster_count() * level.cluster_size > level.population_size:
            raise InputError(
                f"InOrder cannot cut a population of {level.population_size} "
                f"into {f'{self.clusters} ' if self.clusters else ''}clusters of {level.cluster_size}."
            )

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        clusters, places = choices.shape
        for cluster in range(clusters):
            for place in range(places):
                choices[cluster, place] = cluster * places + place


@part
class Replicate(GenerateClusters):
    """This many clusters from each member, each filled with copies of it.

    Args:
        copies: How many clusters each member gives.
    """

    copies: int = at_least(1)

    def size(self, population_size: int, cluster_size: int) -> int:
        return population_size * self.copies

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        for cluster in range(len(choices)):
            for place in range(choices.shape[1]):
                choices[cluster, place] = cluster // self.copies


@part
class Ring(GenerateClusters):
    """The members in a new random ring. Each heads one cluster, with those that follow it."""

    order: np.ndarray = scratch()

    def size(self, population_size: int, cluster_size: int) -> int:
        return population_size

    def prepare(self, setup: Setup) -> None:
        self.order = np.zeros(setup.level.population_size, np.int64)

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        for index in range(len(self.order)):
            self.order[index] = index
        search.random.shuffle(self.order)
        for index in range(len(self.order)):
            for place in range(choices.shape[1]):
                choices[self.order[index], place] = self.order[(index + place) % len(self.order)]


@part
class AllPairs(GenerateClusters):
    """A cluster for each pair of members."""

    def size(self, population_size: int, cluster_size: int) -> int:
        return population_size * (population_size - 1) // 2

    def check(self, level: DeclaredLevel) -> None:
        if level.cluster_size != 2 or level.population_size < 2:
            raise InputError("AllPairs needs clusters of 2, and a population of at least 2.")

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        for second in range(len(population)):
            for first in range(second):
                cluster = second * (second - 1) // 2 + first
                choices[cluster, 0], choices[cluster, 1] = first, second


@part
class Selection(GenerateClusters):
    """Draws each place on its own. By default the clusters have as many places as P has members.

    Args:
        clusters: How many to fill.
    """

    clusters: int | None = at_least(1, default=None, kw_only=True)

    def size(self, population_size: int, cluster_size: int) -> int:
        return self.clusters or math.ceil(population_size / cluster_size)

    def survey(self, population: Members) -> None:
        """Called before a generation's draws."""

    def draw(self, population: Members, search: Search) -> int:
        raise NotImplementedError

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        self.survey(population)
        for cluster in range(len(choices)):
            for place in range(choices.shape[1]):
                choices[cluster, place] = self.draw(population, search)


@part
class Winner(Selection):
    """The best member takes all places.

    Args:
        clusters: How many to fill. By default, as many places as there are members.
    """

    best: int = state(0)

    def survey(self, population: Members) -> None:
        self.best = best_of(population)

    def draw(self, population: Members, search: Search) -> int:
        return self.best


@part
class Tournament(Selection):
    """The best of `entrants` members drawn at random. One entrant is uniform selection.

    Args:
        clusters: How many to fill. By default, as many places as there are members.
    """

    entrants: int = at_least(1, default=2)

    def handicap(self, population: Members, index: int) -> float:
        """The entrant with the lowest wins."""
        return population[index].cost

    def draw(self, population: Members, search: Search) -> int:
        winner = search.random.below(len(population))
        for _ in range(self.entrants - 1):
            rival = search.random.below(len(population))
            if self.handicap(population, rival) < self.handicap(population, winner):
                winner = rival
        return winner


@part
class Wheel(Selection):
    """Draws a member with a chance in proportion to its `weight`."""

    totals: np.ndarray = state()

    def prepare(self, setup: Setup) -> None:
        self.totals = np.zeros(setup.level.population_size)

    def weight(self, population: Members, index: int) -> float:
        raise NotImplementedError

    def survey(self, population: Members) -> None:
        total = 0.0
        for index in range(len(population)):
            total += self.weight(population, index)
            self.totals[index] = total

    def draw(self, population: Members, search: Search) -> int:
        return self.member_at(search.random.uniform())

    def member_at(self, turn: float) -> int:
        """The member at this share of the wheel."""
        low, high = 0, len(self.totals) - 1
        spin = turn * self.totals[high]
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if spin < self.totals[middle] else (middle + 1, high)
        return low


@part
class Roulette(Wheel):
    """Weights that fall linearly with the cost, from `pressure` for the best to 1 for the worst.

    Args:
        clusters: How many to fill. By default, as many places as there are members.
    """

    pressure: float = at_least(1, default=4.0)
    best: float = state(0.0)
    worst: float = state(0.0)  # of the finite costs

    def weight(self, population: Members, index: int) -> float:
        if index == 0:
            self.best, self.worst = math.inf, -math.inf
            for member in population:
                if member.cost < math.inf:
                    self.best, self.worst = min(self.best, member.cost), max(self.worst, member.cost)
        if not self.best < self.worst or population[index].cost > self.worst:
            return 1.0
        return 1.0 + (self.pressure - 1.0) * (self.worst - population[index].cost) / (self.worst - self.best)


@part
class RankSelection(Wheel):
    """Weights that fall linearly with the rank, from `pressure` for the best to 1 for the worst.

    Args:
        clusters: How many to fill. By default, as many places as there are members.
    """

    pressure: float = at_least(1, default=4.0)

    def weight(self, population: Members, index: int) -> float:
        cost, beaten = population[index].cost, -0.5  # a tie counts half, and it ties with itself
        for member in population:
            beaten += 1.0 if member.cost > cost else 0.5 if member.cost == cost else 0.0
        return 1.0 + (self.pressure - 1.0) * beaten / max(len(population) - 1, 1)


@part
class SigmaScaling(Wheel):
    """A weight is by how much a cost is below the mean plus `deviations` standard deviations, if at all.

    One spin with evenly spaced pointers fills all places, in a random order (Baker).

    Args:
        clusters: How many to fill. By default, as many places as there are members.
    """

    deviations: float = at_least(0, default=1.0)
    ceiling: float = state(0.0)  # NaN if all costs are the same

    def weight(self, population: Members, index: int) -> float:
        if index == 0:
            self._measure(population)
        return 1.0 if math.isnan(self.ceiling) else max(self.ceiling - population[index].cost, 0.0)

    def _measure(self, population: Members) -> None:
        count, mean, squares = 0, 0.0, 0.0
        for member in population:
            if member.cost < math.inf:
                count, gap = count + 1, member.cost - mean
                mean += gap / count
                squares += gap * (member.cost - mean)
        self.ceiling = mean + self.deviations * math.sqrt(squares / count) if squares > 0 else math.nan

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        self.survey(population)
        width, offset = choices.shape[1], search.random.uniform()
        for place in range(choices.size):
            other = search.random.below(place + 1)
            choices[place // width, place % width] = choices[other // width, other % width]
            choices[other // width, other % width] = self.member_at((place + offset) / choices.size)
