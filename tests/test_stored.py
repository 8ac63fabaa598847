"""The files in `stored/` were written in version 1 of their formats. Every later version must open them."""

import shutil

import numpy as np
from samples import ROOT

from vales.instantiations import simulated_annealing
from vales.problems import tsp
from vales.template import resume
from vales.template.checkpoints import Checkpoint
from vales.workbench import load_results

STORED = ROOT / "tests" / "stored"
CITIES = tsp.from_coordinates(np.arange(40).reshape(20, 2) ** 2 % 97, "EUC_2D")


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
