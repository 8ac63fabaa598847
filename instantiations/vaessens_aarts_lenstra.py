"""The algorithms of Vaessens, Aarts and Lenstra, "A local search template", sections 4, 6 and 7."""

from ..template import Algorithm, Anywhere, Breed, Default, Level, Neighborhood, hooks
from ..template.toolkit import changed, one_of
from .citing import cites

_PAPER = "Vaessens, Aarts and Lenstra, A local search template, section"


@cites(f"{_PAPER} 4")
def deterministic_iterative_improvement(
    neighborhood: Neighborhood = Default("descent"), *, dont_look_bits: bool = False
) -> Algorithm:
    """Take the first better neighbour, in a fixed order, until there is none."""
    first = hooks.FirstImproving(dont_look_bits=dont_look_bits)
    return Algorithm(Level(neighborhood, first, hooks.Improving(), hooks.UntilLocalMinimum()))


@cites(f"{_PAPER} 6.1.2")
def variable_depth_search(
    neighborhood: Neighborhood = Default("chain"),
    *,
    depth: int | hooks.Continue = 50,
    keep: str = "best",
    random_ties: bool = False,
    until: hooks.Continue = hooks.UntilStagnant(1),
) -> Algorithm:
    """Make up to `depth` best moves that undo no earlier one, and keep the "best" or "first" gain."""
    is_best = one_of("keep", keep, ["best", "first"]) == "best"
    ends = (depth if isinstance(depth, hooks.Continue) else hooks.UntilCount(depth)) | hooks.UntilStuck()
    level = Level(
        neighborhood, hooks.AllNeighbors(random_ties=random_ties), hooks.Locking(),
        ends if is_best else ends | hooks.UntilImproved(),
        create=hooks.BestVisited() if is_best else hooks.FinalSolutions(),
        reduce_population=hooks.BetterOfEach(), continue_population_generation=until,
    )  # fmt: skip
    return Algorithm(level)


# Variable-depth search on a problem that names moves for it, and otherwise first improvement.
FAST_DESCENT = Algorithm(
    changed(
        deterministic_iterative_improvement(dont_look_bits=True).levels[0],
        preferred=variable_depth_search(depth=hooks.UntilStagnant(200), random_ties=True).levels[0],
    )
)


@cites(f"{_PAPER} 4")
def best_improvement(neighborhood: Neighborhood = Default("move")) -> Algorithm:
    """Take the best neighbour until none is better."""
    return Algorithm(Level(neighborhood, hooks.AllNeighbors(), hooks.Improving(), hooks.UntilLocalMinimum()))


