"""The files in `stored/` were written in version 1 of their formats. Every later version must open them."""

import shutil
import sys

import attrs
import pytest
from released import CITIES, RUNS, Lenient
from samples import ROOT

from vales.instantiations import iterated_local_search, recommended_tsp, simulated_annealing
from vales.problems import tsp
from vales.template import Algorithm, InputError, Search, hooks, part, resume, state
from vales.template.checkpoints import Checkpoint
from vales.workbench import load_results

STORED = ROOT / "tests" / "stored"
SAME_BYTECODE = pytest.mark.skipif(
    sys.version_info[:2] != (3, 11), reason="the files know Python 3.11's code"
)
NAMES = [pytest.param(name, marks=[SAME_BYTECODE] * name.startswith("own")) for name in RUNS]
REVISED = {"annealing"}  # the runs whose algorithm or state has changed too much since


def test_results_of_version_1():
    comparison = load_results(STORED / "results-1.jsonl")
    assert [run["cost"] for run in comparison.runs] == [
        CITIES.cost(run["solution"]) for run in comparison.runs
    ]
    assert [row["runs"] for row in comparison.summary.records()] == [2, 2]


def test_a_checkpoint_of_version_1(tmp_path):
    saved = Checkpoint.read(path := shutil.copy(STORED / "checkpoint-1.zip", tmp_path))
    result = resume(CITIES, simulated_annealing(), path, compiled=False)
    assert saved.header["iterations"] < result.iterations == 20_000
    assert result.cost <= CITIES.cost(saved.arrays["best"])


@pytest.fixture
def go_on(tmp_path):
    """Resumes a stored run, and tells whether it ends as it did under the first release."""

    def resumed(name, problem=None, algorithm=None):
        saved = Checkpoint.read(path := shutil.copy(STORED / f"{name}-1.zip", tmp_path))
        problem, iterations = problem or RUNS[name][0], RUNS[name][2]
        result = resume(problem, algorithm or RUNS[name][1], path, compiled=False)
        assert 0 < saved.header["iterations"] < result.iterations == iterations
        assert result.evaluations > saved.header["evaluations"]
        assert result.cost <= problem.cost(saved.arrays["best"])
        return [result.cost, result.evaluations, result.solution.tolist()] == saved.header["notes"]

    return resumed


@pytest.fixture
def add_field(monkeypatch):
    """Gives one of our classes another field, as a later release may."""

    def add(cls, name, field, value):
        (attribute,) = attrs.fields(attrs.make_class("Later", {name: field}))
        for heir in (classes := [cls]):
            classes += heir.__subclasses__()
            if "__attrs_attrs__" in vars(heir):
                monkeypatch.setattr(heir, "__attrs_attrs__", (attribute, *heir.__attrs_attrs__))
        monkeypatch.setattr(cls, name, value, raising=False)

    return add


@pytest.mark.parametrize("name", NAMES)
def test_runs_of_the_first_release_end_as_they_did(name, go_on, caplog):
    is_same = go_on(name)
    assert ("best solution" in caplog.text) == (name in REVISED)
    assert is_same or name in REVISED


def test_a_new_parameter_counts_only_away_from_its_default(add_field, go_on, caplog, monkeypatch):
    add_field(hooks.Tabu, "reheat", attrs.field(default=0.0), 0.0)
    assert go_on("tabu")
    assert "best solution" not in caplog.text
    monkeypatch.setattr(hooks.Tabu, "reheat", 0.5)
    go_on("tabu")
    assert "has another algorithm, so the run goes on from its best solution" in caplog.text


@pytest.mark.parametrize("name", ["genetic", "nested", "guided"])
def test_new_state_starts_afresh(name, add_field, go_on, caplog):
    @part
    class Notes:
        entries: int = state(0)

    add_field(Search, "notes", state(), Notes())  # which shifts the indices of other parts
    assert go_on(name)
    assert "entries" in caplog.text


def test_state_that_has_gone_is_passed_over(go_on, caplog, monkeypatch):
    read = Checkpoint.read

    def with_more(path):
        (saved := read(path)).header["state"]["numbers"]["/top/below/gone"] = 7
        return saved

    monkeypatch.setattr(Checkpoint, "read", with_more)
    assert go_on("tabu")
    assert "best solution" not in caplog.text


def test_new_state_that_follows_from_a_solution_is_never_left_blank(add_field, go_on, caplog, monkeypatch):
    refresh = tsp.Tour.refresh
    add_field(tsp.Tour, "total", state(0), 0)
    monkeypatch.setattr(tsp.Tour, "refresh", lambda tour: (refresh(tour), vars(tour).update(total=190)))
    go_on("genetic")
    assert "goes on from its best solution" in caplog.text


def test_a_changed_recipe_goes_on_from_the_best_solution(go_on, caplog):
    go_on("recipe", algorithm=Algorithm(recommended_tsp(), initialize=hooks.DefaultStart(), renumber=True))
    assert "goes on from its best solution" in caplog.text


@SAME_BYTECODE
def test_so_does_one_that_holds_a_users_part(go_on, caplog):
    go_on("own-hook", algorithm=iterated_local_search(tsp.TwoOpt(), acceptance=Lenient()))
    assert "goes on from its best solution" in caplog.text


def test_what_the_user_has_changed_is_refused(go_on, monkeypatch):
    with pytest.raises(InputError, match="another instance"):
        go_on("annealing", problem=tsp.random_euclidean(20))
    for name, acceptance in [("own-hook", Lenient(4)), ("own-hook", hooks.Always()), ("guided", Lenient())]:
        with pytest.raises(InputError, match="another algorithm"):
            go_on(name, algorithm=iterated_local_search(acceptance=acceptance))
    monkeypatch.setattr(Lenient, "accepts", lambda *_: True)
    with pytest.raises(InputError, match="its code has changed"):
        go_on("own-hook")
