"""The hooks that seek a Pareto front. With one of them, a run keeps all solutions that none dominates."""

import math
from typing import ClassVar

import numpy as np

from ..errors import InputError, one_of
from ..pareto import Archive, Archives, Fronts
from ..parts import at_least, copy_values, kernel, part, rare, scratch, state
from ..protocols import Aim, Aimed, DeclaredLevel, Hook, Members, Move, Neighbors, Search, Setup
from .continuation import Continue
from .generate_clusters import GenerateClusters, Tournament
from .reduce_neighbors import ReduceNeighbors
from .reduce_population import ReducePopulation

_LEAST_SHARE = 1e-4  # of an objective in a direction, so that ties are broken
_OVERHANG = 0.04  # by which the directions reach beyond the simplex, so that some fall on its faces
_BEYOND = 0.05  # the share of the front's extent by which a Chebyshev origin lies beyond the best costs


@part
class SeeksFront(Hook):
    solution_type: ClassVar[type] = Aimed
    reads_front: ClassVar[bool] = False  # True if it needs more of the archive than a worker has


@part
class _FromFront(SeeksFront, GenerateClusters):
    """Makes a cluster of each member, after putting a solution of the front in its place."""

    is_disjoint = reads_front = True

    front: Archive = scratch()

    def check(self, level: DeclaredLevel) -> None:
        if level.cluster_size != 1:
            raise InputError(f"{type(self).__name__} makes clusters of 1, not of {level.cluster_size}.")

    def prepare(self, setup: Setup) -> None:
        self.front = setup.archives().front

    def choose(self, solution: Aimed, search: Search) -> int:
        """A row of the front, or -1 to leave the solution's values."""
        raise NotImplementedError

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        for index in range(len(population)):
            member, choices[index, 0] = population[index], index
            member.detach()
            member.solution.publish()
            row = self.choose(member.solution, search)  # type: ignore[arg-type]
            if row >= 0:
                copy_values(member.solution.values, self.front.values_at(row))
            member.solution.reload()
            member.solution.settle_cost()
        search.run.known_cost = math.inf


