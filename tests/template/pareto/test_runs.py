"""Runs with several objectives: the order, the result, workers and checkpoints."""

import csv
import pickle
from pathlib import Path

import numpy as np
import pytest
import samples
import tradeoffs
from tradeoffs import PROBLEMS

from vales import instantiations as named
from vales.problems import bits, floats, integers, tsp
from vales.template import InputError, Stages, Stop, hooks, resume, solve, testing
from vales.template.checkpoints import Checkpoint, Keeper
from vales.template.parallel import ThreadPool

TABU = named.tabu_search(until=hooks.UntilCount(4))
SEEKERS = {
    "nsga2": named.nsga2(population_size=6),
    "decomposition": named.decomposition(TABU, scalarizing="chebyshev"),
    "local search": named.pareto_local_search(population_size=3),
    "stages": Stages(named.decomposition(TABU), named.pareto_local_search(population_size=2), shares=(1, 1)),
    "islands in order": named.islands(named.tabu_search(), count=2, interval=hooks.UntilCount(3)),
}
EVOLUTIONS = (
    named.differential_evolution(population_size=10),
    named.evolution_strategy(parents=3, offspring=6),
)
ANY_PROBLEM = """simulated_annealing threshold_accepting tabu_search iterated_local_search genetic_algorithm
    guided_local_search late_acceptance ruin_and_recreate grasp scatter_search parallel_tempering
    variable_neighborhood_search hyper_heuristic breakout_local_search"""


def essence(result):
    return samples.essence(result), result.front.costs.tolist(), result.front.solutions.tolist()


@pytest.mark.parametrize("name", ANY_PROBLEM.split())
@pytest.mark.parametrize("case", ["integers", "tsp", "own"])
@pytest.mark.slow
def test_other_algorithms_find_the_best_in_order(name, case, caplog):
    result = solve(PROBLEMS[case], getattr(named, name)(), evaluations=2500, seed=1, compiled=False)
    assert tradeoffs.found(PROBLEMS[case], result) == tradeoffs.exact(case)[:1]
    assert result.trace["cost"][-1] == result.cost[0]
    assert not caplog.text


@pytest.mark.parametrize("algorithm", [named.threshold_accepting(), named.breakout_local_search(patience=10)])
@pytest.mark.slow
def test_and_under_a_constraint(algorithm):
    """The best is four flips from the next, so breakout search needs its long jump, as with one objective."""
    result = solve(PROBLEMS["derived"], algorithm, evaluations=4000, seed=3, compiled=False)
    assert tradeoffs.found(PROBLEMS["derived"], result) == tradeoffs.exact("derived")[:1]


@pytest.mark.parametrize("algorithm", [named.simulated_annealing(), named.best_improvement()], ids=str)
def test_a_later_objective_decides_on_plateaus_however_large_it_is(algorithm, caplog):
    problem = bits.problem(lambda x: (x[:3].sum(), 10**6 * (30 - x.sum())), 30, objectives=2)
    assert solve(problem, algorithm, evaluations=3000, seed=1, compiled=False).cost == (0, 3 * 10**6)
    assert not caplog.text


def test_the_scale_of_a_later_objective_does_not_steer_a_search_under_constraints():
    def trace(scale):
        def cost(x, gains):
            return (gains[0] * x).sum(), scale * (gains[1] * x).sum()

        options = {"maximize": True, "constraints": [tradeoffs.fits], "data": (tradeoffs.GAINS,)}
        problem = bits.problem(cost, 8, objectives=2, **options)
        result = solve(problem, named.tabu_search(), iterations=30, seed=1, compiled=False)
        return result.trace[["iterations", "cost"]].tolist()

    assert trace(1) == trace(2**16)
    assert trace(1)[-1][1] == -tradeoffs.exact("derived")[0][0]


@pytest.mark.parametrize("algorithm", EVOLUTIONS, ids=["differential", "strategy"])
def test_evolution_of_floats_takes_objectives_in_order(algorithm, caplog):
    for flat, best in ((0.5, (0, 0.25)), (0.0, (0, 1))):
        problem = floats.problem(
            lambda x, d: (max(abs(x[0] - 1) - d, 0) ** 2, x @ x), 1, -2, 2, data=(flat,), objectives=2
        )
        result = solve(problem, algorithm, evaluations=500, seed=1, compiled=False)
        assert result.cost == pytest.approx(best, abs=1e-3)
    assert not caplog.text


