"""Voudouris and Tsang, "Guided local search and its application to the traveling salesman problem"."""

import functools
from collections.abc import Callable

from ..problems import tsp
from ..template import Algorithm, Breed, Default, Features, Level, Neighborhood, Penalize, hooks
from ..template.toolkit import one_of
from .citing import cites
from .vaessens_aarts_lenstra import (
    best_improvement,
    deterministic_iterative_improvement,
    genetic_local_search,
    iterated_local_search,
    multistart,
)

_PAPER = (
    "Voudouris and Tsang, Guided local search and its application to the traveling salesman problem, section"
)


@cites(f"{_PAPER} 3.4")
def fast_local_search(neighborhood: Neighborhood = Default("move"), *, order: str = "queue") -> Algorithm:
    """Descend in the active sub-neighbourhoods only, in the paper's "static" order or from a "queue"."""
    active = hooks.FastLocalSearch(order)
    return Algorithm(Level(neighborhood, active, hooks.Improving(), hooks.UntilLocalMinimum()))


@cites(f"{_PAPER} 3")
def guided_local_search(
    descent: Algorithm = fast_local_search(),
    *,
    features: Features | Default = Default("features"),
    alpha: float | None = None,
    weight: float | None = None,
    duration: int | None = None,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """At each local minimum, penalise its most costly features, and descend on the augmented cost."""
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


@cites(f"{_PAPER} 8.5")
def voudouris_tsang_variant(
    name: str = "GLS-FLS-2Opt",
    *,
    candidates: tsp.Candidates = tsp.Nearest(20),
    alpha: float | None = None,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """One of Table 1's searches, from a random tour, under GLS, double bridges (DB) or restarts (REP)."""
    method, scheme, moves = one_of("name", name, _VARIANTS).split("-")
    descent, bridge = _SCHEMES[scheme](_MOVES[moves][0](candidates)), tsp.DoubleBridge(local=False)
    methods = {
        "GLS": guided_local_search(descent, alpha=alpha or _MOVES[moves][1], until=until),
        "DB": iterated_local_search(bridge, descent, acceptance=hooks.Improving(), until=until),
        "REP": multistart(descent, until=until),
    }
    return Algorithm(methods[method], initialize=hooks.RandomStart())


@cites(f"{_PAPER} 8.4.1")
def johnson_annealing(
    neighborhood: Neighborhood = Default("move"),
    *,
    acceptance_rate: float = 0.5,
    cooling: float = 0.9,
    trials: hooks.Continue = hooks.UntilScaled(100),
    of_mean_delta: bool = False,
) -> Algorithm:
    """Annealing with a generation for each temperature, until the search is frozen."""
    cooled = hooks.StepwiseMetropolis(
        acceptance_rate=acceptance_rate, cooling=cooling, of_mean_delta=of_mean_delta
    )
    frozen = hooks.UntilFrozen()
    level = Level(neighborhood, hooks.RandomNeighbor(), cooled, trials, continue_population_generation=frozen)
    return Algorithm(level, initialize=hooks.RandomStart())


@cites(f"{_PAPER} 8.4.2")
def knox_tabu_search(
    neighborhood: Neighborhood = Default("move"),
    *,
    length_per_site: float = 3,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Tabu search with a list of attributes that grows with the sites, and an aspiration level for each."""
    level = Level(
        neighborhood, hooks.AllNeighbors(), hooks.KnoxTabu(length_per_site), hooks.UntilStuck() | until
    )
    return Algorithm(level, initialize=hooks.RandomStart())


@cites(f"{_PAPER} 8.6.2")
def freisleben_merz_genetic_local_search(
    descent: Algorithm = fast_local_search(tsp.LinKernighan()),
    *,
    population_size: int = 20,
    mutation_rate: float = 0.2,
    until: hooks.Continue = hooks.UntilStopped(),
) -> Algorithm:
    """Nearest-neighbour tours, distance-preserving crossover, the double bridge, and Lin-Kernighan."""
    breed = Breed(
        tsp.DistancePreservingCrossover(), tsp.DoubleBridge(local=False), mutation_rate=mutation_rate
    )
    search = genetic_local_search(breed, descent, population_size=population_size, until=until)
    return Algorithm(search, initialize=hooks.Descended(tsp.NearestNeighbor()))
