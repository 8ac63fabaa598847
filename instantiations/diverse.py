"""Populations of local minima that use the distance between solutions."""

from ..template import Algorithm, Default, Neighborhood, Otherwise, hooks
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import FAST_DESCENT, genetic_local_search

_CONSTRUCTED = hooks.Descended(hooks.RandomizedGreedy())


@named_algorithm
def path_relinking(
    relinking: Neighborhood = Default("relinking"),
    descent: Algorithm = FAST_DESCENT,
    *,
    population_size: int = 20,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Walk both ways between random pairs of elite solutions, and descend from the best on the way.

    The elite begins as greedy constructions. A pair with nothing between them gets a kick.

    Args:
        relinking: The walk from one solution towards another.
        descent: The algorithm that improves each new solution. It must end on its own.
        population_size: The number of elite solutions.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Glover, Laguna and Marti, Fundamentals of scatter search and path relinking
    """
    walks = Otherwise(relinking, Default("kick"))
    search = genetic_local_search(walks, descent, population_size=population_size, until=until)
    return Algorithm(search, initialize=_CONSTRUCTED)


@named_algorithm
def scatter_search(
    combination: Neighborhood = Otherwise(Default("relinking"), Default("kick")),
    descent: Algorithm = FAST_DESCENT,
    *,
    population_size: int = 10,
    elites: int | None = None,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Combine and improve all pairs of a small reference set, kept for its quality and its spread.

    Args:
        combination: Makes a new solution of two.
        descent: The algorithm that improves each new solution. It must end on its own.
        population_size: The size of the reference set.
        elites: How many of them are kept for their cost. By default, half.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Marti, Laguna and Glover, Principles of scatter search
    """
    search = genetic_local_search(
        combination,
        descent,
        population_size=population_size,
        selection=hooks.AllPairs(),
        replacement=hooks.ReferenceSet(elites=elites),
        until=until,
    )
    return Algorithm(search, initialize=_CONSTRUCTED)


@named_algorithm
def hybrid_genetic_search(
    crossover: Neighborhood = Otherwise(Default("crossover"), Default("kick")),
    descent: Algorithm = FAST_DESCENT,
    *,
    population_size: int = 25,
    pairs: int = 20,
    elites: int = 4,
    close: int = 5,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Genetic local search that chooses parents and survivors by their cost and their diversity.

    Args:
        crossover: Makes a child of two parents.
        descent: The algorithm that improves each new solution. It must end on its own.
        population_size: The number of survivors.
        pairs: The pairs of parents in a generation. Each has two children.
        elites: How many of the best are sure to survive.
        close: A member's diversity is its mean distance to this many nearest others.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vidal, Crainic, Gendreau, Lahrichi and Rei, A hybrid genetic algorithm for multidepot and
        periodic vehicle routing problems
    """
    return genetic_local_search(
        crossover,
        descent,
        population_size=population_size,
        selection=hooks.BiasedTournament(clusters=pairs, elites=elites, close=close),
        replacement=hooks.BiasedFitness(elites=elites, close=close),
        until=until,
    )
