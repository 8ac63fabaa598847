"""Whether a sequential exchange of k edges leaves a tour, and how to make it from exchanges of two."""

import numpy as np

from ....template import kernel, struct
from ..solution.tour import Tour


@struct
class Reconnection:
    """The removed edges have 2k ends, numbered along the tour: cut i parts end 2i from end 2i + 1."""

    cuts: np.ndarray  # the position of each removed edge
    ends: np.ndarray  # the number of each of the move's cities
    mates: np.ndarray  # of each end, across its added edge
    cities: np.ndarray  # at each end
    route: np.ndarray  # the ends in the order of the new tour
    present: np.ndarray  # and in the order of the tour so far

    @classmethod
    def allocate(cls, most_edges: int) -> "Reconnection":
        return cls(*np.zeros((6, 2 * most_edges), np.uint32))

    @kernel
    def is_tour(self, tour: Tour, t: np.ndarray, k: int) -> bool:
        """The move removes the different edges (t[0], t[1]), (t[2], t[3]), ..., and adds those between."""
        if t[0] == t[2 * k - 1]:
            return False
        for edge in range(k):
            is_backward = int(tour.next(t[2 * edge]) != t[2 * edge + 1])
            self.cuts[edge] = tour.sequence.position(t[2 * edge + is_backward])
            self.ends[2 * edge] = is_backward
        for edge in range(k):
            end = int(self.ends[2 * edge])
            for other in range(k):
                end += 2 * int(self.cuts[other] < self.cuts[edge])
            self.ends[2 * edge], self.ends[2 * edge + 1] = end, end ^ 1
        last = self.ends[2 * k - 1]
        for edge in range(k):
            self.mates[last], self.mates[self.ends[2 * edge]] = self.ends[2 * edge], last
            last = self.ends[2 * edge + 1]
        end, count = int(self.mates[0]), 1
        while end != 2 * k - 1:
            far_end = ((end - 1) ^ 1) + 1
            self.route[count], self.route[count + 1] = end, far_end
            end, count = int(self.mates[far_end]), count + 2
        return count == 2 * k - 1

    @kernel
    def spell_out(self, t: np.ndarray, k: int, exchanges: np.ndarray, count: int) -> int:
        """Add the move that `is_tour` last passed to `count` exchanges, and return their new number.

        One reversal brings the next stretch of the route to its place, and a second may turn it round.
        """
        present, cities = self.present, self.cities
        for index in range(2 * k):
            present[index], cities[self.ends[index]] = index, t[index]
        for first in range(1, 2 * k - 1, 2):
            while present[first] != self.route[first]:
                last = first + 1
                while self.route[first] != present[last] and self.route[first] != present[last - 1]:
                    last += 2
                for column, index in enumerate((first - 1, first, last + 1, last)):
                    exchanges[count, column] = cities[present[index]]
                t1, t2, t3, t4 = exchanges[count]
                count += int(t2 != t4 and t1 != t3)  # to reverse one city, or all the others, is nothing
                for offset in range((last - first + 1) // 2):
                    low, high = first + offset, last - offset
                    present[low], present[high] = present[high], present[low]
        return count
