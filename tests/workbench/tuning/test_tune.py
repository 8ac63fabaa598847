import functools
import json
import math
import runpy
import sys
import time
from pathlib import Path

import pytest
from demanding import Perverse
from invented import invent
from typer.testing import CliRunner

from vales import instantiations as named
from vales.problems import bits, tsp
from vales.template import Algorithm, Choice, InputError, Level, Range, hooks, parse, part
from vales.workbench import catalogue, cli, kinds, load_results, tune
from vales.workbench.experiments import store
from vales.workbench.tuning import arena
from vales.workbench.tuning.filling import filled, holes_in
from vales.workbench.tuning.fitting import Fit
from vales.workbench.tuning.opening import opened

TOURS = [tsp.random_euclidean(9, seed) for seed in range(6)]
LATE = named.late_acceptance(length=Range(1, 10_000))
OWN = """
from vales.problems import bits
from vales.template import Algorithm, Level, hooks, part

@part
class Lenient(hooks.Acceptance):
    slack: float = 0.5

    def accepts(self, delta, cost, search):
        return delta <= self.slack

def mine(slack=0.5, size=3):
    return Algorithm(Level(bits.Flip(), hooks.RandomNeighbor(size), Lenient(slack)))

fixed = mine()
"""


def rule(algorithm):
    return algorithm.levels[0].reduce_neighbors


def from_30(algorithm):
    return abs(math.log(getattr(rule(algorithm), "length", 1e9) / 30))


def tuned(algorithm=LATE, instances=TOURS, **options):
    return tune(algorithm, instances, **{"runs": 60, "evaluations": 9, "workers": 0, "against": []} | options)


def command(*words):
    options = "--evaluations", "9", "--runs", "20", "--workers", "0", "--against", "tabu-search", "--json"
    return CliRunner().invoke(cli.app, ["tune", *words, *options], catch_exceptions=False)


def test_it_finds_the_best_option_and_number_through_noise_and_shows_which_mattered(monkeypatch):
    def cost(algorithm):
        return from_30(algorithm) if isinstance(rule(algorithm), hooks.LateAcceptance) else 2

    made = invent(monkeypatch, cost, noise=0.1)
    rules = Choice(hooks.GreatDeluge(Range(0.001, 0.1)), hooks.LateAcceptance(Range(1, 10_000)))
    idle = tsp.OrOpt(max_size=Range(1, 2))
    finding = tuned(Algorithm(Level(idle, reduce_neighbors=rules)), runs=200)
    assert 22 <= rule(finding.algorithm).length <= 40
    assert finding.is_better
    assert "It is better than the default" in finding.verdict
    verdicts = {row["undone"].partition(":")[0]: row["verdict"] for row in finding.ablation.records()}
    assert verdicts.pop("OrOpt.max_size") == "no clear effect"
    assert verdicts == {"Level.reduce_neighbors": "matters", "LateAcceptance.length": "matters"}
    assert len(made) == finding.effort.runs + finding.effort.evidence_runs
    assert 180 < finding.effort.runs <= 200 < 5 * finding.effort.candidates  # so most were dropped early


@pytest.mark.parametrize(
    ("instances", "test", "held"), [(TOURS, None, 2), (TOURS[:3], TOURS[3:], 3), (TOURS[0], None, 0)]
)
def test_the_search_sees_nothing_that_is_set_aside(monkeypatch, instances, test, held):
    made = invent(monkeypatch, from_30)
    finding = tuned(instances=instances, test=test, runs=30)
    search, evidence = made[: finding.effort.runs], made[finding.effort.runs :]
    assert len(finding.set_aside) == held
    assert {job.seed for job in search}.isdisjoint(job.seed for job in evidence)
    assert {id(job.problem) for job in search}.isdisjoint(id(job.problem) for job in evidence) == bool(held)


