import base64
import csv
import html.parser
import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest
import samples
from scipy import stats
from typer.testing import CliRunner

from vales import instantiations as named
from vales.problems import bits, tsp
from vales.template import Algorithm, InputError, Level, hooks, solve
from vales.workbench import Comparison, cli, compare, grid, load_results
from vales.workbench.experiments import executing, plans

QUBO = samples.SMALL["qubo"]
ALGORITHMS = grid(named.late_acceptance, length=[1, 50])
HOSTILE = "=<script>|_a&b%\\"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture
def made(monkeypatch):
    """The seeds of the runs that were really made."""
    seeds, run = [], executing.run
    monkeypatch.setattr(executing, "run", lambda job: (seeds.append(job.seed), run(job))[1])
    return seeds


def stored(algorithms=ALGORITHMS, instances=(QUBO,), **options):
    return compare(
        algorithms, instances, **{"seeds": 2, "evaluations": 60, "workers": 0, "results": "r.jsonl"} | options
    )


@pytest.mark.slow
def test_runs_are_those_of_solve_and_pandas_reads_them():
    comparison, frame = stored(), pandas.read_json("r.jsonl", lines=True)
    assert list(ALGORITHMS) == ["late_acceptance(length=1)", "late_acceptance(length=50)"]
    for run in frame.itertuples():
        result = solve(QUBO, ALGORITHMS[run.algorithm], evaluations=60, seed=run.seed)
        assert (run.cost, run.solution, run.format_version) == (result.cost, result.solution.tolist(), 1)
        assert "LateAcceptance" in run.declaration
    assert repr(load_results("r.jsonl")) == repr(comparison)
    assert len(comparison.to_frame()) == len(frame) == 4


def test_only_what_is_missing_or_changed_is_run_again(made):
    stored()
    Path("r.jsonl").write_bytes(Path("r.jsonl").read_bytes()[:-40])  # a kill in the last write
    made.clear()
    assert len(stored(seeds=3).runs) == len(pandas.read_json("r.jsonl", lines=True)) == 6
    assert made == [1, 2, 2]
    stored({"renamed": named.late_acceptance(length=1)})
    assert len(made) == 3
    stored({"late_acceptance(length=1)": named.late_acceptance(length=2)})
    stored({"a": named.late_acceptance(length=1)}, [samples.SMALL["maxcut"]])
    stored({"a": named.late_acceptance(length=1)}, evaluations=61)
    assert len(made) == 9
    assert "late_acceptance(length=1) #2" in load_results("r.jsonl").algorithms


@pytest.mark.slow
def test_an_error_and_a_crash_are_recorded_and_the_rest_go_on():
    parent = os.getpid()
    crashing = bits.problem(lambda x: os._exit(3) if os.getpid() != parent else 0, 4)
    algorithms = {"fits": named.late_acceptance(), "misfit": named.iterated_lin_kernighan()}
    comparison = stored(algorithms, {"crashing": crashing, "sound": QUBO}, seeds=1, workers=1)
    errors = [run["error"] for run in comparison.runs]
    assert "process of the run was lost" in errors[0]
    assert (errors[2], errors[3][:24]) == (None, "InputError: DoubleBridge")
    comparison.save("r.html")
    assert "Failed runs" in Path("r.html").read_text()


class Repriced(tsp.TwoOpt):
    def delta(self, solution, move):
        return -1.0


@pytest.mark.slow
def test_a_run_that_believed_a_wrong_cost_is_not_sound():
    cities = tsp.random_euclidean(8)
    moves = {"right": tsp.TwoOpt(), "wrong": Repriced()}
    rule = hooks.LateAcceptance(5)
    algorithms = {name: Algorithm(Level(move, reduce_neighbors=rule)) for name, move in moves.items()}
    comparison = stored(algorithms, [cities], seeds=1)
    right, wrong = comparison.runs
    assert (right["error"], right["believed_cost"]) == (None, pytest.approx(cities.cost(right["solution"])))
    assert wrong["believed_cost"] < 0 < wrong["true_cost"] == cities.cost(wrong["solution"])
    assert (wrong["error"][:8], wrong["cost"]) == ("unsound:", None)
    assert [row["failed"] for row in comparison.summary.records()] == [0, 1]
    assert repr(load_results("r.jsonl")) == repr(comparison)


