"""What shortens the wait for compiled code must change no result, and the cache must keep to its limit."""

import dis
import inspect
import json
import os
import subprocess
import sys
import time
import uuid

import numpy as np
import plain
import pytest
from typer.testing import CliRunner

from vales.problems import bits
from vales.template import Algorithm, CompileError, InputError, Level, hooks, part, solve, stopwatch, struct
from vales.template.bridge import cache, fingerprint, linker
from vales.template.toolkit import LateImport, columns, compiled
from vales.workbench import cli


@struct
class Indexing:
    cube: np.ndarray
    flags: np.ndarray
    narrow: np.ndarray

    def run(self):
        cube, turned, strided = self.cube, self.cube.T, self.cube[::-1, 1:, ::2]
        for index in range(-2, 2):
            cube[index, -1, self.narrow[0]] += 3 * turned[1, index, 0] + strided[index, 1, -1]
            turned[index, 2, 1] = cube[1, index, 3] / 2
            strided[0, index, 1] = self.flags[index]
            self.flags[index] = cube[0, 0, index] - 3
            self.narrow[1] += self.narrow[index] ** 2


def test_elements_are_read_and_written_as_numpy_does():
    def arrays():
        return np.arange(24).reshape(2, 3, 4), np.array([True, False]), np.array([2, 1], np.uint8)

    ours, numpys = arrays(), arrays()
    compiled(Indexing(*ours).run)()
    Indexing(*numpys).run()
    assert [array.tolist() for array in ours] == [array.tolist() for array in numpys]


def accepted(accepts):
    """Under a hook that no process has compiled."""
    members = {"accepts": accepts, "nonce": uuid.uuid4().hex}
    algorithm = Algorithm(
        Level(bits.Flip(), reduce_neighbors=part(type("New", (hooks.Acceptance,), members))())
    )
    return solve(plain.PROBLEM, algorithm, iterations=100).levels[0].accepted


@pytest.fixture
def children(monkeypatch):
    """The processes that are forked. None may be left at the end."""
    forked, fork = [], os.fork
    if not os.path.exists("/proc/self"):
        pytest.skip("only Linux forks")
    monkeypatch.setenv("VALES_COMPILE_CORES", "3")
    monkeypatch.setattr(os, "fork", lambda: forked.append(fork()) or forked[-1])
    yield forked
    assert forked
    assert not any(os.path.exists(f"/proc/{child}") for child in forked)


@pytest.mark.slow
@pytest.mark.parametrize("fate", ["works", "dies"])
def test_a_kernel_arrives_whatever_becomes_of_the_process_that_took_it(children, monkeypatch, fate):
    first, fulfil = os.getpid(), linker.fulfil
    if fate == "dies":
        monkeypatch.setattr(
            linker, "fulfil", lambda name: fulfil(name) if os.getpid() == first else os._exit(9)
        )
    assert accepted(lambda self, delta, cost, search: search.iteration < 7) == 7


@pytest.mark.slow
def test_code_that_cannot_be_cached_is_compiled_here(children):
    large = np.full(200_000, 9)
    assert accepted(lambda self, delta, cost, search: search.iteration < large[search.iteration]) == 9


@pytest.mark.slow
def test_an_error_in_another_process_is_raised_in_this_one(children):
    with pytest.raises(CompileError, match=r"test_waiting\.py, line \d+"):
        accepted(lambda self, delta, cost, search: bool(os.environ))


@pytest.mark.slow
def test_a_wrong_number_of_cores_is_named(monkeypatch):
    monkeypatch.setenv("VALES_COMPILE_CORES", "all")
    with pytest.raises(InputError, match="VALES_COMPILE_CORES"):
        accepted(lambda self, delta, cost, search: True)


