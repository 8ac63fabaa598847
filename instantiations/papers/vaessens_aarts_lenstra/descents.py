"""Sections 4 and 6.1.2: searches that end at a local minimum."""

from ....template import Algorithm, Default, Level, Neighborhood, hooks
from ....template.toolkit import changed, one_of
from ...naming import named_algorithm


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
