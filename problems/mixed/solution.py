"""The solution that holds all variables."""

# It borrows methods from classes that it must not be taken for.
# mypy: disable-error-code="misc"

from typing import NamedTuple

from ...template import Random, Solution, state, struct
from ..floats.vector import float_of
from ..integers import DerivedVector, IntegerVector
from ..permutations import DerivedPermutation, Permutation
from ..spaces.derived.solution import Derived

ENTRY, SWAP, FLOAT = range(3)  # the kinds of change in the journal


class Place(NamedTuple):
    """A variable's sites, and a solution of its own space."""

    start: int
    stop: int
    model: Solution


@struct
class Draw:
    """Randomises one variable, in a solution of its own space."""

    start: int
    own: Solution

    def fill(self, solution: Solution, random: Random) -> None:
        self.own.randomize(random)
        for site in range(len(self.own.values)):
            solution.values[self.start + site] = self.own.values[site]


@struct
class Mixed(Solution):
    places: dict[str, Place]
    draws: tuple[Draw, ...]

    def randomize(self, random: Random) -> None:
        for draw in self.draws:
            draw.fill(self, random)

    # It changes as vectors and permutations do, but is neither, so their moves reach it only through a view.
    assign_delta, evaluated_assign_delta = IntegerVector.assign_delta, IntegerVector.evaluated_assign_delta
    stepwise_pair_assign_delta = IntegerVector.stepwise_pair_assign_delta
    swap_delta, evaluated_swap_delta = Permutation.swap_delta, Permutation.evaluated_swap_delta
    trade = Permutation.trade


@struct
class DerivedMixed(Derived, Mixed):
    is_held: bool = state(False)

    put, assign_delta = DerivedVector.put, DerivedVector.assign_delta
    pair_assign_delta = DerivedVector.pair_assign_delta
    exchange, hold_back_state = DerivedPermutation.exchange, DerivedPermutation.hold_back_state
    swap_delta, _propose_swap = DerivedPermutation.swap_delta, DerivedPermutation._propose_swap

    def revert(self, site: int, other: int, kind: int) -> None:
        if kind == SWAP:
            self.exchange(site, other)
        else:
            self.put(site, other)


@struct
class FloatMixed(DerivedMixed):
    """With a variable of floats among them, the values of all are held as floats."""

    crossover_rate: float = state(-1.0)  # as in a FloatVector

    def revert(self, site: int, other: int, kind: int) -> None:
        if kind == FLOAT:
            self.propose(site, float_of(other))
            self.commit()
        else:
            super().revert(site, other, kind)
