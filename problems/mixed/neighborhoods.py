"""The moves and crossovers of the stock spaces, on the variables of a mixed problem."""

import copy
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from ...template import (
    NO_ATTRIBUTE,
    HyperNeighborhood,
    InputError,
    Members,
    Neighborhood,
    Random,
    Search,
    Setup,
    Visitor,
    part,
    scratch,
    state,
    struct,
)
from ...template.toolkit import Move, children, require_kind, several, suggestion, temporary
from ..floats import FloatVector
from .solution import DerivedMixed, FloatMixed, Mixed
from .views import View, blank_view


def _require_single(owner: Neighborhood, inner: Neighborhood) -> None:
    require_kind(type(owner).__name__, inner, Neighborhood)
    if any(children(inner)) or hasattr(inner, "role"):
        raise InputError(
            f"{type(owner).__name__} takes the moves of a stock space one at a time, not {inner!r}; "
            'combine them outside, as in On("x", a) | On("x", b).'
        )


def _prepare(inner: Neighborhood, name: str, setup: Setup[Mixed]) -> None:
    """As if the variable were the whole solution."""
    if name not in (places := setup.solution.places):
        raise InputError(f"The problem has no variable {name!r}; {suggestion(name, places)}")
    own = copy.copy(setup)
    own.solution = places[name].model  # type: ignore[assignment]
    if not isinstance(own.solution, wanted := inner.solution_type):
        raise InputError(f"{type(inner).__name__} needs a {wanted.__name__}, and {name} is none.")
    inner.prepare(own)


@part
class On(Neighborhood[DerivedMixed]):
    """The moves of a stock space, on one variable.

    Args:
        variable: Its name.
        moves: Such as `permutations.Swap()`.
    """

    encloses: ClassVar[bool] = True

    variable: str
    moves: Neighborhood
    blank: View = scratch()
    start: int = scratch(0)
    stop: int = scratch(0)
    variables: int = scratch(1)
    number: int = scratch(0)

    def __attrs_post_init__(self) -> None:
        _require_single(self, self.moves)
        if self.moves.needs_copies():
            raise InputError(f"On takes moves, and {self.moves!r} is a crossover; give it to CrossEach.")

    def offers(self, method: str) -> bool:
        return self.moves.offers(method)

    def member_without(self, method: str) -> Neighborhood:
        return self.moves

    def most_changes(self, sites: int) -> int:
        return self.moves.most_changes(sites)

    def prepare(self, setup: Setup) -> None:
        _prepare(self.moves, self.variable, setup)
        places = setup.solution.places
        self.start, self.stop, model = places[self.variable]
        self.blank, self.variables, self.number = (
            blank_view(model),
            len(places),
            [*places].index(self.variable),
        )
        vars(self)["blank_move"] = self.moves.blank_move

    def _fields(self, whole: DerivedMixed) -> tuple[DerivedMixed, int, int, float]:
        return whole, self.start, self.stop, whole.cost

    def sample(self, whole: DerivedMixed, random: Random) -> Move:
        return self.moves.sample(temporary(self.blank, self._fields(whole)), random)

    def sample_at(self, whole: DerivedMixed, site: int, random: Random) -> Move:
        """At another variable's site, any move."""
        own = site - self.start if self.start <= site < self.stop else random.below(self.stop - self.start)
        return self.moves.sample_at(temporary(self.blank, self._fields(whole)), own, random)

    def delta(self, whole: DerivedMixed, move: Move) -> float:
        return self.moves.delta(temporary(self.blank, self._fields(whole)), move)

    def is_neighbor(self, whole: DerivedMixed, move: Move) -> bool:
        return self.moves.is_neighbor(temporary(self.blank, self._fields(whole)), move)

    def apply(self, whole: DerivedMixed, move: Move) -> None:
        self.moves.apply(temporary(self.blank, self._fields(whole)), move)

    def scan(self, whole: DerivedMixed, site: int, visitor: Visitor) -> bool:
        view = temporary(self.blank, self._fields(whole))
        return self.start <= site < self.stop and self.moves.scan(view, site - self.start, visitor)

    def scan_all(self, whole: DerivedMixed, visitor: Visitor) -> None:
        self.moves.scan_all(temporary(self.blank, self._fields(whole)), visitor)

    def perturb(self, whole: DerivedMixed, search: Search) -> None:
        view = temporary(self.blank, self._fields(whole))
        self.moves.perturb(view, search)
        whole.cost = view.cost

    def attributes(self, whole: DerivedMixed, move: Move) -> tuple[tuple[int, int], tuple[int, int]]:
        dropped, added = self.moves.attributes(temporary(self.blank, self._fields(whole)), move)
        return self._apart(dropped), self._apart(added)

    def _apart(self, attributes: tuple[int, ...]) -> tuple[int, int]:
        """Under numbers that no other variable has."""
        if len(attributes) > 2:
            raise ValueError("A move on one variable can drop at most 2 attributes, and add at most 2.")
        second = self._numbered(attributes[-1]) if len(attributes) > 1 else NO_ATTRIBUTE
        return self._numbered(attributes[0]), second

    def _numbered(self, attribute: int) -> int:
        return NO_ATTRIBUTE if attribute == NO_ATTRIBUTE else int(attribute) * self.variables + self.number


