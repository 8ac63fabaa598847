"""Bit strings whose words are kept equal."""

import numpy as np

from ...template import InputError, Neighborhood, Random, Setup, Visitor, at_least, hooks, part, state
from .bit_string import BitString
from .objective import change_to


def _word_length(setup: Setup, given: int | None) -> int:
    size = len(setup.solution.values)
    length = given or getattr(setup.solution, "word_length", size)
    if size % length:
        raise InputError(f"A string of {size} bits cannot be cut into words of {length}.")
    return length


@part
class TiedFlip(Neighborhood[BitString]):
    """Changes the same bit in every word. By default a word is a real variable, or else the whole string.

    `word` is the length of a word, in bits.
    """

    word: int | None = at_least(1, default=None)
    length: int = state(0)

    def prepare(self, setup: Setup[BitString]) -> None:
        self.length = _word_length(setup, self.word)

    def sample(self, bits: BitString, random: Random) -> int:
        return random.below(self.length)

    def delta(self, bits: BitString, bit: int) -> float:
        delta = 0.0
        for site in range(bit, len(bits.values), self.length):
            delta += bits.flip_delta(site) if bits.has_deltas else 0.0
            bits.toggle(site)
        delta = delta if bits.has_deltas else change_to(bits)
        for site in range(bit, len(bits.values), self.length):
            bits.toggle(site)
        return delta

    def apply(self, bits: BitString, bit: int) -> None:
        for site in range(bit, len(bits.values), self.length):
            bits.flip(site)

    def scan(self, bits: BitString, site: int, visitor: Visitor) -> bool:
        return site < self.length and visitor.offer(site, self.delta(bits, site))

    def attributes(self, bits: BitString, bit: int) -> tuple[tuple[int], tuple[int]]:
        return (bits.attribute(bit),), (bits.attribute(bit) ^ 1,)


@part
class TiedStart(hooks.Initialize[BitString]):
    """One random word, repeated.

    `word` is the length of a word, in bits.
    """

    word: int | None = at_least(1, default=None)

    def construct(self, setup: Setup[BitString]) -> np.ndarray:
        return np.resize(
            setup.rng.integers(2, size=_word_length(setup, self.word)), len(setup.solution.values)
        )
