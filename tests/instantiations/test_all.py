"""What holds for every named algorithm."""

import inspect
import pickle
import pydoc

import pytest
import samples
from fleets import Case

from vales import instantiations
from vales.template import Algorithm, InputError, Neighborhood, hooks, solve, testing
from vales.workbench import catalogue

ON_BITS = """locking_hill_climbing kernighan_lin_search integer_kernighan_lin_search tied_kernighan_lin_search
    dasdan_annealing dasdan_genetic_algorithm greene_improvement greene_genetic_algorithm recommended_bits
    recommended_reals recommended_qubo"""
ON_FLOATS = ["differential_evolution", "evolution_strategy", "recommended_floats"]
ONLY_FOR = {
    **dict.fromkeys(ON_BITS.split(), ("maxcut", "qubo", "bits")),
    "voudouris_tsang_variant": ["tsp"],
    "freisleben_merz_genetic_local_search": ["tsp"],
    "iterated_lin_kernighan": ["tsp"],
    "recommended_tsp": ["tsp"],
    "recommended_atsp": ["tsp"],
    "edge_assembly_search": ["tsp"],
    "recommended_bisection": ["bisection"],
    "kernighan_lin": ["bisection"],
    "fiduccia_mattheyses": ["bisection"],
    "line_kernighan_lin": ["bisection"],
    "compacted_kernighan_lin": ["bisection"],
    "penalized_bisection_annealing": ["bisection"],
    "population_annealing": ["maxcut", "qubo"],
    "recommended_maxcut": ["maxcut", "qubo"],
    **{name: [] for name in ON_FLOATS},
    "recommended_vrp": [],
    "slack_induction_by_string_removals": [],
    "recommended_qap": ["qap", "flowshop", "permutations"],
    "van_laarhoven_annealing": ["jobshop"],
    "nowicki_smutnicki_tabu_search": ["jobshop"],
    "tabu_search_path_relinking": ["jobshop"],
    "recommended_jobshop": ["jobshop"],
    "ruiz_stuetzle_iterated_greedy": ["flowshop"],
    "recommended_flowshop": ["flowshop"],
    "recommended_coloring": ["coloring"],
    "recommended_sat": ["sat"],
}
SPACES = {"coloring": "integers", "sat": "bits"}
END_AT_A_LOCAL_MINIMUM = {
    "best_improvement",
    "deterministic_iterative_improvement",
    "fast_local_search",
    "fiduccia_mattheyses",
    "iterative_improvement",
    "greene_improvement",
    "integer_kernighan_lin_search",
    "kernighan_lin_search",
    "locking_hill_climbing",
    "tied_kernighan_lin_search",
    "kernighan_lin",
    "variable_depth_search",
    "variable_neighborhood_descent",
}
SEEK_A_FRONT = "decomposition", "nsga2", "pareto_local_search"
ONLY_FOR |= {name: [] for name in SEEK_A_FRONT}
NAMES = [name for name in instantiations.__all__ if name not in ("recommended", "islands", "restarts")]
RUNS = [(name, problem) for name in NAMES for problem in ONLY_FOR.get(name, samples.SMALL)]

ON_ROUTES = [name for name in NAMES if not ONLY_FOR.get(name) and name not in {*ON_FLOATS, *SEEK_A_FRONT}]


def declared(name):
    return getattr(instantiations, name)()


@pytest.mark.parametrize(("name", "problem"), RUNS)
@pytest.mark.slow
def test_reaches_the_brute_force_optimum_with_its_defaults(name, problem):
    optimum, costs, algorithm = samples.optimum(problem), set(), declared(name)
    if name in END_AT_A_LOCAL_MINIMUM:
        algorithm = Algorithm(algorithm, initialize=hooks.RandomStart())
    for seed in range(60 if name in END_AT_A_LOCAL_MINIMUM else 12):
        options = {"evaluations": 10_000, "stagnation": 300 if name in END_AT_A_LOCAL_MINIMUM else None}
        result = solve(samples.ALL[problem], algorithm, target=optimum, seed=seed, compiled=False, **options)
        assert result.cost == result.trace["cost"][-1]
        costs.add(result.cost)
        if optimum in costs:
            break
    assert optimum in costs


