"""Compiled code is never stale, and a user's wrong index is an error."""

import os
import subprocess
import sys
from types import ModuleType

import numba
import numpy as np
import pytest
from numba.experimental import jitclass

from vales.instantiations import interrupted_runs, simulated_annealing
from vales.problems import bits
from vales.template import Algorithm, Level, hooks, part, solve

WALK = Algorithm(Level(bits.Flip(), reduce_neighbors=hooks.Metropolis(1e30)))

SCRIPT = """
import numpy as np
from vales.problems import bits
from vales.template import Algorithm, Level, hooks, solve

LARGE = np.arange(200_000.0)
PAIR = (np.arange(40.0)[::2], 1)

def in_default(i, table=np.arange(60.0)[::3]):
    return table[i]

def cost(x):
    return LARGE[x.sum()] + PAIR[0][x.sum()] + in_default(x.sum())

walk = Algorithm(Level(bits.Flip(), reduce_neighbors=hooks.Metropolis(1e30)))
result = solve(bits.problem(cost, 4, maximize=True), walk, iterations=500, seed=1)
print(result.trace["cost"][-1])
"""


def believed_best(cost, **options):
    """The least cost that the compiled code met on a walk through all of four bits."""
    return solve(bits.problem(cost, 4, **options), WALK, iterations=500, seed=1).trace["cost"][-1]


@pytest.mark.slow
def test_no_address_of_an_array_reaches_another_process(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    for _ in range(2):
        done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert "runs as Python" not in done.stderr
        assert float(done.stdout) == 4 + 8 + 12


@pytest.mark.slow
def test_an_equal_array_is_not_read_at_the_address_of_another():
    def reading(table):
        return lambda x: table[x.sum()]

    first, second = np.arange(10.0)[::2], np.arange(10.0)[::2]
    assert believed_best(reading(first)) == 0
    first[:] = -7
    assert believed_best(reading(second)) == 0


@pytest.mark.slow
def test_an_edit_is_seen_through_an_alias():
    settings = ModuleType("settings")

    def cost(x):
        alias = settings
        return alias.weight * x.sum()

    for settings.weight, best in ((1, 0), (-1, -4)):
        assert believed_best(cost) == best


@pytest.mark.slow
def test_a_redefined_jitclass_is_compiled_again():
    def weighted(weight):
        @jitclass([("count", numba.int64)])
        class Scale:
            def __init__(self, count):
                self.count = count

            def total(self):
                return weight * self.count

        return lambda x: Scale(x.sum()).total()

    assert [believed_best(weighted(weight)) for weight in (-1, -2)] == [-4, -8]


def by_number(x, table):
    return table[x.sum()]


def by_array(x, table):
    return table[np.cumsum(x)].sum()


def by_writing(x, table):
    table[x.sum()] = 1.0
    return 0.0


@pytest.mark.parametrize("cost", [by_number, by_array, by_writing])
@pytest.mark.slow
def test_a_wrong_index_in_a_cost_names_its_line(cost):
    with pytest.raises(IndexError) as caught:
        believed_best(cost, data=(np.zeros(4),))
    assert str(caught.value).startswith(f"{__file__}, line {cost.__code__.co_firstlineno + 1}: ")


@part
class ReadsOn(hooks.Acceptance):
    limits: np.ndarray

    def accepts(self, delta, cost, search):
        return delta < self.limits[search.iteration]


def test_a_wrong_index_in_a_hook_names_its_line():
    algorithm = Algorithm(Level(bits.Flip(), reduce_neighbors=ReadsOn(np.ones(5))))
    line = ReadsOn.accepts.__code__.co_firstlineno + 1
    with pytest.raises(IndexError, match=f"line {line}: an index in ReadsOn.accepts"):
        solve(bits.problem(by_number, 4, data=(np.zeros(5),)), algorithm, iterations=9)


@pytest.mark.slow
def test_the_switch_turns_the_check_off(tmp_path):
    """The index is beyond the view, but within the array that it shows."""
    script = SCRIPT.replace("LARGE[x.sum()]", "LARGE[:4][x.sum()]")
    (tmp_path / "script.py").write_text(script)
    settings = os.environ | {"NUMBA_BOUNDSCHECK": "0"}
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=settings, capture_output=True)
    assert b"line 13: an index" not in done.stderr
    assert b"index 4 is out of bounds" in done.stderr  # from numpy, when the result's cost is recomputed


def test_the_seed_fixes_np_random_in_a_compiled_cost():
    def noise(x):
        return np.random.random()

    def costs(seed):
        algorithm = simulated_annealing()
        return solve(bits.problem(noise, 4), algorithm, iterations=300, seed=seed).trace["cost"].tolist()

    assert costs(1) == costs(1) != costs(2)


@pytest.mark.slow
def test_np_random_gives_one_run_on_any_number_of_workers():
    def noise(x):
        return np.random.random()

    algorithm = interrupted_runs(runs=4, interval=20_000, acceptance=hooks.Always())
    results = [
        solve(bits.problem(noise, 4), algorithm, iterations=240_000, seed=1, workers=n) for n in (1, 2)
    ]
    assert results[0].trace["cost"].tolist() == results[1].trace["cost"].tolist()


def test_a_negative_index_counts_from_the_end_and_no_further():
    def cost(x, table):
        return table[-1 - x.sum()]

    assert believed_best(cost, data=(np.arange(-5.0, 0),)) == -5
    with pytest.raises(IndexError, match="an index in"):
        believed_best(cost, data=(np.arange(-4.0, 0),))