def test_runs_stored_without_an_audit_are_judged_by_their_trace():
    lines = (Path(__file__).parents[1] / "stored/results-1.jsonl").read_text().splitlines()
    runs = list(map(json.loads, lines))
    runs[0]["cost"] += 10
    runs[1]["cost"] += 0.01  # within a tolerance that the user may have given
    Path("r.jsonl").write_text("".join(f"{json.dumps(run)}\n" for run in runs))
    assert [run["error"] is None for run in load_results("r.jsonl").runs] == [False, True, True, True]


def test_an_instance_whose_digest_has_changed_is_still_one_instance():
    class Cost:
        def __init__(self):
            self.factor = 2

        def __call__(self, x):
            return self.factor * x.sum()

    problem = bits.problem(Cost(), 4)
    run = stored({"a": named.late_acceptance()}, [problem], seeds=1).runs[0]
    (former,) = run.pop("former_instance_digests")
    with open("r.jsonl", "a") as file:
        print(
            json.dumps(run | {"format_version": 1, "key": "", "seed": 5, "instance_digest": former}),
            file=file,
        )
    assert [run["instance"] for run in load_results("r.jsonl").runs] == ["Cost", "Cost"]


def test_the_runs_of_a_changed_algorithm_are_kept_apart(made):
    for length in (1, 50):
        stored({"recipe": named.late_acceptance(length=length)}, seeds=1)
    assert made == [0, 0]
    assert [run["algorithm"] for run in load_results("r.jsonl").runs] == ["recipe", "recipe #2"]


