"""The bases of crossovers, and the ways to join one with a mutation."""

import numpy as np

from ..errors import InputError
from ..parts import UInt64, at_least, part, state
from ..protocols import HyperNeighborhood, Members, Neighborhood, Random, S, Search, Solution, require_offer


@part
class Crossover(HyperNeighborhood[S]):
    """A hyper-neighbourhood that works on the solutions' `values`. A subclass defines `cross`."""

    def cross(self, parents: Members[S], values: np.ndarray, random: Random) -> None:
        """Turn `values`, the first parent's, into a child's. Parent i has `parents[i].solution.values`."""
        raise NotImplementedError

    def recombine(self, parents: Members[S], child: S, search: Search) -> None:
        _publish_all(parents, child)
        self.cross(parents, child.values, search.random)
        child.reload()


@part
class Splice(Crossover[S]):
    """A crossover with one cut, whose offspring can be listed: each cut of each ordered pair of parents."""

    def splice(self, values: np.ndarray, head: np.ndarray, tail: np.ndarray, cut: int) -> None:
        """Write the child that has `head`'s values before the cut."""
        raise NotImplementedError

    def cross(self, parents: Members[S], values: np.ndarray, random: Random) -> None:
        tail, cut = 1 + random.below(len(parents) - 1), 1 + random.below(len(values) - 1)
        self.splice(values, parents[0].solution.values, parents[tail].solution.values, cut)

    def offspring_count(self, parents: Members[S]) -> int:
        return len(parents) * (len(parents) - 1) * (len(parents[0].solution.values) - 1)

    def offspring(self, parents: Members[S], child: S, index: int) -> None:
        _publish_all(parents, child)
        cut, pair = divmod(index, len(parents) * (len(parents) - 1))
        head = pair % len(parents)
        tail = (head + 1 + pair // len(parents)) % len(parents)
        self.splice(child.values, parents[head].solution.values, parents[tail].solution.values, cut + 1)
        child.reload()


def _publish_all(parents: Members[S], child: S) -> None:
    child.publish()
    for parent in parents:
        parent.solution.publish()


@part
class Breed(HyperNeighborhood):
    """A crossover and then a mutation, each made with its own probability.

    Args:
        crossover: Makes the child.
        mutation: Changes the child.
        crossover_rate: The probability of the crossover.
        mutation_rate: The probability of the mutation.
    """

    crossover: Neighborhood
    mutation: Neighborhood
    crossover_rate: float = at_least(0, default=1.0, kw_only=True)
    mutation_rate: float = at_least(0, default=1.0, kw_only=True)

    def __attrs_post_init__(self) -> None:
        require_offer(self, self.crossover, "recombine")
        require_offer(self, self.mutation, "perturb")
        if (rate := max(self.crossover_rate, self.mutation_rate)) > 1:
            raise InputError(f"Breed's rates are probabilities, and {rate} is above 1.")

    def parents_needed(self) -> tuple[int, float]:
        return self.crossover.parents_needed()

    def recombine(self, parents: Members, child: Solution, search: Search) -> None:
        if search.random.uniform() < self.crossover_rate:
            self.crossover.recombine(parents, child, search)
        if search.random.uniform() < self.mutation_rate:
            self.mutation.perturb(child, search)


@part
class Twins(HyperNeighborhood):
    """A crossover, made with the probability `rate`, in which children of the same parents share draws.

    The parents take turns to be first, so the second child of a cut gets what the first one did not.

    Args:
        crossover: Makes the children.
    """

    crossover: Neighborhood
    rate: float = at_least(0, default=1.0, kw_only=True)
    seed: UInt64 = state(0)

    def __attrs_post_init__(self) -> None:
        require_offer(self, self.crossover, "recombine")
        if self.rate > 1:
            raise InputError(f"Twins' rate is a probability, and {self.rate} is above 1.")

    def parents_needed(self) -> tuple[int, float]:
        return self.crossover.parents_needed()

    def recombine(self, parents: Members, child: Solution, search: Search) -> None:
        random = search.random
        if search.sibling == 0:
            self.seed = random.bits()
        word, random.word = random.word, self.seed
        if random.uniform() < self.rate:
            self.crossover.recombine(parents, child, search)
        random.word = word


@part
class Otherwise(HyperNeighborhood):
    """A neighbour by `first`, or if that has the cost which the solution had, one by `second`."""

    first: Neighborhood
    second: Neighborhood

    def __attrs_post_init__(self) -> None:
        require_offer(self, self.first, "recombine")
        require_offer(self, self.second, "perturb")

    def parents_needed(self) -> tuple[int, float]:
        return self.first.parents_needed()

    def recombine(self, parents: Members, child: Solution, search: Search) -> None:
        cost = child.cost
        self.first.recombine(parents, child, search)
        child.settle_cost()
        if child.cost == cost:
            self.second.perturb(child, search)
