"""Several searches side by side, which exchange solutions."""

from ..problems import maxcut
from ..template import Algorithm, Default, Level, Neighborhood, hooks
from ..template.toolkit import LANES, side_by_side, whole_number
from .naming import named_algorithm
from .papers.vaessens_aarts_lenstra import genetic_algorithm


@named_algorithm
def islands(
    algorithm: Algorithm,
    *,
    count: int = 4,
    interval: hooks.Continue | float | None = None,
    migration: hooks.ReducePopulation = hooks.Migration(),
    until: hooks.Continue | float | None = None,
) -> Algorithm:
    """Runs of any algorithm in turns, with a migration after each round. Workers can share the runs.

    In each turn the algorithm is called anew on its island's solutions. So a tabu list starts empty, while
    a schedule goes on with the run. The islands of stages are stages of islands.

    Args:
        algorithm: What each island runs.
        count: The number of islands.
        interval: Ends a turn. By default an algorithm that ends on its own runs to its end, and another
            gets a share of 0.1 / count, which makes about ten rounds.
        migration: What follows a round. `hooks.Migration(0)` keeps the islands apart.
        until: Ends the rounds. By default there is one, unless an interval ends the turns.
    """
    return side_by_side(algorithm, count, interval, migration, until)


@named_algorithm
def island_model(
    algorithm: Algorithm = genetic_algorithm(population_size=30),
    *,
    count: int = 4,
    interval: int = 20,
    migrants: int = 1,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Populations evolve apart, and at intervals send their best to the next in a ring.

    Args:
        algorithm: What each island runs.
        count: The number of islands.
        interval: The generations between two migrations.
        migrants: The solutions that each island sends.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Whitley, Rana and Heckendorn, The island model genetic algorithm
    """
    turn = hooks.UntilCount(interval)
    return islands(algorithm, count=count, interval=turn, migration=hooks.Migration(migrants), until=until)


@named_algorithm
def parallel_tempering(
    neighborhood: Neighborhood = Default("move"),
    *,
    replicas: int = 8,
    temperatures: hooks.Ladder = hooks.Ladder(),
    interval: hooks.Continue = hooks.UntilScaled(10),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Metropolis chains at fixed temperatures, of which neighbours may swap solutions.

    Args:
        neighborhood: The moves.
        replicas: The number of chains.
        temperatures: Such as `hooks.Ladder(10, 1)`. By default they are fitted to the costs.
        interval: The moves of each chain between two exchanges. By default, ten for each site.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Hukushima and Nemoto, Exchange Monte Carlo method and application to spin glass simulations
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=hooks.Metropolis(temperatures),
        continue_iteration=interval,
        reduce_population=hooks.ReplicaExchange(),
        continue_population_generation=until,
        population_size=replicas,
    )
    return Algorithm(level)


@named_algorithm
def population_annealing(
    *,
    teams: int = 1,
    temperature: hooks.Schedule = hooks.Doubling(heat=0.5, fall=0.1),
    sweeps: float = 1000,
    strength: float = 0.3,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Chains of Max-Cut or QUBO cool in lockstep, and the better ones multiply.

    One more solution collects the best regions of all.

    Args:
        teams: The clusters, of 32 chains each. Workers can share them.
        temperature: The schedule.
        sweeps: Those between two resamplings.
        strength: Of the resampling.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Hukushima and Iba, Population annealing and its application to a spin glass
    """
    level = Level(
        neighborhood=maxcut.FlipInLockstep(),
        generate_neighbors=hooks.SweepInLockstep(),
        reduce_neighbors=hooks.MetropolisInLockstep(temperature),
        continue_iteration=hooks.UntilScaled(sweeps),
        generate_clusters=hooks.Resampling(clusters=whole_number("teams", teams, least=1), strength=strength),
        reduce_population=hooks.Merging(maxcut.PartitionCrossover()),
        continue_population_generation=until,
        population_size=teams * LANES + 1,
        cluster_size=LANES,
    )
    return Algorithm(level, renumber=True)
