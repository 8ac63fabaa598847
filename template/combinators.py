"""Neighbourhoods that fit every problem, most of them built from others."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .declaration import require_kind
from .errors import InputError
from .member import Members
from .neighborhood import Move, Neighborhood
from .parts import UInt64, at_least, part, state, struct
from .random import Random
from .search import Search

if TYPE_CHECKING:
    from .setup import Setup


@part
class Anywhere(Neighborhood):
    """Every solution is a neighbour, so a random one is a restart."""

    rewrites = True

    def perturb(self, solution: Any, search: Search) -> None:
        solution.randomize(search.random)
        solution.reload()


@part
class RandomWalk(Neighborhood):
    """The end of `steps` random moves, plus `share` times the number of sites."""

    neighborhood: Neighborhood
    steps: int = at_least(0, default=3, kw_only=True)
    share: float = at_least(0, default=0.0, kw_only=True)
    length: int = state(0)

    def __attrs_post_init__(self) -> None:
        _require_offer(self, self.neighborhood, "perturb")

    def needs_copies(self) -> bool:
        return self.neighborhood.needs_copies()

    def prepare(self, setup: "Setup") -> None:
        self.length = self.steps + round(self.share * len(setup.solution.values))

    def most_changes(self, sites: int) -> int:
        return self.length * self.neighborhood.most_changes(sites)

    def perturb(self, solution: Any, search: Search) -> None:
        for _ in range(self.length):
            self.neighborhood.perturb(solution, search)


@struct
class _Picker:
    """A visitor that keeps a random move, or else the best improving one."""

    search: Search
    move: Move = state(init=True)
    delta: float = state(0.0)
    bound: float = state(0.0)  # inf for a random move
    seen: int = state(0)

    def offer(self, move: Move, delta: float) -> bool:
        self.search.count_evaluations(1)
        if delta < self.bound:
            self.seen += 1
            if self.bound < math.inf:
                self.move, self.delta, self.bound = move, delta, delta
            elif self.search.random.below(self.seen) == 0:
                self.move, self.delta = move, delta
        return self.search.is_over()


@part
class Rebuild(Neighborhood):
    """Ruin and recreate: a random move at each of up to `max_size` sites, then the best move at each."""

    neighborhood: Neighborhood
    max_size: int = at_least(1, default=6, kw_only=True)
    sites: np.ndarray = state()
    picker: _Picker = state()

    def __attrs_post_init__(self) -> None:
        _require_offer(self, self.neighborhood, "scan")

    def prepare(self, setup: "Setup") -> None:
        self.sites = np.zeros(min(self.max_size, len(setup.solution.values)), np.int64)
        self.picker = _Picker(setup.search, self.neighborhood.blank_move)

    def most_changes(self, sites: int) -> int:
        return 2 * len(self.sites) * self.neighborhood.most_changes(sites)

    def perturb(self, solution: Any, search: Search) -> None:
        solution.settle_cost()
        sites = self.sites[: 1 + search.random.below(len(self.sites))]
        for index in range(len(sites)):
            sites[index] = search.random.below(len(solution.values))
        for bound in (math.inf, -search.tolerance):
            for site in sites:
                self.picker.bound, self.picker.seen = bound, 0
                self.neighborhood.scan(solution, int(site), self.picker)
                if self.picker.seen:
                    self.neighborhood.apply(solution, self.picker.move)
                    solution.add_to_cost(self.picker.delta)


@part
class Crossover(Neighborhood):
    """A hyper-neighbourhood that works on the solutions' `values`. A subclass defines `cross`."""

    rewrites = True

    def parents_needed(self) -> tuple[int, float]:
        return 2, math.inf

    def cross(self, parents: Members, values: Any, random: Random) -> None:
        """Turn `values`, the first parent's, into a child's. Parent i has `parents[i].solution.values`."""
        raise NotImplementedError

    def recombine(self, parents: Members, child: Any, search: Search) -> None:
        _publish_all(parents, child)
        self.cross(parents, child.values, search.random)
        child.reload()


