"""Constraints, their weights, and the parts that aim at violated terms."""

import itertools

import numpy as np
import pytest
from expressions import build

from vales import instantiations as named
from vales.problems import bits, derived, features, integers, permutations
from vales.template import InputError, hooks, resume, solve, testing

PRICES, NEEDS = np.random.default_rng(3).integers(1, 20, (2, 3, 6))
DATA = 1000 * (25 - NEEDS) + PRICES, NEEDS, np.full(3, 20)


def price(x, prices, needs, room):
    return prices[x, np.arange(len(x))].sum()


def fits(x, prices, needs, room):
    return np.bincount(x, weights=needs[x, np.arange(len(x))], minlength=len(room)) <= room


def overload(x, prices, needs, room):
    loads = np.zeros(len(room))
    for job in range(len(x)):
        loads[x[job]] += needs[x[job], job]
    return loads - room


def price_change(x, job, agent, prices, needs, room):
    return prices[agent, job] - prices[x[job], job]


def assignment(constraint=fits, cost=price, **options):
    return integers.problem(cost, 6, 0, 2, data=DATA, constraints=[constraint], **options)


BEST = min(
    price(x, *DATA) for x in map(np.array, itertools.product(range(3), repeat=6)) if fits(x, *DATA).all()
)
ALGORITHMS = [
    "tabu_search",
    "simulated_annealing",
    "multistart",
    "iterated_local_search",
    "genetic_algorithm",
]
ALGORITHMS += ["genetic_local_search", "guided_local_search", "late_acceptance"]


@pytest.mark.parametrize("name", ALGORITHMS)
def test_any_algorithm_ends_feasible(name, caplog):
    result = solve(
        assignment(delta="derive"), getattr(named, name)(), evaluations=2500, seed=1, compiled=False
    )
    assert result.feasible
    assert fits(result.solution, *DATA).all()
    assert result.trace["cost"][-1] == result.cost <= 1.1 * BEST
    assert not caplog.text


@pytest.mark.parametrize(("iteration", "wait"), [(10, 6), (300_000, 100)])
def test_the_weights_wait_longer_in_a_long_walk(iteration, wait):
    sandbox = testing.Sandbox(assignment(), integers.Reassign(), [0] * 6)
    solution, sandbox.search.iteration, costs = sandbox.solution, iteration, []
    for _ in range(3 * wait + 1):
        costs.append(solution.cost)
        solution.adapt_to_search(sandbox.search)
    assert np.flatnonzero(np.diff(costs) > 0).tolist() == [wait - 1, 2 * wait - 1, 3 * wait - 1]


def test_a_descent_goes_on_until_it_is_feasible():
    greedy = DATA[0].argmin(axis=0)
    assert not fits(greedy, *DATA).all()
    assert solve(assignment(), named.best_improvement(), initial=greedy, compiled=False).feasible


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"constraint": overload},
        {"constraint": lambda x, *data: overload(x, *data) <= 0, "delta": price_change},
        {"cost": lambda x, *data: int(str(price(x, *data)))},
    ],
)
def test_functions_that_are_not_traced(options):
    problem = assignment(**options)
    assert ("evaluated whole" in problem.describe()) == bool(options)
    assert solve(problem, named.tabu_search(), iterations=150, seed=1, compiled=False).cost == BEST
    testing.check_neighborhood(problem, integers.Transfer(), steps=2)


def sorts_in_place(x, prices, needs, room):
    x.sort()
    return x[0] == 0 and x[-1] == 2


@pytest.mark.slow
@pytest.mark.parametrize("constraint", [overload, sorts_in_place])
def test_a_constraint_that_is_not_traced_is_compiled(constraint, caplog):
    problem = assignment(constraint)
    fast, plain = (
        solve(problem, named.tabu_search(), iterations=150, seed=1, compiled=compiled)
        for compiled in (True, False)
    )
    assert "runs as Python" not in caplog.text
    assert fast.feasible
    assert fast.trace["cost"].tolist() == plain.trace["cost"].tolist()
    assert fast.solution.tolist() == plain.solution.tolist()


def test_a_constraint_that_forgets_a_return_on_one_branch_is_named():
    def forgetful(x):
        if x.sum() == 0:
            return True

    with pytest.raises(InputError, match="forgetful: A constraint must return conditions or amounts"):
        bits.problem(np.sum, 3, constraints=[forgetful]).constraints_broken_by([1, 1, 1])


@pytest.mark.slow
def test_guided_deltas_of_functions_that_are_not_traced():
    problem = assignment(overload, delta=price_change)
    assert solve(problem, named.guided_local_search(), iterations=2, seed=1, check=True).iterations == 2


