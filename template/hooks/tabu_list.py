"""The memory of the hooks that forbid moves."""

import numpy as np

from ..parts import state, struct, wrapping_product
from ..protocols import NO_ATTRIBUTE

ROOM_PER_MOVE = 8  # attributes


def scatter(key: int) -> int:
    """A 63-bit hash."""
    mixed = wrapping_product(key + 1, 0x1E3779B97F4A7C15)
    mixed = wrapping_product(mixed ^ (mixed >> 31), 0x3F58476D1CE4E5B9)
    return mixed ^ (mixed >> 29)


@struct
class TabuList:
    """Keys, each with the iteration at which it expires, in a ring with hash chains.

    Entries are numbered as they come, and those below `oldest` are forgotten, so nothing is ever deleted.
    """

    entries: np.ndarray = state(init=True)  # key, expiry, the previous entry of the chain, iteration of entry
    heads: np.ndarray = state(init=True)
    count: int = state(0)
    oldest: int = state(0)

    @classmethod
    def allocate(cls, room: int) -> "TabuList":
        rows = 1 << room.bit_length()
        return cls(np.zeros((rows, 4), np.int64), np.full(2 * rows, -1))

    def add(self, key: int, now: int, expiry: int) -> None:
        entry, chain = self.entries[self.count & (len(self.entries) - 1)], key & (len(self.heads) - 1)
        entry[0], entry[1], entry[2], entry[3] = key, expiry, self.heads[chain], now
        self.heads[chain] = self.count
        self.count += 1
        self.oldest = max(self.oldest, self.count - len(self.entries))

    def holds(self, key: int, now: int) -> bool:
        row = self.find(key)
        return row >= 0 and self.entries[row, 1] > now

    def find(self, key: int) -> int:
        """The row of the key's latest entry, or -1."""
        number = self.heads[key & (len(self.heads) - 1)]
        while number >= self.oldest:
            row = number & (len(self.entries) - 1)
            if self.entries[row, 0] == key:
                return int(row)
            number = self.entries[row, 2]
        return -1

    def clear(self) -> None:
        self.oldest = self.count

    def postpone(self, iterations: int) -> None:
        """Let all entries expire this much later."""
        for number in range(self.oldest, self.count):
            self.entries[number & (len(self.entries) - 1), 1] += iterations

    def release_oldest(self, now: int) -> bool:
        """Forget the oldest iteration's entries that are still in force. Returns whether there were any."""
        released_from = -1
        while self.oldest < self.count:
            entry = self.entries[self.oldest & (len(self.entries) - 1)]
            if released_from >= 0 and entry[3] != released_from:
                break
            if entry[1] > now:
                released_from = entry[3]
            self.oldest += 1
        return released_from >= 0


def remember(memory: TabuList, attributes: tuple[int, ...], now: int, expiry: int) -> None:
    for attribute in attributes:
        if attribute != NO_ATTRIBUTE:
            memory.add(attribute, now, expiry)


def signature_of(attributes: tuple[int, ...]) -> int:
    signature = 0
    for attribute in attributes:
        if attribute != NO_ATTRIBUTE:
            signature ^= scatter(int(attribute))
    return signature
