import json
import os
import select
import signal
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path

import pytest
from typer.testing import CliRunner

from vales import instantiations
from vales.problems import bisection, maxcut, qap, qubo, tsp
from vales.template import hooks
from vales.template.checkpoints import Checkpoint
from vales.workbench import cli, settings

FILES = {
    "square.tsp": "NAME: [red]$\\x$\x1b[2J\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    "NODE_COORD_SECTION\n1 0 0\n2 9 9\n3 0 9\n4 9 0\n",
    "path.txt": "3 2\n1 2 4\n2 3 5\n",
    "ring": "4 4\n2 4\n1 3\n2 4\n1 3\n",
    "q.txt": "2 3\n1 1 3\n2 2 4\n1 2 -9\n",
    "two.dat": "2\n0 1\n2 0\n0 5\n7 0\n",
    "words.txt": "hello\n",
    "repeat.tour": "TOUR_SECTION\n1 2 2 4\n",
    "short.tour": "TOUR_SECTION\n1 2\n",
    "mine.py": "from vales.instantiations import *\nfixed = best_improvement()\n"
    "def hot(t): return simulated_annealing(temperature=t)\n",
    "broken.py": "x = 1\ny = x / 0\n",
}


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    for name, content in FILES.items():
        Path(name).write_text(content)


def vales(command):
    return CliRunner().invoke(cli.app, command.split(), catch_exceptions=False, env={"COLUMNS": "200"})


def solved(arguments):
    result = vales(f"solve {arguments} --json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize(
    ("file", "problem", "module", "cost"),
    [
        ("square.tsp", "tsp", tsp, 36),
        ("path.txt", "maxcut", maxcut, 9),
        ("ring", "bisection", bisection, 2),
        ("q.txt", "qubo", qubo, 4),
        ("two.dat", "qap", qap, 17),
    ],
)
def test_detects_solves_writes_and_starts_from_its_output(file, problem, module, cost):
    summary = solved(f"{file} --iterations 100 --seed 1 --output best")
    assert list(summary) == [
        "problem",
        "instance",
        "algorithm",
        "seed",
        "cost",
        "solution",
        "stop",
        "iterations",
        "seconds",
    ]
    assert list(summary["seconds"]) == ["setup", "compile", "search"]
    assert (summary["problem"], summary["cost"], summary["iterations"]) == (problem, cost, 100)
    assert module.read(file).cost(summary["solution"]) == cost
    assert (
        solved(f"{file} --problem {problem} --iterations 0 --initial best")["solution"] == summary["solution"]
    )


def test_with_no_file_and_no_limit_it_picks_both(monkeypatch):
    monkeypatch.setattr(cli.solving, "_DEFAULT_SECONDS", 0.5)
    result = vales("solve --json")
    assert "stops after 0.5 s" in result.stderr
    assert sorted(json.loads(result.stdout)["solution"]) == list(range(1000))


def test_a_name_stays_text_in_the_terminal_and_the_plot():
    result = vales("solve square.tsp --iterations 5 --plot tour.svg")
    assert "[red]$\\x$\\x1b[2J" in result.stdout
    assert "\x1b" not in result.stdout
    assert "[red]$\\x$" in Path("tour.svg").read_text()


def test_an_algorithm_from_a_file():
    assert solved("path.txt --algorithm mine.py:hot --set t=9 --iterations 99 --seed 1")["cost"] == 9
    assert "AllNeighbors" in vales("explain mine.py:fixed").stdout


def test_settings_can_name_parts_and_algorithms():
    texts = [
        "a=1e3",
        "b=solution",
        "c=(1, 2)",
        "d=false",
        "e=TwoOpt(Nearest(5))",
        "f-g=tabu_search(until=UntilCount(3) | UntilImproved)",
    ]
    tabu = instantiations.tabu_search(until=hooks.UntilCount(3) | hooks.UntilImproved())
    expected = {
        "a": 1000,
        "b": "solution",
        "c": (1, 2),
        "d": False,
        "e": tsp.TwoOpt(tsp.Nearest(5)),
        "f_g": tabu,
    }
    assert settings.parse(texts, [tsp]) == expected