@part
class Unexplored(_FromFront):
    """Each cluster is a random solution of the front that has not been one before (Paquete and Stützle).

    A loop of generations begins with none explored, and begins again if it goes on after all are.

    Args:
        ends: The share of clusters that get the best solution in a random objective instead. Moves that are
            drawn then extend the front, whose ends have the fewest neighbours to gain from.
    """

    ends: float = at_least(0, default=0.0, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.ends >= 1:
            raise InputError(f"The share of the ends must be below 1, not {self.ends}.")

    def generate(self, population: Members, choices: np.ndarray, search: Search) -> None:
        if search.generation == 0 or self.front.next_unexplored(search.random.below(self.front.count)) < 0:
            self.front.forget_explored()
        super().generate(population, choices, search)

    def choose(self, solution: Aimed, search: Search) -> int:
        front, random = self.front, search.random
        if random.uniform() < self.ends:
            row = front.best_in(random.below(front.costs.shape[1]))
        else:
            row = front.next_unexplored(random.below(front.count))
        if row >= 0:
            front.is_explored[front.slots[row]] = True
        return row


@part
class UntilExplored(SeeksFront, Continue):
    """Until `Unexplored` has made a cluster of every solution of the front."""

    reads_front = True

    front: Archive = scratch()

    def check(self, level: DeclaredLevel) -> None:
        if not isinstance(level.generate_clusters, Unexplored):
            raise InputError(f"UntilExplored needs Unexplored() clusters, not {level.generate_clusters!r}.")

    def prepare(self, setup: Setup) -> None:
        self.front = setup.archives().front

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return count == 0 or self.front.next_unexplored(search.random.below(self.front.count)) >= 0


@part
class NonDominated(SeeksFront, ReduceNeighbors):
    """Every neighbour that the front does not dominate joins it. The cluster stays."""

    needs_moves = True

    archives: Archives = scratch()
    costs: np.ndarray = scratch()
    bookmark: int = scratch(0)
    can_foresee: bool = scratch(False)

    def prepare(self, setup: Setup) -> None:
        self.archives, self.bookmark = setup.archives(), setup.bookmark()
        self.costs = np.zeros_like(setup.solution.aim.weights)
        is_streamed = setup.is_bottom and setup.level.generate_neighbors.size() in (None, 1)
        has_plain_moves = setup.level.neighborhood.offers("sample")  # so a delta is no search
        self.can_foresee = is_streamed and has_plain_moves

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        neighbors.choose()

    def admits(self, neighbors: Neighbors, move: Move, delta: float) -> bool:
        solution: Aimed = neighbors.current.solution  # type: ignore[assignment]
        is_known = self.can_foresee and solution.foresee(neighbors.neighborhood, move, delta, self.costs)
        if not (is_known and self.archives.covers(self.costs)):
            self._visit(neighbors, move, delta)
        return False

    @rare
    def _visit(self, neighbors: Neighbors, move: Move, delta: float) -> None:
        member = neighbors.current
        member.mark(self.bookmark)
        neighbors.neighborhood.apply(member.solution, move)
        member.solution.add_to_cost(delta)
        member.note_change()
        member.restore(self.bookmark)


@part
class Directions(_FromFront):
    """Each cluster gets new weights for the objectives, and starts from the front's best solution under them.

    The first favour one objective each. Later ones spread evenly however many there are, and are scaled to
    the extent of the front.

    Args:
        scalarizing: "sum" for the weighted sum, or "chebyshev" for the greatest weighted distance from the
            best costs, which also reaches the parts of a front that are not convex.
    """

    scalarizing: str = "sum"

    is_chebyshev: bool = scratch(False)
    strides: np.ndarray = scratch()
    spreads: np.ndarray = scratch()
    spans: np.ndarray = scratch()
    count: int = state(0)

    def __attrs_post_init__(self) -> None:
        one_of("scalarizing", self.scalarizing, ["sum", "chebyshev"])

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.is_chebyshev, self.spreads = self.scalarizing == "chebyshev", setup.objective_spreads()
        self.spans, ratio = np.zeros_like(self.spreads), 2.0
        for _ in range(64):  # the golden ratio of this dimension, whose powers stride most evenly (Roberts)
            ratio = (1 + ratio) ** (1 / len(self.spans))
        self.strides = ratio ** -np.arange(1.0, len(self.spans))

    @kernel
    def choose(self, solution: Aimed, search: Search) -> int:
        aim, front = solution.aim, self.front
        self._survey(aim)
        self._draw_shares(aim.weights)
        aim.is_chebyshev = self.is_chebyshev and self.count >= len(self.spans) and front.count > 1
        total = 0.0
        for objective in range(len(self.spans)):
            share = max(aim.weights[objective], _LEAST_SHARE)
            aim.weights[objective] = 1 / share if aim.is_chebyshev else share
            total += aim.weights[objective]
        for objective in range(len(self.spans)):
            aim.weights[objective] *= self.spans[0] / (total * self.spans[objective])
            if not aim.is_chebyshev:
                aim.origin[objective] = 0.0
        self.count += 1
        best, least = -1, math.inf
        for row in range(front.count):
            cost = aim.cost_of(front.costs[row])
            best, least = (row, cost) if cost < least else (best, least)
        return best

    def _survey(self, aim: Aim) -> None:
        for objective in range(len(self.spans)):
            low, high = math.inf, -math.inf
            for row in range(self.front.count):
                low, high = (
                    min(low, self.front.costs[row, objective]),
                    max(high, self.front.costs[row, objective]),
                )
            self.spans[objective] = high - low if high > low else self.spreads[objective]
            aim.origin[objective] = low - _BEYOND * self.spans[objective]

    def _draw_shares(self, shares: np.ndarray) -> None:
        """A point of the simplex: each corner, and then those of a sequence of low discrepancy."""
        rest, last = 1.0, len(shares) - 1
        for objective in range(len(shares)):
            share = rest
            if objective < last:
                share *= 1 - (self.count * float(self.strides[objective]) % 1.0) ** (1 / (last - objective))
            rest -= share
            shares[objective] = share - _OVERHANG / len(shares)
            if self.count <= last:
                shares[objective] = 1.0 if objective == self.count else 0.0


def _enter(fronts: Fronts, first: int, members: Members) -> None:
    for index in range(len(members)):
        solution: Aimed = members[index].solution  # type: ignore[assignment]
        copy_values(fronts.costs[first + index], solution.objective_costs())
        is_allowed = solution.cost < math.inf and solution.is_feasible()
        fronts.breaches[first + index] = solution.breach_of_constraints() if is_allowed else math.inf


@part
class CrowdedTournament(SeeksFront, Tournament):
    """Of `entrants` members drawn at random, the one in the best front, and there the least crowded.

    Args:
        clusters: How many to fill. By default, as many places as there are members.
    """

    fronts: Fronts = scratch()

    def prepare(self, setup: Setup) -> None:
        self.fronts = Fronts.allocate(setup.level.population_size, len(setup.solution.aim.weights))

    def survey(self, population: Members) -> None:
        _enter(self.fronts, 0, population)
        self.fronts.sort(len(population), len(population))

    def handicap(self, population: Members, index: int) -> float:
        return self.fronts.standing(index)


@part
class BestFronts(SeeksFront, ReducePopulation):
    """The best fronts of P and P-hat together, and of the last that fits in part, the least crowded.

    Those that break constraints come last, by how much. A copy counts as dominated by its original.
    """

    fronts: Fronts = scratch()

    def prepare(self, setup: Setup) -> None:
        room = setup.level.population_size + setup.level.cluster_count() * setup.level.cluster_size
        self.fronts = Fronts.allocate(room, len(setup.solution.aim.weights))

    def reduce(self, population: Members, created: Members, search: Search) -> None:
        size, order = len(population), self.fronts.order
        _enter(self.fronts, 0, population)
        _enter(self.fronts, size, created)
        self.fronts.sort(size + len(created), size)
        loser = size
        for winner in order[:size]:
            if winner >= size:
                while order[loser] >= size:
                    loser += 1
                population[order[loser]].assign(created[winner - size])
                loser += 1
