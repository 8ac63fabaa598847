"""What the template asks of a neighbourhood."""

import math
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from ..errors import InputError
from ..parts import children, declared_class, part, require_kind, state, struct
from .composing import Combinators, Composable
from .member import Members
from .random import Random
from .search import Search
from .solution import UNKNOWN, S, WrittenFor

if TYPE_CHECKING:
    from .ranking import Ranking
    from .setup import Setup

Move = Any
"""A number or a tuple of numbers. All moves of a neighbourhood have the same shape."""

NO_ATTRIBUTE = -1
"""Pads the tuples of `attributes`."""


class Visitor(Protocol):
    """Takes the moves of a scan. It wants none whose delta is above `bound`, so those may be skipped."""

    @property
    def bound(self) -> float: ...
    @property
    def search(self) -> Search: ...

    def offer(self, move: Move, delta: float) -> bool:
        """Returns True to end the scan."""


@struct
class RelayingVisitor:
    """Stands between a scan and its visitor. A subclass defines `offer`, and is made with `temporary`."""

    visitor: Visitor = state()

    @property
    def bound(self) -> float:
        return self.visitor.bound

    @property
    def search(self) -> Search:
        return self.visitor.search


@part
class Operator(Composable):
    """What the template works out about a neighbourhood. A subclass need define none of it."""

    blank_move: ClassVar[Move] = 0  # any move of the right shape
    rewrites: ClassVar[bool] = False  # True if it writes whole solutions, so that each neighbour is a copy
    has_memory: ClassVar[bool] = False  # True if its state changes in a run, and so must reach the workers
    perturbs_through: ClassVar[tuple[str, ...]] = ()  # the methods by which a subclass changes the solution
    ranks_by_estimate: ClassVar[bool] = False  # True if its scans offer estimates; `delta` stays exact

    @classmethod
    def adopt(cls, value: object) -> object:
        """An algorithm may stand for a neighbourhood."""
        is_algorithm = isinstance(value, Composable) and not isinstance(value, Operator)
        return Combinators.outcome(value) if is_algorithm else value  # type: ignore[arg-type]

    def offers(self, method: str) -> bool:
        """Whether it has this method, or those that the method is built from."""
        if getattr(declared_class(self), method, None) is not getattr(Neighborhood, method, None):
            return True
        return method in _BUILT_FROM and all(map(self.offers, _BUILT_FROM[method]))

    def member_without(self, method: str) -> "Operator":
        """The one to blame, where it does not offer the method."""
        return self

    def needs_copies(self) -> bool:
        return self.rewrites or any(
            item.needs_copies() for item in children(self) if isinstance(item, Operator)
        )

    def most_changes(self, sites: int) -> int:
        """The most entries that making one neighbour can add to the journal."""
        return sites + 8

    def parents_needed(self) -> tuple[int, float]:
        """The least and the greatest cluster size that it takes."""
        return 1, math.inf


@part
class Neighborhood(Operator, WrittenFor[S]):
    """A way to change a solution. A subclass defines `sample`, `delta` and `apply`.

    Each other method is optional, and opens it to more algorithms. `Neighborhood[MySolution]` names the type
    of solution that it works on.
    """

    def sample(self, solution: S, random: Random) -> Move:
        """A random move."""
        raise NotImplementedError

    def delta(self, solution: S, move: Move) -> float:
        """What the move would add to the cost, or inf if it leads to no neighbour."""
        raise NotImplementedError

    def apply(self, solution: S, move: Move) -> None:
        """Make the move. The template adds the delta to the cost."""
        raise NotImplementedError

    def scan(self, solution: S, site: int, visitor: Visitor) -> bool:
        """Offer the moves at one site in a fixed order. Returns True as soon as `visitor.offer` does."""
        raise NotImplementedError

    def attributes(self, solution: S, move: Move) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The numbers of the solution's components that the move would drop, and of those it would add."""
        raise NotImplementedError

    def sample_at(self, solution: S, site: int, random: Random) -> Move:
        """A random move at one site."""
        raise NotImplementedError

    def perturb(self, solution: S, search: Search) -> None:
        """Turn the solution into a random neighbour, and keep its cost right or set it to UNKNOWN."""
        move = self.sample(solution, search.random)
        delta = self.delta(solution, move) if solution.has_deltas else UNKNOWN
        if delta != math.inf and (solution.has_deltas or self.is_neighbor(solution, move)):
            self.apply(solution, move)
            if solution.has_deltas:
                solution.add_to_cost(delta)
            else:
                solution.cost = UNKNOWN

    def recombine(self, parents: Members[S], child: S, search: Search) -> None:
        """Turn `child`, a copy of a cluster's first solution, into a random neighbour of the cluster."""
        self.perturb(child, search)

    # For speed only.

    def scan_all(self, solution: S, visitor: Visitor) -> None:
        """Offer every move. Override it to skip repeats, or to go straight to the best ones."""
        for site in range(len(solution.values)):
            if self.scan(solution, site, visitor) or visitor.search.is_over():
                return

    def is_neighbor(self, solution: S, move: Move) -> bool:
        """Whether `delta` is below inf. Asked in its place where a delta takes a whole evaluation."""
        return True

    def ranking(self, setup: "Setup") -> "Ranking | None":
        """A way for `Locking` to get each best move of a chain without a scan. Interpreted."""
        return None

    # Before the run, always interpreted.

    def extend(self, solution: S) -> S:
        """The model solution, with whatever state this neighbourhood needs in it. Called before `prepare`."""
        return solution

    def prepare(self, setup: "Setup") -> None:
        """Allocate state for a run."""


_BUILT_FROM = {"scan_all": ("scan",), "perturb": ("sample", "delta", "apply"), "recombine": ("perturb",)}


@part
class HyperNeighborhood(Neighborhood[S]):
    """A neighbourhood of a cluster of several solutions, such as a crossover. A subclass defines `recombine`.

    With `offspring_count` and `offspring`, its neighbours can also be listed.
    """

    rewrites = True

    def parents_needed(self) -> tuple[int, float]:
        return 2, math.inf

    def offers(self, method: str) -> bool:
        is_stub = (
            method.startswith("offspring") and getattr(type(self), method) is vars(HyperNeighborhood)[method]
        )
        return not is_stub and super().offers(method)

    def take_census(self, population: Members[S], progress: float) -> None:
        """`hooks.Growing` shows it all members before a generation, and how far their round is, up to 1."""

    def offspring_count(self, parents: Members[S]) -> int:
        """How many neighbours the cluster has."""
        raise NotImplementedError

    def offspring(self, parents: Members[S], child: S, index: int) -> None:
        """Like `recombine`, but makes the neighbour with this number."""
        raise NotImplementedError


def require_offer(owner: object, inner: Neighborhood, method: str) -> None:
    require_kind(type(owner).__name__, inner, Neighborhood)
    if not inner.offers(method):
        raise InputError(
            f"{type(owner).__name__} needs a neighbourhood that offers {method}, "
            f"and {type(inner.member_without(method)).__name__} does not."
        )