def test_list_and_explain_cover_every_algorithm():
    entries = json.loads(vales("list --json").stdout)
    unlisted = {*instantiations.__all__} - {entry["name"].replace("-", "_") for entry in entries}
    assert unlisted <= {"recommended", "islands", "restarts"}
    table = vales("list").stdout
    for entry in entries:
        assert list(entry) == ["name", "problems", "levels", "source"]
        assert entry["name"] in table
        assert f"level {entry['levels']}" in vales(f"explain {entry['name']}").stdout
    tree = vales("explain chained-local-optimization --problem tsp --set temperature=2").stdout
    for expected in ("multi-level point-based", "Metropolis(temperature=2.0)", "LinKernighan", "Greedy"):
        assert expected in tree


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.tsp", "missing.tsp: cannot be read"),
        ("words.txt", "cannot tell which problem"),
        ("--problem qap", "needs a FILE"),
        ("--problem maxcat", "did you mean 'maxcut'"),
        ("--algorithm tabu-serch", "did you mean 'tabu-search'"),
        ("--algorithm tabu-search --set tenur=3", "did you mean 'tenure'"),
        ("--algorithm tabu-search --set tenure=many", "tenure must be a number"),
        ("--algorithm tabu-search --set until=5", "write hooks.UntilCount(5)"),
        ("--algorithm tabu-search --set neighborhood=TwoOp()", "did you mean 'TwoOpt'"),
        ("--algorithm tabu-search --set tenure=((", "cannot read the value of tenure"),
        ("--algorithm multistart --set descent=3", "not of 3"),
        ("--set tenure", "takes KEY=VALUE"),
        ("--algorithm mine.py:hot", "missing a required argument: 't'"),
        ("--algorithm mine.py:hat", "did you mean 'hot'"),
        ("--algorithm broken.py:x", "broken.py, line 2: ZeroDivisionError"),
        ("path.txt --algorithm iterated-lin-kernighan", "DoubleBridge needs solutions of type Tour"),
        ("square.tsp --initial repeat.tour", "repeat.tour, line 2: city 2 appears a second time"),
        ("square.tsp --initial short.tour", "short.tour: The solution has 2 entries"),
        ("square.tsp --output square.tsp", "would overwrite the instance"),
        ("--output no/such.tour", "no such folder"),
        ("--plot tour.txt", "picture format"),
        ("--seconds -1", "seconds must be at least 0"),
    ],
)
def test_bad_input_exits_2_with_one_message(arguments, message):
    result = vales(f"solve {arguments} --iterations 1")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr.splitlines()[-1]
    assert result.stderr.count("error:") == 1


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.slow
def test_progress_is_live_and_ctrl_c_prints_the_best_and_exits_130():
    ours, theirs = os.openpty()
    command = [
        sys.executable,
        "-m",
        "vales.workbench",
        "solve",
        "--seconds",
        "300",
        "--json",
        "--output",
        "best",
    ]
    options = {"stdout": subprocess.PIPE, "stderr": theirs, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
    ) as run:
        os.close(theirs)
        shown = b""
        while b"iterations" not in shown and select.select([ours], [], [], 300)[0]:
            shown += os.read(ours, 4096)
        run.send_signal(signal.SIGINT)
        summary = json.loads(run.communicate()[0])
    os.close(ours)
    assert (run.returncode, summary["stop"]) == (130, "interrupted")
    assert tsp.read_solution("best").tolist() == summary["solution"]


@pytest.mark.slow
def test_balance_bound_and_workers_reach_the_solver():
    assert sum(solved("ring --share 0.25 --iterations 2 --plot ring.svg")["solution"]) == 3
    assert Path("ring.svg").stat().st_size > 0
    assert solved("ring --imbalance 1 --iterations 9 --seed 1")["cost"] == 0
    assert {"bound": 36, "gap": 0}.items() <= solved("square.tsp --bound --iterations 9").items()
    chains = "--algorithm parallel-chained-local-optimization --iterations 900 --seed 1"
    assert solved(chains)["solution"] == solved(f"{chains} --workers 2")["solution"]


def test_built_in_problems_are_solved_by_name():
    assert solved("hiff --size 16 --target 80")["instance"] == "hiff-16"
    assert solved("--problem H-Trap-1 --target 1215")["cost"] == 1215
    assert solved("F2(gray) --iterations 300 --seed 1")["decoded"] == pytest.approx([1, 1], abs=0.1)
    for command, message in (
        ("hiff --size 9", "take 8 or 16"),
        ("hif", "did you mean 'hiff'"),
        ("f1 --size 3", "does not apply"),
    ):
        assert message in vales(f"solve {command}").stderr


@pytest.mark.parametrize(("ending", "code"), [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
@pytest.mark.slow
def test_a_run_that_a_signal_ended_is_resumed_to_the_same_result(ending, code, monkeypatch):
    arguments = "--algorithm simulated-annealing --iterations 30000000 --seed 1"
    expected = solved(arguments)
    command = [sys.executable, "-m", "vales.workbench", "solve", *arguments.split(), "--output", "best.tour"]
    with subprocess.Popen(
        [*command, "--checkpoint", "run", "--checkpoint-every", "0.01"], stdout=subprocess.DEVNULL
    ) as process:
        while not (Path("run").exists() and Checkpoint.read("run").header.get("iterations")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(ending)
    assert (process.returncode, "result" in Checkpoint.read("run").header) == (code, False)
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    resumed = json.loads(vales("resume ../run --json").stdout)
    assert resumed | {"seconds": 0} == expected | {"seconds": 0}
    assert tsp.read_solution("../best.tour").tolist() == expected["solution"]


def test_named_cities_come_back_by_name():
    Path("towns.csv").write_text("name,x,y\na,0,0\nb,900,900\nc,0,900\nd,900,0\n")
    names = solved("towns.csv --iterations 9 --output tour.csv")["decoded"]
    assert abs(names.index("a") - names.index("b")) == 2
    assert [line.split(",")[1] for line in Path("tour.csv").read_text().split()] == ["name", *names]
    assert solved("towns.csv --iterations 0 --initial tour.csv")["decoded"] == names


def test_the_version_is_printed():
    result = CliRunner().invoke(cli.app, ["--version"])
    assert (result.exit_code, result.output) == (0, f"vales {metadata.version('vales')}\n")
