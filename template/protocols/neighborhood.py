"""What the template asks of a neighbourhood."""

import dis
import functools
import itertools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from ..errors import InputError, one_of
from ..parts import declared_class, part, require_kind
from .member import Members
from .random import Random
from .ranking import Ranking
from .search import Search
from .solution import UNKNOWN, Solution

if TYPE_CHECKING:
    from .setup import Setup

Move = Any
"""A number or a tuple of numbers, of the same shape as the neighbourhood's `blank_move`."""

NO_ATTRIBUTE = -1

_UNRECORDED = {"values", "cost", "randomize", "reload", "refresh", "evaluate"}


@functools.cache
def _cannot_record(perturb: Callable[..., None]) -> bool:
    """Whether all that a `perturb` does with its solution goes past the journal."""
    code = getattr(perturb, "__code__", None)
    if code is None or code.co_argcount < 2 or code.co_varnames[1] in code.co_cellvars:
        return False
    uses = []
    for load, following in itertools.pairwise(dis.get_instructions(code)):
        loaded = load.argval if isinstance(load.argval, tuple) else (load.argval,)
        if "LOAD_FAST" in load.opname and code.co_varnames[1] in loaded:
            is_attribute = following.opname in ("LOAD_ATTR", "LOAD_METHOD", "STORE_ATTR")
            uses.append(following.argval if is_attribute and loaded[-1] == code.co_varnames[1] else None)
    return bool(uses) and set(uses) <= _UNRECORDED


class Visitor(Protocol):
    """Takes the moves of a scan. It wants none whose delta is above `bound`, so those may be skipped."""

    bound: float
    search: Search

    def offer(self, move: Move, delta: float) -> bool:
        """Returns True to end the scan."""


@part
class Neighborhood:
    """A subclass defines the methods that it can offer; a hook's `needs` lists those that it calls."""

    solution_type: ClassVar[type] = Solution
    blank_move: ClassVar[Move] = 0
    rewrites: ClassVar[bool] = False  # True if it changes solutions without recording it in the journal

    def extend(self, solution: Any) -> Any:
        """The model solution, with whatever state this neighbourhood needs in it. Called before `prepare`."""
        return solution

    def prepare(self, setup: "Setup") -> None:
        """Allocate state for a run. Always interpreted."""

    def offers(self, method: str) -> bool:
        cls = declared_class(self)
        if getattr(cls, method, None) is not getattr(Neighborhood, method, None):
            return True
        return method in _BUILT_FROM and all(map(self.offers, _BUILT_FROM[method]))

    def needs_copies(self) -> bool:
        return self.rewrites or _cannot_record(type(self).perturb)

    def most_changes(self, sites: int) -> int:
        """The most entries that making one neighbour can add to the journal."""
        return sites + 8

    def parents_needed(self) -> tuple[int, float]:
        """The least and the greatest cluster size that it takes."""
        return 1, math.inf

    def sample(self, solution: Any, random: Random) -> Move:
        """A random move."""
        raise NotImplementedError

    def sample_at(self, solution: Any, site: int, random: Random) -> Move:
        """A random move at one site."""
        raise NotImplementedError

    def delta(self, solution: Any, move: Move) -> float:
        """What the move would add to the cost, or inf if it leads to no neighbour."""
        raise NotImplementedError

    def is_neighbor(self, solution: Any, move: Move) -> bool:
        """Whether `delta` is below inf. Asked in its place where a delta takes a whole evaluation."""
        return True

    def apply(self, solution: Any, move: Move) -> None:
        """Make the move. The template adds the delta to the cost."""
        raise NotImplementedError

    def scan(self, solution: Any, site: int, visitor: Visitor) -> bool:
        """Offer the moves at one site in a fixed order. Returns True as soon as `visitor.offer` does."""
        raise NotImplementedError

    def scan_all(self, solution: Any, visitor: Visitor) -> None:
        """Offer every move. Override it to skip repeats, or to go straight to the best ones."""
        for site in range(len(solution.values)):
            if self.scan(solution, site, visitor) or visitor.search.is_over():
                return

    def ranking(self, setup: "Setup") -> Ranking | None:
        """A way for `Locking` to get each best move of a chain without a scan. Interpreted."""
        return None

    def attributes(self, solution: Any, move: Move) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The numbers of the solution's components that the move would drop, and of those it would add."""
        raise NotImplementedError

    def perturb(self, solution: Any, search: Search) -> None:
        """Turn the solution into a random neighbour, and keep its cost right or set it to UNKNOWN."""
        move = self.sample(solution, search.random)
        delta = self.delta(solution, move) if solution.has_deltas else UNKNOWN
        if delta != math.inf and (solution.has_deltas or self.is_neighbor(solution, move)):
            self.apply(solution, move)
            if solution.has_deltas:
                solution.add_to_cost(delta)
            else:
                solution.cost = UNKNOWN

    def recombine(self, parents: Members, child: Any, search: Search) -> None:
        """Turn `child`, a copy of the first parent, into a random neighbour of the cluster."""
        self.perturb(child, search)

    def offspring_count(self, parents: Members) -> int:
        """How many neighbours the cluster has."""
        raise NotImplementedError

    def offspring(self, parents: Members, child: Any, index: int) -> None:
        """Like `recombine`, but makes the neighbour with this number."""
        raise NotImplementedError


_BUILT_FROM = {"scan_all": ("scan",), "perturb": ("sample", "delta", "apply"), "recombine": ("perturb",)}

ROLES = {
    "move": "small moves that can be sampled and scanned",
    "second move": "other moves that can be scanned",
    "descent": "the moves that reach the best local minima",
    "chain": "moves for variable-depth search, where that is the best descent",
    "integer step": "a step of 1 in one of its variables",
    "kick": "a way out of a local minimum",
    "mutation": "a small random change",
    "features": "features to penalise",
    "rebuild": "ruin and recreate",
    "crossover": "a crossover of two parents",
    "merge": "a crossover of two local minima",
    "listed crossover": "a crossover whose offspring can be listed",
    "many-parent crossover": "a crossover of any number of parents",
}


@part
class Default(Neighborhood):
    """Stands for the neighbourhood that the problem names for a role, so that an algorithm fits them all."""

    role: str

    def __attrs_post_init__(self) -> None:
        one_of("Default's role", self.role, list(ROLES))

    def offers(self, method: str) -> bool:
        return True  # checked again once the problem is known


def require_offer(owner: object, inner: Neighborhood, method: str) -> None:
    require_kind(type(owner).__name__, inner, Neighborhood)
    if not inner.offers(method):
        raise InputError(
            f"{type(owner).__name__} needs a neighbourhood that offers {method}, "
            f"and {type(inner).__name__} does not."
        )