BUSY = """
import ctypes, os
from vales.instantiations import late_acceptance
from vales.workbench import compare
from vales.problems import bits

def hold_the_gil():
    print(os.getpid(), flush=True)
    ctypes.PyDLL(None).sleep(60)

class Busy:
    def __reduce__(self):
        return hold_the_gil, ()

problem = bits.problem(lambda x: 0, 4)
problem.extra = Busy()
compare({"a": late_acceptance()}, [problem], seeds=1, seconds=60)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker needs the GIL to end")
@pytest.mark.slow
def test_a_busy_worker_ends_with_its_killed_parent():
    with subprocess.Popen([sys.executable, "-c", BUSY], stderr=subprocess.PIPE) as parent:
        try:
            worker = os.pidfd_open(int(parent.stderr.readline()))
        finally:
            parent.kill()
    if not (ended := select.select([worker], [], [], 10)[0]):
        signal.pidfd_send_signal(worker, signal.SIGKILL)
    os.close(worker)
    assert ended


def invented(costs, maximize=False, best_known=None):
    def run(algorithm, seed, cost):
        head = {
            "algorithm": algorithm,
            "instance": HOSTILE,
            "seed": seed,
            "maximize": maximize,
            "best_known": best_known,
        }
        traces = {"trace_cost": [200, cost], "trace_evaluations": [1, 10 * (seed + 1)], "evaluations": 100}
        rest = {
            "limits": {"evaluations": 100},
            "versions": {"vales": "0"},
            "declaration": HOSTILE,
            "error": None,
        }
        return head | traces | rest | {"cost": cost}

    return Comparison(
        [run(name, *item) for name, row in costs.items() for item in enumerate(row)], within_percent=1
    )


def test_the_summary_by_hand():
    a, b = invented({"b": [110, 104, 104], "a": [100, 101, 105]}, best_known=100).summary.records()
    assert list(a.values())[1:] == [
        "a",
        3,
        0,
        100,
        102,
        pytest.approx(7**0.5),
        2,
        200 / 3,
        (10 + 20 + 100) / 2,
        4 / 3,
    ]
    assert (b["success %"], b["evaluations to target"], b["mean rank"]) == (0, None, 5 / 3)
    best = invented({"a": [50, 100], "b": [200, 100]}, maximize=True).summary.records()[0]
    assert (best["algorithm"], best["best"], best["excess %"], best["mean rank"]) == ("b", 200, 25, 1.25)


def test_paired_tests_are_corrected_by_holms_method():
    costs = {
        "a": [10, 12, 11, 13, 10, 12, 11],
        "b": [11, 14, 14, 17, 15, 18, 18],
        "c": [14, 11, 16, 15, 18, 15, 17],
    }
    tests = invented(costs).tests.records()
    raw = [stats.wilcoxon(costs[test["algorithm"]], costs[test["against"]]).pvalue for test in tests]
    assert [test["p"] for test in tests] == pytest.approx(raw)
    low, middle, _ = sorted(tests, key=lambda test: test["p"])
    assert (low["p"], low["p (Holm)"], low["better"], low["wins"]) == (2 / 2**7, 6 / 2**7, "a", 7)
    assert (middle["p (Holm)"], middle["better"]) == (2 * middle["p"], None)


@pytest.mark.parametrize(("offset", "unit"), [(7, 1), (10**14, 1), (7, 0.1), (-300, 1e-9)])
def test_rounding_neither_makes_nor_breaks_ties(offset, unit):
    for a, b in np.random.default_rng(0).integers(0, 6, (30, 2, 30)):
        costs = {"a": ((a + offset) * unit).tolist(), "b": ((b + offset) * unit).tolist()}
        (test,) = invented(costs).tests.records()
        assert test["p"] == pytest.approx(stats.wilcoxon((a - b)[a != b]).pvalue, rel=1e-12)
        assert test["ties"] == (a == b).sum()


def test_equal_shares_of_different_references_tie():
    shares = np.random.default_rng(1).integers(0, 5, (3, 2, 10))
    runs = [
        run | {"instance": str(size)}
        for size, (a, b) in zip((1, 3, 11), (shares + 7).tolist(), strict=True)
        for run in invented(
            {"a": [size * x for x in a], "b": [size * x for x in b]}, best_known=7 * size
        ).runs
    ]
    exact = (shares[:, 0] - shares[:, 1]).ravel()
    assert Comparison(runs).tests.records()[0]["p"] == pytest.approx(stats.wilcoxon(exact[exact != 0]).pvalue)


def over_instances(costs):
    """From costs by instance, algorithm and seed."""
    tables = (invented(dict(zip("abcd", rows, strict=False)), best_known=10) for rows in costs.tolist())
    return Comparison([run | {"instance": str(i)} for i, table in enumerate(tables) for run in table.runs])


@pytest.mark.slow
def test_the_test_over_instances_is_friedmans_with_nemenyis_difference():
    costs = np.random.default_rng(0).integers(10, 14, (14, 4, 3)) + np.array([0, 0, 1, 3])[:, None]
    comparison, totals = over_instances(costs), costs.sum(axis=2)
    rows = sorted(comparison.to_dict()["over_instances"], key=lambda row: row["algorithm"])
    places = stats.rankdata(totals, axis=1).mean(axis=0)
    assert [row["mean_rank"] for row in rows] == pytest.approx(places)
    assert rows[0]["p"] == pytest.approx(stats.friedmanchisquare(*totals.T).pvalue)
    q = stats.studentized_range.ppf(0.95, 4, np.inf) / 2**0.5
    assert q == pytest.approx(2.569, abs=5e-4)
    assert rows[0]["critical_difference"] == pytest.approx(q * (20 / 84) ** 0.5)
    assert [row["better_than"] for row in rows] == [(places - place > 1.254).sum() for place in places]
    comparison.save("r.csv")
    assert len(pandas.read_csv("r-instances.csv")) == 4
    over_instances(costs[:5]).save("r.html")
    assert "critical-difference diagram" in Path("r.html").read_text()


def test_over_instances_with_two_algorithms_all_ties_or_too_few():
    costs = np.random.default_rng(0).integers(10, 1000, (8, 2, 1))
    row = over_instances(costs).over_instances.records()[0]
    assert (row["test"], row["p"]) == ("Wilcoxon", pytest.approx(stats.wilcoxon(*costs[:, :, 0].T).pvalue))
    assert over_instances(np.full((5, 3, 1), 12)).over_instances.records()[0]["p"] == 1
    assert not over_instances(costs[:4]).over_instances.rows


def test_names_stay_text_in_every_report():
    comparison, tags = invented({HOSTILE: [1, 2], "b": [3, 4]}), []
    for name in ("r.csv", "r.md", "r.tex", "r.html"):
        comparison.save(name)
    assert list(csv.reader(Path("r.csv").read_text().splitlines()))[1][:2] == [f"'{HOSTILE}"] * 2
    assert r"| =\<script\>\|\_a\&b%\\ |" in Path("r.md").read_text()
    assert (
        r"=\textless{}script\textgreater{}\textbar{}\_a\&b\%\textbackslash{} &" in Path("r.tex").read_text()
    )
    parser = html.parser.HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    named_cities = tsp.from_coordinates([(0, 0)])
    named_cities.labels = [HOSTILE]
    result = solve(named_cities, named.late_acceptance(), iterations=1, compiled=False)
    parser.feed(Path("r.html").read_text() + comparison._repr_html_() + result._repr_html_())
    assert not {"script", "link"} & {tag for tag, _ in tags}
    pictures = [base64.b64decode(found["src"].partition("base64,")[2]) for tag, found in tags if tag == "img"]
    assert [b"<svg" in picture for picture in pictures] == [True, True]


def vales(*arguments):
    return CliRunner().invoke(cli.app, ["compare", *arguments], catch_exceptions=False)


def test_a_plan_with_the_users_own_problem_and_algorithm(made):
    Path("study").mkdir()
    Path("study/mine.py").write_text(
        "from vales.instantiations import late_acceptance\nfrom vales.problems import qubo\n"
        "problem = qubo.from_matrix([[-1, 3], [0, -2]], name='two')\n"
        "def late(length, unused=0): return late_acceptance(length=length)\n"
    )
    Path("study/plan.toml").write_text(
        'instances = ["mine.py:problem"]\nseeds = [4, 5]\nevaluations = 50\nworkers = 0\nreports = ["r.md"]\n'
        'best_known = {two = -4}\n[[algorithms]]\nname = "mine.py:late"\ngrid = {length = [1, 2]}\n'
    )
    tables = json.loads(vales("study/plan.toml", "-a", "late-acceptance(length=3)", "--json").stdout)
    assert [(row["algorithm"], row["excess_percent"]) for row in tables["results"]] == [
        ("late(length=1)", 50),
        ("late(length=2)", 50),
        ("late-acceptance(length=3)", 50),
    ]
    assert (made, Path("study/r.md").exists()) == ([4, 4, 4, 5, 5, 5], True)
    assert "late(length=2)" in vales("study/plan.jsonl").stdout


@pytest.mark.parametrize("table", [None, {"lin318": 42029, "linhp318": 41345}])
def test_a_best_cost_goes_by_the_files_name_before_the_name_inside(table):
    Path("best_known.csv").write_text("lin318,42029\nlinhp318,41345\n")  # TSPLIB's values
    head = "NAME: lin318\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    expected = {"linhp318.tsp": 41345, "lin318.tsp": 42029, "copy.tsp": 42029}
    for name in expected:
        Path(name).write_text(f"{head}1 0 0\n2 0 3\n3 4 0\nEOF\n")
    assert plans.Plan(list(expected), best_known=table).load_instances()[2] == expected
    assert list(plans.Plan(["linhp318.tsp"], best_known=table).load_instances()[2].values()) == [41345]
    with pytest.raises(InputError, match="names no instance 'lin319'"):
        plans.Plan(["lin318.tsp"], best_known={"lin319": 1}).load_instances()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("hiff", "each with --algorithm"),
        ("hiff -a tabu-search --grid tenur=1,2", "did you mean 'tenure'"),
        ("hiff -a tabu-search --report no/r.html", "no such folder"),
        ("hiff -a tabu-search --report r.doc", "must end in one of"),
        ("hiff -a tabu-search --results notes.txt", "line 1: this is no run"),
        ("plan.toml", "did you mean 'seeds'"),
    ],
)
def test_bad_input_is_refused_before_any_run(arguments, message, made):
    Path("notes.txt").write_text("my notes")
    Path("plan.toml").write_text("seed = 3")
    result = vales(*arguments.split())
    assert (result.exit_code, made, Path("notes.txt").read_text()) == (2, [], "my notes")
    assert message in result.stderr


def test_a_later_format_is_refused():
    Path("r.jsonl").write_text('{"format_version": 2}\n')
    with pytest.raises(InputError, match="a later vales"):
        load_results("r.jsonl")