def test_without_a_feasible_solution_the_least_violation_is_named():
    problem = bits.problem(np.sum, 4, constraints={"many": lambda x: x.sum() >= 7, "any": lambda x: x.any()})
    result = solve(problem, named.tabu_search(), iterations=400, seed=1, compiled=False)
    assert (result.feasible, result.violations, result.cost) == (False, {"many": 3}, 4)
    assert np.isinf(result.trace["cost"]).all()


@pytest.mark.parametrize(
    ("constraint", "amount"),
    [
        ("x <= 1", 4 + 3 + 2 + 1),
        ("x[5] < 2", 4),
        ("(x.sum() == 20) & ~(x[4] > 1)", 5 + 3),
        ("(x[5] <= 0) | (x[1] >= 3)", 2),
        ("(x >= 2).all()", 2 + 1),
        ("(x / 2 - 2, x[0] != 0)", 0.5 + 1),
        ("x[1] * 0.1 + x[2] * 0.1 <= 0.3", 0),
    ],
)
def test_a_violation_is_an_amount(constraint, amount):
    assert sum(build("integers", "0", constraint).constraints_broken_by(range(6)).values()) == amount


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"constraints": fits}, "list of functions"),
        ({"constraints": [3]}, "must be a function"),
        ({"constraints": [lambda x: None]}, "conditions or amounts"),
        ({"constraints": [lambda x: None], "delta": "derive"}, "returns None; add a return"),
        ({"constraints": {"few": lambda x, w: x <= w}, "delta": "derive"}, "few must take the arguments of"),
        ({"delta": "derived"}, 'function or "derive"'),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        bits.problem(np.sum, 3, **options)


@pytest.mark.parametrize(
    "algorithm",
    [named.tabu_search(derived.Focused(bits.Flip())), named.guided_local_search(features=derived.Terms())],
)
def test_parts_that_aim_at_terms_say_how_to_get_them(algorithm):
    with pytest.raises(InputError, match='delta="derive"'):
        solve(bits.problem(np.sum, 3), algorithm, iterations=1, compiled=False)


def test_focused_moves_take_only_the_sites_of_violated_terms():
    problem = build("integers", "(x[:-1] == x[1:]).sum()", "np.bincount(x, minlength=N)[2:] <= 1")
    sandbox = testing.Sandbox(problem, derived.Focused(integers.Reassign()), [0, 0, 1, 3, 0, 3])
    drawn = {sandbox.neighborhood.sample(sandbox.solution, sandbox.search.random)[0] for _ in range(60)}
    assert drawn == {move[0] for move, _ in sandbox.moves()} == {0, 1, 3, 5}
    for moves in (derived.Focused(integers.Reassign(), terms=1), derived.Focused(integers.Transfer())):
        solve(problem, named.tabu_search(moves), iterations=3, seed=1, check=True)


@pytest.mark.parametrize("chosen", [derived.Terms(), features.Values()])
@pytest.mark.parametrize(
    ("space", "cost", "moves"),
    [
        ("integers", "(np.triu(T, 1) * (x[:, None] == x)).sum()", integers.Reassign()),
        ("bits", "(abs(w) * (A @ x != 2)).sum()", bits.FlipPair()),
        ("permutations", "(T + T.T)[x, np.roll(x, -1)].sum()", permutations.Reverse()),
    ],
)
@pytest.mark.slow
def test_guided_deltas_hold_the_prices(space, cost, moves, chosen):
    descent = named.deterministic_iterative_improvement(moves, dont_look_bits=True)
    guided = named.guided_local_search(descent, features=chosen)
    assert solve(build(space, cost), guided, iterations=6, seed=1, check=True).iterations == 6


@pytest.mark.slow
def test_one_result_in_both_engines_on_any_workers_and_after_a_pause(tmp_path):
    problem = assignment(overload)
    algorithm = named.genetic_local_search(
        descent=named.tabu_search(until=hooks.UntilCount(9)), population_size=4
    )
    options = {"evaluations": 30_000, "seed": 1}
    pause = {"checkpoint": tmp_path / "run.zip", "progress": lambda _: True}
    assert solve(problem, algorithm, **options, **pause, compiled=False).stop == "interrupted"
    runs = [
        solve(problem, algorithm, **options, **more) for more in ({}, {"workers": 2}, {"compiled": False})
    ]
    runs.append(resume(problem, algorithm, tmp_path / "run.zip"))
    assert len({(run.levels, run.cost) for run in runs}) == 1