@struct
class _Piece:
    """One variable's values. To a crossover, it is both a member and its solution."""

    values: np.ndarray
    cost: float = state(0.0)  # of the whole, as is the next
    crossover_rate: float = state(-1.0)

    @property
    def solution(self) -> Self:
        return self

    def publish(self) -> None:
        pass

    def reload(self) -> None:
        pass


@struct
class _Crossing:
    """A crossover, on copies of one variable."""

    crossover: HyperNeighborhood
    start: int
    parents: list[_Piece]
    child: _Piece

    def _take(self, parents: Members[Mixed]) -> Members:
        for site in range(len(self.child.values)):
            self.child.values[site] = parents[0].solution.values[self.start + site]
            for index in range(len(parents)):
                self.parents[index].values[site] = parents[index].solution.values[self.start + site]
        return self.parents[: len(parents)]  # type: ignore[return-value]

    def _give(self, child: Mixed) -> None:
        for site in range(len(self.child.values)):
            child.values[self.start + site] = self.child.values[site]

    def recombine(self, parents: Members[Mixed], child: Mixed, search: Search) -> None:
        self.crossover.recombine(self._take(parents), self.child, search)
        self._give(child)

    def offspring_count(self, parents: Members[Mixed]) -> int:
        return self.crossover.offspring_count(self.parents[: len(parents)])  # type: ignore[arg-type]

    def offspring(self, parents: Members[Mixed], child: Mixed, index: int) -> None:
        self.crossover.offspring(self._take(parents), self.child, index)
        self._give(child)


@struct
class _FloatCrossing(_Crossing):
    """The crossovers of floats also rank the parents, and pass a rate on."""

    def recombine(self, parents: Members[FloatMixed], child: FloatMixed, search: Search) -> None:  # type: ignore[override]
        for index in range(len(parents)):
            self.parents[index].cost = parents[index].cost
        self.child.crossover_rate = child.crossover_rate
        super().recombine(parents, child, search)  # type: ignore[arg-type]
        child.crossover_rate = self.child.crossover_rate


@part
class CrossEach(HyperNeighborhood[Mixed]):
    """Each variable is crossed in its own way. A listed offspring differs from the first parent in one.

    Args:
        *crossovers: One for each variable, in the problem's order.
    """

    encloses: ClassVar[bool] = True

    crossovers: tuple[HyperNeighborhood, ...] = several(HyperNeighborhood)
    crossings: tuple[_Crossing, ...] = scratch()

    if TYPE_CHECKING:

        def __init__(self, *crossovers: Neighborhood) -> None: ...

    def __attrs_post_init__(self) -> None:
        for crossover in self.crossovers:
            _require_single(self, crossover)

    def offers(self, method: str) -> bool:
        return all(crossover.offers(method) for crossover in self.crossovers)

    def parents_needed(self) -> tuple[int, float]:
        least, most = zip(*(crossover.parents_needed() for crossover in self.crossovers), strict=True)
        return max(2, *least), min(most)

    def prepare(self, setup: Setup[Mixed]) -> None:
        places, crossings = setup.solution.places, []
        if len(places) != len(self.crossovers):
            raise InputError(f"CrossEach needs a crossover for each of {', '.join(places)}.")
        for crossover, (name, place) in zip(self.crossovers, places.items(), strict=True):
            _prepare(crossover, name, setup)
            child, *parents = (_Piece(place.model.values.copy()) for _ in range(1 + setup.level.cluster_size))
            kind = _FloatCrossing if isinstance(place.model, FloatVector) else _Crossing
            crossings.append(kind(crossover, place.start, parents, child))
        self.crossings = tuple(crossings)

    def recombine(self, parents: Members[Mixed], child: Mixed, search: Search) -> None:
        for crossing in self.crossings:
            crossing.recombine(parents, child, search)
        child.reload()

    def offspring_count(self, parents: Members[Mixed]) -> int:
        total = 0
        for crossing in self.crossings:
            total += crossing.offspring_count(parents)
        return total

    def offspring(self, parents: Members[Mixed], child: Mixed, index: int) -> None:
        for crossing in self.crossings:
            if 0 <= index < crossing.offspring_count(parents):
                crossing.offspring(parents, child, index)
            index -= crossing.offspring_count(parents)
        child.reload()
