"""Named algorithms. Each is a function that returns a declaration, and runs on any problem that fits it.

`papers/` has those of five papers. `recipes` has the best that we know for each stock problem, and
`recommending` chooses one. The other modules have further published algorithms, by family.
"""

from .asymmetric import recommended_atsp
from .constructive import adaptive_large_neighborhood_search, grasp, iterated_greedy
from .diverse import hybrid_genetic_search, path_relinking, scatter_search
from .evolution import differential_evolution, evolution_strategy, recommended_floats
from .memetic import edge_assembly_search, genetic_iterated_local_search
from .papers.dasdan import (
    dasdan_annealing,
    dasdan_genetic_algorithm,
    integer_kernighan_lin_search,
    kernighan_lin_search,
    locking_hill_climbing,
    tied_kernighan_lin_search,
)
from .papers.greene import greene_genetic_algorithm, greene_improvement
from .papers.martin_otto import (
    chained_local_optimization,
    compacted_kernighan_lin,
    fiduccia_mattheyses,
    iterated_lin_kernighan,
    kernighan_lin,
    line_kernighan_lin,
    parallel_chained_local_optimization,
    penalized_bisection_annealing,
)
from .papers.vaessens_aarts_lenstra import (
    best_improvement,
    deterministic_iterative_improvement,
    genetic_algorithm,
    genetic_local_search,
    interrupted_runs,
    iterated_local_search,
    iterative_improvement,
    locally_optimal_clusters,
    multi_parent_genetic_algorithm,
    multistart,
    one_neighbor_tabu_search,
    postponed_choice,
    simulated_annealing,
    tabu_search,
    threshold_accepting,
    variable_depth_search,
)
from .papers.voudouris_tsang import (
    fast_local_search,
    freisleben_merz_genetic_local_search,
    guided_local_search,
    johnson_annealing,
    knox_tabu_search,
    voudouris_tsang_variant,
)
from .pareto import decomposition, nsga2, pareto_local_search
from .recipes import (
    recommended_bisection,
    recommended_bits,
    recommended_coloring,
    recommended_constrained,
    recommended_flowshop,
    recommended_jobshop,
    recommended_maxcut,
    recommended_qap,
    recommended_qubo,
    recommended_reals,
    recommended_sat,
    recommended_tsp,
)
from .recommending import recommended
from .routing import recommended_vrp, slack_induction_by_string_removals
from .scheduling import (
    nowicki_smutnicki_tabu_search,
    ruiz_stuetzle_iterated_greedy,
    tabu_search_path_relinking,
    van_laarhoven_annealing,
)
from .supervisors import hyper_heuristic, restarts
from .tabu import breakout_local_search, reactive_tabu_search, robust_tabu_search
from .teams import island_model, islands, parallel_tempering, population_annealing
from .thresholds import great_deluge, late_acceptance, ruin_and_recreate
from .variable_neighborhoods import variable_neighborhood_descent, variable_neighborhood_search

__all__ = [
    "adaptive_large_neighborhood_search",
    "best_improvement",
    "breakout_local_search",
    "chained_local_optimization",
    "compacted_kernighan_lin",
    "dasdan_annealing",
    "dasdan_genetic_algorithm",
    "decomposition",
    "deterministic_iterative_improvement",
    "differential_evolution",
    "edge_assembly_search",
    "evolution_strategy",
    "fast_local_search",
    "fiduccia_mattheyses",
    "freisleben_merz_genetic_local_search",
    "genetic_algorithm",
    "genetic_iterated_local_search",
    "genetic_local_search",
    "grasp",
    "great_deluge",
    "greene_genetic_algorithm",
    "greene_improvement",
    "guided_local_search",
    "hybrid_genetic_search",
    "hyper_heuristic",
    "integer_kernighan_lin_search",
    "interrupted_runs",
    "island_model",
    "islands",
    "iterated_greedy",
    "iterated_lin_kernighan",
    "iterated_local_search",
    "iterative_improvement",
    "johnson_annealing",
    "kernighan_lin",
    "kernighan_lin_search",
    "knox_tabu_search",
    "late_acceptance",
    "line_kernighan_lin",
    "locally_optimal_clusters",
    "locking_hill_climbing",
    "multi_parent_genetic_algorithm",
    "multistart",
    "nowicki_smutnicki_tabu_search",
    "nsga2",
    "one_neighbor_tabu_search",
    "parallel_chained_local_optimization",
    "parallel_tempering",
    "pareto_local_search",
    "path_relinking",
    "penalized_bisection_annealing",
    "population_annealing",
    "postponed_choice",
    "reactive_tabu_search",
    "recommended",
    "recommended_atsp",
    "recommended_bisection",
    "recommended_bits",
    "recommended_coloring",
    "recommended_constrained",
    "recommended_floats",
    "recommended_flowshop",
    "recommended_jobshop",
    "recommended_maxcut",
    "recommended_qap",
    "recommended_qubo",
    "recommended_reals",
    "recommended_sat",
    "recommended_tsp",
    "recommended_vrp",
    "restarts",
    "robust_tabu_search",
    "ruin_and_recreate",
    "ruiz_stuetzle_iterated_greedy",
    "scatter_search",
    "simulated_annealing",
    "slack_induction_by_string_removals",
    "tabu_search",
    "tabu_search_path_relinking",
    "threshold_accepting",
    "tied_kernighan_lin_search",
    "van_laarhoven_annealing",
    "variable_depth_search",
    "variable_neighborhood_descent",
    "variable_neighborhood_search",
    "voudouris_tsang_variant",
]
