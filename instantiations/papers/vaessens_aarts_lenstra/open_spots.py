"""Section 7: algorithms that the template suggests."""

from ....template import Algorithm, Breed, Default, Level, Neighborhood, hooks
from ...naming import named_algorithm
from .genetic import genetic_algorithm


@named_algorithm
def postponed_choice(
    neighborhood: Neighborhood = Default("move"),
    *,
    branches: int = 4,
    lookahead: int = 1000,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Follow several branches from one solution for a while, and go on from the one that ends best.

    Args:
        neighborhood: The moves.
        branches: The number of branches.
        lookahead: The iterations of each branch.
        acceptance: The rule that takes or rejects a neighbour.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 7.1
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=acceptance,
        continue_iteration=hooks.UntilCount(lookahead),
        generate_clusters=hooks.Replicate(branches),
        reduce_population=hooks.Elitist(0),
        continue_population_generation=until,
    )
    return Algorithm(level)


@named_algorithm
def interrupted_runs(
    neighborhood: Neighborhood = Default("move"),
    *,
    runs: int = 8,
    interval: int = 10_000,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(),
    selection: hooks.GenerateClusters = hooks.Tournament(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Several point-based runs, of which the worse end and the better branch at each interruption.

    Args:
        neighborhood: The moves.
        runs: The number of runs.
        interval: The iterations of each member between two selections.
        acceptance: The rule that takes or rejects a neighbour.
        selection: Chooses the members of each cluster.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 7.2
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=acceptance,
        continue_iteration=hooks.UntilCount(interval),
        generate_clusters=selection,
        continue_population_generation=until,
        population_size=runs,
    )
    return Algorithm(level)


@named_algorithm
def locally_optimal_clusters(
    crossover: Neighborhood = Default("listed crossover"),
    *,
    population_size: int = 50,
    selection: hooks.GenerateClusters = hooks.Tournament(1),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Each pair of parents takes in better offspring until it has none, and only then meets the
    others.

    Args:
        crossover: A crossover whose offspring can be listed.
        population_size: The number of solutions.
        selection: Chooses the members of each cluster.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 7.2
    """
    level = Level(
        neighborhood=crossover,
        generate_neighbors=hooks.NextOffspring(),
        reduce_neighbors=hooks.KeepBest(),
        continue_iteration=hooks.UntilLocalMinimum(),
        generate_clusters=selection,
        reduce_population=hooks.BestOfBoth(distinct=True),
        continue_population_generation=until,
        population_size=population_size,
        cluster_size=2,
    )
    return Algorithm(level)


@named_algorithm
def multi_parent_genetic_algorithm(
    breed: Neighborhood = Breed(Default("many-parent crossover"), Default("mutation"), crossover_rate=0.9),
    *,
    parents: int = 4,
    population_size: int = 100,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """A genetic algorithm whose clusters hold three parents or more.

    Args:
        breed: Makes a child of its parents.
        parents: The parents in a cluster, and the children that they have.
        population_size: The number of solutions.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 7.2
    """
    return genetic_algorithm(breed, population_size=population_size, parents=parents, until=until)
