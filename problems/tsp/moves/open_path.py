"""The tour as Lin-Kernighan has changed it so far, held as a list of stretches of the real one.

Most chains of exchanges come to nothing, so they are tried here, at a cost that depends on their depth and
not on the number of cities, and there is nothing to undo.
"""

import numpy as np

from ....template import state, struct
from ..solution.tour import Tour

NOWHERE = -1

_FIRST, _LAST, _FIRST_PLACE, _LAST_PLACE = range(4)


@struct
class OpenPath:
    """At each depth, a path from a free end to t1. A city's place is its number of steps from t2.

    After the alternate first step, the cities from t2 to t3 form a cycle that the path leaves out.
    """

    pieces: np.ndarray  # [depth, piece from the free end, column]
    lengths: np.ndarray
    t2: int = state(0)
    direction: int = state(0)  # from t1 to t2
    origin: int = state(0)  # the position of t2
    t3: int = state(0)
    t3_place: int = state(0)

    @classmethod
    def allocate(cls, depth: int) -> "OpenPath":
        return cls(np.zeros((depth + 1, depth + 3, 4), np.int32), np.zeros(depth + 1, np.int64))

    def begin(self, tour: Tour, t1: int, t2: int, direction: int) -> None:
        self.t2, self.direction, self.lengths[0] = t2, direction, 0
        self.origin = tour.sequence.position(t2)
        self._append(0, t2, t1, 0, len(tour.values) - 1)

    def place(self, tour: Tour, city: int) -> int:
        gap = (tour.sequence.position(city) - self.origin) * (2 * self.direction - 1)
        return gap if gap >= 0 else gap + len(tour.values)

    def find(self, depth: int, place: int) -> int:
        """The piece that holds a place, or NOWHERE if it is in the cycle."""
        for piece in range(self.lengths[depth]):
            first, last = (
                int(self.pieces[depth, piece, _FIRST_PLACE]),
                int(self.pieces[depth, piece, _LAST_PLACE]),
            )
            if (place - first) * (place - last) <= 0:
                return piece
        return NOWHERE

    def before(self, tour: Tour, depth: int, piece: int, city: int) -> int:
        """The city one step nearer the free end, or NOWHERE if the edge to it is one that was added."""
        row = self.pieces[depth, piece]
        if row[_FIRST] == city:
            return NOWHERE
        return tour.step(city, self.direction ^ int(row[_FIRST_PLACE] < row[_LAST_PLACE]))

    def turn(self, tour: Tour, depth: int, piece: int, joined: int, freed: int) -> None:
        """Join the free end to a city and free the one before it, which reverses all up to there."""
        old, place = self.pieces[depth], self.place(tour, joined)
        stride = 1 if old[piece, _FIRST_PLACE] < old[piece, _LAST_PLACE] else -1
        self.lengths[depth + 1] = 0
        self._append(depth + 1, freed, old[piece, _FIRST], place - stride, old[piece, _FIRST_PLACE])
        for i in range(piece - 1, -1, -1):
            self._append(depth + 1, old[i, _LAST], old[i, _FIRST], old[i, _LAST_PLACE], old[i, _FIRST_PLACE])
        self._append(depth + 1, joined, old[piece, _LAST], place, old[piece, _LAST_PLACE])
        self._keep(depth, piece + 1)

    def split_off_cycle(self, tour: Tour, t3: int, t4: int) -> None:
        """The alternate first step: t4 comes after t3."""
        self.t3, self.t3_place, self.lengths[1] = t3, self.place(tour, t3), 0
        self._append(1, t4, self.pieces[0, 0, _LAST], self.t3_place + 1, self.pieces[0, 0, _LAST_PLACE])

    def take_in_cycle(self, tour: Tour, depth: int, joined: int, freed: int) -> None:
        """Join the free end to a city of the cycle, and free one of its neighbours there."""
        place, self.lengths[depth + 1] = self.place(tour, joined), 0
        if tour.step(joined, self.direction) == freed:
            self._append(depth + 1, freed, self.t3, place + 1, self.t3_place)
            self._append(depth + 1, self.t2, joined, 0, place)
        else:
            self._append(depth + 1, freed, self.t2, place - 1, 0)
            self._append(depth + 1, self.t3, joined, self.t3_place, place)
        self._keep(depth, 0)

    def _keep(self, depth: int, first: int) -> None:
        old = self.pieces[depth]
        for i in range(first, self.lengths[depth]):
            self._append(depth + 1, old[i, _FIRST], old[i, _LAST], old[i, _FIRST_PLACE], old[i, _LAST_PLACE])

    def _append(self, depth: int, first: int, last: int, first_place: int, last_place: int) -> None:
        row = self.pieces[depth, self.lengths[depth]]
        row[_FIRST], row[_LAST], row[_FIRST_PLACE], row[_LAST_PLACE] = first, last, first_place, last_place
        self.lengths[depth] += 1
