"""What shortens the wait for compiled code must change no result, and the cache must keep to its limit."""

import json
import os
import uuid

import numpy as np
import plain
import pytest
from typer.testing import CliRunner

from vales.problems import bits
from vales.template import Algorithm, CompileError, InputError, Level, hooks, part, solve, struct
from vales.template.bridge import cache, linker
from vales.template.toolkit import compiled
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
