"""The algorithms of Vaessens, Aarts and Lenstra, "A local search template", by the paper's sections."""

from .descents import (
    FAST_DESCENT,
    best_improvement,
    deterministic_iterative_improvement,
    variable_depth_search,
)
from .genetic import genetic_algorithm, genetic_local_search
from .multi_level import iterated_local_search, multistart
from .open_spots import (
    interrupted_runs,
    locally_optimal_clusters,
    multi_parent_genetic_algorithm,
    postponed_choice,
)
from .single_level import (
    iterative_improvement,
    one_neighbor_tabu_search,
    simulated_annealing,
    tabu_search,
    threshold_accepting,
)

__all__ = [
    "FAST_DESCENT",
    "best_improvement",
    "deterministic_iterative_improvement",
    "genetic_algorithm",
    "genetic_local_search",
    "interrupted_runs",
    "iterated_local_search",
    "iterative_improvement",
    "locally_optimal_clusters",
    "multi_parent_genetic_algorithm",
    "multistart",
    "one_neighbor_tabu_search",
    "postponed_choice",
    "simulated_annealing",
    "tabu_search",
    "threshold_accepting",
    "variable_depth_search",
]
