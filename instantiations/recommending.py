"""Which recipe a problem gets."""

import functools

from ..problems import (
    bisection,
    bits,
    coloring,
    derived,
    floats,
    flowshop,
    integers,
    jobshop,
    landscapes,
    maxcut,
    qap,
    qubo,
    reals,
    tsp,
    vrp,
)
from ..template import Algorithm, AnyOf, Default, InputError, Problem, Solution, Stages, hooks
from . import asymmetric, evolution, recipes, routing
from .papers.vaessens_aarts_lenstra import (
    genetic_algorithm,
    iterated_local_search,
    multistart,
    simulated_annealing,
)
from .papers.voudouris_tsang import guided_local_search
from .pareto import decomposition, nsga2, pareto_local_search

_MOST_PAIRED = 128  # bits, for a scan of all pairs at each solution of a front


@functools.singledispatch
def recommended(problem: Problem) -> Algorithm:
    """The recipe for any problem. What it declares may change between releases.

    A stock problem has a recipe of its own, and `@recommended.register(MyProblem)` on a function of the
    problem adds another. One with derived deltas or constraints gets a recipe for its `derived.Form`.
    One with several objectives gets a search for its front. Any other gets the first of these that its
    `defaults` allow:

    1. `recommended_reals`, for real variables in bits, and `recommended_floats` for floats;
    2. `simulated_annealing`, if its "move" can be drawn at random. Give the run a limit on time or work;
    3. `iterated_local_search`, if it has a "kick" and moves to descend by, or `multistart` without the kick;
    4. `genetic_algorithm`, if it has a "crossover" and a "mutation".

    Args:
        problem: The instance to be solved.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"recommended takes a problem, not {problem!r}.")
    if problem.objective_count > 1:
        return _for_front(problem)
    if isinstance(solution := problem.new_solution(), floats.FloatVector):
        return _for_floats(solution)
    if form := derived.form_of(problem):
        return _for_form(form, solution)
    roles = problem.defaults()

    def offers(role: str, method: str) -> bool:
        return role in roles and roles[role].offers(method)

    if isinstance(roles.get("integer step"), reals.IntegerStep):
        return recipes.recommended_reals()
    if offers("move", "perturb"):
        return simulated_annealing()
    if "chain" in roles or offers("descent" if "descent" in roles else "move", "scan"):
        return iterated_local_search() if "kick" in roles else multistart()
    if {"crossover", "mutation"} <= roles.keys():
        return genetic_algorithm()
    raise InputError(
        f'There is no recipe for {problem!r}; let its defaults() name a "move" with sample, delta and apply.'
    )


def _for_front(problem: Problem) -> Algorithm:
    """Sums find the hull of the front, neighbours fill it, and Chebyshev distances reach its dents."""
    roles, solution = problem.defaults(), problem.new_solution()
    scanned = [
        Default(role) for role in ("move", "second move") if role in roles and roles[role].offers("scan")
    ]
    if Default("move") not in scanned:
        if {"crossover", "mutation"} <= roles.keys() or {"crossover", "move"} <= roles.keys():
            return nsga2()
        return decomposition(simulated_annealing(), scalarizing="chebyshev")
    below = recipes.recommended_constrained() if solution.is_constrained else iterated_local_search()
    filling, shares = pareto_local_search(AnyOf(*scanned)), (0.5, 0.45, 0.05)
    has_all_pairs = roles.get("second move") == bits.FlipPair() and bits.pairs_all_sites(solution)
    if has_all_pairs and len(solution.values) > _MOST_PAIRED:
        moves, shares = Default("move") | bits.FlipContested(), (0.2, 0.75, 0.05)
        filling = pareto_local_search(moves, ends=0.1, until=hooks.UntilStopped())
    return Stages(decomposition(below), filling, decomposition(below, scalarizing="chebyshev"), shares=shares)


def _for_floats(vector: floats.FloatVector) -> Algorithm:
    annealing = simulated_annealing(Default("move") | Default("second move"))
    if vector.has_deltas and len(vector.values) > 100:  # then a step is far cheaper than a child
        return annealing
    if vector.is_constrained:  # only steps are priced by weights, and so can follow an equality
        exploring = evolution.differential_evolution(until=hooks.UntilConverged())
        return Stages(exploring, annealing, evolution.evolution_strategy(), shares=(1, 1, 1))
    return evolution.recommended_floats()


def _for_form(form: derived.Form, solution: Solution) -> Algorithm:
    is_bits, is_vector = isinstance(solution, bits.BitString), isinstance(solution, integers.IntegerVector)
    if form.is_constrained and form.has_deltas and is_bits:
        return recipes.recommended_constrained()
    if not form.is_constrained and form.counts_faults and form.has_labels and is_vector:
        return recipes.recommended_coloring()
    if not form.is_constrained and form.has_rare_terms and is_bits:
        clause_length = max(round(form.sites_per_term), 3)
        walk = recipes.recommended_sat(clause_length=clause_length)
        return walk if form.counts_faults else guided_local_search()
    moves = Default("move") | (integers.Swap() if is_vector else Default("second move"))
    if form.is_constrained and form.has_deltas and is_vector:
        cool = hooks.Geometric(heat=0.07, fall=0.03)  # as penalties inflate the deltas it is fitted to
        annealing = simulated_annealing(moves, temperature=cool)
        return Stages(annealing, recipes.recommended_constrained(), shares=(0.8, 0.2))
    return simulated_annealing(moves)


recommended.register(coloring.Coloring, lambda _: recipes.recommended_coloring())
recommended.register(tsp.TSP, lambda _: recipes.recommended_tsp())
recommended.register(tsp.AsymmetricTSP, lambda _: asymmetric.recommended_atsp())
recommended.register(tsp.MultiObjectiveTSP, _for_front)
recommended.register(vrp.VRP, lambda _: routing.recommended_vrp())
recommended.register(bisection.Bisection, lambda _: recipes.recommended_bisection())
recommended.register(maxcut.MaxCut, lambda _: recipes.recommended_maxcut())
recommended.register(qubo.QUBO, lambda _: recipes.recommended_qubo())
recommended.register(qap.QAP, lambda _: recipes.recommended_qap())
recommended.register(landscapes.Landscape, lambda _: recipes.recommended_bits())
recommended.register(jobshop.JobShop, lambda _: recipes.recommended_jobshop())
recommended.register(flowshop.FlowShop, lambda _: recipes.recommended_flowshop())
