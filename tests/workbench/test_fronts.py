"""Problems with several objectives in comparisons and on the command line."""

import json
import math

import moocore
import pytest
import samples
import tradeoffs
from typer.testing import CliRunner

from vales.instantiations import pareto_local_search, tabu_search
from vales.template import InputError, solve
from vales.workbench import cli, compare, load_results
from vales.workbench.experiments import executing

ALGORITHMS = {"front": pareto_local_search(), "order": tabu_search()}
INSTANCES = {"own": tradeoffs.PROBLEMS["own"]}


@pytest.fixture(autouse=True)
def _interpreted(monkeypatch):
    def plain(*arguments, **options):
        return solve(*arguments, **options, compiled=False)

    monkeypatch.setattr(executing, "solve", plain)
    monkeypatch.setattr("vales.template.solve", plain)


def test_runs_are_judged_by_hypervolume_and_stored_with_their_fronts(tmp_path):
    options = {"evaluations": 300, "seeds": 2, "workers": 0, "results": tmp_path / "runs.jsonl"}
    comparison = compare(ALGORITHMS, INSTANCES, reference=(0, 400), **options)
    assert comparison.ranking == ["front", "order"]
    assert "Hypervolumes up to (0.0, 400.0)" in repr(comparison)
    for run in load_results(options["results"]).runs:
        assert run["cost"] == moocore.hypervolume(run["front"], ref=(0, 400), maximise=[True, False])
        assert [list(INSTANCES["own"].cost(values)) for values in run["front_solutions"]] == run["front"]
    with pytest.raises(InputError, match=r"No front on own has any volume up to \(999.0, 0.0\)"):
        compare(ALGORITHMS, INSTANCES, reference={"own": (999, 0)}, **options)
    stored = load_results(options["results"])
    assert [stored.to_target(run) for run in stored.select("own #2")] == [math.inf] * 2  # of one seed


@pytest.mark.parametrize(
    ("instances", "reference", "cause"),
    [
        (INSTANCES, None, "Give reference a point"),
        (INSTANCES, (0, 0, 0), "2 finite numbers"),
        (INSTANCES, {"other": (0, 0)}, "names 'other'"),
        ([samples.SMALL["qubo"]], (0, 0), "each instance has one"),
    ],
)
def test_the_reference_must_fit(instances, reference, cause):
    with pytest.raises(InputError, match=cause):
        compare(ALGORITHMS, instances, reference=reference, evaluations=9)


@pytest.mark.parametrize("case", ["derived", "tsp"])
@pytest.mark.slow
def test_the_commands_give_fronts(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / f"{case}_model.py").write_text(f"import tradeoffs\nproblem = tradeoffs.PROBLEMS[{case!r}]\n")

    def vales(command, flags):
        words = [command, f"{case}_model.py:problem", "--evaluations", "600", *flags.split()]
        return CliRunner().invoke(cli.app, words, catch_exceptions=False)

    shown = json.loads(vales("solve", "--seed 1 --front-size 4 --output f.csv --plot f.png --json").stdout)
    assert shown["cost"] == pytest.approx(shown["front"]["costs"][0])
    assert len(shown["front"]["costs"]) == len((tmp_path / "f.csv").read_text().splitlines()) - 1 == 4
    assert "1 solution, " in vales("solve", "--algorithm tabu-search").stdout
    assert "must end in .csv" in vales("solve", "--output f.txt").stderr
    flags = "-a pareto-local-search -a decomposition --seeds 2 --workers 0 --reference 99,400 --report r.html"
    assert "Hypervolumes" in vales("compare", flags).stdout
