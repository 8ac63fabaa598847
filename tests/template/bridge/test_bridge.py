"""Compiling users' hooks, and the disk cache. Some tests run a user's script in processes of their own."""

import json
import logging
import os
import subprocess
import sys
import uuid

import numba
import numpy as np
import plain
import pytest

from vales.problems import bits
from vales.template import Algorithm, CompileError, Level, hooks, part, solve, state
from vales.template.bridge import cache

SCRIPT = """
import json, helper
from vales.problems import bits, qubo
from vales.template import Algorithm, Level, hooks, part, solve

@part
class Some(hooks.Acceptance):
    def accepts(self, delta, cost, search):
        return search.iteration < {limit} + helper.extra() + {nonce} * 0

algorithm = Algorithm(Level(bits.Flip(), reduce_neighbors=Some()))
print(json.dumps(solve(qubo.from_matrix([[1]]), algorithm, iterations=999).levels[0].accepted))
"""


class Project:
    def __init__(self, folder):
        self.folder, self.nonce = folder, uuid.uuid4().int % 10**12

    def start(self, limit=10, extra="BASE", base=1):
        (self.folder / "helper.py").write_text(f"BASE = {base}\ndef extra():\n    return {extra}\n")
        (self.folder / "script.py").write_text(SCRIPT.format(limit=limit, nonce=self.nonce))
        return self.again()

    def again(self):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-B", "script.py"], cwd=self.folder, **pipes)


def outcome(process):
    """What the script printed, and whether it said that it compiled."""
    output, notices = process.communicate()
    assert process.returncode == 0, notices
    return json.loads(output), "Compiling" in notices


@pytest.mark.slow
def test_the_cache_serves_a_second_process_and_notices_every_edit(tmp_path):
    project = Project(tmp_path)
    first, rival = project.start(), project.again()  # both fill the cache at once
    assert {outcome(first), outcome(rival)} in ({(11, True)}, {(11, True), (11, False)})
    assert outcome(project.again()) == (11, False)
    assert outcome(project.start(limit=20)) == (21, True)
    assert outcome(project.start(extra="5 * BASE")) == (15, True)
    assert outcome(project.start(base=7)) == (17, True)
    assert outcome(project.start()) == (11, False)


def test_a_damaged_entry_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("VALES_CACHE_DIR", str(tmp_path))
    cache.write("key", entry := cache.Entry(b"code\n", True, "none", []))
    assert cache.read("key") == entry
    content = (tmp_path / "key").read_bytes()
    for damaged in (b"", content[:-1], content.replace(b"code", b"cods")):
        (tmp_path / "key").write_bytes(damaged)
        assert cache.read("key") is None


def accepted(hook, **options):
    algorithm = Algorithm(Level(bits.Flip(), reduce_neighbors=hook))
    return solve(plain.PROBLEM, algorithm, iterations=100, **options).levels[0].accepted


def first(count):
    @part
    class First(hooks.Acceptance):
        def accepts(self, delta, cost, search):
            return search.iteration < count

    return First()


def test_a_cache_that_cannot_be_written_costs_only_a_notice(tmp_path, monkeypatch, caplog):
    accepted(first(1))
    (tmp_path / "file").touch()
    monkeypatch.setenv("VALES_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert accepted(first(17.5 + os.getpid() * 1e-9)) == 18
    assert caplog.text.count("cannot be kept") == 1


@pytest.mark.slow
def test_a_notebook_cell_can_be_run_again_with_changes():
    cell = (
        "@part\nclass Cell(hooks.Acceptance):\n def accepts(self, d, c, search): return search.iteration < {}"
    )
    scope = {"part": part, "hooks": hooks, "LIMITS": np.array([3]), "numba": numba}
    exec(cell.format("LIMITS[0]"), scope)
    assert accepted(scope["Cell"]()) == 3
    scope["LIMITS"][0] = 4
    assert accepted(scope["Cell"]()) == 4
    exec("@numba.njit\ndef twice(n): return 2 * n\n" + cell.format("twice(LIMITS[0])"), scope)
    assert accepted(scope["Cell"]()) == 8


def test_changing_a_number_compiles_nothing(caplog):
    accepted(hooks.Metropolis(0))
    caplog.clear()
    with caplog.at_level(logging.WARNING):
        assert accepted(hooks.Metropolis(1e30)) == 100
    assert not caplog.text


@part
class UsesADict(hooks.Acceptance):
    def accepts(self, delta, cost, search):
        return bool(os.environ)


@part
class AssignsAParameter(hooks.Acceptance):
    level: float = 1.0

    def accepts(self, delta, cost, search):
        self.level = cost
        return True


@part
class LosesFractions(hooks.Acceptance):
    level: int = state(0)

    def accepts(self, delta, cost, search):
        self.level = cost
        return True


@part
class Misspells(hooks.Acceptance):
    def accepts(self, delta, cost, search):
        return search.iterations < 3


@pytest.mark.parametrize(
    ("hook", "cause"),
    [
        (UsesADict(), "environ"),
        (AssignsAParameter(), r"must be declared with state\(\)"),
        (LosesFractions(), "is given a float"),
        (Misspells(), "Search has no 'iterations'"),
    ],
)
def test_a_hook_that_does_not_compile_gets_one_line(hook, cause):
    with pytest.raises(CompileError, match=cause) as caught:
        accepted(hook)
    line = type(hook).accepts.__code__.co_firstlineno + 1
    assert str(caught.value).startswith(f"{__file__}, line {line}: {type(hook).__name__}.accepts")
    assert len(str(caught.value).splitlines()) == 1
    assert len(str(caught.value)) < 400
    assert len(caught.traceback) < 12


def test_such_a_hook_runs_interpreted():
    assert accepted(UsesADict(), compiled=False) == 100


@part
class Complains(hooks.Acceptance):
    def accepts(self, delta, cost, search):
        if search.iteration == 2:
            print("at", search.iteration)
            raise ArithmeticError("enough")
        return True


def test_a_compiled_hook_can_print_and_raise(capsys):
    with pytest.raises(ArithmeticError, match="enough"):
        accepted(Complains())
    assert capsys.readouterr().out == "at 2\n"
