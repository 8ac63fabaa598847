"""A run without a feasible solution is said to be so, and ranks last."""

import functools
import json

import pytest
from demanding import Perverse
from typer.testing import CliRunner

from vales import instantiations as named
from vales import template
from vales.template import hooks
from vales.workbench import cli, compare, load_results
from vales.workbench.experiments import executing


@pytest.fixture(autouse=True)
def _interpreted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for module in (executing, template):
        monkeypatch.setattr(module, "solve", functools.partial(template.solve, compiled=False))


def test_compare_ranks_infeasible_runs_last_and_does_not_repeat_them(tmp_path):
    idle = named.iterative_improvement(until=hooks.UntilCount(1))
    algorithms = {"idle": idle, "descent": named.best_improvement()}
    options = {"seeds": 6, "evaluations": 99, "workers": 0, "results": "r.jsonl"}
    comparison = compare(algorithms, [Perverse(4)], **options)
    unlucky = [run for run in comparison.runs if not run["feasible"]]
    assert {(run["algorithm"], run["cost"], run["true_cost"]) for run in unlucky} == {("idle", None, -99)}
    assert all(run["violations"] == {"enough": 4 - sum(run["solution"])} for run in unlucky)
    first, last = comparison.to_dict()["results"]
    assert (first["algorithm"], first["infeasible"], first["excess_percent"]) == ("descent", 0, 0)
    assert (last["failed"], last["infeasible"]) == (0, len(unlucky))
    assert comparison.to_dict()["paired_tests"][0]["wins"] == len(unlucky) > 3
    comparison.save("r.html")
    assert "Infeasible runs" in (page := (tmp_path / "r.html").read_text())
    assert "Failed runs" not in page
    stored = (tmp_path / "r.jsonl").read_text()
    assert repr(compare(algorithms, [Perverse(4)], **options)) == repr(load_results("r.jsonl"))
    assert (tmp_path / "r.jsonl").read_text() == stored
    assert "infeasible" in repr(comparison)
    assert "infeasible" not in repr(compare(algorithms, [Perverse(0)], **options))


@pytest.mark.parametrize(("wanted", "violations"), [(4, {}), (7, {"enough": 3})])
def test_the_command_line_names_the_violations(wanted, violations, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "own.py").write_text(f"from demanding import AtLeast\nproblem = AtLeast({wanted})\n")
    command = ["solve", "own.py:problem", "--algorithm", "best-improvement", "--iterations", "9"]
    summary = json.loads((run := CliRunner().invoke(cli.app, [*command, "--json"])).stdout)
    assert (summary["feasible"], summary["violations"]) == (not violations, violations)
    assert ("No feasible solution was found" in run.stderr) == bool(violations)
    assert ("breaks enough by 3" in CliRunner().invoke(cli.app, command).stdout) == bool(violations)
