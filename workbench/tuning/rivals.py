"""The catalogue's algorithms with their defaults, and the best of them."""

import inspect
import itertools
from collections.abc import Sequence

from ...template import Algorithm, InputError, Neighborhood
from ...template.storage.identity import digest
from ..catalogue import STOCK
from .arena import Arena, Candidate
from .fitting import Fit, size
from .racing import race

_RUNS_EACH = 4  # on average
_FEWEST = 4
_DEPTH = 24  # blocks
_MAINSTAYS = (  # which are raced even if the runs allow for few
    "simulated-annealing",
    "iterated-local-search",
    "tabu-search",
    "genetic-local-search",
    "late-acceptance",
    "guided-local-search",
    "variable-neighborhood-search",
    "iterated-greedy",
    "genetic-algorithm",
)


def fitting(fit: Fit, first: Sequence[Algorithm] = (), moves: Sequence[Neighborhood] = ()) -> list[Algorithm]:
    """Each once. On a problem that names no moves, they get the first of `moves` that fits.

    After the mainstays, the classes of local search take turns. In each, simple ones that never end lead.
    """
    found = {}
    for name, declare in STOCK.items():
        takes_moves = "neighborhood" in inspect.signature(declare).parameters
        for given in [{}, *({"neighborhood": move} for move in moves if takes_moves)]:
            if fit.allows(lambda keywords, declare=declare: declare(**keywords), given):  # type: ignore[misc]
                found[name] = declare(**given)
                break
    leaders, classes = [found.pop(name) for name in _MAINSTAYS if name in found], dict[str, list[Algorithm]]()
    for item in sorted(found.values(), key=lambda item: (item.levels[0].can_end(), size(item))):
        classes.setdefault(item.classify(), []).append(item)
    distinct: dict[str, Algorithm] = {}
    for item in filter(None, itertools.chain(first, leaders, *itertools.zip_longest(*classes.values()))):
        distinct.setdefault(digest([fit.resolved(item), item.tailor]), item)
    return list(distinct.values())


def entrants(arena: Arena, field: Sequence[Algorithm], runs: int) -> tuple[str, list[Candidate]]:
    """What to call them, and as many as can be raced with this many runs."""
    chosen, refused = list[Candidate](), 0
    for algorithm in field:
        if len(chosen) < max(runs // _RUNS_EACH, _FEWEST):
            try:
                arena.fit.rehearse(algorithm)
                chosen.append(arena.candidate(algorithm))
            except InputError:
                refused += 1
    count = len(field) - refused
    return "the catalogue" if len(chosen) == count else f"{len(chosen)} of the catalogue's {count}", chosen


def ranked(arena: Arena, field: Sequence[Candidate], runs: int) -> list[Candidate]:
    """The best first, by a race of this many more runs, or of two for each if that is more."""
    return race(arena, field, arena.blocks.first(_DEPTH), len(arena.runs) + max(runs, 2 * len(field)))