def test_it_says_when_it_is_no_better_or_worse(monkeypatch):
    invent(monkeypatch, lambda algorithm: -5 * (algorithm == named.tabu_search()), noise=1)
    finding = tuned(against=[named.great_deluge(), named.tabu_search()])
    assert not finding.is_better
    assert "no better than the default, late_acceptance()" in finding.verdict
    assert "worse than the best of those given, tabu_search()" in finding.verdict


def test_the_default_wins_a_tie_and_the_catalogue_is_raced(monkeypatch):
    invent(monkeypatch, lambda algorithm: 0)
    finding = tuned(named.late_acceptance, against=None)
    assert finding.algorithm == named.late_acceptance()
    assert "it is the same algorithm" in finding.verdict
    assert "the best of 4 of the catalogue's" in finding.verdict


def test_the_winner_keeps_to_a_range_that_leaves_out_the_default(monkeypatch):
    invent(monkeypatch, lambda algorithm: -rule(algorithm).length)
    finding = tuned(named.late_acceptance(), ranges={"length": (2, 5)})
    assert finding.algorithm == named.late_acceptance(length=5)
    assert "worse than the default" in finding.verdict
    assert finding.effort.candidates == 4


def test_more_is_better_where_a_problem_is_maximised(monkeypatch):
    invent(monkeypatch, lambda algorithm: -from_30(algorithm))
    finding = tuned(instances=bits.problem(sum, 4, maximize=True))
    assert 20 <= rule(finding.algorithm).length <= 45
    assert finding.rivals.records()[0]["gain %"] > 0


def test_an_infeasible_run_ranks_last_by_how_much_it_breaks(monkeypatch):
    def broken(algorithm, least):
        amount = round(from_30(algorithm), 1) + least
        return store.judged({"error": None, "cost": -amount}, {"room": amount} if amount > 0 else {})

    for least in (-0.3, 1):
        invent(monkeypatch, functools.partial(broken, least=least))
        finding = tuned(runs=100)
        assert 20 <= rule(finding.algorithm).length <= 45
        assert not finding.dropped
    assert "16 failed or found no feasible solution" in finding.verdict


@pytest.mark.usefixtures("_interpreted")
def test_real_runs_under_constraints():
    finding = tuned(
        named.iterative_improvement(until=hooks.UntilCount(Choice(1, 99))),
        Perverse(4),
        runs=12,
        evaluations=99,
    )
    assert finding.algorithm == named.iterative_improvement(until=hooks.UntilCount(99))


@part
class Faulty(hooks.Improving):
    fault: str = "none"

    def accepts(self, delta, cost, search):
        if self.fault == "raise":
            raise ZeroDivisionError("oops")
        if self.fault == "crawl":
            time.sleep(0.3)
        return delta < 0


@pytest.mark.usefixtures("_interpreted")
def test_candidates_that_raise_or_overrun_are_recorded_and_dropped(monkeypatch):
    monkeypatch.setattr(arena, "_SLACK", 0.5)
    monkeypatch.setattr(arena, "_SLOWEST", 0)
    sketch = Algorithm(Level(tsp.TwoOpt(), reduce_neighbors=Faulty(Choice("none", "raise", "crawl"))))
    finding = tuned(sketch, runs=12, results="r.jsonl")
    assert rule(finding.algorithm).fault == "none"
    assert sorted(cause.partition(":")[0] for cause in finding.dropped.values()) == [
        "ZeroDivisionError",
        "overran",
    ]
    assert sum(run["error"] is not None for run in load_results("r.jsonl").runs) == 2
    with pytest.raises(InputError, match="Every candidate failed, the first with ZeroDivisionError: oops"):
        tuned(Algorithm(Level(Choice(tsp.TwoOpt(), tsp.OrOpt()), reduce_neighbors=Faulty("raise"))))


def test_a_killed_search_goes_on_to_the_same_result(monkeypatch):
    def kill(done, _):
        if done == 33:
            raise KeyboardInterrupt

    made = invent(monkeypatch, from_30, noise=0.5)
    whole, count = tuned().to_dict(), len(made)
    with pytest.raises(KeyboardInterrupt):
        tuned(results="r.jsonl", progress=kill)
    reports = []
    assert tuned(results="r.jsonl", progress=lambda *pair: reports.append(pair)).to_dict() == whole
    assert len(made) == 2 * count
    assert reports[-1] == (count, count)
    assert tuned(seed=1).to_dict() != whole


