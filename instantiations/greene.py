"""The algorithms of Greene.

"A Kernighan-Lin local improvement heuristic that softens several hard problems in genetic algorithms"
"""

from ..problems import bits
from ..template import Algorithm, Level, Twins, hooks
from .citing import cites
from .vaessens_aarts_lenstra import variable_depth_search

_PAPER = "Greene, A Kernighan-Lin local improvement heuristic that softens several hard problems, section"


@cites(f"{_PAPER} 2")
def greene_improvement(*, max_flips: int | None = None) -> Algorithm:
    """One pass of `max_flips` best flips, by default half the bits, with ties broken at random."""
    depth = hooks.UntilScaled(0.5) if max_flips is None else max_flips
    return variable_depth_search(bits.Flip(), depth=depth, random_ties=True, until=hooks.UntilCount(1))


@cites(f"{_PAPER} 3")
def greene_genetic_algorithm(
    *,
    max_flips: int | None = None,
    population_size: int = 40,
    elites: int = 2,
    attempts: int = 40,
    until: hooks.Continue = hooks.UntilCount(500),
) -> Algorithm:
    """A genetic algorithm that improves its first members, its elites, its children and its mutants."""
    succession = hooks.Succession(hooks.Roulette(pressure=4), bits.Flip(), elites=elites, attempts=attempts)
    level = Level(
        Twins(bits.TwoPointCrossover()), succession, hooks.Distinct(), hooks.UntilExhausted(),
        generate_clusters=hooks.SortedPopulation(), continue_population_generation=until,
        population_size=population_size, cluster_size=2 * population_size,
    )  # fmt: skip
    return Algorithm(level, greene_improvement(max_flips=max_flips), initialize=hooks.Descended())
