"""Priority queues to build a Ranking on."""

import math

import numpy as np

from ..parts import state, struct

NO_ITEM = -1


@struct
class MinTree:
    """A priority queue of numbered items with any keys. It counts ties, so that one can be drawn evenly."""

    keys: np.ndarray  # node i holds the lower of nodes 2i and 2i + 1; the second half are the items
    ties: np.ndarray

    @classmethod
    def allocate(cls, items: int) -> "MinTree":
        nodes = 2 << (items - 1).bit_length()
        return cls(np.full(nodes, math.inf), np.zeros(nodes, np.int32))

    def lowest(self) -> float:
        return self.keys[1]

    def tie_count(self) -> int:
        return int(self.ties[1])

    def first(self) -> int:
        return self.tied(0)

    def tied(self, rank: int) -> int:
        """The item of this rank among those with the lowest key, or NO_ITEM if the queue is empty."""
        node, leaves, lowest = 1, len(self.keys) // 2, self.keys[1]
        while node < leaves:
            on_the_left = int(self.ties[2 * node]) * int(self.keys[2 * node] == lowest)
            goes_right = int(rank >= on_the_left)
            node, rank = 2 * node + goes_right, rank - goes_right * on_the_left
        return node - leaves if lowest < math.inf else NO_ITEM

    def put(self, item: int, key: float) -> None:
        node = len(self.keys) // 2 + item
        if self.keys[node] != key:
            self.stage(item, key)
            while node > 1 and self._settle(node >> 1):
                node >>= 1

    def remove(self, item: int) -> None:
        self.put(item, math.inf)

    def stage(self, item: int, key: float) -> None:
        """Like `put`, for many items at once. The queue is not usable again before `rebuild`."""
        node = len(self.keys) // 2 + item
        self.keys[node], self.ties[node] = key, int(key < math.inf)

    def rebuild(self) -> None:
        for node in range(len(self.keys) // 2 - 1, 0, -1):
            self._settle(node)

    def _settle(self, node: int) -> bool:
        """Returns whether the node changed."""
        left, right = self.keys[2 * node], self.keys[2 * node + 1]
        key = min(left, right)
        ties = int(self.ties[2 * node]) * int(left == key) + int(self.ties[2 * node + 1]) * int(right == key)
        has_changed = (key != self.keys[node]) | (ties != self.ties[node])
        self.keys[node], self.ties[node] = key, ties
        return bool(has_changed)


@struct
class Buckets:
    """The queue of Fiduccia and Mattheyses, for small whole keys. Of equal keys, the latest comes first.

    A key beyond the largest, either way, counts as that one.
    """

    # Rings: the items, then a head for each key. An item that is not queued is a ring of its own.
    links: np.ndarray  # the next and the previous
    zero: int  # the head of key 0
    front: int = state(0)  # no head before this one has items
    count: int = state(0)

    @classmethod
    def allocate(cls, items: int, largest_key: int) -> "Buckets":
        nodes = np.arange(items + 2 * largest_key + 1, dtype=np.uint32)
        return cls(np.stack([nodes, nodes], axis=1), items + largest_key)

    def lowest(self) -> float:
        return math.inf if self.first() == NO_ITEM else float(self.front - self.zero)

    def first(self) -> int:
        if self.count == 0:
            return NO_ITEM
        while self.links[self.front, 0] == self.front:
            self.front += 1
        return int(self.links[self.front, 0])

    def put(self, item: int, key: float) -> None:
        self.remove(item)
        reach = len(self.links) - 1 - self.zero
        head = self.zero + min(max(int(key), -reach), reach)
        following = self.links[head, 0]
        self.links[item, 0], self.links[item, 1] = following, head
        self.links[following, 1] = self.links[head, 0] = item
        self.front = min(self.front, head) if self.count else head
        self.count += 1

    def remove(self, item: int) -> None:
        following, previous = self.links[item, 0], self.links[item, 1]
        self.links[previous, 0], self.links[following, 1] = following, previous
        self.links[item, 0] = self.links[item, 1] = item
        self.count -= int(following != item)