@pytest.mark.slow
def test_any_number_of_workers_and_a_cluster_find_the_same():
    distributed = pytest.importorskip("distributed")

    def found(**options):
        finding = tuned(instances=tsp.random_euclidean(40), evaluations=3000, **options)
        return finding.algorithm, finding.rivals, finding.ablation

    alone = found()
    assert alone[0] != named.late_acceptance()
    assert found(workers=2) == alone
    with distributed.Client(
        processes=False, n_workers=2, dashboard_address=None, set_as_default=False
    ) as client:
        assert found(scheduler=client) == alone


@part
class Stuck(hooks.LateAcceptance):
    def accepts(self, delta, cost, search):
        while self.length == 2 and search.iteration > 0:
            search.run.evaluations += 0
        return delta < 0


@pytest.mark.slow
def test_a_process_that_is_stuck_in_compiled_code_is_replaced(monkeypatch):
    monkeypatch.setattr(arena, "_SLOWEST", 0)
    monkeypatch.setattr(arena, "_SLACK", 2)
    finding = tuned(
        Algorithm(Level(tsp.TwoOpt(), reduce_neighbors=Stuck(Choice(1, 2, 3)))), workers=1, runs=9
    )
    assert [cause.partition(":")[0] for cause in finding.dropped.values()] == ["overran"]
    assert all(run["error"] is None for run in finding.comparison.runs)


@pytest.mark.slow
def test_every_named_algorithm_opens_about_its_defaults():
    fits = [Fit.of([kind.smallest()]) for kind in kinds.all_kinds().values()]
    for name, declare in catalogue.STOCK.items():
        for fit in [fit for fit in fits if fit.allows(lambda _, declare=declare: declare(), None)][:2]:
            if (sketch := opened(declare, fit)) is not None:
                assert fit.resolved(filled(sketch, lambda _: None)) == fit.resolved(declare()), name


@pytest.mark.parametrize(
    ("algorithm", "ranges"),
    [
        (named.simulated_annealing(), {"Geometric.heat": (0.025, 10), "Geometric.fall": (0.005, 2)}),
        (named.tabu_search(), {"tabu_search.tenure": (1, 300)}),
        (named.tabu_search(tenure=(4, 9), until=hooks.UntilCost(5)), {"tabu_search.tenure": (1, 90)}),
        (named.robust_tabu_search(overdue=1), {"Redrawn.least": (0.045, 18), "Redrawn.most": (0.055, 22)}),
        (Algorithm(Level(bits.FlipEach(rate=0.6, expected=0))), {"FlipEach.rate": (0.03, 1)}),
        (named.variable_neighborhood_search(max_kicks=1), {"RandomWalk.steps": (1, 30)}),
    ],
)
def test_the_ranges_that_an_algorithm_gets(algorithm, ranges):
    holes = holes_in(opened(algorithm, Fit.of([bits.problem(sum, 9)])))
    assert {label: (hole.low, hole.high) for label, hole in holes if isinstance(hole, Range)} == ranges


def test_a_recipe_is_tuned_without_the_tailor_that_would_override_it(monkeypatch):
    invent(monkeypatch, lambda algorithm: float(algorithm.tailor is not None))
    assert tuned(named.recommended_tsp, runs=8).algorithm.tailor is None


