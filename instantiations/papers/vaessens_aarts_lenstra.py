"""The algorithms of Vaessens, Aarts and Lenstra, "A local search template", sections 4, 6 and 7."""

from ...template import Algorithm, Anywhere, Breed, Default, Level, Neighborhood, hooks
from ...template.toolkit import changed, one_of
from ..naming import named_algorithm


@named_algorithm
def deterministic_iterative_improvement(
    neighborhood: Neighborhood = Default("descent"), *, dont_look_bits: bool = False
) -> Algorithm:
    """Take the first better neighbour, in a fixed order, until there is none.

    Args:
        neighborhood: The moves.
        dont_look_bits: Pass over a site that offered nothing, until the solution changes there.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 4
    """
    first = hooks.FirstImproving(dont_look_bits=dont_look_bits)
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=first,
            reduce_neighbors=hooks.Improving(),
            continue_iteration=hooks.UntilLocalMinimum(),
        )
    )


@named_algorithm
def variable_depth_search(
    neighborhood: Neighborhood = Default("chain"),
    *,
    depth: int | hooks.Continue = 50,
    keep: str = "best",
    random_ties: bool = False,
    until: hooks.Continue = hooks.UntilStagnant(1),
) -> Algorithm:
    """Make up to `depth` best moves that undo no earlier one, and keep the "best" or "first" gain.

    Args:
        neighborhood: The moves.
        depth: The most moves of a chain, or a hook that ends it.
        keep: The "best" solution of a chain, or the "first" that gains.
        random_ties: Choose at random among equally good moves, and not the first.
        until: When to start no further chain. By default, after one that gains nothing.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.2
    """
    is_best = one_of("keep", keep, ["best", "first"]) == "best"
    ends = (depth if isinstance(depth, hooks.Continue) else hooks.UntilCount(depth)) | hooks.UntilStuck()
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.AllNeighbors(random_ties=random_ties),
        reduce_neighbors=hooks.Locking(),
        continue_iteration=ends if is_best else ends | hooks.UntilImproved(),
        create=hooks.BestVisited() if is_best else hooks.FinalSolutions(),
        reduce_population=hooks.BetterOfEach(),
        continue_population_generation=until,
    )
    return Algorithm(level)


# Variable-depth search on a problem that names moves for it, and otherwise first improvement.
FAST_DESCENT = Algorithm(
    changed(
        deterministic_iterative_improvement(dont_look_bits=True).levels[0],
        preferred=variable_depth_search(depth=hooks.UntilStagnant(200), random_ties=True).levels[0],
    )
)


@named_algorithm
def best_improvement(neighborhood: Neighborhood = Default("move")) -> Algorithm:
    """Take the best neighbour until none is better.

    Args:
        neighborhood: The moves.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 4
    """
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.AllNeighbors(),
            reduce_neighbors=hooks.Improving(),
            continue_iteration=hooks.UntilLocalMinimum(),
        )
    )


@named_algorithm
def multistart(
    descent: Algorithm = FAST_DESCENT, *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Descend from one random solution after another.

    Args:
        descent: The algorithm that improves each new solution. It must end on its own.
            If it declares a start, each new solution is a construction of that.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 4
    """
    restarts = Level(
        neighborhood=Anywhere(),
        generate_neighbors=hooks.ItselfFirst(hooks.RandomNeighbor()),
        reduce_neighbors=hooks.Improving(),
        continue_iteration=until,
    )
    search = Algorithm(restarts, descent)
    return Algorithm(search, initialize=search.declared_start() or hooks.RandomStart())


@named_algorithm
def iterative_improvement(
    neighborhood: Neighborhood = Default("move"), *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Take a random neighbour if it is better.

    Args:
        neighborhood: The moves.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=hooks.Improving(),
            continue_iteration=until,
        )
    )


@named_algorithm
def threshold_accepting(
    neighborhood: Neighborhood = Default("move"),
    *,
    threshold: float | hooks.Schedule = hooks.ThresholdAccepting().threshold,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour if it is worse by less than a falling threshold.

    Args:
        neighborhood: The moves.
        threshold: A constant, or a schedule. The default fits itself to the costs, and falls
            linearly to 0.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=hooks.ThresholdAccepting(threshold),
            continue_iteration=until,
        )
    )


@named_algorithm
def simulated_annealing(
    neighborhood: Neighborhood = Default("move"),
    *,
    temperature: float | hooks.Schedule = hooks.Geometric(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour by the Metropolis rule, at a falling temperature.

    Args:
        neighborhood: The moves.
        temperature: A constant, or a schedule such as `hooks.Geometric()`, which fits itself to the
            costs.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=hooks.Metropolis(temperature),
            continue_iteration=until,
        )
    )


@named_algorithm
def tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    tenure: int | tuple[int, int] | None = None,
    by: str = "attribute",
    aspiration: bool = True,
    when_all_tabu: str = "release",
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take the best neighbour that is not tabu. When all are, "release" the oldest or "stop".

    Args:
        neighborhood: The moves.
        tenure: The iterations for which a move stays tabu, or a range to draw them from.
        by: What is tabu: an "attribute" of a move, or a whole "solution".
        aspiration: Allow a tabu move that leads to a new best.
        when_all_tabu: "release" the oldest, or "stop".
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    every = hooks.AllNeighbors(random_ties=True)
    tabu = hooks.Tabu(tenure, by=by, aspiration=aspiration, when_all_tabu=when_all_tabu)
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=every,
            reduce_neighbors=tabu,
            continue_iteration=hooks.UntilStuck() | until,
            create=hooks.BestVisited(),
        )
    )


@named_algorithm
def one_neighbor_tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    tenure: int | tuple[int, int] = 10_000,
    by: str = "attribute",
    aspiration: bool = True,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour unless it is tabu. As the paper warns, it needs a long tabu list.

    Args:
        neighborhood: The moves.
        tenure: The iterations for which a move stays tabu, or a range to draw them from.
        by: What is tabu: an "attribute" of a move, or a whole "solution".
        aspiration: Allow a tabu move that leads to a new best.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.1.1
    """
    tabu = hooks.Tabu(tenure, by=by, aspiration=aspiration)
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=hooks.RandomNeighbor(),
            reduce_neighbors=tabu,
            continue_iteration=until,
            create=hooks.BestVisited(),
        )
    )


@named_algorithm
def iterated_local_search(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    *,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(0),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Kick the solution, improve it with any algorithm that ends, and judge the outcome.

    Args:
        kick: The change that leads out of a local minimum.
        descent: The algorithm that improves each new solution. It must end on its own.
        acceptance: The rule that takes or rejects a neighbour.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Vaessens, Aarts and Lenstra, A local search template, section 6.2
    """
    return Algorithm(
        Level(
            neighborhood=kick,
            generate_neighbors=hooks.ItselfFirst(hooks.RandomNeighbor()),
            reduce_neighbors=acceptance,
            continue_iteration=until,
        ),
        descent,
    )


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
