"""The edits that make one declaration from another: swap, or, then, restart and nest.

Each keeps the declaration as it is written, so a named algorithm keeps its name unless a hook in it changes.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

from ...instantiations import genetic_local_search, iterated_local_search, restarts
from ...template import Algorithm, Level, Neighborhood, Recreate, Ruin, Stages
from ...template.parts import is_part, walk
from ...template.printing import is_declaration
from ...template.printing.calls import is_same
from .fitting import REFUSALS, contents
from .places import Place
from .pool import Pool

Edit = Callable[[], Algorithm]
"""It raises an InputError where the parts do not go together."""

Join = Callable[[Any, Any], object]

_TURN = 0.02  # of the budget, for an endless search that runs below another


def places(
    place: Place, by_fields: bool = False, is_leaf: Callable[[Any], bool] | None = None
) -> Iterator[Place]:
    """Those of all parts and algorithms. Only `by_fields` are the hooks of a named algorithm among them."""
    if type(place.value) is tuple:
        for item in place.items():
            yield from places(item, by_fields, is_leaf)
    elif is_declaration(place.value):
        yield place
        if not (is_leaf and is_leaf(place.value)):
            for argument in list(place.sites())[-1 if by_fields else 0].arguments().values():
                yield from places(argument, by_fields, is_leaf)


def _holding(
    algorithm: Algorithm, wanted: Callable[[Any], bool], is_leaf: Callable[[Any], bool] | None = None
) -> list[Place]:
    """The places of such parts: those that are written, if there are any."""

    def found(by_fields: bool) -> list[Place]:
        held = (at for at in places(Place(algorithm), by_fields, is_leaf) if is_part(at.value))
        return [at for at in held if not isinstance(at.value, Level) and wanted(at.value)]

    return found(False) or found(True)


def moves_of(algorithm: Algorithm, pool: Pool) -> list[Place]:
    """The places of its small moves. A union counts as one."""
    return _holding(algorithm, pool.is_move, pool.is_move)


def recast(algorithm: Algorithm, pool: Pool, move: Neighborhood, join: Join | None = None) -> Algorithm:
    """With this move in place of its small moves, or joined to them, wherever that fits."""
    for number in range(len(moves_of(algorithm, pool))):
        for at in moves_of(algorithm, pool)[number : number + 1]:
            with contextlib.suppress(*REFUSALS):
                if not join or not _overlap(at.value, move):
                    pool.fit.resolved(changed := at.put(join(at.value, move) if join else move))
                    algorithm = changed
    return algorithm


def swaps(algorithm: Algorithm, pool: Pool, part: object) -> list[Edit]:
    """The part in place of one of its kind."""
    levels = (item for item in contents(algorithm) if isinstance(item, Level))
    if pool.is_of_populations(part) and all(level.population_size == 1 for level in levels):
        return []
    kind = pool.kind(part)
    return [functools.partial(at.put, part) for at in _holding(algorithm, lambda own: pool.kind(own) == kind)]


def joins(algorithm: Algorithm, other: Neighborhood, join: Join) -> list[Edit]:
    """One of its neighbourhoods joined with the other, by `|` or `>>`."""

    def joined(place: Place) -> Algorithm:
        return place.put(join(place.value, other))

    held = _holding(algorithm, _is_neighborhood, _is_neighborhood)
    return [functools.partial(joined, at) for at in held if not is_same(at.value, other)]


def stagings(algorithm: Algorithm, other: Algorithm) -> list[Edit]:
    """The other before or after it."""
    return [
        functools.partial(Stages, algorithm, other, shares=(4, 1)),
        functools.partial(Stages, other, algorithm, shares=(1, 4)),
    ]


def restartings(algorithm: Algorithm) -> list[Edit]:
    return [functools.partial(restarts, algorithm, when=0.2)]


def nestings(algorithm: Algorithm, pool: Pool, other: Algorithm) -> list[Edit]:
    """It below kicks or a population, or the other in place of an algorithm that it runs."""

    def under(above: Callable[..., Algorithm], **settings: object) -> Algorithm:
        return pool.spelled(above(descent=_ending(algorithm), **settings))

    def over(place: Place) -> Algorithm:
        return place.put(_ending(other))

    below = [place for place in places(Place(algorithm)) if isinstance(place.value, Algorithm)][1:]
    return [
        functools.partial(under, iterated_local_search),
        functools.partial(under, genetic_local_search, population_size=6),
        *(functools.partial(over, place) for place in below),
    ]


def has_idle_ruin(resolved: Algorithm) -> bool:
    """Whether a level has a ruin and no way to recreate. It would run, to no purpose."""
    moves = (list(walk(item.neighborhood)) for item in contents(resolved) if isinstance(item, Level))
    return any(
        any(isinstance(part, Ruin) for part in parts)
        and not any(isinstance(part, Recreate) for part in parts)
        for parts in moves
    )


def _ending(inner: Algorithm) -> Algorithm:
    if inner.levels[0].can_end():
        return inner
    site = next(Place(inner).sites())
    return site.made(until=_TURN) if "until" in site.arguments() else inner.until(_TURN)


def _is_neighborhood(value: object) -> bool:
    return isinstance(value, Neighborhood)


def _overlap(first: Neighborhood, second: Neighborhood) -> bool:
    return any(is_same(a, b) for a in walk(first) for b in walk(second))
