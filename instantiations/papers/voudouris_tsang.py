"""Voudouris and Tsang, "Guided local search and its application to the traveling salesman problem"."""

import functools
from collections.abc import Callable

from ...problems import tsp
from ...template import (
    Algorithm,
    Breed,
    Default,
    Features,
    Level,
    Members,
    Neighborhood,
    Penalize,
    Search,
    Solution,
    hooks,
    part,
)
from ...template.toolkit import one_of
from ..naming import named_algorithm
from .vaessens_aarts_lenstra import (
    best_improvement,
    deterministic_iterative_improvement,
    genetic_local_search,
    iterated_local_search,
    multistart,
)


@named_algorithm
def fast_local_search(neighborhood: Neighborhood = Default("move"), *, order: str = "queue") -> Algorithm:
    """Descend in the active sub-neighbourhoods only, in the paper's "static" order or from a
    "queue".

    Args:
        neighborhood: The moves.
        order: "queue" or "static".

    Source:
        Voudouris and Tsang, Guided local search and its application to the traveling salesman
        problem, section 3.4
    """
    active = hooks.FastLocalSearch(order)
    return Algorithm(
        Level(
            neighborhood=neighborhood,
            generate_neighbors=active,
            reduce_neighbors=hooks.Improving(),
            continue_iteration=hooks.UntilLocalMinimum(),
        )
    )