def test_the_command_writes_a_file_that_declares_the_winner_and_a_report(monkeypatch):
    invent(monkeypatch, lambda algorithm: getattr(getattr(rule(algorithm), "temperature", 0), "heat", 9))
    outputs = "--output", "best.py", "--report", "r.html", "--report", "r.md"
    sources = "random_euclidean(9, 1)", "random_euclidean(9, 2)", "--test", "random_euclidean(9, 2)"
    found = json.loads(
        command(*sources, "-a", "simulated-annealing", "--range", "heat=0.01:1", *outputs).stdout
    )
    assert found["space"] == ["Geometric.heat: Range(0.01, 1)"]
    assert (len(found["searched"]), len(found["set_aside"])) == (1, 1)
    assert runpy.run_path("best.py")["algorithm"] == parse(found["algorithm"]) != named.simulated_annealing()
    assert f"\n\nalgorithm = {found['algorithm']}\n" in Path("best.py").read_text()
    assert all("It is better than the default" in Path(name).read_text() for name in ("r.html", "r.md"))


@pytest.mark.parametrize(
    ("words", "labels"),
    [
        (["parts/own.py:mine"], ["mine.slack", "mine.size"]),
        (["parts/own.py:mine", "--set", "size=2"], ["mine.slack"]),
        (["parts/own.py:mine", "--range", "slack=0.1:9"], ["mine.slack"]),
        (["parts/own.py:fixed"], ["RandomNeighbor.count", "Lenient.slack"]),
        (["parts/own.py:late-acceptance(length=Range(1, 9)) >> fixed"], ["late_acceptance.length"]),
    ],
)
def test_an_algorithm_of_ones_own(monkeypatch, words, labels):
    invent(monkeypatch, lambda algorithm: 0)
    Path("parts").mkdir()
    Path("parts/own.py").write_text(OWN)
    found = json.loads(command("hiff", "-a", *words, "--output", "best.py").stdout)
    assert [line.partition(":")[0] for line in found["space"]] == labels
    sys.path[:] = [folder for folder in sys.path if not folder.endswith("parts")]
    monkeypatch.delitem(sys.modules, "own", raising=False)
    assert "Lenient(" in str(runpy.run_path("best.py")["algorithm"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-a late-acceptance --range lenght=1:9", "did you mean 'length'"),
        ("-a late-acceptance --range length=9", "KEY=LOW:HIGH"),
        ("-a late-acceptance --range length=0:9", "at least 1"),
        ("-a late-acceptance --range length=1:9 --set length=3", "given twice"),
        ("-a best-improvement", "no number to tune"),
        ("-a fiduccia-mattheyses", "needs solutions of type"),
        ("-a late-acceptance --output best.txt", "must end in .py"),
        ("-a own.py:mine --output own.py", "would overwrite"),
        ("-a late-acceptance --test random_euclidean(9)", "none is left"),
        ("-a late-acceptance --test random_euclidean(size=9)", "the search would see"),
    ],
)
def test_bad_input_is_refused_before_any_run(monkeypatch, words, message):
    made = invent(monkeypatch, lambda algorithm: 0)
    result = command("random_euclidean(9)", *words.split())
    assert (result.exit_code, made) == (2, [])
    assert message in result.stderr


SPACE = """
import numpy as np
from vales.problems import bits
from vales.template import Algorithm, Level, Problem, part, struct

with open("count", "a") as count:
    count.write("x")

@struct
class Mine(bits.BitString):
    def evaluate(self):
        return float(self.values.sum())

@part
class Turn(bits.Flip):
    solution_type = Mine
    ease: int = 2

class Own(Problem):
    def new_solution(self):
        return Mine(np.zeros(2, int))

problem, algorithm = Own(), Algorithm(Level(Turn()))
"""


def test_a_users_file_runs_once_so_the_output_fits_the_problem_in_it(monkeypatch):
    invent(monkeypatch, lambda algorithm: 0)
    Path("space.py").write_text(SPACE)
    words = ["space.py:problem", "--against", "space.py:algorithm", "--runs", "4", "--evaluations", "9"]
    for more in ("-a space.py:algorithm --output best.py", "-a best.py:algorithm"):
        result = CliRunner().invoke(cli.app, ["tune", *words, "--workers", "0", *more.split()])
        assert result.exit_code == 0, result.stderr
    assert Path("count").read_text() == "xx"