@part
class Splice(Crossover):
    """A crossover with one cut, whose offspring can be listed: each cut of each ordered pair of parents."""

    def splice(self, values: Any, head: Any, tail: Any, cut: int) -> None:
        """Write the child that has `head`'s values before the cut."""
        raise NotImplementedError

    def cross(self, parents: Members, values: Any, random: Random) -> None:
        tail, cut = 1 + random.below(len(parents) - 1), 1 + random.below(len(values) - 1)
        self.splice(values, parents[0].solution.values, parents[tail].solution.values, cut)

    def offspring_count(self, parents: Members) -> int:
        return len(parents) * (len(parents) - 1) * (len(parents[0].solution.values) - 1)

    def offspring(self, parents: Members, child: Any, index: int) -> None:
        _publish_all(parents, child)
        cut, pair = divmod(index, len(parents) * (len(parents) - 1))
        head = pair % len(parents)
        tail = (head + 1 + pair // len(parents)) % len(parents)
        self.splice(child.values, parents[head].solution.values, parents[tail].solution.values, cut + 1)
        child.reload()


def _publish_all(parents: Members, child: Any) -> None:
    child.publish()
    for parent in parents:
        parent.solution.publish()


@part
class Breed(Neighborhood):
    """A crossover and then a mutation, each made with its own probability."""

    crossover: Neighborhood
    mutation: Neighborhood
    crossover_rate: float = at_least(0, default=1.0, kw_only=True)
    mutation_rate: float = at_least(0, default=1.0, kw_only=True)

    rewrites = True

    def __attrs_post_init__(self) -> None:
        _require_offer(self, self.crossover, "recombine")
        _require_offer(self, self.mutation, "perturb")
        if (rate := max(self.crossover_rate, self.mutation_rate)) > 1:
            raise InputError(f"Breed's rates are probabilities, and {rate} is above 1.")

    def parents_needed(self) -> tuple[int, float]:
        return self.crossover.parents_needed()

    def recombine(self, parents: Members, child: Any, search: Search) -> None:
        if search.random.uniform() < self.crossover_rate:
            self.crossover.recombine(parents, child, search)
        if search.random.uniform() < self.mutation_rate:
            self.mutation.perturb(child, search)


@part
class Twins(Neighborhood):
    """A crossover, made with the probability `rate`, in which children of the same parents share draws.

    The parents take turns to be first, so the second child of a cut gets what the first one did not.
    """

    crossover: Neighborhood
    rate: float = at_least(0, default=1.0, kw_only=True)
    seed: UInt64 = state(0)

    rewrites = True

    def __attrs_post_init__(self) -> None:
        _require_offer(self, self.crossover, "recombine")
        if self.rate > 1:
            raise InputError(f"Twins' rate is a probability, and {self.rate} is above 1.")

    def parents_needed(self) -> tuple[int, float]:
        return self.crossover.parents_needed()

    def recombine(self, parents: Members, child: Any, search: Search) -> None:
        random = search.random
        if search.sibling == 0:
            self.seed = random.bits()
        word, random.word = random.word, self.seed
        if random.uniform() < self.rate:
            self.crossover.recombine(parents, child, search)
        random.word = word


@part
class Otherwise(Neighborhood):
    """A neighbour by `first`, or if that has the cost which the solution had, one by `second`."""

    first: Neighborhood
    second: Neighborhood

    rewrites = True

    def __attrs_post_init__(self) -> None:
        _require_offer(self, self.first, "recombine")
        _require_offer(self, self.second, "perturb")

    def parents_needed(self) -> tuple[int, float]:
        return self.first.parents_needed()

    def recombine(self, parents: Members, child: Any, search: Search) -> None:
        cost = child.cost
        self.first.recombine(parents, child, search)
        child.settle_cost()
        if child.cost == cost:
            self.second.perturb(child, search)


def _require_offer(owner: Neighborhood, inner: Neighborhood, method: str) -> None:
    require_kind(type(owner).__name__, inner, Neighborhood)
    if not inner.offers(method):
        raise InputError(
            f"{type(owner).__name__} needs a neighbourhood that offers {method}, "
            f"and {type(inner).__name__} does not."
        )
