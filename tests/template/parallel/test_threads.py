import threading
import time

import plain
import pytest
import samples

from vales import instantiations as named
from vales.problems import bisection, bits, tsp
from vales.template import (
    Algorithm,
    InputError,
    Level,
    RandomRuin,
    RecreateByMoves,
    RelinkByMoves,
    Stop,
    hooks,
    part,
    solve,
    state,
)
from vales.template.parallel import ThreadPool

CITIES, GRAPH = tsp.random_euclidean(30), bisection.random_graph(50, 4)
CHAINS = named.parallel_chained_local_optimization(interval=4, temperature=hooks.Geometric())
TABU = Level(
    bits.Flip(),
    hooks.AllNeighbors(random_ties=True),
    hooks.Tabu(3),
    hooks.UntilStagnant(5),
    create=hooks.BestVisited(),
    reduce_population=hooks.BetterOfEach(),
    continue_population_generation=hooks.UntilStopped(),
    population_size=3,
)
STOPS = Stop(iterations=50), Stop(evaluations=2500), Stop(stagnation=9, iterations=999)
CASES = {
    "chains": (CITIES, CHAINS),
    "guided chains": (
        CITIES,
        named.parallel_chained_local_optimization(
            descent=named.guided_local_search(until=hooks.UntilCount(3)), interval=2
        ),
    ),
    "compaction": (GRAPH, named.recommended_bisection()),
    "fitted schedules": (plain.PROBLEM, named.interrupted_runs(runs=3, interval=50)),
    "branches": (CITIES, named.postponed_choice(lookahead=30)),
    "genetic": (samples.SMALL["qap"], named.genetic_local_search(population_size=6)),
    "relinking": (samples.SMALL["integers"], named.scatter_search(RelinkByMoves(), population_size=4)),
    "marks that wait": (
        plain.PROBLEM,
        named.interrupted_runs(RandomRuin(max_size=3) | RecreateByMoves(), runs=3, interval=5),
    ),
    "bookmarks in place": (plain.PROBLEM, Algorithm(TABU)),
    "clusters at level 2": (
        CITIES,
        Algorithm(Level(tsp.DoubleBridge(), hooks.RandomNeighbor(3)), named.fast_local_search()),
    ),
}


@pytest.fixture(autouse=True)
def _send_even_short_clusters(monkeypatch):
    monkeypatch.setattr(ThreadPool, "least_seconds", 0.0)


@pytest.mark.parametrize("stop", STOPS, ids=repr)
@pytest.mark.parametrize("case", CASES)
def test_the_result_does_not_depend_on_the_workers(case, stop):
    one, three = (solve(*CASES[case], stop=stop, seed=2, workers=n, compiled=False) for n in (1, 3))
    assert samples.essence(one) == samples.essence(three)


@pytest.mark.slow
def test_nor_does_it_compiled_or_at_a_target():
    problem = tsp.random_euclidean(400)
    target = solve(problem, CHAINS, iterations=150, seed=1).cost
    for stop in (Stop(iterations=1001), Stop(target=target) | Stop(iterations=150)):
        one, two = (solve(problem, CHAINS, stop=stop, seed=1, workers=n) for n in (1, 2))
        assert samples.essence(one) == samples.essence(two)


@part
class Doing(hooks.Acceptance):
    action: object
    calls: int = state(0)

    def accepts(self, delta, cost, search):
        self.calls += 1
        self.action(self.calls)
        return True


def doing(action, clusters, generations=1):
    level = Level(
        bits.Flip(),
        reduce_neighbors=Doing(action),
        continue_iteration=hooks.UntilCount(1),
        continue_population_generation=hooks.UntilCount(generations),
        population_size=clusters,
    )
    return Algorithm(level)


def test_a_faster_worker_takes_more_clusters():
    names, rest_is_done = [], threading.Event()

    def stall_the_first(_):
        names.append(threading.current_thread().name)
        if len(names) == 1:
            rest_is_done.wait(60)
        elif len(names) == 8:
            rest_is_done.set()

    solve(plain.PROBLEM, doing(stall_the_first, 8), workers=2, compiled=False)
    assert sorted(map(names.count, set(names))) == [1, 7]


@pytest.mark.parametrize("workers", [1, 2])
def test_each_cluster_finds_the_hooks_as_the_generation_did(workers):
    calls = []
    solve(plain.PROBLEM, doing(calls.append, 3, generations=2), workers=workers, compiled=False)
    assert calls == [1, 1, 1, 2, 2, 2]


def test_short_clusters_stay_with_the_search(monkeypatch):
    monkeypatch.setattr(ThreadPool, "least_seconds", 1000.0)
    names = []
    solve(
        plain.PROBLEM,
        doing(lambda _: names.append(threading.current_thread().name), 2, 60),
        workers=2,
        compiled=False,
    )
    assert 0 < sum("vales-worker" in name for name in names) <= 2 * 6


def test_an_error_in_a_worker_reaches_the_caller_and_no_thread_is_left():
    with pytest.raises(ZeroDivisionError):
        solve(plain.PROBLEM, doing(lambda _: 1 / 0, 4), workers=2, compiled=False)
    assert not [thread for thread in threading.enumerate() if "vales-worker" in thread.name]


def test_an_interruption_keeps_what_the_workers_have_found():
    endless, began = (
        named.interrupted_runs(runs=2, interval=10**12, acceptance=hooks.Improving()),
        time.monotonic(),
    )
    result = solve(
        plain.PROBLEM,
        endless,
        iterations=10**15,
        workers=2,
        seed=1,
        compiled=False,
        progress=lambda _: time.monotonic() > began + 0.5,
    )
    assert result.stop == "interrupted"
    assert result.cost == plain.cost(plain.descend(tuple(result.solution))) < result.trace["cost"][0]


def test_workers_are_checked(caplog):
    with pytest.raises(InputError, match="workers must be at least 1"):
        solve(CITIES, CHAINS, iterations=1, workers=0)
    solve(CITIES, named.simulated_annealing(), iterations=1, workers=2, compiled=False)
    assert "no work to share" in caplog.text
