import json
import shlex
import sys
from pathlib import Path

import pytest
from rich.console import Console
from typer.testing import CliRunner

from vales import instantiations as named
from vales.problems import bits, tsp
from vales.template import Algorithm, InputError, Level, hooks, parse
from vales.workbench import catalogue, cli, display, settings

MINE = """
from vales.instantiations import *
from vales.template import hooks
cold = simulated_annealing(temperature=0, until=hooks.UntilCount(5))
def hot(t): return simulated_annealing(temperature=t)
def sized(sites, seconds): return cold
"""


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("mine.py").write_text(MINE)


def declared(text, *given):
    return catalogue.declare(text, catalogue.find(text), settings.parse(list(given), []))


def vales(command):
    result = CliRunner().invoke(cli.app, shlex.split(command), catch_exceptions=False, env={"COLUMNS": "60"})
    assert result.exit_code == 0, result.stderr
    return result.stdout


def test_names_have_either_spelling_and_need_no_parentheses():
    expected = named.multistart(named.fast_local_search(tsp.OrOpt(), order="static"))
    assert (
        declared("multistart(fast-local-search(OrOpt, order=static))") == expected == declared(str(expected))
    )
    assert declared("Algorithm(Level(bits.Flip), best-improvement)") == Algorithm(
        Level(bits.Flip()), named.best_improvement()
    )


def test_algorithms_compose():
    annealing, tabu = named.simulated_annealing(), named.tabu_search(tenure=4)
    assert declared("simulated-annealing >> tabu-search", "tenure=4") == annealing >> tabu
    assert declared("simulated-annealing.until(0.5) >> tabu_search(tenure=4)") == annealing.until(0.5) >> tabu
    assert declared("islands(simulated_annealing(), count=4)") == named.islands(annealing, count=4)


def test_hyphens_stay_in_strings_words_and_numbers():
    expected = named.voudouris_tsang_variant("GLS-FI-LK", alpha=1e-3)
    for name in ("GLS-FI-LK", "'GLS-FI-LK'"):
        assert declared(f"voudouris-tsang-variant({name}, alpha=1e-3)") == expected


def test_a_setting_goes_to_the_one_algorithm_that_is_not_given_it():
    tabu = named.tabu_search(tenure=3, until=hooks.UntilCount(5))
    expected = named.multistart(tabu, until=hooks.UntilCount(2))
    assert (
        declared("multistart(tabu-search(until=UntilCount(5)))", "tenure=3", "until=UntilCount(2)")
        == expected
    )


def test_a_file_lends_its_names_to_the_expression():
    cold = named.simulated_annealing(temperature=0, until=hooks.UntilCount(5))
    assert declared("mine.py:multistart(cold)") == named.multistart(cold)
    assert declared("mine.py:Algorithm(hot, tailor=sized)", "t=3").tailor(1, 1.0) == cold


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["multistart(tabu-search)", "until=UntilCount(5)"], "each have a parameter until; give it inside"),
        (["tabu-search(tenure=3)", "tenure=4"], "tenure is given twice"),
        (["tabu-search()", "tenur=4"], "did you mean 'tenure'"),
        (["multistart(tabu-serch())"], "'tabu-serch' at column 12: .* did you mean 'tabu_search'"),
        (["multistart >> tabu-serch"], "'tabu-serch' at column 15: .* did you mean 'tabu_search'"),
        (["multistart(mine.py:cold)"], "Put the file before the whole expression"),
        (["UntilCount(3)"], "not an algorithm"),
    ],
)
def test_what_is_unclear_is_refused(words, message):
    with pytest.raises(InputError, match=message):
        declared(*words)


def test_a_call_with_keywords_comes_apart_for_a_comparison():
    assert settings.split_call("multistart(descent=tabu-search,until=UntilCount( 3 ))") == (
        "multistart",
        {"descent": "tabu-search", "until": "UntilCount(3)"},
    )
    assert settings.split_call("multistart(tabu-search)") == ("multistart(tabu-search)", {})
    assert settings.split_values("(1,2),tabu-search") == ["(1, 2)", "tabu-search"]


def test_explain_prints_a_tree_or_python(monkeypatch):
    monkeypatch.setattr(display, "out", Console(width=60, highlight=False))
    command = "explain 'multistart(best-improvement)' --problem tsp"
    assert "CREATE" not in vales(command)
    assert "CREATE  FinalSolutions()" in vales(f"{command} --defaults")
    text = vales(f"{command} --python")
    assert parse(text).levels[1].neighborhood == tsp.TwoOpt()
    assert max(map(len, text.splitlines())) <= 60


@pytest.mark.slow
def test_a_run_of_an_expression_resumes_from_another_folder(monkeypatch):
    command = (
        "solve --size 30 --algorithm 'mine.py:multistart(cold)' --iterations 9 --checkpoint run.zip --json"
    )
    first = json.loads(vales(command))
    Path("other").mkdir()
    monkeypatch.chdir("other")
    assert json.loads(vales("resume ../run.zip --json"))["solution"] == first["solution"]
