"""How a search for few conflicts becomes one for few colours."""

import math

import attrs
import numpy as np

from ...template import Search, kernel, state, struct
from ..integers import DerivedVector


@struct
class Palette(DerivedVector):
    """Only a colouring with fewer colours than the run's best is of use, so a solution may have no more.

    Conflicts steer the moves, and are its violation. Without any, it stands at the number of its colours.
    """

    greedy: np.ndarray = attrs.field(init=False)
    is_used: np.ndarray = state()
    colors: int = state(0)  # that moves may give

    def breach_of_constraints(self) -> float:
        return self.circuit.cost()

    def is_feasible(self) -> bool:
        return self.breach_of_constraints() == 0

    def standing_at(self, cost: float) -> float:
        return self._count_colors() if self.is_feasible() else super().standing_at(cost)

    @kernel
    def _count_colors(self) -> float:
        self.is_used[:] = False
        for color in self.values:
            self.is_used[color] = True
        return float(self.is_used.sum())

    def repair(self) -> None:
        """A run that has found no colouring, and so has kept all colours, ends with the greedy one."""
        for vertex in range(len(self.values) if self.colors == len(self.is_used) else 0):
            self.assign(vertex, self.greedy[vertex])
        self.add_to_cost(0.0)

    def adapt_to_search(self, search: Search) -> None:
        wanted = int(max(min(search.best_cost - 1, len(self.is_used)), 1))
        if wanted != self.colors:
            self._fit_into(wanted)
            search.note_reweighed()

    @kernel
    def _fit_into(self, colors: int) -> None:
        """Each vertex of a colour that goes takes the one that adds the fewest conflicts."""
        self._allow(colors)
        for vertex in range(len(self.values)):
            if self.values[vertex] >= colors:
                best, least = 0, math.inf
                for color in range(colors):
                    delta = self.assign_delta(vertex, color)
                    if delta < least:
                        best, least = color, delta
                self.assign(vertex, best)
        self.add_to_cost(0.0)
        self.wake_all()

    def _allow(self, colors: int) -> None:
        self.colors = colors
        self.table.close()

    def put(self, site: int, value: int) -> None:
        if value >= self.colors:  # by an undo
            self._allow(int(value) + 1)
        super().put(site, value)

    def refresh(self) -> None:
        self.colors = max(self.colors, int(self.values.max()) + 1)
        super().refresh()

    def width(self, site: int) -> int:
        return self.colors - 1

    def may_hold(self, site: int, value: int) -> bool:
        return 0 <= value < self.colors

    def can_become(self, site: int, value: int) -> bool:
        return self.may_hold(site, value) and value != self.values[site]
