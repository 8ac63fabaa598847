import numpy as np
import pytest
import samples

from vales import instantiations as named
from vales.problems import bits, functions
from vales.template import InputError, solve

WEIGHTS = np.random.default_rng(0).normal(size=(14, 14))
CALLS = []


def dear(x):
    CALLS.append(x.tobytes())
    return float(x @ WEIGHTS @ x)


def run(algorithm, size=14, **options):
    CALLS.clear()
    problem = bits.problem(dear if size == 14 else lambda x: dear(np.resize(x, 14)), size)
    return solve(problem, algorithm, **{"seed": 1, "compiled": False, "remember": True} | options)


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "algorithm",
    [named.genetic_algorithm(population_size=30), named.genetic_local_search(), named.guided_local_search()],
    ids=["genetic", "memetic", "guided"],
)
@pytest.mark.parametrize("limit", [7, 101])
def test_no_solution_is_evaluated_twice_and_the_limit_holds(algorithm, limit, compiled):
    result = run(algorithm, evaluations=limit, compiled=compiled)
    *searched, verified = CALLS
    assert len(set(searched)) == len(searched) <= limit == result.evaluations
    assert verified == result.solution.tobytes()


def test_the_search_is_the_same():
    with_memory, without = (run(named.tabu_search(), iterations=40, remember=flag) for flag in (True, False))
    assert with_memory.trace["cost"].tolist() == without.trace["cost"].tolist()
    assert with_memory.evaluations < without.evaluations


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_with_constraints_each_function_is_called_once_for_a_solution(compiled):
    asked = []

    def few(x):
        asked.append(x.tobytes())
        return x.reshape(2, 7).sum(1) <= 2

    problem = bits.problem(dear, 14, constraints=[few, lambda x: x[0] == 1])
    options = {"seed": 1, "compiled": compiled}
    without = solve(problem, named.tabu_search(), iterations=80, **options)
    with_memory = solve(problem, named.tabu_search(), iterations=80, remember=True, **options)
    assert with_memory.feasible
    assert with_memory.trace["cost"].tolist() == without.trace["cost"].tolist()
    CALLS.clear(), asked.clear()
    assert solve(problem, named.tabu_search(), evaluations=300, remember=True, **options).evaluations == 300
    assert 300 <= len(CALLS) <= 302
    assert 300 <= len(asked) <= 304


def test_a_run_that_has_seen_everything_still_ends():
    assert run(named.simulated_annealing(), size=2, evaluations=20).stop == "evaluations"
    assert len(CALLS) <= 5


def test_it_says_where_it_cannot_help(caplog):
    with pytest.raises(InputError, match="is noisy"):
        solve(functions.f4(), named.simulated_annealing(), iterations=1, remember=True)
    solve(samples.SMALL["qap"], named.simulated_annealing(), iterations=1, remember=True, compiled=False)
    assert "remember=True does nothing" in caplog.text
