"""The jumps of breakout local search (Benlic and Hao)."""

import math

from ..errors import InputError
from ..parts import at_least, part, scratch, state, struct
from ..protocols import Members, Neighborhood, Neighbors, Search, Setup, require_offer
from .continuation import Continue
from .generate_neighbors import GenerateNeighbors


@struct
class _Jump:
    length: int = scratch(1)


@part
class UntilJumped(Continue):
    """As many rounds as the `Breakout` above has chosen for its present jump."""

    jump: _Jump = scratch()

    def prepare(self, setup: Setup) -> None:
        if _Jump not in setup.workspaces:
            raise InputError("UntilJumped belongs in the directed jump of a Breakout.")
        self.jump = setup.workspace(_Jump, _Jump)

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        return count < self.jump.length


@part
class Breakout(GenerateNeighbors):
    """A jump out of a local minimum, which grows by one move each time that it leads back to the same cost.

    The jump is `directed` with a chance that falls while no new best is found, and is otherwise a walk of
    the level's moves. After `patience` such iterations, it is a walk of the greatest length.

    Args:
        directed: Makes a whole jump, as does a tabu search that ends with `UntilJumped()`.
        shortest: The moves of a first jump, for each site. It has at least 2.
        longest: Those of the greatest. It has at least twice as many as the first.
        least_chance: Of a directed jump.
    """

    needs = ("recombine",)
    builds_solutions = True
    series = (("jump", "length"),)

    directed: Neighborhood
    shortest: float = at_least(0, default=0.01, kw_only=True)
    longest: float = at_least(0, default=0.25, kw_only=True)
    patience: int = at_least(1, default=1000, kw_only=True)
    least_chance: float = at_least(0, default=0.8, kw_only=True)

    jump: _Jump = scratch()
    bounds: tuple[int, int] = state((0, 0))
    length: int = state(0)
    failures: int = state(0)
    last: tuple[float, float] = state((math.inf, math.inf))  # the previous local minimum, and the best

    def __attrs_post_init__(self) -> None:
        require_offer(self, self.directed, "perturb")
        if self.least_chance > 1 or not self.shortest <= self.longest <= 100:
            raise InputError("Breakout needs a least_chance of at most 1, and shortest <= longest <= 100.")

    def prepare(self, setup: Setup) -> None:
        sites = len(setup.solution.values)
        shortest = max(round(self.shortest * sites), 2)
        self.bounds = shortest, max(round(self.longest * sites), 2 * shortest)
        self.jump = setup.workspace(_Jump, _Jump)
        setup.reserve_journal(moves=self.bounds[1])

    def generate(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        cost, (shortest, longest) = cluster[0].cost, self.bounds
        previous, best = self.last if search.iteration > 1 else (math.inf, math.inf)
        self.failures = 0 if cost < best - search.tolerance else self.failures + 1
        self.length = min(self.length + 1, longest) if abs(cost - previous) <= search.tolerance else shortest
        self.last, chance = (
            (cost, min(cost, best)),
            max(math.exp(-self.failures / self.patience), self.least_chance),
        )
        if self.failures > self.patience:
            self.length, self.failures, chance = longest, 0, 0.0
        if search.random.uniform() < chance:
            self.jump.length, member = self.length, neighbors.add_itself()
            self.directed.perturb(member.solution, search)
            neighbors.settle(member)
        else:
            neighbors.add_random(self.length)