@named_algorithm
def guided_local_search(
    descent: Algorithm = fast_local_search(),
    *,
    features: Features | Default = Default("features"),
    alpha: float | None = None,
    weight: float | None = None,
    duration: int | None = None,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """At each local minimum, penalise its most costly features, and descend on the augmented cost.

    Args:
        descent: The algorithm that improves each new solution. It must end on its own.
        features: What can be penalised.
        alpha: The weight of a penalty, relative to a feature's mean cost in the first local
            minimum.
        weight: The weight of a penalty, the paper's lambda, in place of `alpha`.
        duration: How long a penalty lasts. By default, for good.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Voudouris and Tsang, Guided local search and its application to the traveling salesman
        problem, section 3
    """
    penalize = Penalize(features, alpha=alpha, weight=weight, duration=duration)
    return iterated_local_search(penalize, descent, acceptance=hooks.Always(), until=until)


_SCHEMES: dict[str, Callable[[Neighborhood], Algorithm]] = {
    "BI": best_improvement,
    "FI": deterministic_iterative_improvement,
    "FLS": functools.partial(fast_local_search, order="static"),
}
_MOVES: dict[str, tuple[Callable[..., Neighborhood], float]] = {  # each with its alpha of section 8.5
    "2Opt": (tsp.TwoOpt, 1 / 6),
    "3Opt": (tsp.ThreeOpt, 1 / 8),
    "LK": (functools.partial(tsp.LinKernighan, breadth=(5, 5), depth=50), 1 / 10),
}
_TABLE_1 = ["BI-2Opt", *(f"{scheme}-{moves}" for scheme in ("FI", "FLS") for moves in _MOVES)]
_VARIANTS = [f"{method}-{search}" for method in ("GLS", "DB", "REP") for search in _TABLE_1]


@named_algorithm
def voudouris_tsang_variant(
    name: str = "GLS-FLS-2Opt",
    *,
    candidates: tsp.Candidates = tsp.Nearest(20),
    alpha: float | None = None,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """One of Table 1's searches, from a random tour, under GLS, double bridges (DB) or restarts
    (REP).

    Args:
        name: The method, the scheme (BI, FI, FLS) and the moves (2Opt, 3Opt, LK), as in "DB-FLS-
            LK".
        candidates: The cities that a new edge may lead to.
        alpha: The relative weight of a penalty. By default 1/6 for 2Opt, 1/8 for 3Opt, 1/10 for LK.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Voudouris and Tsang, Guided local search and its application to the traveling salesman
        problem, section 8.5
    """
    method, scheme, moves = one_of("name", name, _VARIANTS).split("-")
    descent, bridge = _SCHEMES[scheme](_MOVES[moves][0](candidates)), tsp.DoubleBridge(local=False)
    methods = {
        "GLS": guided_local_search(descent, alpha=_MOVES[moves][1] if alpha is None else alpha, until=until),
        "DB": iterated_local_search(bridge, descent, acceptance=hooks.Improving(), until=until),
        "REP": multistart(descent, until=until),
    }
    return Algorithm(methods[method], initialize=hooks.RandomStart())


@named_algorithm
def johnson_annealing(
    neighborhood: Neighborhood = Default("move"),
    *,
    acceptance_rate: float = 0.5,
    cooling: float = 0.9,
    trials: hooks.Continue = hooks.UntilScaled(100),
    of_mean_delta: bool = False,
) -> Algorithm:
    """Annealing with a generation for each temperature, until the search is frozen.

    Args:
        neighborhood: The moves.
        acceptance_rate: The share of neighbours that the first temperature accepts.
        cooling: The factor from one temperature to the next.
        trials: Ends the trials at one temperature.
        of_mean_delta: Take `acceptance_rate` as the chance of a rise by the mean |delta|.

    Source:
        Voudouris and Tsang, Guided local search and its application to the traveling salesman
        problem, section 8.4.1
    """
    cooled = hooks.StepwiseMetropolis(
        acceptance_rate=acceptance_rate, cooling=cooling, of_mean_delta=of_mean_delta
    )
    frozen = hooks.UntilFrozen()
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.RandomNeighbor(),
        reduce_neighbors=cooled,
        continue_iteration=trials,
        continue_population_generation=frozen,
    )
    return Algorithm(level, initialize=hooks.RandomStart())


@named_algorithm
def knox_tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    length_per_site: float = 3,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Tabu search with a list of attributes that grows with the sites, and an aspiration level for
    each.

    Args:
        neighborhood: The moves.
        length_per_site: The length of the tabu list, for each site.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Voudouris and Tsang, Guided local search and its application to the traveling salesman
        problem, section 8.4.2
    """
    level = Level(
        neighborhood=neighborhood,
        generate_neighbors=hooks.AllNeighbors(),
        reduce_neighbors=hooks.KnoxTabu(length_per_site),
        continue_iteration=hooks.UntilStuck() | until,
    )
    return Algorithm(level, initialize=hooks.RandomStart())


@part
class _ChildOrMutant(Breed):
    """A mutation of the first parent with the chance `mutation_rate`, and otherwise a crossover."""

    def recombine(self, parents: Members, child: Solution, search: Search) -> None:
        if search.random.uniform() < self.mutation_rate:
            self.mutation.perturb(child, search)
        else:
            self.crossover.recombine(parents, child, search)


@named_algorithm
def freisleben_merz_genetic_local_search(
    descent: Algorithm = fast_local_search(tsp.LinKernighan()),
    *,
    population_size: int = 20,
    mutation_rate: float = 0.2,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Nearest-neighbour tours are crossed, preserving distance, or get a double bridge, and
    descend.

    Args:
        descent: The algorithm that improves each new solution. It must end on its own.
        population_size: The number of solutions.
        mutation_rate: The share of new tours that are mutated members, and not children.
        until: When to end. By default, only at a limit given to `solve`.

    Source:
        Voudouris and Tsang, Guided local search and its application to the traveling salesman
        problem, section 8.6.2
    """
    crossover, bridge = tsp.DistancePreservingCrossover(), tsp.DoubleBridge(local=False)
    breed = _ChildOrMutant(crossover=crossover, mutation=bridge, mutation_rate=mutation_rate)
    search = genetic_local_search(breed, descent, population_size=population_size, until=until)
    return Algorithm(search, initialize=hooks.Descended(tsp.NearestNeighbor()))
