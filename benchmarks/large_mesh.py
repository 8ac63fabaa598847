"""Reading and bisecting a shuffled mesh of a million vertices, and how the time of a pass grows."""

import functools
import itertools
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import common
import numpy as np

from vales.instantiations import fiduccia_mattheyses
from vales.problems import bisection
from vales.template import Algorithm, hooks, solve


def mesh(side: int) -> bisection.Bisection:
    """A square of triangles, whose best cut is 2 * side - 1."""
    index = np.arange(side * side).reshape(side, side)
    steps = (index[1:], index[:-1]), (index[:, 1:], index[:, :-1]), (index[1:, 1:], index[:-1, :-1])
    return bisection.from_edges(np.concatenate([np.stack([a.ravel(), b.ravel()], 1) for a, b in steps]))


def pass_seconds(problem: bisection.Bisection, start: hooks.Initialize) -> float:
    algorithm = Algorithm(fiduccia_mattheyses(), initialize=start)
    return solve(problem, algorithm, iterations=problem.size, seed=1).seconds.search


def write_metis(path: Path, problem: bisection.Bisection) -> None:
    matrix = problem.adjacency
    with path.open("w") as file:
        print(problem.size, matrix.nnz // 2, file=file)
        for row in np.split(matrix.indices + 1, matrix.indptr[1:-1]):
            print(*row.tolist(), file=file)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "vales.workbench", "solve", "--json", "--seed", "1"]
        subprocess.run(
            [*command, "--problem", "bisection", "--iterations", "1"], check=True, capture_output=True
        )
        write_metis(path := Path(folder, "mesh.graph"), common.shuffled(mesh(1000), 0))
        began = time.perf_counter()
        output = subprocess.run(
            [*command, str(path), "--seconds", "20"], check=True, capture_output=True
        ).stdout
    found = json.loads(output)
    detail = f"cut {found['cost']}, a straight one 1999; reading and set-up {found['seconds']['setup']:.1f} s"
    common.report("a million vertices, the whole command", time.perf_counter() - began, 30, " s", detail)
    common.report("its peak memory", common.peak_megabytes(resource.RUSAGE_CHILDREN), 1500, " MB")
    meshes = [mesh(100), mesh(316), mesh(1000)]
    for start in (bisection.BreadthFirst(), hooks.RandomStart()):
        times = common.turn_about([functools.partial(pass_seconds, problem, start) for problem in meshes], 5)
        for problem, (small, large) in zip(meshes[1:], itertools.pairwise(times), strict=True):
            what = f"a pass from {start!r}, {problem.size:,} vertices"
            common.report(what, large / small, 12, "x", f"over a tenth as many; {large:.3f} s")
