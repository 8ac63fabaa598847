"""Sections 6.3 and 6.4: populations, on one level and on two."""

from ....template import Algorithm, Breed, Default, Level, Neighborhood, hooks
from ...naming import named_algorithm
from .descents import FAST_DESCENT


@named_algorithm
def genetic_algorithm(
    breed: Neighborhood = Breed(Default("crossover"), Default("mutation"), crossover_rate=0.9),
    *,
    population_size: int = 100,
    selection: hooks.GenerateClusters = hooks.Tournament(),
    replacement: hooks.ReducePopulation = hooks.Elitist(),
    parents: int = 2,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Each generation, clusters of selected parents have as many children, who then compete for
    places.

    Args:
        breed: Makes a child of its parents.
        population_size: The number of solutions.
        selection: Chooses the members of each cluster.
        replacement: Chooses the next population from the parents and their children.
        parents: The parents in a cluster, and the children that they have.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.3
    """
    level = Level(
        neighborhood=breed,
        generate_neighbors=hooks.RandomNeighbor(parents),
        reduce_neighbors=hooks.KeepOffspring(),
        continue_iteration=hooks.UntilCount(1),
        generate_clusters=selection,
        reduce_population=replacement,
        continue_population_generation=until,
        population_size=population_size,
        cluster_size=parents,
    )
    return Algorithm(level)


@named_algorithm
def genetic_local_search(
    breed: Neighborhood = Breed(Default("merge"), Default("kick")),
    descent: Algorithm = FAST_DESCENT,
    *,
    population_size: int = 16,
    selection: hooks.GenerateClusters = hooks.Tournament(1),
    replacement: hooks.ReducePopulation = hooks.BestOfBoth(distinct=True),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """A genetic algorithm whose first solutions and children are all taken to local minima.

    Args:
        breed: Makes a child of its parents.
        descent: The algorithm that improves each new solution. It must end on its own.
        population_size: The number of solutions.
        selection: Chooses the members of each cluster.
        replacement: Chooses the next population from the parents and their children.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.4
    """
    above = genetic_algorithm(
        breed, population_size=population_size, selection=selection, replacement=replacement, until=until
    )
    return Algorithm(above, descent, initialize=hooks.Descended())
