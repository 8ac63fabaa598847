"""Non-dominated sorting and crowding distances (Deb, Pratap, Agarwal and Meyarivan), without allocation."""

import math

import numpy as np

from ..parts import copy_values, kernel, natural, reserved, struct

_NONE = -1


def covers(first: np.ndarray, second: np.ndarray, tolerance: float) -> bool:
    """Whether the first costs are nowhere worse than the second: they dominate them, or are the same."""
    for objective in range(len(first)):
        if first[objective] > second[objective] + tolerance:
            return False
    return True


def precedes(first: np.ndarray, second: np.ndarray, tolerance: float) -> bool:
    """Whether the first costs are better in the first objective in which the two differ."""
    for objective in range(len(first)):
        if first[objective] > second[objective] + tolerance:
            return False
        if first[objective] < second[objective] - tolerance:
            return True
    return False


def sort_by_key(rows: np.ndarray, keys: np.ndarray, spare: np.ndarray) -> None:
    """A stable merge sort of `rows` by `keys[row]`, which passes over what is in order already."""
    width, falls = 1, 1
    while falls < len(rows) and keys[rows[falls]] < keys[rows[falls - 1]]:
        falls += 1
    for place in range(falls // 2):  # a front of two objectives falls in one if it rises in the other
        rows[place], rows[falls - 1 - place] = rows[falls - 1 - place], rows[place]
    while falls < len(rows) and width < len(rows):
        for begin in range(0, len(rows) - width, 2 * width):
            middle, end = begin + width, min(begin + 2 * width, len(rows))
            if keys[rows[middle]] < keys[rows[middle - 1]]:
                copy_values(spare, rows[begin:middle])
                left, right, place = 0, middle, begin
                while left < width and right < end:
                    first, second = spare[natural(left)], rows[natural(right)]
                    is_right = int(keys[natural(second)] < keys[natural(first)])
                    rows[natural(place)] = second if is_right else first
                    left, right, place = left + 1 - is_right, right + is_right, place + 1
                copy_values(rows[place:], spare[left:width])
        width *= 2


@struct
class Crowding:
    """A row's distance is the sum, over the objectives, of the gap between its neighbours in its front."""

    distances: np.ndarray
    keys: np.ndarray
    spare: np.ndarray

    @classmethod
    def allocate(cls, room: int) -> "Crowding":
        return cls(reserved((room,), np.float64), reserved((room,), np.float64), reserved((room,), np.int64))

    @kernel
    def sort(self, rows: np.ndarray) -> None:
        """By `keys`."""
        sort_by_key(rows, self.keys, self.spare)

    def sort_by(self, costs: np.ndarray, objective: int, rows: np.ndarray) -> None:
        for row in rows:
            self.keys[row] = costs[row, objective]
        self.sort(rows)

    @kernel
    def measure(self, costs: np.ndarray, rows: np.ndarray) -> None:
        """The rows of one front."""
        for row in rows:
            self.distances[row] = 0.0
        for objective in range(costs.shape[1]):
            self.sort_by(costs, objective, rows)
            span = self.keys[rows[-1]] - self.keys[rows[0]]
            if span > 0:
                self.distances[rows[0]] = self.distances[rows[-1]] = math.inf
                for place in range(1, len(rows) - 1):
                    gap = self.keys[rows[place + 1]] - self.keys[rows[place - 1]]
                    self.distances[rows[place]] += gap / span

    def order(self, rows: np.ndarray) -> None:
        """Sort rows that were measured: the ends first, and the most crowded last."""
        for row in rows:
            self.keys[row] = -self.distances[row]
        self.sort(rows)


@struct
class Fronts:
    """Sorts the first rows of `costs` by their front, and measures their crowding.

    A row with a breach of constraints comes after all without, by its amount. A repeated row counts as
    dominated by the first, so copies do not fill a population.
    """

    costs: np.ndarray
    breaches: np.ndarray
    order: np.ndarray
    ranks: np.ndarray  # of each row, the number of its front
    latest: np.ndarray  # of each front, the row that it got last
    earlier: np.ndarray  # of each row, the one that its front got before
    crowding: Crowding

    @classmethod
    def allocate(cls, room: int, objectives: int) -> "Fronts":
        order, ranks, latest, earlier = np.zeros((4, room), np.int64)
        costs, breaches = np.zeros((room, objectives)), np.zeros(room)
        return cls(costs, breaches, order, ranks, latest, earlier, Crowding.allocate(room))

    @kernel
    def sort(self, count: int, wanted: int) -> None:
        """The first `wanted` places get the best rows, whose crowding is measured."""
        rows, crowding, feasible = self.order[:count], self.crowding, 0
        for row in range(count):
            rows[row], crowding.keys[row] = row, self.breaches[row]
            feasible += int(self.breaches[row] == 0)
        crowding.sort(rows)
        self._rank(rows[:feasible])
        for place in range(feasible, count):
            self.ranks[rows[place]] = place
        begin = 0
        for end in range(1, feasible + 1):
            if begin < wanted and (end == feasible or self.ranks[rows[end]] != self.ranks[rows[begin]]):
                crowding.measure(self.costs, rows[begin:end])
                if end > wanted:
                    crowding.order(rows[begin:end])
                begin = end

    def standing(self, row: int) -> float:
        """Lower in a better front, and within a front where it is less crowded."""
        return float(self.ranks[row] + 1 / (2 + self.crowding.distances[row]))

    def _rank(self, rows: np.ndarray) -> None:
        """In lexicographic order, a row joins the first front that does not dominate it (Zhang et al.)."""
        self._sort_lexicographically(rows)
        fronts = 0
        for row in rows:
            low, high = 0, fronts
            while low < high:
                middle = (low + high) >> 1
                low, high = (middle + 1, high) if self._is_covered(row, middle) else (low, middle)
            self.earlier[row] = self.latest[low] if low < fronts else _NONE
            self.latest[low], self.ranks[row], fronts = row, low, max(fronts, low + 1)
        place = len(rows)
        for front in range(fronts - 1, -1, -1):
            row = self.latest[front]
            while row != _NONE:
                place -= 1
                rows[place], row = row, self.earlier[row]

    def _sort_lexicographically(self, rows: np.ndarray) -> None:
        """By the first objective, and then each run of ties by the others."""
        self.crowding.sort_by(self.costs, 0, rows)
        begin = 0
        for end in range(1, len(rows) + 1):
            if end == len(rows) or self.costs[rows[end], 0] != self.costs[rows[begin], 0]:
                for objective in range(self.costs.shape[1] - 1 if end - begin > 1 else 0, 0, -1):
                    self.crowding.sort_by(self.costs, objective, rows[begin:end])
                begin = end

    def _is_covered(self, row: int, front: int) -> bool:
        other = self.latest[front]
        while other != _NONE:
            if covers(self.costs[other], self.costs[row], 0.0):
                return True
            other = self.earlier[other] if self.costs.shape[1] > 2 else _NONE  # with two, the last decides
        return False
