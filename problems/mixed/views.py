"""One variable of a mixed solution, as a solution of its own space. A view lasts for one call."""

# A view has properties for its space's fields, and calls the methods that the whole has borrowed.
# mypy: disable-error-code="misc, override"

import numpy as np

from ...template import Solution, state, struct
from ..floats import FloatVector
from ..integers import IntegerVector
from ..permutations import Permutation
from ..spaces.bit_string import BitString
from ..subsets import Subset
from .solution import ENTRY, FLOAT, SWAP, DerivedMixed


@struct
class View:
    """A subclass takes its moves' methods from a space, and has only these fields."""

    whole: DerivedMixed = state()
    start: int = state(0)
    stop: int = state(0)
    cost: float = state(0.0)

    @property
    def values(self) -> np.ndarray:
        return self.whole.values[self.start : self.stop]

    @property
    def has_deltas(self) -> bool:
        return self.whole.has_deltas

    def evaluate(self) -> float:
        return self.whole.evaluate()

    def add_to_cost(self, delta: float) -> None:
        self.whole.add_to_cost(delta)
        self.cost = self.whole.cost

    def has_dont_look_bits(self) -> bool:
        return self.whole.has_dont_look_bits()

    def wake(self, site: int) -> None:
        self.whole.wake(self.start + site)

    def wake_all(self) -> None:
        self.whole.wake_all()

    def wake_around(self, site: int) -> None:
        self.whole.wake_around(self.start + site)


class _Entries(View):
    def put(self, site: int, value: int) -> None:
        self.whole.put(self.start + site, value)

    def assign_delta(self, site: int, value: int) -> float:
        return self.whole.assign_delta(self.start + site, value)

    def pair_assign_delta(self, i: int, new_i: int, j: int, new_j: int) -> float:
        return self.whole.pair_assign_delta(self.start + i, new_i, self.start + j, new_j)

    def record(self, site: int, had: int = 0, _: int = 0) -> None:
        self.whole.record(self.start + site, had, ENTRY)

    def may_reach(self, site: int, bound: float) -> bool:
        return self.whole.may_reach(self.start + site, bound)


class _Bounded(_Entries):
    @property
    def lower(self) -> np.ndarray:
        return self.whole.bounds[0][self.start : self.stop]

    @property
    def upper(self) -> np.ndarray:
        return self.whole.bounds[1][self.start : self.stop]


class _Integers(_Bounded, IntegerVector):
    pass


class _Floats(_Bounded, FloatVector):
    def put(self, site: int, value: float) -> None:
        self.whole.propose(self.start + site, value)
        self.whole.commit()

    def assign_delta(self, site: int, value: float) -> float:
        self.whole.propose(self.start + site, value)
        return self.whole.proposed_delta()

    def pair_assign_delta(self, i: int, new_i: float, j: int, new_j: float) -> float:
        self.whole.propose(self.start + i, new_i)
        return self.assign_delta(j, new_j)

    def record(self, site: int, bits: int = 0, _: int = 0) -> None:
        self.whole.record(self.start + site, bits, FLOAT)


class _Subset(_Entries, Subset):
    @property
    def among(self) -> int:
        return int(self.whole.bounds[1, self.start]) + 1


class _Bits(_Entries, BitString):
    def toggle(self, site: int) -> None:
        self.put(site, 1 - int(self.values[site]))

    def flip_delta(self, site: int) -> float:
        return self.assign_delta(site, 1 - int(self.values[site]))

    def record(self, site: int, _b: int = 0, _c: int = 0) -> None:
        super().record(site, 1 - int(self.values[site]), 0)


class _Permutation(View, Permutation):
    def exchange(self, i: int, j: int) -> None:
        self.whole.exchange(self.start + i, self.start + j)

    def trade(self, i: int, j: int) -> None:
        self.whole.trade(self.start + i, self.start + j)

    def swap_delta(self, i: int, j: int) -> float:
        return self.whole.swap_delta(self.start + i, self.start + j)

    def hold_back_state(self, is_held: bool) -> None:
        self.whole.hold_back_state(is_held)

    def record(self, i: int, j: int = 0, _: int = 0) -> None:
        self.whole.record(self.start + i, self.start + j, SWAP)


_VIEWS: dict[type, type[View]] = {
    BitString: _Bits,
    FloatVector: _Floats,
    IntegerVector: _Integers,
    Permutation: _Permutation,
    Subset: _Subset,
}


def blank_view(model: Solution) -> View:
    """Of the class that suits a variable with such solutions."""
    return next(view for kind, view in _VIEWS.items() if isinstance(model, kind))()
