"""A union of neighbourhoods."""

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from ..errors import InputError, real_number
from ..hooks.tabu_list import ROOM_PER_MOVE
from ..parts import blank, leaves, natural, part, rare, reshaped, scratch, several, state, struct, temporary
from ..protocols import (
    NO_ATTRIBUTE,
    Composable,
    HyperNeighborhood,
    Members,
    Move,
    Neighborhood,
    Operator,
    Random,
    RelayingVisitor,
    Search,
    Setup,
    Solution,
    Visitor,
)

Attributes = tuple[int, ...]

_NO_ATTRIBUTES = (NO_ATTRIBUTE,) * ROOM_PER_MOVE
_LONGEST_STREAK = 256  # of quick moves from one member, so that the processor foresees which is next
_GOLDEN = (math.sqrt(5) - 1) / 2  # whose multiples fill a circle most evenly


def as_proportions(name: str, given: object) -> tuple[float, ...] | None:
    if given is None:
        return None
    if not isinstance(given, tuple | list | np.ndarray):
        raise InputError(f"{name} takes a number for each member, such as (3, 1), not {given!r}.")
    numbers = tuple(real_number(f"Each of the {name}", item) for item in given)
    if not all(0 < number < math.inf for number in numbers):
        raise InputError(f"The {name} must be finite and above 0, not {given!r}.")
    return numbers


@struct
class _Tagging(RelayingVisitor):
    """A visitor that hands a member's moves on as moves of the union."""

    joint: Move = state()
    has_ended: bool = state()

    def offer(self, move: Move, delta: float) -> bool:
        self.has_ended = self.visitor.offer(reshaped((self.joint[0], move), self.joint), delta)
        return self.has_ended


@struct
class _Branch:
    """A member, on the moves of the union: its own number, and then the numbers of its move."""

    member: Neighborhood
    own: Move  # a blank move of the member
    joint: Move  # and of the union, with the member's number
    tagging: _Tagging = attrs.Factory(_Tagging)

    def sample(self, number: int, solution: Solution, random: Random) -> Move:
        """Given its own number, so that the compiler knows which branch `delta` will take."""
        return reshaped((number, self.member.sample(solution, random)), self.joint)

    def sample_at(self, number: int, solution: Solution, site: int, random: Random) -> Move:
        return reshaped((number, self.member.sample_at(solution, site, random)), self.joint)

    def delta(self, solution: Solution, move: Move) -> float:
        return self.member.delta(solution, reshaped(move[1:], self.own))

    def is_neighbor(self, solution: Solution, move: Move) -> bool:
        return self.member.is_neighbor(solution, reshaped(move[1:], self.own))

    def apply(self, solution: Solution, move: Move) -> None:
        self.member.apply(solution, reshaped(move[1:], self.own))

    def attributes(self, solution: Solution, move: Move) -> tuple[Attributes, Attributes]:
        dropped, added = self.member.attributes(solution, reshaped(move[1:], self.own))
        if max(len(dropped), len(added)) > ROOM_PER_MOVE:
            raise ValueError("In a union, a move can drop at most 8 attributes, and add at most 8.")
        return reshaped(dropped, _NO_ATTRIBUTES), reshaped(added, _NO_ATTRIBUTES)

    def scan(self, solution: Solution, site: int, visitor: Visitor) -> bool:
        return self.member.scan(solution, site, temporary(self.tagging, (visitor, self.joint, False)))

    def scan_all(self, solution: Solution, visitor: Visitor) -> bool:
        tagging = temporary(self.tagging, (visitor, self.joint, False))
        self.member.scan_all(solution, tagging)
        return tagging.has_ended


