"""One neighbourhood after another, and an algorithm as a neighbourhood."""

from typing import TYPE_CHECKING

from ..declaration import Algorithm
from ..errors import InputError
from ..parts import part, scratch, several
from ..protocols import Composable, Embedding, Guest, Members, Neighborhood, Search, Solution, require_offer

_SLICE = 0.01  # of the run's budget


@part
class Then(Neighborhood):
    """A random neighbour by each member in turn, also written `a >> b`. The first may be a crossover.

    Args:
        *members: Neighbourhoods, or algorithms that stand for them.
    """

    members: tuple[Neighborhood, ...] = several(Neighborhood)

    if TYPE_CHECKING:

        def __init__(self, *members: Composable) -> None: ...

    def __attrs_post_init__(self) -> None:
        for place, member in enumerate(self.members):
            if place and member.parents_needed()[0] > 1:
                raise InputError(f"{member!r} needs several parents, so it can only come first.")
            require_offer(self, member, "perturb" if place else "recombine")

    def offers(self, method: str) -> bool:
        return method in ("perturb", "recombine") and self.members[0].offers(method)

    def parents_needed(self) -> tuple[int, float]:
        return self.members[0].parents_needed()

    def most_changes(self, sites: int) -> int:
        return sum(member.most_changes(sites) for member in self.members)

    def perturb(self, solution: Solution, search: Search) -> None:
        for member in self.members:
            member.perturb(solution, search)

    def recombine(self, parents: Members, child: Solution, search: Search) -> None:
        self.members[0].recombine(parents, child, search)
        for place in range(1, len(self.members)):
            self.members[place].perturb(child, search)


@part
class Outcome(Neighborhood, Embedding):
    """The solution at which an algorithm ends. An algorithm that is given for a neighbourhood becomes this.

    One that never ends gets 1% of the run's budget each time. A population starts with the solution and new
    ones, and its best member is the neighbour.

    Args:
        algorithm: What to run.
    """

    embeds = "algorithm"

    algorithm: Algorithm
    inner: Guest = scratch()

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.algorithm, Algorithm):
            raise InputError(f"Outcome takes an algorithm, not {self.algorithm!r}.")

    def embedded(self) -> Algorithm:
        return self.algorithm if self.algorithm.levels[0].can_end() else self.algorithm.until(_SLICE)

    def most_changes(self, sites: int) -> int:
        return 0  # its own levels keep the bookmarks safe

    def perturb(self, solution: Solution, search: Search) -> None:
        self.inner.visit(solution)
