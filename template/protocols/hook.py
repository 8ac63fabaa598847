"""What all hooks have in common, and what a part can know of the declaration around it."""

from typing import TYPE_CHECKING, ClassVar, Protocol

from ..errors import InputError
from ..parts import part, scratch
from .composing import Composable
from .member import Members
from .neighborhood import Neighborhood
from .search import Search
from .solution import Solution

if TYPE_CHECKING:
    from .setup import Setup


@part
class Hook:
    needs: ClassVar[tuple[str, ...]] = ()  # the methods of the neighbourhood that the hook calls

    def check(self, level: "DeclaredLevel") -> None:
        """Raise InputError if the hook does not fit the rest of its level, whose sizes are known."""

    def prepare(self, setup: "Setup") -> None:
        """Allocate state for a run. Always interpreted."""


class NeighborSource(Protocol):
    """GENERATE NEIGHBORS, as the other parts of its level see it."""

    def size(self) -> int | None: ...

    def is_exhaustive(self) -> bool: ...


class DeclaredLevel(Protocol):
    """A `Level`, as its parts see it."""

    @property
    def neighborhood(self) -> Neighborhood: ...
    @property
    def generate_neighbors(self) -> NeighborSource: ...
    @property
    def reduce_neighbors(self) -> Hook: ...
    @property
    def generate_clusters(self) -> Hook: ...
    @property
    def continue_population_generation(self) -> Hook: ...
    @property
    def population_size(self) -> int: ...
    @property
    def cluster_size(self) -> int: ...

    def cluster_count(self) -> int: ...

    def require_built_neighbors(self, who_needs: str) -> None: ...


class DeclaredAlgorithm(Composable):
    """An `Algorithm`, as the parameter of a part: a plain value, which the set-up brings to life."""

    is_opaque: ClassVar[bool] = True

    def is_subordinate(self) -> bool:
        """Whether it can be run on one solution as a step of something else."""
        raise NotImplementedError


def require_subordinate(owner: str, algorithm: object) -> None:
    """Refuse an `algorithm` that is not point-based or never ends, in the name of the part `owner`."""
    if not isinstance(algorithm, DeclaredAlgorithm):
        raise InputError(f"{owner} takes an algorithm, not {algorithm!r}.")
    if not algorithm.is_subordinate():
        raise InputError(f"{owner} needs an algorithm that is point-based, and ends on its own.")


class Improver(Protocol):
    """Whatever can be handed a population to improve, as a level can."""

    def local_search(self, P: Members) -> None: ...


class Guest(Protocol):
    """An algorithm that a neighbourhood embeds, ready to run."""

    def visit(self, solution: Solution) -> None:
        """Run it on the solution of a member, in place."""

    def take_over(self, cluster: Members, filled: int, from_best: bool, is_first_call: bool) -> None:
        """Take its population from the first `filled` members, and start those that it needs beyond them."""

    def run(self) -> None:
        """Search with the population that it took over."""


@part
class Embedding:
    """A part with an algorithm that runs on the solutions of the part's own level.

    `embeds` names the parameter that holds the algorithm. Where that is None, the levels below stand in.
    """

    embeds: ClassVar[str]
    inner: Improver | Guest = scratch()  # the algorithm, ready to run; the set-up ends by filling it in

    def embedded(self) -> DeclaredAlgorithm | None:
        return getattr(self, self.embeds)


@part
class Host(Neighborhood):
    """Leads each cluster through algorithms that take its level's place, and count as that level."""

    def guests(self) -> tuple[DeclaredAlgorithm, ...]:
        raise NotImplementedError

    def can_end(self) -> bool:
        raise NotImplementedError

    def until(self, condition: Hook) -> "Host":
        """See `Algorithm.until`."""
        raise NotImplementedError


class Restarter(Protocol):
    def restart(self, solution: Solution, search: Search) -> None:
        """Make a new start in this solution, with its state, and a cost that is right or UNKNOWN."""
