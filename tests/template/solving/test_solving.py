import _thread
import concurrent.futures
import multiprocessing
import signal

import numpy as np
import plain
import pytest
import samples

from vales.instantiations import (
    best_improvement,
    genetic_algorithm,
    iterated_local_search,
    locally_optimal_clusters,
    simulated_annealing,
)
from vales.problems import tsp
from vales.template import InputError, Stop, hooks, solve
from vales.template.solving import idling

WALK = simulated_annealing(temperature=500)
OPTIMUM = min(plain.cost(x) for x in np.ndindex((2,) * plain.SIZE))


def run(algorithm=WALK, **options):
    return solve(plain.PROBLEM, algorithm, **{"seed": 1} | options)


@pytest.mark.parametrize("compiled", [False, True])
def test_each_limit_ends_the_run_on_the_dot(compiled):
    for limit in ("iterations", "evaluations"):
        result = run(compiled=compiled, **{limit: 777})
        assert (result.stop, getattr(result, limit)) == (limit, 777)
    result = run(target=OPTIMUM, compiled=compiled)
    assert (result.stop, result.cost, result.iterations) == (
        "target",
        OPTIMUM,
        result.trace["iterations"][-1] + 1,
    )
    result = run(stagnation=300, compiled=compiled)
    assert (result.stop, result.iterations) == ("stagnation", result.trace["iterations"][-1] + 300)


def test_the_time_limit_reaches_an_inner_level():
    endless = iterated_local_search(descent=simulated_annealing(temperature=1, until=hooks.UntilCount(2**60)))
    result = run(endless, seconds=0.05)
    assert result.stop == "seconds"
    assert result.seconds.setup + result.seconds.search >= 0.05


def test_a_time_limit_that_ends_the_set_up_still_gives_a_tour():
    problem = tsp.random_euclidean(5000)
    result = solve(problem, iterated_local_search(), seconds=0)
    assert (result.stop, result.iterations, result.cost) == ("seconds", 0, problem.cost(result.solution))


def test_stops_combine():
    result = run(stop=Stop(target=OPTIMUM) & Stop(iterations=50_000))
    assert (result.stop, result.iterations) == ("target and iterations", 50_000)
    result = run(stop=(Stop(target=OPTIMUM - 1) & Stop(iterations=5)) | Stop(evaluations=900))
    assert (result.stop, result.iterations) == ("evaluations", 900)
    with pytest.raises(InputError, match=r"with \| and &"):
        _ = Stop(seconds=1) or Stop(iterations=1)


def test_a_target_is_in_the_problems_own_sense():
    result = solve(samples.SMALL["maxcut"], WALK, target=samples.optimum("maxcut"), seed=1, compiled=False)
    assert result.cost == samples.optimum("maxcut") > 0
    assert (np.diff(result.trace["cost"]) > 0).all()


def test_an_algorithm_that_ends_needs_no_limit():
    assert run(best_improvement(), compiled=False).stop == "finished"


def test_a_drawn_seed_is_reported_and_repeats_the_run():
    first = run(iterations=50, seed=None)
    assert (
        run(iterations=50, seed=first.seed).trace[["iterations", "cost"]].tolist()
        == first.trace[["iterations", "cost"]].tolist()
    )
    assert len({run(iterations=0, seed=None).seed for _ in range(3)}) > 1


def test_a_declaration_keeps_nothing_from_a_run():
    annealing = simulated_annealing()
    first, second = (run(annealing, iterations=3000, compiled=False) for _ in range(2))
    assert first.levels == second.levels
    assert vars(annealing.levels[0].reduce_neighbors.temperature) == vars(hooks.Geometric())


def test_initial_solutions_enter_the_population():
    start = np.array([1, 0] * 6)
    assert run(initial=start, iterations=0).solution.tolist() == start.tolist()
    best = run(target=OPTIMUM).solution
    assert run(genetic_algorithm(), initial=[start, best], iterations=1, compiled=False).cost == OPTIMUM


def test_progress_is_reported_and_can_end_the_run():
    reports = []
    result = run(seconds=600, progress=lambda now: reports.append(now) or len(reports) == 3)
    assert result.stop == "interrupted"
    assert 0 < reports[1].iterations < reports[2].iterations <= result.iterations
    assert 0 < reports[1].fraction < reports[2].fraction < 1
    assert reports[2].cost == result.cost


def test_an_error_in_the_progress_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run(seconds=600, progress=lambda _: 1 / 0)


@pytest.mark.parametrize("compiled", [False, True])
def test_ctrl_c_returns_the_best_so_far(compiled):
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = run(
            seconds=600,
            compiled=compiled,
            progress=lambda now: now.cost == OPTIMUM and _thread.interrupt_main(),
        )
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, handler)
    assert (result.stop, result.cost) == ("interrupted", OPTIMUM)


@pytest.mark.slow
def test_threads_and_spawned_processes_share_one_declaration():
    problem, algorithm, options = (
        tsp.random_euclidean(100),
        iterated_local_search(),
        {"iterations": 100, "seed": 3},
    )
    expected = solve(problem, algorithm, **options).solution.tolist()
    processes = concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    with concurrent.futures.ThreadPoolExecutor(3) as threads, processes:
        futures = [pool.submit(solve, problem, algorithm, **options) for pool in (processes, *[threads] * 3)]
        assert [future.result().solution.tolist() for future in futures] == [expected] * 4


def test_the_trace_begins_at_the_start_and_stays_short():
    problem = tsp.random_euclidean(2000)
    result = solve(
        problem, simulated_annealing(temperature=0), iterations=500_000, initial=range(2000), seed=1
    )
    assert result.trace["cost"][[0, -1]] == pytest.approx([problem.cost(range(2000)), result.cost])
    assert (np.diff(result.trace["cost"]) < 0).all()
    assert len(result.trace) < result.levels[0].accepted


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "never ends on its own"),
        ({"second": 1}, "did you mean 'seconds'"),
        ({"seconds": -1}, "seconds must be at least 0"),
        ({"seconds": float("nan")}, "seconds must be a number"),
        ({"iterations": 1.5}, "iterations must be a whole number"),
        ({"iterations": 1, "seed": -1}, "seed must be at least 0"),
        ({"stop": 5}, "stop takes a Stop"),
        ({"iterations": 1, "initial": [0, 1]}, "has 2 entries, and the instance needs 12"),
        ({"iterations": 1, "initial": [0.5] * 12}, "0.5, is not a valid value"),
        ({"iterations": 1, "initial": [[0] * 12] * 2}, "room for 1"),
        ({"target": 0, "algorithm": simulated_annealing()}, "Geometric follows the search's progress"),
        ({"iterations": 1, "algorithm": simulated_annealing}, r"call it: simulated_annealing\(\)"),
        (
            {"iterations": 1, "algorithm": simulated_annealing(tsp.TwoOpt())},
            "TwoOpt needs .* Tour, which <QUBO",
        ),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        run(**options)


def test_a_search_that_evaluates_nothing_ends_under_a_limit_on_evaluations(monkeypatch, caplog):
    monkeypatch.setattr(idling, "_MOST_IDLE", 50)
    idle, city = locally_optimal_clusters(population_size=2), tsp.random_euclidean(1)
    result = solve(city, idle, evaluations=10, compiled=False)
    assert (result.stop, result.evaluations, result.solution.tolist()) == ("finished", 0, [0])
    assert "no neighbours to evaluate" in caplog.text
    assert run(evaluations=8000, compiled=False).stop == "evaluations"