@part
class AnyOf(Neighborhood):
    """The union of neighbourhoods, also written `a | b`. It offers what all its members offer.

    A scan goes through the members in their order. A random neighbour comes from one of them, in proportion
    to the `weights`; moves that have deltas come in streaks from the same, which grow with the run.

    Args:
        *members: Neighbourhoods, or algorithms that stand for them.
        weights: A number for each member. By default they are equal.
    """

    has_memory = True

    members: tuple[Neighborhood, ...] = several(Neighborhood)
    weights: tuple[float, ...] | None = attrs.field(
        default=None, kw_only=True, converter=lambda given: as_proportions("weights", given)
    )

    branches: tuple[_Branch, ...] = scratch()
    chances: np.ndarray = state()
    turn: float = state(0.0)  # of a wheel, which gives each member its exact share of the streaks
    chosen: int = state(0)
    streak: int = state(0)  # the moves that are left of it
    streaks: int = state(0)

    if TYPE_CHECKING:

        def __init__(self, *members: Composable, weights: tuple[float, ...] | None = None) -> None: ...

    def __attrs_post_init__(self) -> None:
        if self.weights is not None and len(self.weights) != len(self.members):
            raise InputError(
                f"{type(self).__name__} has {len(self.members)} members and {len(self.weights)} weights."
            )
        least, most = self.parents_needed()
        if least > most:
            raise InputError(f"The members of {self!r} need clusters of different sizes.")

    def offers(self, method: str) -> bool:
        return all(member.offers(method) for member in self.members)

    def member_without(self, method: str) -> Operator:
        return next(
            (member.member_without(method) for member in self.members if not member.offers(method)), self
        )

    def parents_needed(self) -> tuple[int, float]:
        least, most = zip(*(member.parents_needed() for member in self.members), strict=True)
        return max(least), min(most)

    def most_changes(self, sites: int) -> int:
        return max(member.most_changes(sites) for member in self.members)

    def prepare(self, setup: Setup) -> None:
        blanks = [blank(member.blank_move) for member in self.members]
        numbers = [list(leaves(move)) for move in blanks]
        slots = [
            sum(item[place] for item in numbers if place < len(item))
            for place in range(max(map(len, numbers)))
        ]
        self.blank_move = (0, *slots)  # type: ignore[misc]  # a slot is a float if any member's is
        self.branches = tuple(
            _Branch(member, blanks[number], (number, *slots)) for number, member in enumerate(self.members)
        )
        self.chances = np.array(self.weights or (1.0,) * len(self.members))
        self.chances /= self.chances.sum()

    def member_at(self, turn: float) -> int:
        """The member that has this point from 0 to 1."""
        for number in range(len(self.chances) - 1):
            turn -= self.chances[number]
            if turn < 0:
                return number
        return len(self.chances) - 1

    def used(self, number: int) -> int:
        """Called with each member that takes part in an iteration. Returns the number."""
        return natural(number)

    def _next_in_streak(self, solution: Solution) -> int:
        if self.streak == 0:
            self._begin_streak(_LONGEST_STREAK if solution.has_deltas else 1)
        self.streak -= 1
        return self.used(self.chosen)

    @rare
    def _begin_streak(self, longest: int) -> None:
        self.turn += _GOLDEN - 1 if self.turn + _GOLDEN >= 1 else _GOLDEN
        self.chosen, self.streak = self.member_at(self.turn), min(1 + self.streaks // 8, longest)
        self.streaks += 1

    def sample(self, solution: Solution, random: Random) -> Move:
        number = self._next_in_streak(solution)
        return self.branches[number].sample(number, solution, random)

    def sample_at(self, solution: Solution, site: int, random: Random) -> Move:
        number = self._next_in_streak(solution)
        return self.branches[number].sample_at(number, solution, site, random)

    def delta(self, solution: Solution, move: Move) -> float:
        return self.branches[natural(move[0])].delta(solution, move)

    def is_neighbor(self, solution: Solution, move: Move) -> bool:
        return self.branches[natural(move[0])].is_neighbor(solution, move)

    def apply(self, solution: Solution, move: Move) -> None:
        self.branches[self.used(move[0])].apply(solution, move)

    def attributes(self, solution: Solution, move: Move) -> tuple[Attributes, Attributes]:
        return self.branches[natural(move[0])].attributes(solution, move)

    def scan(self, solution: Solution, site: int, visitor: Visitor) -> bool:
        for branch in self.branches:
            if branch.scan(solution, site, visitor):
                return True
        return False

    def scan_all(self, solution: Solution, visitor: Visitor) -> None:
        for branch in self.branches:
            if branch.scan_all(solution, visitor):
                return

    def perturb(self, solution: Solution, search: Search) -> None:
        self.members[self.used(self.member_at(search.random.uniform()))].perturb(solution, search)

    def recombine(self, parents: Members, child: Solution, search: Search) -> None:
        self.members[self.used(self.member_at(search.random.uniform()))].recombine(parents, child, search)

    def offspring_count(self, parents: Members) -> int:
        total = 0
        for member in self._crossovers:
            total += member.offspring_count(parents)
        return total

    def offspring(self, parents: Members, child: Solution, index: int) -> None:
        for number in range(len(self.members)):
            count = self._crossovers[number].offspring_count(parents)
            if 0 <= index < count:
                self._crossovers[self.used(number)].offspring(parents, child, index)
            index -= count

    @property
    def _crossovers(self) -> tuple[HyperNeighborhood, ...]:
        return self.members  # type: ignore[return-value]
