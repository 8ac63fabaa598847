"""Neighbourhoods that fit every problem, most of them built from others."""

import math
from typing import TYPE_CHECKING, Any

from .declaration import require_kind
from .errors import InputError
from .member import Members
from .neighborhood import Neighborhood
from .parts import at_least, part, state
from .random import Random
from .search import Search

if TYPE_CHECKING:
    from .setup import Setup

_CHANGES_PER_STEP = 8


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

    moves: Neighborhood
    steps: int = at_least(0, default=3)
    share: float = at_least(0, default=0.0)
    length: int = state(0)

    def __attrs_post_init__(self) -> None:
        _require_offer(self, self.moves, "perturb")

    def needs_copies(self) -> bool:
        return self.moves.needs_copies()

    def prepare(self, setup: "Setup") -> None:
        self.length = self.steps + round(self.share * len(setup.solution.values))
        setup.reserve_journal(_CHANGES_PER_STEP * self.length)

    def perturb(self, solution: Any, search: Search) -> None:
        for _ in range(self.length):
            self.moves.perturb(solution, search)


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
        publish_all(parents, child)
        self.cross(parents, child.values, search.random)
        child.reload()


def publish_all(parents: Members, child: Any) -> None:
    child.publish()
    for parent in parents:
        parent.solution.publish()


@part
class Breed(Neighborhood):
    """A crossover and then a mutation, each made with its own probability."""

    crossover: Neighborhood
    mutation: Neighborhood
    crossover_rate: float = at_least(0, default=1.0)
    mutation_rate: float = at_least(0, default=1.0)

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


def _require_offer(owner: Neighborhood, inner: Neighborhood, method: str) -> None:
    require_kind(type(owner).__name__, inner, Neighborhood)
    if not inner.offers(method):
        raise InputError(
            f"{type(owner).__name__} needs a neighbourhood that offers {method}, "
            f"and {type(inner).__name__} does not."
        )