def test_an_order_that_one_cost_cannot_hold_is_kept_and_told(caplog):
    problem = bits.problem(lambda x: (1 + 2.0**-45 * x[0], 0.1 - x[0]), 1, objectives=2)
    assert solve(problem, named.tabu_search(), iterations=5, initial=[0], compiled=False).cost == (1, 0.1)
    assert "steered away" in caplog.text
    huge = bits.problem(lambda x: (10**9 * x.sum(), 10**9 * x[0]), 5, objectives=2)
    solve(huge, named.best_improvement(), compiled=False)
    assert "too many digits" in caplog.text


@pytest.mark.parametrize("stop", [Stop(evaluations=450), Stop(stagnation=4, iterations=24)], ids=repr)
@pytest.mark.parametrize("name", SEEKERS)
def test_the_front_does_not_depend_on_the_workers(name, stop, monkeypatch):
    monkeypatch.setattr(ThreadPool, "least_seconds", 0.0)
    options = {"stop": stop, "seed": 2, "compiled": False, "front_size": 9}
    one, three = (solve(PROBLEMS["whole"], SEEKERS[name], workers=n, **options) for n in (1, 3))
    assert essence(one) == essence(three)
    assert len(one.front) <= 9


@pytest.mark.slow
def test_nor_on_the_engine(monkeypatch):
    monkeypatch.setattr(ThreadPool, "least_seconds", 0.0)
    options = {"evaluations": 1500, "seed": 2, "front_size": 9}
    plain = solve(PROBLEMS["derived"], SEEKERS["nsga2"], compiled=False, **options)
    assert essence(solve(PROBLEMS["derived"], SEEKERS["nsga2"], workers=2, **options)) == essence(plain)


@pytest.mark.slow
def test_tours_compile():
    search = named.decomposition(named.deterministic_iterative_improvement(tsp.TwoOpt()), population_size=1)
    testing.check_engines(PROBLEMS["tsp"], search)


@pytest.fixture
def copies(monkeypatch):
    """The run is saved before each of its first iterations, and each version of the file is kept."""
    kept, save, connect = [], Keeper._save, Keeper.connect

    def save_again(keeper):
        save(keeper)
        kept.append(Path(keeper._options.path).read_bytes())
        keeper._request[0] = len(kept) < 7
        return 0

    monkeypatch.setattr(Keeper, "_save", save_again)
    monkeypatch.setattr(Keeper, "connect", lambda *both: (connect(*both), both[0]._request.fill(not kept)))
    return kept


@pytest.mark.parametrize("name", ["nsga2", "decomposition", "local search"])
@pytest.mark.slow
def test_the_front_survives_a_checkpoint(name, copies, tmp_path, monkeypatch):
    run, path = (PROBLEMS["whole"], SEEKERS[name]), tmp_path / "run"
    whole = essence(solve(*run, iterations=12, seed=3, compiled=False, front_size=8, checkpoint=path))
    assert essence(resume(*run, path)) == whole  # from the stored result
    path.write_bytes(copies[-1])
    assert Checkpoint.read(path).header["iterations"] > 2
    assert essence(resume(*run, path, compiled=False)) == whole

    path.write_bytes(copies[-1])  # as a later vales would take it
    saved = [run[0].minimized_costs(values) for values in Checkpoint.read(path).arrays["front"]]
    monkeypatch.setattr(Keeper, "_restore", lambda *_: False)
    later = tradeoffs.found(run[0], resume(*run, path, compiled=False))
    assert (np.min(later, axis=0) <= np.min(saved, axis=0)).all()


