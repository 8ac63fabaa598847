"""Searches that change to another neighbourhood when one fails."""

from ..template import Algorithm, Default, InputError, Level, Neighborhood, hooks
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import (
    FAST_DESCENT,
    deterministic_iterative_improvement,
)


@named_algorithm
def variable_neighborhood_descent(
    neighborhoods: tuple[Neighborhood, ...] = (Default("move"), Default("second move")),
    *,
    dont_look_bits: bool = False,
) -> Algorithm:
    """Try a neighbourhood only where all earlier ones fail. Each is a level, with the first at the
    bottom.

    Args:
        neighborhoods: The moves, in the order in which they are tried.
        dont_look_bits: Pass over a site that offered nothing, until the solution changes there.

    Source:
        Hansen and Mladenovic, Variable neighborhood search: principles and applications
    """
    if not isinstance(neighborhoods, tuple | list) or not neighborhoods:
        raise InputError(f"neighborhoods takes a tuple of them, not {neighborhoods!r}.")
    first, *later = neighborhoods
    step = hooks.ItselfFirst(hooks.FirstImproving(dont_look_bits=dont_look_bits))
    above = [
        Level(
            neighborhood=moves,
            generate_neighbors=step,
            reduce_neighbors=hooks.Improving(),
            continue_iteration=hooks.UntilLocalMinimum(),
        )
        for moves in reversed(later)
    ]
    return Algorithm(*above, deterministic_iterative_improvement(first, dont_look_bits=dont_look_bits))


@named_algorithm
def variable_neighborhood_search(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    *,
    max_kicks: int = 5,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Shake with k kicks and descend. k grows with each failure, and starts again from 1 on
    success.

    Args:
        kick: The change that leads out of a local minimum.
        descent: The algorithm that improves each new solution. It must end on its own.
        max_kicks: The greatest k.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Mladenovic and Hansen, Variable neighborhood search
    """
    shake = hooks.ItselfFirst(hooks.Shake(max_kicks))
    return Algorithm(
        Level(
            neighborhood=kick,
            generate_neighbors=shake,
            reduce_neighbors=hooks.Improving(),
            continue_iteration=until,
        ),
        descent,
    )
