"""The manual's examples run, its links lead somewhere, and its catalogues are complete."""

import importlib
import inspect
import re
import runpy
import shlex

import numpy as np
import pytest
from samples import ROOT
from typer.testing import CliRunner

from vales import instantiations, problems
from vales.template import hooks, solve
from vales.workbench import cli

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*/*.md"))]}
PAGES["index.md"] = ROOT / "docs" / "index.md"
EXAMPLES = {path.read_text(): path for path in (ROOT / "examples").glob("*.py")}


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", PAGES[page].read_text())


@pytest.mark.parametrize("page", [page for page in PAGES if set(blocks(page, "python")) - set(EXAMPLES)])
@pytest.mark.slow
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scope = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, page, "exec"), scope)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")])
@pytest.mark.slow
def test_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks(page, "sh")).splitlines():
        result = CliRunner().invoke(cli.app, shlex.split(line)[1:], catch_exceptions=False)
        assert result.exit_code == 0, result.stderr


def example(name):
    assert (ROOT / "examples" / name).read_text() in [
        block for page in PAGES for block in blocks(page, "python")
    ]
    return runpy.run_path(str(ROOT / "examples" / name))


@pytest.mark.slow
def test_the_knapsack_example_finds_the_optimum(caplog):
    scope, best = example("cost_function.py"), np.zeros(401, int)
    for value, weight in zip(scope["values"], scope["weights"], strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    assert scope["result"].cost == best[400]
    assert "as Python" not in caplog.text


@pytest.mark.slow
def test_the_colouring_example_finds_a_colouring(caplog):
    scope = example("delta_function.py")
    colors = scope["result"].solution
    assert (colors[scope["neighbors"]] != colors[:, None]).all()
    assert "as Python" not in caplog.text


@pytest.mark.slow
def test_the_scheduling_example_balances_and_gets_the_other_algorithms(capsys):
    problem = example("own_solution.py")["problem"]
    assert list(map(int, capsys.readouterr().out.split())) == pytest.approx([4 * 75**2] * 2, abs=2)
    for name in (
        "multistart",
        "iterated_local_search",
        "variable_depth_search",
        "ruin_and_recreate",
        "grasp",
    ):
        result = solve(problem, getattr(instantiations, name)(), evaluations=1500, seed=1, check=True)
        assert result.cost < 4 * 75**2 + 200


def test_links_lead_to_files():
    for path in PAGES.values():
        for target in re.findall(r"\]\((?!https:)([^)#]+)[^)]*\)", path.read_text()):
            assert (path.parent / target).exists(), (path.name, target)


def test_the_catalogues_name_everything():
    manual = PAGES["template.md"].read_text() + PAGES["own-hook.md"].read_text()
    assert [name for name in hooks.__all__ if f"`{name}" not in manual] == []
    assert [
        name for name in instantiations.__all__ if f"`{name}`" not in PAGES["algorithms.md"].read_text()
    ] == []


def test_the_manual_shows_the_real_procedure():
    source = (ROOT / "template" / "procedure.py").read_text()
    assert (
        "".join(f"   {line.partition('|')[2]}\n" for line in blocks("template.md", "text")[0].splitlines())
        in source
    )


@pytest.mark.slow
def test_the_plan_runs(tmp_path):
    (tmp_path / "plan.toml").write_text(blocks("comparing.md", "toml")[0])
    assert (
        CliRunner().invoke(cli.app, ["compare", str(tmp_path / "plan.toml"), "--workers", "0"]).exit_code == 0
    )
    assert "annealing(temperature=Linear())" in (tmp_path / "tables.md").read_text()


def parameters(value):
    """Those of the functions, and of the classes that users make: all parts, and a few others."""
    is_made = value.__name__ in ("Algorithm", "Checkpointing", "Kind", "Option", "Random", "Sandbox", "Stop")
    if not (inspect.isfunction(value) or is_made or hasattr(value.__init__, "__wrapped__")):
        return []
    return [name for name in inspect.signature(value).parameters if name != "unknown"]


def public_names():
    names = ["template", "template.hooks", "template.testing", "template.toolkit"]
    names += ["instantiations", "workbench", *(f"problems.{name}" for name in problems.__all__)]
    for module in (importlib.import_module(f"vales.{name}") for name in names):
        yield from ((f"{module.__name__}.{name}", getattr(module, name)) for name in module.__all__)


def test_every_public_function_and_class_has_a_docstring_that_gives_its_parameters():
    faults = []
    for name, value in public_names():
        if inspect.isclass(value) or inspect.isfunction(value):
            text = value.__doc__ or ""
            wanted = parameters(value)
            missing = [item for item in wanted if not re.search(rf"(?m)`{item}\b|^ +\**{item}:", text)]
            faults += [(name, missing)] if missing or not text else []
    assert faults == []


def test_the_page_of_declarations_is_up_to_date_and_true():
    written = runpy.run_path(str(ROOT / "docs" / "declarations.py"))["page"]()
    assert PAGES["declarations.md"].read_text("utf-8") == written, "run python docs/declarations.py"
    opening, *declarations = blocks("declarations.md", "python")
    exec(opening, scope := {})
    for name, text in zip(re.findall(r"(?m)^## (\w+)", written), declarations, strict=True):
        assert eval(text, scope) == getattr(instantiations, name)()
