"""Evolution on vectors of floats."""

from ..problems import floats
from ..template import Algorithm, Level, Neighborhood, Stages, hooks
from ..template.toolkit import whole_number
from .naming import named_algorithm


@named_algorithm
def evolution_strategy(
    neighborhood: Neighborhood = floats.CorrelatedStep(),
    *,
    parents: int = 6,
    offspring: int = 12,
    survival: hooks.ReduceNeighbors = hooks.BestOffspring(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """The parents have children by Gaussian steps that adapt, and the best children replace them.

    Args:
        neighborhood: Makes a child of all parents. The default gives CMA-ES.
        parents: The size of the population, mu.
        offspring: The children of one iteration, lambda. More help against local minima.
        survival: Chooses the next parents. With `hooks.KeepBest()`, the old ones compete too.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Hansen, The CMA evolution strategy: a tutorial
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.RandomNeighbor(offspring),
        reduce_neighbors=survival,
        continue_iteration=until,
        population_size=parents,
        cluster_size=parents,
    )
    return Algorithm(level)


@named_algorithm
def differential_evolution(
    mutation: Neighborhood = floats.DifferentialMutation(),
    *,
    population_size: int = 30,
    elite: float = 0.2,
    differences: int = 1,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Each member has a child by the differences between others, and yields to it unless it is worse.

    Args:
        mutation: Makes the child of a member, one of the elite, and pairs of random members.
        population_size: The number of solutions. More help against local minima.
        elite: The share of the best members that children are drawn to: 0 for the best, 1 for any.
        differences: The number of pairs.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Storn and Price, Differential evolution; the elite is from Zhang and Sanderson, JADE
    """
    level = Level(
        neighborhood=mutation,
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=hooks.Metropolis(0),
        continue_iteration=hooks.UntilCount(1),
        generate_clusters=hooks.Donors(elite),
        create=hooks.Heads(),
        continue_population_generation=until,
        population_size=population_size,
        cluster_size=2 + 2 * whole_number("differences", differences, least=1),
    )
    return Algorithm(level)


@named_algorithm
def recommended_floats() -> Algorithm:
    """Differential evolution finds a basin, and an evolution strategy goes to its bottom.

    Source:
        vales: the recipe for vectors of floats
    """
    return Stages(differential_evolution(until=hooks.UntilConverged()), evolution_strategy(), shares=(1, 1))
