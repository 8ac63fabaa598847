"""A graph as a file lists it."""

import attrs
import numpy as np

from ...template import InputError
from .text import MOST_SITES, Text

_MOST_UNUSED = 100_000  # vertices that appear on no line


@attrs.frozen(eq=False)
class Graph:
    """Weighted pairs of vertices, counted from 0. They may hold loops and repeats."""

    text: Text
    source: str  # the format or the columns, for the line that says what was read
    size: int
    pairs: np.ndarray
    weights: np.ndarray
    lines: np.ndarray | None = None  # of each pair
    labels: list[int] | list[str] | None = None
    vertex_weights: np.ndarray | None = None
    repeats_add: bool = False  # if not, a pair that comes again is the same edge

    def error(self, message: str, pair: int) -> InputError:
        return self.text.error(message, None if self.lines is None else self.lines[pair])

    def name_of(self, pair: int) -> str:
        a, b = (self.labels[end] if self.labels else end + 1 for end in self.pairs[pair])
        return f"the edge from {str(a)[:40]} to {str(b)[:40]}"

    def first_listings(self) -> np.ndarray:
        """For each pair, the first that has the same two vertices."""
        keys = self.pairs.min(axis=1) * self.size + self.pairs.max(axis=1)
        _, firsts, copies = np.unique(keys, return_index=True, return_inverse=True)
        return firsts[copies]

    def undirected(self) -> "Graph":
        """With each edge once, though the file may list it in both directions. It reports what was read."""
        is_loop = self.pairs[:, 0] == self.pairs[:, 1]
        is_kept = np.ones(len(self.pairs), bool)
        if not self.repeats_add:
            firsts = self.first_listings()
            if len(
                wrong := np.flatnonzero(~np.isclose(self.weights, self.weights[firsts], 1e-13, 0) & ~is_loop)
            ):
                other = "its reverse" if self.lines is None else f"line {self.lines[firsts[wrong[0]]]}"
                advice = "to leave the weights out, give only two --columns, such as 1,2"
                raise self.error(
                    f"{other} gives {self.name_of(wrong[0])} another weight; {advice}.", wrong[0]
                )
            is_kept = firsts == np.arange(len(firsts))
        asides = {"repeated edges count once": ~is_kept & ~is_loop, "loops do not count": is_loop}
        self.text.report(
            f"{self.size:,} vertices and {(is_kept & ~is_loop).sum():,} edges from {self.source}"
            + "".join(f"; {what} ({found.sum():,})" for what, found in asides.items() if found.any())
        )
        lines = None if self.lines is None else self.lines[is_kept]
        return attrs.evolve(self, pairs=self.pairs[is_kept], weights=self.weights[is_kept], lines=lines)


def most_sites(entries: int) -> int:
    return min(_MOST_UNUSED + 100 * entries, MOST_SITES)


def stated_size(header: Text, word: str, entries: int) -> int:
    """The number of vertices in a header, unless it is out of all proportion to the entries."""
    if (size := header.count(word, "the header's size", most=MOST_SITES)) > most_sites(entries):
        message = f"the header announces a size of {size:,}, far more than {entries} lines use."
        raise header.error(message, header.first_line)
    return size
