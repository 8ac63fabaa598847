"""The algorithms of Dasdan, "The Kernighan-Lin search algorithm"."""

from ...problems import bits, reals
from ...template import Algorithm, Breed, Default, Level, Neighborhood, Twins, hooks
from ..naming import named_algorithm
from .vaessens_aarts_lenstra import genetic_algorithm, variable_depth_search
from .voudouris_tsang import johnson_annealing


@named_algorithm
def locking_hill_climbing(neighborhood: Neighborhood = bits.Flip()) -> Algorithm:
    """Make the best move that is not locked, and lock it, until that move would gain nothing.

    Args:
        neighborhood: The moves.

    Source:
        Dasdan, The Kernighan-Lin search algorithm, section 6
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.AllNeighbors(),
        reduce_neighbors=hooks.Locking(hooks.Improving()),
        continue_iteration=hooks.UntilScaled(1) | hooks.UntilRejected(),
        continue_population_generation=hooks.UntilRejected(),
    )
    return Algorithm(level, initialize=hooks.RandomStart())


@named_algorithm
def kernighan_lin_search(neighborhood: Neighborhood = bits.Flip()) -> Algorithm:
    """KLS: make every move once, best first, and keep the best prefix, until a pass gains nothing.

    Args:
        neighborhood: The moves.

    Source:
        Dasdan, The Kernighan-Lin search algorithm, section 7
    """
    passes = variable_depth_search(neighborhood, depth=hooks.UntilScaled(1))
    return Algorithm(passes, initialize=hooks.RandomStart())


@named_algorithm
def integer_kernighan_lin_search() -> Algorithm:
    """KLS1: the variables are whole numbers, and a move changes one of them by 1.

    Source:
        Dasdan, The Kernighan-Lin search algorithm, section 7
    """
    return Algorithm(kernighan_lin_search(Default("integer step")), initialize=reals.IntegerStart())


@named_algorithm
def tied_kernighan_lin_search(*, word: int | None = None) -> Algorithm:
    """KLS2: all variables, or all words of `word` bits, are equal, and a move flips one bit in
    each.

    Args:
        word: The bits of a word. By default, those of a variable.

    Source:
        Dasdan, The Kernighan-Lin search algorithm, section 7
    """
    return Algorithm(kernighan_lin_search(bits.TiedFlip(word)), initialize=bits.TiedStart(word))


@named_algorithm
def dasdan_annealing(neighborhood: Neighborhood = bits.Flip()) -> Algorithm:
    """Annealing with the parameters that Johnson, Aragon, McGeoch and Schevon recommend.

    Args:
        neighborhood: The moves.

    Source:
        Dasdan, The Kernighan-Lin search algorithm, section 8
    """
    return johnson_annealing(
        neighborhood, acceptance_rate=0.4, cooling=0.95, trials=hooks.UntilScaled(16), of_mean_delta=True
    )


@named_algorithm
def dasdan_genetic_algorithm(
    *,
    population_size: int = 30,
    crossover_rate: float = 0.85,
    mutation_rate: float = 0.005,
    until: hooks.Continue = hooks.UntilCount(2000) | hooks.UntilAlike(threshold=0.95, bias=0.99, idle=2),
) -> Algorithm:
    """Table 1: sigma scaling, two-point crossover and one elite. The paper gives it problems in
    Gray code.

    Args:
        population_size: The number of solutions.
        crossover_rate: The chance that two parents are crossed.
        mutation_rate: The chance of each bit to flip.
        until: When to end. By default, after 2,000 generations or at convergence, as in Table 1.

    Source:
        Dasdan, The Kernighan-Lin search algorithm, section 9
    """
    breed = Breed(Twins(bits.TwoPointCrossover(), rate=crossover_rate), bits.FlipEach(rate=mutation_rate))
    sigma, elite = hooks.SigmaScaling(), hooks.Elitist(1)
    return genetic_algorithm(
        breed, population_size=population_size, selection=sigma, replacement=elite, until=until
    )