@pytest.mark.parametrize(("name", "problem"), RUNS)
@pytest.mark.slow
def test_passes_the_checking_mode(name, problem):
    assert solve(samples.ALL[problem], declared(name), evaluations=150, seed=1, check=True).evaluations > 0


@pytest.mark.parametrize("name", ON_ROUTES)
@pytest.mark.slow
def test_runs_on_routes_under_all_terms(name):
    result = solve(Case(4).problem, declared(name), evaluations=300, seed=1, compiled=False)
    assert result.evaluations > 0
    assert not result.feasible or result.cost == pytest.approx(result.trace["cost"][-1])


@pytest.mark.parametrize(
    "name", [name for name in NAMES if ONLY_FOR.get(name) != [] and "recommended" not in name]
)
@pytest.mark.slow
def test_both_engines_agree(name):
    """The recipes are left out for time. They are made of the other algorithms and their hooks."""
    problems = ONLY_FOR.get(name, list(samples.SMALL))
    testing.check_engines(samples.ALL[problems[NAMES.index(name) % len(problems)]], declared(name))


def test_the_list_names_the_problems_that_each_runs_on():
    for entry in catalogue.entries():
        if entry["name"].replace("-", "_") in SEEK_A_FRONT:
            assert entry["problems"] == ["several objectives"]
            continue
        fitting = ONLY_FOR.get(entry["name"].replace("-", "_"), samples.SMALL)
        kinds = [
            name
            for name in ("tsp", "bisection", "maxcut", "qubo", "qap", "jobshop", "flowshop", "bits")
            if name in fitting
        ]
        derived = [name for name, space in SPACES.items() if {name, space} & set(fitting)]
        assert [name for name in entry["problems"] if name not in {*SPACES, "vrp", "floats"}] == kinds + [
            "reals"
        ] * ("bits" in kinds)
        assert [name for name in entry["problems"] if name in SPACES] == derived
        name = entry["name"].replace("-", "_")
        assert ("vrp" in entry["problems"]) == (name in ON_ROUTES)
        assert (entry["problems"] == ["floats"]) == (name in ON_FLOATS)


@pytest.mark.parametrize("name", NAMES)
def test_is_a_short_declaration_of_a_value(name):
    function = getattr(instantiations, name)
    assert inspect.getsource(function).rpartition('"""')[2].count("\n") < 20
    assert any((samples.ROOT / "tests" / "instantiations").rglob(f"test_{name}.py"))
    assert function() == function() == pickle.loads(pickle.dumps(function()))
    assert hash(function()) == hash(function())
    with pytest.raises(InputError, match="has no parameter 'nonsense'"):
        function(nonsense=1)


@pytest.mark.parametrize(
    "name", sorted({*NAMES} - {"variable_neighborhood_descent", "voudouris_tsang_variant"})
)
def test_only_neighborhoods_and_algorithms_are_positional(name):
    for parameter in inspect.signature(getattr(instantiations, name)).parameters.values():
        assert parameter.kind is parameter.KEYWORD_ONLY or parameter.annotation in (Neighborhood, Algorithm)


@pytest.mark.parametrize("name", NAMES)
def test_help_fits_a_screen_and_gives_the_parameters_and_the_source(name):
    function = getattr(instantiations, name)
    text = pydoc.render_doc(function, renderer=pydoc.plaintext)
    assert len(text.splitlines()) <= 40
    assert max(map(len, text.splitlines()[1:])) <= 100
    assert len(function.source) > 20
    for parameter in inspect.signature(function).parameters:
        assert f"    {parameter}: " in function.__doc__
