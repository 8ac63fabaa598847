"""Algorithms that build a solution greedily, again and again: all of it, or what a ruin has removed."""

from ..template import Adaptive, Algorithm, Construction, Default, Neighborhood, RandomRuin, hooks
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import FAST_DESCENT, iterated_local_search, multistart
from .thresholds import ruin_and_recreate


@named_algorithm
def grasp(
    descent: Algorithm = FAST_DESCENT,
    *,
    construction: Construction | Default = Default("construction"),
    size: int = 4,
    alpha: float = 0.3,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Descend from one randomised greedy construction after another.

    Args:
        descent: The algorithm that improves each new solution. It must end on its own.
        construction: The choices that make a solution.
        size: How many of the best choices are candidates.
        alpha: The share of the range of their costs within which one is drawn. 0 is greedy.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Feo and Resende, Greedy randomized adaptive search procedures
    """
    start = hooks.RandomizedGreedy(construction, size=size, alpha=alpha)
    return multistart(Algorithm(descent, initialize=start), until=until)


@named_algorithm
def iterated_greedy(
    recreate: Neighborhood = Default("greedy recreate"),
    descent: Algorithm = FAST_DESCENT,
    *,
    size: int = 4,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Remove some random sites, put them back greedily one by one, descend, and judge the outcome.

    Args:
        recreate: Puts the sites back.
        descent: The algorithm that improves each new solution. It must end on its own.
        size: How many sites are removed.
        acceptance: The rule that takes or rejects a neighbour. The paper's temperature is constant,
            and set from the data of a flow shop. The default fits itself to the costs, and falls.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Ruiz and Stuetzle, A simple and effective iterated greedy algorithm for the permutation
        flowshop scheduling problem
    """
    rebuild = RandomRuin(min_size=size, max_size=size) >> recreate
    return iterated_local_search(rebuild, descent, acceptance=acceptance, until=until)


@named_algorithm
def adaptive_large_neighborhood_search(
    ruin: Neighborhood = Adaptive(
        Default("related ruin"), RandomRuin(), Default("worst ruin"), scores=(33, 9, 13)
    ),
    recreate: Neighborhood = Adaptive(
        Default("greedy recreate"), Default("regret recreate"), scores=(33, 9, 13)
    ),
    *,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Ruin and recreate under annealing, each by an operator that is drawn by its past success.

    Unlike the paper, it adds no noise to the insertions, and also rewards a solution seen before.

    Args:
        ruin: Removes sites. By default related, random or costly ones.
        recreate: Puts them back. By default greedily, or by regret.
        acceptance: The rule that takes or rejects a neighbour.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Ropke and Pisinger, An adaptive large neighborhood search heuristic for the pickup and
        delivery problem with time windows
    """
    return ruin_and_recreate(ruin >> recreate, acceptance=acceptance, until=until)