@cites(f"{_PAPER} 4")
def multistart(
    descent: Algorithm = FAST_DESCENT, *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Descend from one random solution after another."""
    restarts = Level(Anywhere(), hooks.ItselfFirst(hooks.RandomNeighbor()), hooks.Improving(), until)
    return Algorithm(restarts, descent, initialize=hooks.RandomStart())


@cites(f"{_PAPER} 6.1.1")
def iterative_improvement(
    neighborhood: Neighborhood = Default("move"), *, until: hooks.Continue = hooks.UntilStopped()
) -> Algorithm:
    """Take a random neighbour if it is better."""
    return Algorithm(Level(neighborhood, hooks.RandomNeighbor(), hooks.Improving(), until))


@cites(f"{_PAPER} 6.1.1")
def threshold_accepting(
    neighborhood: Neighborhood = Default("move"),
    *,
    threshold: float | hooks.Schedule = hooks.ThresholdAccepting().threshold,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour if it is worse by less than a falling threshold."""
    return Algorithm(Level(neighborhood, hooks.RandomNeighbor(), hooks.ThresholdAccepting(threshold), until))


@cites(f"{_PAPER} 6.1.1")
def simulated_annealing(
    neighborhood: Neighborhood = Default("move"),
    *,
    temperature: float | hooks.Schedule = hooks.Geometric(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour by the Metropolis rule, at a falling temperature."""
    return Algorithm(Level(neighborhood, hooks.RandomNeighbor(), hooks.Metropolis(temperature), until))


@cites(f"{_PAPER} 6.1.1")
def tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    tenure: int | tuple[int, int] | None = None,
    by: str = "attribute",
    aspiration: bool = True,
    when_all_tabu: str = "release",
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take the best neighbour that is not tabu. When all are, "release" the oldest or "stop"."""
    every = hooks.AllNeighbors(random_ties=True)
    tabu = hooks.Tabu(tenure, by=by, aspiration=aspiration, when_all_tabu=when_all_tabu)
    return Algorithm(Level(neighborhood, every, tabu, hooks.UntilStuck() | until, create=hooks.BestVisited()))


@cites(f"{_PAPER} 6.1.1")
def one_neighbor_tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    tenure: int | tuple[int, int] = 10_000,
    by: str = "attribute",
    aspiration: bool = True,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Take a random neighbour unless it is tabu. As the paper warns, it needs a long tabu list."""
    tabu = hooks.Tabu(tenure, by=by, aspiration=aspiration)
    return Algorithm(Level(neighborhood, hooks.RandomNeighbor(), tabu, until, create=hooks.BestVisited()))


@cites(f"{_PAPER} 6.2")
def iterated_local_search(
    kick: Neighborhood = Default("kick"),
    descent: Algorithm = FAST_DESCENT,
    *,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(0),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Kick the solution, improve it with any algorithm that ends, and judge the outcome."""
    return Algorithm(Level(kick, hooks.ItselfFirst(hooks.RandomNeighbor()), acceptance, until), descent)


@cites(f"{_PAPER} 6.3")
def genetic_algorithm(
    breed: Neighborhood = Breed(Default("crossover"), Default("mutation"), crossover_rate=0.9),
    *,
    population_size: int = 100,
    selection: hooks.GenerateClusters = hooks.Tournament(),
    replacement: hooks.ReducePopulation = hooks.Elitist(),
    parents: int = 2,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Each generation, clusters of selected parents have as many children, who then compete for places."""
    level = Level(
        breed, hooks.RandomNeighbor(parents), hooks.KeepOffspring(), hooks.UntilCount(1),
        generate_clusters=selection, reduce_population=replacement, continue_population_generation=until,
        population_size=population_size, cluster_size=parents,
    )  # fmt: skip
    return Algorithm(level)


@cites(f"{_PAPER} 6.4")
def genetic_local_search(
    breed: Neighborhood = Breed(Default("merge"), Default("kick")),
    descent: Algorithm = FAST_DESCENT,
    *,
    population_size: int = 16,
    selection: hooks.GenerateClusters = hooks.Tournament(1),
    replacement: hooks.ReducePopulation = hooks.BestOfBoth(distinct=True),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """A genetic algorithm whose first solutions and children are all taken to local minima."""
    above = genetic_algorithm(
        breed, population_size=population_size, selection=selection, replacement=replacement, until=until
    )
    return Algorithm(above, descent, initialize=hooks.Descended())


@cites(f"{_PAPER} 7.1")
def postponed_choice(
    neighborhood: Neighborhood = Default("move"),
    *,
    branches: int = 4,
    lookahead: int = 1000,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Follow several branches from one solution for a while, and go on from the one that ends best."""
    level = Level(
        neighborhood, hooks.RandomNeighbor(), acceptance, hooks.UntilCount(lookahead),
        generate_clusters=hooks.Replicate(branches), reduce_population=hooks.Elitist(0),
        continue_population_generation=until,
    )  # fmt: skip
    return Algorithm(level)


@cites(f"{_PAPER} 7.2")
def interrupted_runs(
    neighborhood: Neighborhood = Default("move"),
    *,
    runs: int = 8,
    interval: int = 10_000,
    acceptance: hooks.ReduceNeighbors = hooks.Metropolis(),
    selection: hooks.GenerateClusters = hooks.Tournament(),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Several point-based runs, of which the worse end and the better branch at each interruption."""
    level = Level(
        neighborhood, hooks.RandomNeighbor(), acceptance, hooks.UntilCount(interval),
        generate_clusters=selection, continue_population_generation=until, population_size=runs,
    )  # fmt: skip
    return Algorithm(level)


@cites(f"{_PAPER} 7.2")
def locally_optimal_clusters(
    crossover: Neighborhood = Default("listed crossover"),
    *,
    population_size: int = 50,
    selection: hooks.GenerateClusters = hooks.Tournament(1),
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Each pair of parents takes in better offspring until it has none, and only then meets the others."""
    level = Level(
        crossover, hooks.NextOffspring(), hooks.KeepBest(), hooks.UntilLocalMinimum(),
        generate_clusters=selection, reduce_population=hooks.BestOfBoth(distinct=True),
        continue_population_generation=until, population_size=population_size, cluster_size=2,
    )  # fmt: skip
    return Algorithm(level)


@cites(f"{_PAPER} 7.2")
def multi_parent_genetic_algorithm(
    breed: Neighborhood = Breed(Default("many-parent crossover"), Default("mutation"), crossover_rate=0.9),
    *,
    parents: int = 4,
    population_size: int = 100,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """A genetic algorithm whose clusters hold three parents or more."""
    return genetic_algorithm(breed, population_size=population_size, parents=parents, until=until)
