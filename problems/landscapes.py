"""Bit-string problems that are hard for genetic algorithms, as Greene defines them. All are maximised."""

import bisect
import copy
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..template import InputError, Problem, state, struct
from ..template.toolkit import Defaults, whole_number
from . import bits
from .formats.text import MOST_SITES

__all__ = ["Landscape", "deceptive", "h_trap_1", "h_trap_2", "hiff", "ising"]

_OTHER = 4  # the value of a node whose children disagree; no count of ones adds up to it


@struct
class _Ring(bits.BitString):
    def evaluate(self) -> float:
        agreements = 0
        for site in range(len(self.values)):
            agreements += int(self.values[site] == self.values[site - 1])
        return float(-agreements)

    def _following(self, site: int) -> int:
        return site + 1 if site + 1 < len(self.values) else 0

    def flip_delta(self, site: int) -> float:
        bit = self.values[site]
        return 2.0 * (int(bit == self.values[site - 1]) + int(bit == self.values[self._following(site)]) - 1)

    def wake_around(self, site: int) -> None:
        self.wake(site - 1 if site else len(self.values) - 1)
        self.wake(site)
        self.wake(self._following(site))


@struct
class _Forest(bits.BitString):
    """Trees of equal height over the bits. A node is 0 or 1 if all its children are, and otherwise _OTHER."""

    arity: int
    firsts: np.ndarray  # the number of the first node of each level, from the bits' parents up
    rewards: (
        np.ndarray
    )  # by level and by the sum of a node's children, in whole units, so that ties are exact
    bonus: int
    units: int  # in 1
    sums: np.ndarray = state(init=True)  # of each node's children
    reach: int = state(1)  # the bits under the highest node whose sum the last flip changed

    def _value(self, total: int) -> int:
        return 0 if total == 0 else 1 if total == self.arity else _OTHER

    def refresh(self) -> None:
        for level in range(len(self.rewards)):
            for node in range(self.firsts[level + 1] - self.firsts[level]):
                total = 0
                for child in range(node * self.arity, (node + 1) * self.arity):
                    total += (
                        self._value(self.sums[self.firsts[level - 1] + child])
                        if level
                        else int(self.values[child])
                    )
                self.sums[self.firsts[level] + node] = total

    def evaluate(self) -> float:
        reward = self.bonus
        for level in range(len(self.rewards)):
            for node in range(self.firsts[level], self.firsts[level + 1]):
                reward += self.rewards[level, self.sums[node]]
        return -reward / self.units

    def flip_delta(self, site: int) -> float:
        change, node, level, loss = 1 - 2 * int(self.values[site]), site, 0, 0
        while change and level < len(self.rewards):
            node = self._parent(node)
            total = int(self.sums[self.firsts[level] + node])
            loss += self.rewards[level, total] - self.rewards[level, total + change]
            change, level = self._value(total + change) - self._value(total), level + 1
        return loss / self.units

    def toggle(self, site: int) -> None:
        change, node, level, self.reach = 1 - 2 * int(self.values[site]), site, 0, 1
        self.values[site] ^= 1
        while change and level < len(self.rewards):
            node, self.reach = self._parent(node), self.reach * self.arity
            total = int(self.sums[self.firsts[level] + node])
            self.sums[self.firsts[level] + node] = total + change
            change, level = self._value(total + change) - self._value(total), level + 1

    def _parent(self, node: int) -> int:
        return node >> 1 if self.arity == 2 else node // 3  # a division by a variable is slow

    def wake_around(self, site: int) -> None:
        first = site - site % self.reach
        for other in range(first, first + self.reach):
            self.wake(other)


class Landscape(Problem):
    """A bit string of `size` bits, whose greatest fitness is `optimum`."""

    maximize = True

    def __init__(self, name: str, model: bits.BitString) -> None:
        self.name, self.size, self._model = f"{name}-{len(model.values)}", len(model.values), model
        self.optimum = self.cost(np.ones(self.size))

    def new_solution(self) -> bits.BitString:
        return copy.deepcopy(self._model)

    def defaults(self) -> Defaults:
        return bits.defaults()

    def identity(self) -> object:
        return self._model, self.size

    def check(self, values: ArrayLike) -> np.ndarray:
        return bits.as_bits(values, self.size)


def ising(size: int = 256) -> Landscape:
    """The bits form a ring, and each that equals the next scores 1.

    `size` is the number of bits.
    """
    return Landscape(
        "ising", _Ring(np.zeros(_legal("ising", size, range(2, MOST_SITES + 1), "at least 2"), np.uint8))
    )


def deceptive(size: int = 240) -> Landscape:
    """k-fold 3-deceptive: each three bits score 0.9, 0.8, 0 or 1 for none to three ones.

    `size` is the number of bits.
    """
    size = _legal("deceptive", size, range(3, MOST_SITES + 1, 3), "a multiple of 3")
    return _forest("deceptive", size, 3, [[9, 8, 0, 10]], units=10)


def hiff(size: int = 256) -> Landscape:
    """Hierarchical if-and-only-if: each block of 1, 2, 4, ... equal bits scores its length.

    `size` is the number of bits.
    """
    size = _legal("hiff", size, _powers(2), "a power of 2")
    return _forest("hiff", size, 2, [[block, 0, block] for block in _powers(2) if block <= size], bonus=size)


def h_trap_1(size: int = 243) -> Landscape:
    """Each block of 3, 9, ... bits whose thirds are uniform scores its length times a trap function.

    That is 1, 0.5, 0 or 1 for none to three thirds of ones. For the whole string, the first is 0.9.
    `size` is the number of bits.
    """
    return _traps("h_trap_1", size, lure=0)


def h_trap_2(size: int = 243) -> Landscape:
    """Like `h_trap_1`, but zeros score 1 + 0.1 / levels in the smaller blocks, which is 1.02 for 243 bits.

    `size` is the number of bits.
    """
    return _traps("h_trap_2", size, lure=1)


def _traps(name: str, size: int, lure: int) -> Landscape:
    size = _legal(name, size, _powers(3), "a power of 3")
    blocks = [block for block in _powers(3) if block <= size]
    units = 10 * len(blocks)
    zeros = [units + lure] * (len(blocks) - 1) + [9 * len(blocks)]
    return _forest(
        name, size, 3, np.array([[zero, units // 2, 0, units] for zero in zeros]) * np.c_[blocks], units=units
    )


def _forest(
    name: str, size: int, arity: int, rewards: ArrayLike, bonus: int = 0, units: int = 1
) -> Landscape:
    table = np.pad(np.array(rewards, np.int64), ((0, 0), (0, arity * (_OTHER - 1))))
    firsts = np.cumsum([0, *(size // arity ** (level + 1) for level in range(len(table)))])
    sums = np.zeros(firsts[-1], np.uint8)
    return Landscape(name, _Forest(np.zeros(size, np.uint8), arity, firsts, table, bonus, units, sums))


def _powers(base: int) -> list[int]:
    return [base**exponent for exponent in range(1, 32) if base**exponent <= MOST_SITES]


def _legal(name: str, size: int, sizes: Sequence[int], rule: str) -> int:
    place = bisect.bisect_left(sizes, size := whole_number("size", size))
    if size not in sizes:
        nearest = " or ".join(map(str, sizes[max(place - 1, 0) : place + 1]))
        raise InputError(
            f"The size of {name} must be {rule}, up to {MOST_SITES:,}; instead of {size}, take {nearest}."
        )
    return size
