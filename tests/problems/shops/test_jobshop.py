import itertools
import math
import random
from types import SimpleNamespace

import numpy as np
import pytest
import timetables

from vales.instantiations import guided_local_search, recommended, simulated_annealing, tabu_search
from vales.problems import jobshop
from vales.problems.jobshop import schedule as schedule_module
from vales.template import InputError, Random, solve, struct
from vales.template.parts import thaw
from vales.template.protocols import Awake, Journal
from vales.template.toolkit import mix_in


@struct
class Setups(jobshop.Schedule):
    def setup_time(self, first, second):
        return changeover(self.jobs[first], self.jobs[second])


def changeover(first, second):
    return (3 * first + 5 * second) % 7


class ShopWithSetups(jobshop.JobShop):
    def new_solution(self):
        return mix_in(super().new_solution(), Setups)


def at_random(problem, seed):
    schedule = problem.new_solution()
    schedule.awake, schedule.journal = Awake.allocate(0, 0), Journal.allocate(8)
    schedule.randomize(Random(seed))
    schedule.refresh()
    schedule.update()
    return schedule


def shifted(schedule, moved, passed):
    """The values after a move, by way of a list."""
    own = sorted(
        np.flatnonzero(schedule.machines == schedule.machines[moved]), key=schedule.values.__getitem__
    )
    own.insert(int(schedule.values[passed]), own.pop(schedule.values[moved]))
    values = schedule.values.copy()
    values[own] = range(len(own))
    return values


def cost_or_inf(problem, values):
    try:
        return problem.cost(values)
    except InputError:
        return math.inf


def offers(neighborhood, schedule):
    found = []
    neighborhood.scan_all(schedule, SimpleNamespace(offer=lambda *offer: found.append(offer)))
    return found


@pytest.mark.parametrize("kind", [jobshop.JobShop, ShopWithSetups])
@pytest.mark.parametrize("seed", range(8))
def test_any_shift_is_judged_and_timed_as_from_scratch(kind, seed, monkeypatch):
    monkeypatch.setattr(schedule_module, "_STRETCH", 1 + seed % 3)
    times = (0, 0, 1, 2, 5) if seed % 2 else (0, 0.1, 0.7, 2.3)
    problem = kind("", jobshop.from_jobs(timetables.awkward_routes(seed, 6, 5, times)).operations)
    schedule, draw = at_random(problem, seed), random.Random(seed)
    moves = [
        pair
        for pair in itertools.permutations(range(schedule.none), 2)
        if len({*schedule.machines[[*pair]]}) == 1
    ]
    for move in draw.choices(moves, k=50):
        values = shifted(schedule, *move)
        cost = cost_or_inf(problem, values)
        assert schedule.closes_cycle(*move) == (cost == math.inf)
        assert cost < math.inf or not schedule.is_safe(*move)
        assert schedule.makespan + jobshop.N7().delta(schedule, move) == pytest.approx(cost)
        if cost < math.inf:
            schedule.shift(*move)
            fresh = problem._solution_of(values)
            assert schedule.values.tolist() == values.tolist()
            assert schedule.makespan == fresh.evaluate() == cost
            assert (schedule.ends.tolist(), schedule.tails.tolist()) == (
                fresh.ends.tolist(),
                fresh.tails.tolist(),
            )


@pytest.mark.parametrize("size", range(2, 8))
def test_the_moves_of_a_block_are_those_of_the_definitions(size):
    def moved(origin, target):
        block = list(range(size))
        block.insert(target, block.pop(origin))
        return tuple(block)

    def listed(moves, *ends):
        return sorted(moved(*moves.nth(size, *ends, n)) for n in range(moves.count(size, *ends)))

    front = {moved(*pair) for other in range(1, size) for pair in ((0, other), (other, 0))}
    back = {moved(*pair) for other in range(size - 1) for pair in ((size - 1, other), (other, size - 1))}
    swaps = {moved(index, index + 1) for index in range(size - 1)}
    assert listed(jobshop.N1(), True, False) == sorted(swaps)
    with_setups = thaw(jobshop.N7())
    with_setups.has_setups = True
    assert listed(with_setups, True, False) == sorted(front | back | swaps)
    for ends, wanted in {(False, False): front | back, (True, False): back, (False, True): front}.items():
        assert listed(jobshop.N7(), *ends) == sorted(wanted)
        borders = {moved(0, 1)} if not ends[0] else set()
        assert listed(jobshop.N5(), *ends) == sorted(
            borders | ({moved(size - 2, size - 1)} if not ends[1] else set())
        )


def test_a_swaps_estimate_is_the_longest_path_through_the_two():
    problem = jobshop.from_jobs(timetables.square_routes(1, 6, 4))
    schedule = at_random(problem, 1)
    found = offers(jobshop.N1(), schedule)
    assert len(found) > 3
    for move, estimate in found:
        after = problem._solution_of(shifted(schedule, *move))
        after.update()
        assert schedule.makespan + estimate == (after.ends + after.tails - after.times)[[*move]].max()


def test_a_move_leaves_the_times_beyond_its_reach_unread(monkeypatch):
    monkeypatch.setattr(schedule_module, "_STRETCH", 4)
    schedule = at_random(jobshop.from_jobs([[(0, 1)], [(0, 1)], [(step, 1) for step in range(1, 99)]]), 0)
    schedule.ends[60] = -1
    schedule.shift(0, 1)
    assert schedule.ends[60] == -1


