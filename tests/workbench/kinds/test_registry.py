"""Another package adds a kind of problem through an entry point."""

import json
import os
import subprocess
import sys

import pytest

PACKAGE = """
import numpy as np
from vales.problems import bits
from vales.workbench import Kind, Option

def gap(x, numbers):
    return abs(numbers.sum() - 2 * (numbers * x).sum())

def split(numbers):
    return bits.problem(gap, len(numbers), data=(np.array(numbers, float),))

def read(path, scale_by=1):
    return split(scale_by * np.loadtxt(path, skiprows=1))

KIND = Kind(
    name="split",
    smallest=lambda: split([1]),
    read=read,
    recognize=lambda text: float(text.head(1) == ["SPLIT"]),
    options=[Option("scale_by", int, "Multiplies the numbers.")],
    describe=lambda problem, result: {"even": result.cost == 0},
    draw=lambda axes, problem, solution: axes.plot(solution, gid="sides"),
)
"""


@pytest.mark.slow
def test_a_package_adds_a_kind_and_a_broken_one_does_no_harm(tmp_path):
    (info := tmp_path / "splitting-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: splitting\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[vales.kinds]\nsplit = splitting:KIND\nbad = splitting:NONE\n")
    (tmp_path / "splitting.py").write_text(PACKAGE)
    (tmp_path / "a.txt").write_text("SPLIT\n4\n5\n8\n")
    command = (
        "-m vales.workbench solve a.txt --scale-by 3 --iterations 500 --seed 1 --output x --plot x.svg --json"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    run = subprocess.run(
        [sys.executable, *command.split()], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    summary = json.loads(run.stdout)
    assert (summary["problem"], summary["cost"], summary["even"]) == ("split", 3, False)
    assert (tmp_path / "x").read_text().split() == list(map(str, summary["solution"]))
    assert 'id="sides"' in (tmp_path / "x.svg").read_text()
    assert "Passing over the kind of problem splitting:NONE" in run.stderr