def test_the_cache_drops_its_oldest_files_and_no_others(tmp_path, monkeypatch):
    monkeypatch.setenv("VALES_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "LIMIT", 3500)
    (tmp_path / "vales_notes.txt").write_text("mine")
    keys = [f"vales_kernel_{number:024x}" for number in (1, 2, 3, 4, 256)]
    for age, key in zip((9, 1, 8, 2, 0), keys, strict=True):
        cache.write(key, cache.Entry(bytes(1000), True, "none", []))
        os.utime(tmp_path / key, (1e9 - age, 1e9 - age))
    assert {path.name for path in tmp_path.iterdir()} == {keys[1], keys[3], keys[4], "vales_notes.txt"}
    assert json.loads(CliRunner().invoke(cli.app, ["cache", "--json"]).stdout)["files"] == 3
    assert "0 files" in CliRunner().invoke(cli.app, ["cache", "--clear"]).stdout
    assert [path.name for path in tmp_path.iterdir()] == ["vales_notes.txt"]


WARM = """
import sys
import numpy as np
from vales.instantiations import simulated_annealing
from vales.problems import bits
from vales.template import solve

def cost(x, table):
    return np.sort(x * np.random.random(len(x))).sum() + table[x[0]]

def run(table):
    problem = bits.problem(cost, 9, data=(table,))
    return solve(problem, simulated_annealing(), iterations=500, seed=1, initial=[0] * 9)

print(run(np.zeros(2)).trace["cost"].tolist(), run(np.array([9.0, 0.0])).trace["cost"].tolist())
print("numba" in sys.modules, "scipy.sparse" in sys.modules)
try:
    run(np.zeros(1))
except IndexError as error:
    print(error)
import numba
print(numba.njit(lambda: np.arange(4).sum())())
"""


@pytest.mark.slow
def test_cached_code_allocates_draws_and_raises_without_numba_which_can_still_be_imported(tmp_path):
    (script := tmp_path / "warm.py").write_text(WARM)
    cold, warm = (subprocess.check_output([sys.executable, script], text=True).splitlines() for _ in range(2))
    assert cold.pop(1).startswith("True")
    assert warm.pop(1) == "False False"
    assert warm == cold
    assert "line 9" in warm[1]
    assert warm[2] == "6"


def test_the_list_imports_neither_numba_nor_llvm():
    code = "import sys; from vales.workbench import cli; cli.app(['list'], standalone_mode=False)"
    code += "; sys.exit(bool({'numba', 'llvmlite'} & set(sys.modules)))"
    assert "tabu-search" in subprocess.check_output([sys.executable, "-c", code], text=True)


def names_by_dis(code):
    names, is_chained = [], False
    for step in (item for item in dis.get_instructions(code) if item.opname != "EXTENDED_ARG"):
        if is_chained and step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            names[-1] += (step.argval,)
        elif is_chained := step.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
            names.append((step.argval,))
    inner = (name for item in code.co_consts if inspect.iscode(item) for name in names_by_dis(item))
    return tuple(dict.fromkeys([*names, *inner]))


def test_the_names_that_code_loads_are_those_that_dis_finds():
    many = ", ".join(f"a{number}.b{number}" for number in range(300))
    code = compile(f"{inspect.getsource(inspect)}\nlambda: ({many})", "text", "exec")
    assert fingerprint._dotted_names(code) == names_by_dis(code)


def test_a_patch_to_a_stock_class_changes_its_fingerprint(monkeypatch):
    before = fingerprint.of_class(hooks.Improving)
    monkeypatch.setattr(hooks.Acceptance, "begin", lambda self, cost: cost)
    assert fingerprint.of_class(hooks.Improving) != before
    monkeypatch.undo()
    assert fingerprint.of_class(hooks.Improving) == before


@struct
class Pairs:
    table: np.ndarray = columns(2)

    def swap(self):
        for row in self.table:
            row[0], row[1] = row[1], row[0]


def test_an_array_has_the_columns_that_it_declares():
    compiled((pairs := Pairs(np.arange(6).reshape(3, 2))).swap)()
    assert pairs.table.tolist() == [[1, 0], [3, 2], [5, 4]]
    with pytest.raises(CompileError, match=r"Pairs\.table must have 2 columns"):
        compiled(Pairs(np.arange(6).reshape(2, 3)).swap)


def test_a_late_import_is_off_the_clock(tmp_path, monkeypatch):
    (tmp_path / "sluggish.py").write_text("import time\ntime.sleep(0.05)\nanswer = 42")
    monkeypatch.syspath_prepend(tmp_path)
    module, lag = LateImport("sluggish"), time.perf_counter() - stopwatch.now()
    assert "sluggish" not in sys.modules
    assert module.answer == 42
    assert time.perf_counter() - stopwatch.now() > lag + 0.04


def test_each_function_is_logged_as_it_is_compiled(caplog):
    fresh = struct(type("Fresh", (), {"nonce": uuid.uuid4().hex, "run": lambda self: None}))
    with caplog.at_level("DEBUG", "vales.compiling"):
        compiled(fresh().run)
    assert [item.message for item in caplog.records if item.name == "vales.compiling"] == [
        fresh.run.__qualname__
    ]
