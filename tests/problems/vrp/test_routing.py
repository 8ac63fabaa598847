import math

import numpy as np
import pytest
from fleets import Case

from vales import instantiations
from vales.problems import vrp
from vales.template import Algorithm, CheckError, InputError, RandomRuin, hooks, part, solve, testing

MOVES = [vrp.Relocate(), vrp.Swap(), vrp.CrossExchange(), vrp.TwoOpt(), vrp.TwoOptStar(), vrp.SwapStar()]
REBUILDS = [
    vrp.StringRemoval() >> vrp.SortedInsertion(),
    vrp.RelatedRemoval() >> vrp.Insertion(order="regret"),
    vrp.WorstRemoval() >> RandomRuin() >> vrp.Insertion(order="cheapest"),
    vrp.RouteExchange(),
]
LINE = [[0, 0], [3, 0], [6, 0], [9, 0]]


@pytest.mark.parametrize("neighborhood", MOVES + REBUILDS, ids=str)
def test_deltas_and_undo_are_right_under_all_terms(neighborhood):
    testing.check_neighborhood(Case(6, open_routes=True).problem, neighborhood, steps=2)


@pytest.mark.slow
@pytest.mark.parametrize("neighborhood", MOVES + REBUILDS, ids=str)
def test_deltas_and_undo_are_right_on_long_routes(neighborhood):
    points = np.random.default_rng(0).random((10, 2))
    problem = vrp.from_coordinates(points, demands=[0] + [1] * 9, capacity=9, vehicles=3, max_duration=3)
    testing.check_neighborhood(problem, neighborhood, steps=8)


@pytest.mark.parametrize("open_routes", [False, True])
def test_the_verifier_and_the_accounts_agree_with_a_plain_simulation(open_routes):
    case, rng, verdicts = Case(5, 1, open_routes=open_routes), np.random.default_rng(0), set()
    for _ in range(60):
        routes = [route for route in np.array_split(rng.permutation(5) + 1, 3) if len(route)]
        values, price = case.problem.encode(routes), sum(case.price(tuple(route)) for route in routes)
        solution = case.problem._solution_of(values)
        assert (
            (price == math.inf)
            == bool(case.problem.constraints_broken_by(values))
            == (solution.breach_of_constraints() > 0)
        )
        assert price == math.inf or [case.problem.cost(values), solution.evaluate()] == pytest.approx(
            [price] * 2
        )
        verdicts.add(price == math.inf)
    assert verdicts == {False, True}


@pytest.mark.parametrize(
    "name",
    [
        "simulated_annealing",
        "tabu_search",
        "guided_local_search",
        "iterated_local_search",
        "adaptive_large_neighborhood_search",
        "hybrid_genetic_search",
    ],
)
def test_generic_algorithms_find_the_optimum(name):
    case, algorithm = Case(5, 2, plain=True), getattr(instantiations, name)()
    start = case.problem.encode([[1, 2], [3, 4], [5]])
    optimum = case.optimum()
    assert case.problem.cost(start) > optimum
    result = solve(case.problem, algorithm, evaluations=30_000, target=optimum, initial=start, compiled=False)
    assert (result.cost, result.trace["cost"][-1], result.feasible) == (optimum, optimum, True)


def test_guided_deltas_include_the_penalties():
    result = solve(
        Case(3, plain=True).problem, instantiations.guided_local_search(), evaluations=1500, check=True
    )
    assert result.cost == pytest.approx(result.trace["cost"][-1])


def test_a_result_that_breaks_a_constraint_says_so():
    problem = vrp.from_coordinates(LINE, demands=[0, 2, 2, 2], capacity=3, vehicles=2)
    result = solve(problem, instantiations.recommended(problem), iterations=20, compiled=False)
    assert (result.feasible, result.violations) == (False, {"capacity": 1})


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"demands": [0, 1, 5, 1], "capacity": 4, "labels": "DABC"}, r"Stop 2 \('B'\) has a demand above"),
        ({"demands": [0, 3, 3, 3], "capacity": 4, "vehicles": 2}, "at least 3 vehicles"),
        ({"demands": [1, 1, 1], "capacity": 4}, "with the depot first"),
        ({"demands": [0, 1, -1, 1], "capacity": 4}, "Entry 2 of demands"),
        ({"demands": [0, 1, 1, 1]}, "both the demands and the capacity"),
        ({"windows": [[0, 99], [0, 9], [0, 5], [0, 9]]}, "Stop 2 cannot be reached"),
        ({"windows": [[0, 17], [0, 9], [0, 9], [0, 9]]}, "Stop 3 cannot be served before the depot"),
        ({"max_duration": 11}, "Stop 2 cannot be served within"),
        ({"demands": [0, 1, 1, 1], "capacity": [8, 8, 12]}, "a number for each column of demands"),
        ({"vehicle": 2}, "vehicles"),
        ({"rules": [len]}, "instances of Rule"),
    ],
)
def test_bad_terms_are_refused(terms, message):
    with pytest.raises(InputError, match=message):
        vrp.from_coordinates(LINE, **terms)


