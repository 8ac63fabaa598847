import itertools
from types import SimpleNamespace

import numpy as np
import pytest
import timetables

from vales.instantiations import recommended, tabu_search
from vales.problems import flowshop, permutations
from vales.problems.flowshop import sequence as sequence_module
from vales.template import Algorithm, InputError, solve, testing

TOTALS = {"makespan": max, "flowtime": sum}
TIMES = np.random.default_rng(1).integers(0, 20, (7, 4))


@pytest.mark.parametrize("objective", TOTALS)
@pytest.mark.parametrize("times", [TIMES[:5], TIMES[:5] / 7, TIMES[:1], TIMES[:3, :1]])
def test_costs_deltas_and_bounds_are_right(objective, times):
    problem, total = flowshop.from_times(times, objective=objective), TOTALS[objective]
    for algorithm in (recommended(problem), tabu_search(flowshop.Insertion() | permutations.Swap())):
        result = solve(problem, algorithm, evaluations=70, iterations=5, seed=1, check=True)
        ends = timetables.verify([list(enumerate(row)) for row in times], result.decoded)
        assert result.cost == pytest.approx(total(ends))
        assert result.cost == pytest.approx(total(timetables.flow_ends(times, result.solution)))
    assert total(times.sum(axis=1)) - 1e-9 <= result.bound <= result.cost


@pytest.mark.parametrize("objective", TOTALS)
def test_single_insertions_have_exact_deltas(objective):
    testing.check_neighborhood(flowshop.from_times(TIMES[:5], objective=objective), flowshop.Insertion())


@pytest.mark.parametrize("objective", TOTALS)
@pytest.mark.parametrize("bound", [-1, 0, 5, np.inf])
def test_a_scan_skips_no_move_within_the_bound(objective, bound):
    problem = flowshop.from_times(TIMES, objective=objective)
    sequence, found = problem.new_solution(), {}
    visitor = SimpleNamespace(
        bound=bound, offer=found.__setitem__, search=SimpleNamespace(count_evaluations=id)
    )
    for site in range(7):
        flowshop.Insertion().scan(sequence, site, visitor)
    for origin, target in itertools.permutations(range(7), 2):
        order = list(range(7))
        order.insert(target, order.pop(origin))
        delta = problem.cost(order) - problem.cost(range(7))
        assert found.get((origin, target)) == delta or delta > bound


def test_a_scan_times_each_job_at_most_twice(monkeypatch):
    calls = []
    for name in ("_append", "_prepend"):
        monkeypatch.setattr(sequence_module, name, lambda *_: calls.append(1))
    flowshop.from_times(np.ones((200, 3))).new_solution().try_insertions(70, 70, True, np.inf)
    assert 200 <= len(calls) <= 400


@pytest.mark.parametrize("objective", TOTALS)
def test_neh_is_as_published(objective):
    times, order = np.random.default_rng(2).integers(1, 99, (12, 4)), []
    for job in sorted(range(12), key=lambda job: times[job].sum() * (1 if objective == "flowtime" else -1)):
        tries = ([*order[:place], job, *order[place:]] for place in range(len(order) + 1))
        order = min(tries, key=lambda tried: TOTALS[objective](timetables.flow_ends(times, tried)))
    start = Algorithm(tabu_search(), initialize=flowshop.NEH())
    result = solve(flowshop.from_times(times, objective=objective), start, iterations=0, compiled=False)
    assert result.solution.tolist() == order


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="Job 1 has a time of -2"):
        flowshop.from_times([[1], [-2]])
    with pytest.raises(InputError, match="flowtime"):
        flowshop.from_times([[1]], objective="flow time")