@pytest.mark.parametrize("seed", range(12))
def test_awkward_shops_are_solved_and_bounded(seed):
    problem = jobshop.from_jobs(routes := timetables.awkward_routes(seed))
    optimum = timetables.least_makespan(routes)
    result = solve(problem, recommended(problem), evaluations=300, target=optimum, seed=1, check=True)
    assert max(timetables.verify(routes, result.decoded)) == result.cost == optimum
    assert max(sum(time for _, time in route) for route in routes) <= result.bound <= optimum
    path = problem.critical_path(result.solution)
    assert problem.operations.times[path].sum() == optimum


def test_the_bound_is_that_of_the_worst_set_of_one_machines_operations():
    routes = timetables.square_routes(3, 6, 3)
    spans = [
        (machine, sum(t for _, t in route[:step]), time, sum(t for _, t in route[step + 1 :]))
        for route in routes
        for step, (machine, time) in enumerate(route)
    ]
    sets = [
        np.array(chosen)
        for machine, size in itertools.product(range(3), range(1, 7))
        for chosen in itertools.combinations([span for span in spans if span[0] == machine], size)
    ]
    assert jobshop.from_jobs(routes).bound() == max(
        s[:, 1].min() + s[:, 2].sum() + s[:, 3].min() for s in sets
    )


@pytest.mark.parametrize("declare", [tabu_search, simulated_annealing, guided_local_search])
def test_set_up_times_are_kept(declare):
    routes = timetables.square_routes(2, 4, 3)
    problem = ShopWithSetups("", jobshop.from_jobs(routes).operations)
    result = solve(problem, declare(), evaluations=100, seed=1, check=True)
    assert (
        max(timetables.verify(routes, result.decoded, changeover)) == result.cost == result.trace["cost"][-1]
    )


def with_setup_time(rule, name="setup_time"):
    mixin = struct(type("Ruled", (jobshop.Schedule,), {name: rule}))

    class Ruled(jobshop.JobShop):
        def new_solution(self):
            return mix_in(super().new_solution(), mixin)

    return Ruled("", jobshop.from_jobs([[("saw", 1)], [("saw", 2)], [("saw", 3)]]).operations)


@pytest.mark.parametrize("wrong", [None, -1, math.inf, math.nan])
def test_a_wrong_set_up_time_is_refused_though_no_start_has_it(wrong):
    problem = with_setup_time(lambda _, first, second: wrong if (first, second) == (0, 2) else 1)
    with pytest.raises(InputError, match=rf"setup_time\(0, 2\) is {wrong}"):
        solve(problem, recommended(problem), evaluations=0, compiled=False)


def test_a_set_up_rule_that_never_applies_gets_a_warning(caplog):
    problem = with_setup_time(lambda self, first, _: 5 * (self.machines[first] == "saw"))
    solve(problem, recommended(problem), evaluations=0, compiled=False)
    assert "hold numbers, not names" in caplog.text


def test_rounding_leaves_no_gap():
    problem = jobshop.from_jobs([[("saw", time)] for time in (0.1, 0.2, 0.3)])
    assert solve(problem, recommended(problem), evaluations=0, compiled=False).gap == 0


def test_the_distance_counts_the_pairs_that_differ():
    problem = jobshop.from_jobs(timetables.square_routes(4, 9, 3))
    a, b = (at_random(problem, seed).values for seed in (1, 2))
    machines = problem.operations.machines
    pairs = itertools.product(range(27), repeat=2)
    assert problem.solution_distance(a, b) == sum(
        machines[i] == machines[j] and a[i] < a[j] and b[i] > b[j] for i, j in pairs
    )


def test_dispatching_leaves_no_machine_idle_while_a_job_waits():
    problem = jobshop.from_jobs(timetables.square_routes(5, 8, 4))
    rows = problem.timetable(
        jobshop.Dispatch().construct(SimpleNamespace(problem=problem, rng=np.random.default_rng(0)))
    )
    for index, (_, machine, start, _) in enumerate(rows):
        busy = {moment for _, other, begin, end in rows if other == machine for moment in range(begin, end)}
        assert set(range(rows[index - 1][3] if index % 4 else 0, start)) <= busy


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ([], "no jobs"),
        ([[]], "Job 0 has no"),
        ({"a": [3]}, "Job a must be"),
        ([[(0, -1)]], "time of -1"),
        ([[(0.5, 1)]], "pairs"),
        ([[(0, math.nan)]], "time of nan"),
    ],
)
def test_bad_jobs_are_refused(jobs, message):
    with pytest.raises(InputError, match=message):
        jobshop.from_jobs(jobs)


@pytest.mark.parametrize(
    ("values", "message"), [([1, 0, 1, 0], "wait for ever"), ([0, 0, 1, 0], "machine saw")]
)
def test_bad_solutions_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        jobshop.from_jobs([[("saw", 1), ("mill", 1)], [("mill", 1), ("saw", 1)]]).check(values)


@pytest.mark.parametrize("name", ["set_up_time", "setup_times", "setup"])
def test_a_misspelt_setup_time_is_refused(name):
    problem = with_setup_time(lambda *_: 5, name)
    with pytest.raises(InputError, match=f"{name} is never called; did you mean setup_time"):
        solve(problem, tabu_search(), evaluations=1, compiled=False)
