"""Algorithms for vehicle routing."""

from ..problems import vrp
from ..template import Algorithm, hooks
from .naming import named_algorithm
from .thresholds import ruin_and_recreate


@named_algorithm
def slack_induction_by_string_removals(
    *,
    mean_size: float = 10,
    max_length: int = 10,
    blink: float = 0.01,
    temperature: float | hooks.Schedule = hooks.Geometric(2.5, 0.1),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """SISR: remove strings from neighbouring routes, insert their customers greedily, and anneal.

    Unlike the paper, it inserts near a customer's candidates, scales the temperature to
    the routes, and lets routes break constraints at a price.

    Args:
        mean_size: About how many customers are removed.
        max_length: The most that go from one route.
        blink: The chance that an insertion overlooks a place.
        temperature: A number or a schedule, in mean distances between two customers of a route.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Christiaens and Vanden Berghe, Slack induction by string removals for vehicle routing
        problems
    """
    ruin = vrp.StringRemoval(mean_size=mean_size, max_length=max_length, max_size=round(6 * mean_size))
    rebuild = ruin >> vrp.SortedInsertion(blink=blink)
    return ruin_and_recreate(rebuild, acceptance=vrp.ScaledMetropolis(temperature), until=until)


@named_algorithm
def recommended_vrp(*, until: hooks.Continue = hooks.UntilStopped()) -> Algorithm:
    """String removals under annealing, from the savings start. Give the run a limit.

    Args:
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Christiaens and Vanden Berghe, Slack induction by string removals for vehicle routing
        problems
    """
    return Algorithm(slack_induction_by_string_removals(until=until), renumber=True)
