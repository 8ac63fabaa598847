"""The algorithms of Greene.

"A Kernighan-Lin local improvement heuristic that softens several hard problems in genetic algorithms"
"""

from ...problems import bits
from ...template import Algorithm, Level, Twins, hooks
from ..naming import named_algorithm
from .vaessens_aarts_lenstra import variable_depth_search


@named_algorithm
def greene_improvement(*, max_flips: int | None = None) -> Algorithm:
    """One pass of `max_flips` best flips, by default half the bits, with ties broken at random.

    Args:
        max_flips: The flips of one pass. By default, half the bits.

    Source:
        Greene, A Kernighan-Lin local improvement heuristic that softens several hard problems,
        section 2
    """
    depth = hooks.UntilScaled(0.5) if max_flips is None else max_flips
    return variable_depth_search(bits.Flip(), depth=depth, random_ties=True, until=hooks.UntilCount(1))


@named_algorithm
def greene_genetic_algorithm(
    *,
    max_flips: int | None = None,
    population_size: int = 40,
    elites: int = 2,
    attempts: int = 40,
    until: hooks.Continue = hooks.UntilCount(500),
) -> Algorithm:
    """A genetic algorithm that improves its first members, its elites, its children and its
    mutants.

    Args:
        max_flips: The flips of one pass. By default, half the bits.
        population_size: The number of solutions.
        elites: The best members, which enter the next generation twice.
        attempts: The scale of mutation: a member gets attempts in proportion to its rank, up to
            this many.
        until: When to end. By default, after 500 generations.

    Source:
        Greene, A Kernighan-Lin local improvement heuristic that softens several hard problems,
        section 3
    """
    succession = hooks.Succession(hooks.Roulette(pressure=4), bits.Flip(), elites=elites, attempts=attempts)
    level = Level(
        neighborhood=Twins(bits.TwoPointCrossover()),
        generate_neighbors=succession,
        reduce_neighbors=hooks.Distinct(),
        continue_iteration=hooks.UntilExhausted(),
        generate_clusters=hooks.SortedPopulation(),
        continue_population_generation=until,
        population_size=population_size,
        cluster_size=2 * population_size,
    )
    return Algorithm(level, greene_improvement(max_flips=max_flips), initialize=hooks.Descended())