@pytest.mark.slow
def test_the_front_as_a_frame_a_file_and_a_plot(tmp_path):
    problem = bits.problem(
        lambda x: (x.sum(), 1.5 * x.sum()), 2, objectives=["=a", "$b"], maximize=(True, False)
    )
    front = pickle.loads(pickle.dumps(solve(problem, named.pareto_local_search(), compiled=False))).front
    assert repr(front) == "<Front of 3 solutions, =a from 0 to 2, $b from 0 to 3>"
    assert front.hypervolume((-1, 4)) == 4 + 2.5 + 1
    assert [costs[0] - values.sum() for costs, values in front] == [0, 0, 0]
    assert list(front.to_frame()) == ["=a", "$b", "solution"]
    front.to_csv(tmp_path / "front.csv")
    rows = list(csv.reader((tmp_path / "front.csv").read_text().splitlines()))
    assert rows[:2] == [["'=a", "$b", "x[0]", "x[1]"], ["2.0", "3.0", "1", "1"]]
    (axes,) = front.plot().axes
    assert axes.collections[0].get_offsets().tolist() == front.costs.tolist()
    with pytest.raises(InputError, match="2 finite numbers"):
        front.hypervolume(0)


def test_without_a_feasible_solution_the_front_is_empty(tmp_path):
    problem = tradeoffs.on_bits(constraints={"never": lambda x, _: x.sum() > 9})
    result = solve(problem, named.recommended(problem), evaluations=300, compiled=False)
    assert (result.violations, result.front.costs.shape) == ({"never": 2}, (0, 2))
    assert result.front.hypervolume((0, 0)) == 0
    result.front.to_csv(tmp_path / "front.csv")


def test_without_time_the_front_is_that_of_the_starts():
    starts = [[0] * 8, [1] * 8]
    result = solve(PROBLEMS["whole"], SEEKERS["nsga2"], seconds=0, initial=starts, compiled=False)
    assert result.front.solutions.tolist() == starts[::-1]


def test_a_wrong_delta_is_told_and_the_front_is_still_true(caplog):
    problem = tradeoffs.on_bits(delta=lambda x, i, gains: (tradeoffs.change(x, i, gains)[0], 1))
    tradeoffs.found(
        problem, solve(problem, SEEKERS["decomposition"], evaluations=400, seed=1, compiled=False)
    )
    assert "objective 2 of a solution" in caplog.text


def run(problem=PROBLEMS["whole"], algorithm=TABU, **options):
    return solve(problem, algorithm, evaluations=50, compiled=False, **options)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: run(samples.SMALL["qubo"], named.nsga2()), "needs several objectives"),
        (lambda: run(samples.SMALL["qubo"], front_size=9), "needs several objectives"),
        (
            lambda: solve(
                bits.problem(sum, 3, objectives=2),
                named.tabu_search(until=hooks.UntilCount(1)) >> named.pareto_local_search(),
                front_size=9,
            ),
            "front_size drops",
        ),
        (lambda: run(front_size=1), "at least 4"),
        (lambda: run(target=0), "A target needs a single cost"),
        (lambda: run(remember=True), "remember=True needs a single cost"),
        (lambda: run(algorithm=named.islands(named.decomposition())), "cannot run within islands"),
        (lambda: run(bits.problem(lambda x: (1, 2), 3)), "say objectives=2"),
        (lambda: run(bits.problem(lambda x: (1, 2), 3, objectives=3)), "tuple of 3 numbers"),
        (lambda: run(bits.problem(lambda x: (x, 2), 3, objectives=2)), "one real number for each"),
        (lambda: bits.problem(lambda x: x.sum(), 3, objectives=2, delta="derive"), "objectives is 2"),
        (lambda: integers.problem(sum, 3, 0, 1, maximize=(True, False)), "objectives is 1"),
        (lambda: integers.problem(sum, 3, 0, 1, objectives=("a", "b"), maximize="a"), "one of them for each"),
        (lambda: integers.problem(sum, 3, 0, 1, objectives=2, maximize={0: True}), "one of them for each"),
        (lambda: bits.problem(sum, 3, objectives=["a", "a"]), "a different name"),
        (lambda: bits.problem(sum, 3, objectives="a,b"), "or a tuple with a different name"),
        (lambda: named.nsga2(PROBLEMS["whole"]), "nsga2 takes no problem"),
        (lambda: named.decomposition(scalarizing="chebychev"), "chebyshev"),
        (lambda: tsp.from_matrices(np.ones((3, 3)), np.ones((4, 4))), "not 3 and 4"),
        (lambda: tsp.from_matrices(np.ones((3, 3))), "at least two"),
    ],
)
def test_what_cannot_work_is_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
