"""GENERATE NEIGHBORS: which neighbours of the cluster go into Q."""

from typing import ClassVar

import attrs

from ..errors import InputError, one_of
from ..parts import at_least, natural, part, scratch, state, struct
from ..protocols import DeclaredLevel, Hook, Members, Move, Neighbors, Search, Setup, Solution


@part
class GenerateNeighbors(Hook):
    """The base of hooks that propose neighbours. Define `generate`."""

    builds_solutions: ClassVar[bool] = False  # True if its neighbours are more than one move away
    needs_copies: ClassVar[bool] = False

    def size(self) -> int | None:
        """The size of Q, and so of the population below. None for the whole neighbourhood."""
        return 1

    def parent_count(self, cluster_size: int) -> int:
        """How many members of a cluster it gives the neighbourhood at a time."""
        return cluster_size

    def draws_among_ties(self) -> bool:
        """Whether a random one of the equally good moves of a whole neighbourhood is chosen, or the first."""
        return False

    def is_exhaustive(self) -> bool:
        """Whether it calls `search.note_exhausted()` when it has nothing more to offer."""
        return False

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        raise NotImplementedError


@part
class RandomNeighbor(GenerateNeighbors):
    """This many random neighbours, or offspring.

    Args:
        count: How many in each iteration.
    """

    needs = ("recombine",)
    count: int = at_least(1, default=1)

    def size(self) -> int:
        return self.count

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        for _ in range(neighbors.room):
            neighbors.add_random(1)


@part
class Sweep(GenerateNeighbors):
    """A random neighbour at each site in turn. No site waits long, and the cache holds what comes next.

    With a `stride`, it passes over sites, and each round begins one further on.
    """

    needs = ("sample_at", "delta", "apply")
    stride: int = at_least(1, default=1)
    site: int = state(0)

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        solution, site = cluster[0].solution, natural(self.site)
        self.site += self.stride
        if self.site >= len(solution.values):
            self.site = (site + 1) % min(self.stride, len(solution.values))
        neighbors.add(neighbors.neighborhood.sample_at(solution, site, search.random))


@part
class Shake(GenerateNeighbors):
    """A walk of k random moves. k grows with each rejection up to `max_kicks`, and starts again from 1."""

    needs = ("recombine",)
    builds_solutions = True
    max_kicks: int = at_least(1, default=5)

    def prepare(self, setup: Setup) -> None:
        setup.reserve_journal(moves=self.max_kicks)

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        neighbors.add_random(1 + search.rejections % self.max_kicks)


@part
class AllNeighbors(GenerateNeighbors):
    """The whole neighbourhood. Of equally good neighbours, REDUCE gets the first or a random one.

    Args:
        random_ties: Whether to draw among equally good neighbours.
    """

    needs = ("scan_all", "apply")
    random_ties: bool = attrs.field(default=False, kw_only=True)

    def size(self) -> None:
        return None

    def draws_among_ties(self) -> bool:
        return self.random_ties

    def is_exhaustive(self) -> bool:
        return True

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        search.note_exhausted()


@struct
class _FirstImprovement:
    """A visitor that ends the scan at a move which lowers the cost."""

    search: Search
    has_deltas: bool
    bound: float
    move: Move = state(init=True)
    delta: float = state(0.0)

    def offer(self, move: Move, delta: float) -> bool:
        self.search.count_evaluations(1)
        if delta < self.bound:
            self.move, self.delta = move, delta
            return True
        return not self.has_deltas and self.search.is_over()


@part
class FirstImproving(GenerateNeighbors):
    """The next neighbour that is better, or none. It goes round the sites, on from where it last found one.

    With don't-look bits, a site that offered nothing sleeps until the solution changes there, and the sites
    that are awake wait in a queue.

    Args:
        dont_look_bits: Whether sites may sleep.
    """

    needs = ("scan", "apply")
    dont_look_bits: bool = attrs.field(default=False, kw_only=True)
    finder: _FirstImprovement = scratch()
    queue: int = state(-1)  # negative without don't-look bits
    goes_round: bool = state(True)
    site: int = state(0)

    def is_exhaustive(self) -> bool:
        return True

    def prepare(self, setup: Setup) -> None:
        search, blank_move = setup.search, setup.level.neighborhood.blank_move
        self.finder = _FirstImprovement(search, setup.solution.has_deltas, -search.tolerance, blank_move)
        self.queue = setup.awake_queue() if self.dont_look_bits else -1
        self.goes_round = not self.dont_look_bits

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        solution, finder = cluster[0].solution, self.finder
        if search.iteration == 0:
            self.site = 0
        finder.delta = 0.0
        for _ in range(len(solution.values) if self.queue < 0 else solution.awake.lengths[self.queue]):
            site = self._next_in_order(solution) if self.goes_round else solution.awake.pop(self.queue)
            neighbors.neighborhood.scan(solution, site, finder)
            if finder.delta < 0:
                if self.queue >= 0:
                    solution.awake.push(self.queue, site)
                neighbors.add_evaluated(finder.move, finder.delta)
                return
            if search.is_over():
                return
        search.note_exhausted()

    def _next_in_order(self, solution: Solution) -> int:
        site = self.site if self.queue < 0 else solution.awake.take_next(self.queue, self.site)
        self.site = site + 1 if site + 1 < len(solution.values) else 0
        return site


@part
class FastLocalSearch(FirstImproving):
    """First improvement among the sites that a move, a kick or a penalty has woken (Voudouris and Tsang).

    They are taken from a "queue", or in the paper's "static" order, which passes over every sleeping site.

    Args:
        order: "queue" or "static".
    """

    dont_look_bits: bool = state(True)
    order: str = "queue"

    def __attrs_post_init__(self) -> None:
        one_of("FastLocalSearch's order", self.order, ["queue", "static"])

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.goes_round = self.order == "static"


@part
class NextOffspring(GenerateNeighbors):
    """The cluster's offspring one by one, from the first again whenever the cluster changes."""

    needs = ("offspring_count", "offspring")
    needs_copies = True

    def is_exhaustive(self) -> bool:
        return True

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if search.rejections < neighbors.neighborhood.offspring_count(cluster):  # type: ignore[attr-defined]
            neighbors.add_offspring(search.rejections)
        else:
            search.note_exhausted()


@part
class ItselfFirst(GenerateNeighbors):
    """Like `then`, but a loop's first neighbour is the solution itself, for the level below to improve."""

    builds_solutions = True
    then: GenerateNeighbors

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.then, GenerateNeighbors) or self.then.size() != 1:
            raise InputError(f"ItselfFirst takes a hook that generates one neighbour, not {self.then!r}.")

    def check(self, level: DeclaredLevel) -> None:
        if level.cluster_size != 1:
            raise InputError(f"ItselfFirst needs clusters of 1, and the level's have {level.cluster_size}.")

    def is_exhaustive(self) -> bool:
        return self.then.is_exhaustive()

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if search.iteration == 0:
            neighbors.add_itself()
        else:
            self.then.generate(cluster, neighbors, search)
