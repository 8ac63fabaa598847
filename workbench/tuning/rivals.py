"""The catalogue's algorithms with their defaults, and the best of them."""

import itertools
from collections.abc import Sequence

from ...template import InputError
from ..catalogue import STOCK
from .arena import Arena, Candidate
from .racing import race

_RUNS_EACH = 4  # on average
_FEWEST = 4
_DEPTH = 24  # blocks


def fitting(arena: Arena) -> list[Candidate]:
    """The classes of local search take turns. In each, simple ones that use their whole budget lead."""
    found = []
    for declare in STOCK.values():
        try:
            found.append(arena.candidate(declare()))
        except InputError:
            continue
    classes: dict[str, list[Candidate]] = {}
    for item in sorted(
        dict.fromkeys(found), key=lambda item: (item.algorithm.levels[0].can_end(), item.size)
    ):
        classes.setdefault(item.algorithm.classify(), []).append(item)
    return list(filter(None, itertools.chain(*itertools.zip_longest(*classes.values()))))


def affordable(runs: int) -> int:
    """How many can be raced with this many runs."""
    return max(runs // _RUNS_EACH, _FEWEST)


def ranked(arena: Arena, field: Sequence[Candidate], runs: int) -> list[Candidate]:
    """The best first, by a race of this many more runs, or of two for each if that is more."""
    return race(arena, field, arena.blocks.first(_DEPTH), len(arena.runs) + max(runs, 2 * len(field)))
