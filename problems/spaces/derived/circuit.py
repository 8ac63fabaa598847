"""The base of the classes that `writing` generates."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from ....template import kernel, state, struct
from ....template.toolkit import Memo
from .cells import Cells
from .table import DeltaTable


class Caller(Protocol):
    """Stands in a circuit for a function that is not traced."""

    def remember_in(self, new_memo: Callable[[int], Memo]) -> None: ...

    def build(self, x: Cells, results: Cells) -> None: ...

    def advance(self, x: Cells, results: Cells) -> None: ...


@struct
class Circuit:
    """Changes are proposed in `x`, and `advance` passes them on. Then all is accepted or rejected.

    A term is worked out from the old numbers and from the new ones, so it needs no memory, and never sees
    half of a move.
    """

    x: Cells = state(init=True)
    total: Cells = state(init=True)  # the cost
    amounts: Cells = state(init=True)  # by which each constraint is broken
    excess: Cells = state(init=True)  # of each term of the cost, if they are tracked
    callers: tuple[Caller, ...]
    is_loaded: bool = state(False)

    has_probe = has_pair_table = has_links = has_symmetric_links = False

    def load(self, values: np.ndarray) -> None:
        """Work everything out from scratch."""
        for site in range(len(values)):
            self.x.set(site, values[site])
        self.build()
        self.place_readers()
        self.accept()
        self.is_loaded = True

    def cost(self) -> float:
        """With the proposed changes."""
        cost = float(self.total.new[0])
        if math.isnan(cost):
            raise ValueError("The cost function returned NaN; return inf for a solution that is not allowed.")
        return cost

    @kernel
    def cost_of(self, values: np.ndarray) -> float:
        """For a circuit that serves any solution, and stays at the last."""
        if self.is_loaded:
            self.x.follow(values)
            self.advance()
            self.accept()
        else:
            self.load(values)
        return float(self.total.old[0])

    def build(self) -> None:
        raise NotImplementedError

    def place_readers(self) -> None:
        """After `build`, note the entry that each term of a gather reads."""

    def advance(self) -> None:
        """Update all nodes but `excess`."""
        raise NotImplementedError

    def advance_excess(self) -> None:
        raise NotImplementedError

    def accept(self) -> None:
        raise NotImplementedError

    def reject(self) -> None:
        raise NotImplementedError

    def probe(self, site: int, value: int, weights: np.ndarray) -> tuple[float, float]:
        """With `has_probe`: what one value would add to the cost, and to the weighted amounts."""
        return 0.0, 0.0

    def interplay(self, i: int, new_i: int, j: int, new_j: int, weights: np.ndarray) -> tuple[float, float]:
        """With `has_pair_table`: what two values add to both, beyond the sum of what each would alone."""
        return 0.0, 0.0

    # After `advance`, to find the sites whose deltas have changed.

    def blame_neighbors(self) -> None:
        """Blame what has changed and all that shares a term with it, but for the terms of `tabulate`."""
        raise NotImplementedError

    def blame_partners(self) -> None:
        """Blame the sites that share one of those."""
        raise NotImplementedError

    def tabulate(self, table: DeltaTable, weights: np.ndarray, prices: np.ndarray) -> None:
        """Update the table for the terms of two variables."""
        raise NotImplementedError

    def trace_back(self, is_exact: bool) -> None:
        """Pass all blame on to `x`: to the sites that can affect an entry, or exactly to those that do."""
        raise NotImplementedError

    # With `has_links`, the cost of a permutation is that of its links and of its ends.

    def link(self, a: int, b: int) -> float:
        return 0.0

    def ends(self, a: int, b: int) -> float:
        return 0.0