def test_a_stop_that_is_in_time_only_by_way_of_another_is_served():
    problem = vrp.from_matrix([[0, 1, 50], [1, 0, 1], [1, 1, 0]], windows=[[0, 99], [0, 9], [0, 9]])
    result = solve(problem, instantiations.recommended_vrp(), iterations=20, compiled=False)
    assert (result.decoded, result.feasible) == ([[1, 2]], True)


@pytest.mark.parametrize("values", [[0, 2, 1, 0], [0, 2, 0, 2], [1, 0, 0, 0], [0, 4, 0, 0]])
def test_values_that_are_no_routes_are_refused(values):
    with pytest.raises(InputError):
        vrp.from_coordinates(LINE).check(values)


def test_a_join_that_depends_on_its_order_is_caught():
    @part
    class Lopsided(vrp.SegmentRule):
        def summary(self, stop):
            return (stop,)

        def join(self, before, after, distance, duration):
            return (before[0] + 2 * after[0],)

        def cost(self, route):
            return route[0]

    with pytest.raises(CheckError, match=r"Lopsided\.join depends on the order"):
        vrp.from_coordinates(LINE).with_rules(Lopsided())


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda route: len(route) <= 2, "Odd.excess gives True or False"),
        (lambda route: 1 if len(route) > 2 else None, "Odd.excess must give a finite number, and gives None"),
        (lambda route: math.nan if len(route) == 2 else 0, "gives nan"),
        (lambda route, draws=iter(range(9)): next(draws), "the same answer each time"),
    ],
)
def test_a_rule_that_gives_no_amount_is_refused(answer, message):
    odd = part(type("Odd", (vrp.Rule,), {"excess": staticmethod(answer)}))
    with pytest.raises((InputError, CheckError), match=message):
        vrp.from_coordinates(LINE).with_rules(odd())


def test_a_nan_that_only_the_search_meets_stops_it():
    @part
    class Long(vrp.Rule):
        def excess(self, route):
            return math.nan if len(route) == 9 else 0

    problem = vrp.from_coordinates([[x, 0] for x in range(10)]).with_rules(Long())
    with pytest.raises(CheckError, match="NaN or infinite"):
        solve(problem, instantiations.recommended_vrp(), iterations=5, compiled=False)


@pytest.mark.parametrize("seed", range(4))
def test_a_descent_ends_however_the_weights_pull(seed):
    descent = instantiations.fast_local_search()
    start = Algorithm(descent, initialize=hooks.RandomStart())
    result = solve(Case(6, seed).problem, start, iterations=500, seed=seed, compiled=False)
    assert result.stop == "finished"


@part
class Toll(vrp.SegmentRule):
    """A route pays the highest number of its stops."""

    def summary(self, stop):
        return (float(stop),)

    def join(self, before, after, distance, duration):
        return (max(before[0], after[0]),)

    def cost(self, route):
        return route[0]


@pytest.mark.parametrize("most_tabulated", [0, 99])
def test_a_search_under_other_numbers_gives_the_cost_of_its_routes(monkeypatch, most_tabulated):
    monkeypatch.setattr(vrp.instance, "_MOST_TABULATED", most_tabulated)
    rng = np.random.default_rng(0)
    windows = np.vstack([(0, 99), rng.uniform(0, 9, (8, 1)) + np.array([0, 6])])
    terms = {"demands": range(9), "capacity": 15, "windows": windows, "service_times": np.arange(9) / 9}
    problem = vrp.from_coordinates(rng.uniform(0, 9, (9, 2)), speed=2, open_routes=True, **terms)
    problem = problem.with_rules(Toll())
    start = problem.encode([[customer] for customer in range(1, 9)])
    result = solve(problem, instantiations.recommended_vrp(), iterations=40, initial=start, compiled=False)
    assert result.feasible
    assert result.trace["cost"][[0, -1]] == pytest.approx([problem.cost(start), result.cost])
    numbering = problem.renumbered()
    assert numbering.outward(numbering.inward(result.solution)).tolist() == result.solution.tolist()


@pytest.mark.parametrize(("vehicles", "routes"), [(None, [[1, 2], [3, 4]]), (1, [[1, 2, 3, 4]])])
def test_the_savings_join_what_gains_and_keep_to_the_fleet(vehicles, routes):
    points = [[0, 0], [5, 0], [6, 0], [-5, 0], [-6, 0]]
    problem = vrp.from_coordinates(points, max_duration=13, vehicles=vehicles)
    result = solve(problem, instantiations.recommended_vrp(), iterations=0, compiled=False)
    assert sorted(map(sorted, result.decoded)) == routes
