"""How long a user waits: compiling from an empty cache, a warm start, and the set-up of a second solve.

Each figure comes from a new process, and is the fastest of its rounds.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import common

SOLVE = "-m", "vales.workbench", "solve", "--iterations", "1", "--json"
RECIPES = {
    "TSP": "tsplib/pr1002.tsp",
    "asymmetric TSP": "atsp/ftv170.atsp",
    "bisection": "graphs/4elt.graph",
    "Max-Cut": "maxcut/G22.txt",
    "QAP": "qap/tai50a.dat",
    "job shop": "jobshop/ta21.txt",
    "flow shop": "flowshop/ta041.fsp",
    "colouring": "coloring/DSJC125.5.col",
    "SAT": "sat/f600.cnf",
    "routing": "cvrp/X-n101-k25.vrp",
}
NEW_COMPOSITIONS = {  # of parts that the first run has compiled
    "one level": "deterministic-iterative-improvement",
    "two levels": "iterated-local-search --set acceptance=Improving()",
}
CACHED_FUNCTION = """
import numba
@numba.njit(cache=True)
def double(x):
    return 2 * x
double(1)
"""
OWN_COST = """
import numpy as np
from vales.instantiations import simulated_annealing
from vales.problems import bits
from vales.template import solve

def cost(x, weights):
    total = 0
    for site in range(len(x)):
        total += weights[site] * (2 * x[site] - 1)
    return abs(total)

problem = bits.problem(cost, 50, data=(np.arange(50) ** 2,))
result = solve(problem, simulated_annealing(), iterations=1)
print(result.seconds.compile)
"""
OWN_HOOK = """
from vales.instantiations import iterated_local_search
from vales.problems import tsp
from vales.template import hooks, part, solve

@part
class Lenient(hooks.Acceptance):
    def accepts(self, delta, cost, search):
        return delta < cost / {share}

algorithm = iterated_local_search(acceptance=Lenient())
print(solve(tsp.random_euclidean(50), algorithm, iterations=1).seconds.compile)
"""
SECOND_SOLVE = """
import timeit
from vales.instantiations import simulated_annealing
from vales.problems import tsp
from vales.template import solve

problem, algorithm = tsp.random_euclidean(50), simulated_annealing()
print(min(timeit.repeat(lambda: solve(problem, algorithm, iterations=1), number=1, repeat=50)))
"""


class Session:
    """New processes that share one cache, which is empty at first. `installed` holds another vales."""

    def __init__(self, installed: Path | None = None) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.environment = os.environ | {"VALES_CACHE_DIR": self.folder.name}
        self.environment |= {"PYTHONPATH": str(installed.resolve())} if installed else {}
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)
        self.output("-c", "import numba, vales.workbench.cli")  # as after an installation

    def output(self, *arguments: object) -> str:
        command = [sys.executable, *map(str, arguments)]
        options = {"cwd": self.folder.name, "env": self.environment, "capture_output": True, "text": True}
        return subprocess.run(command, check=True, **options).stdout

    def seconds(self, *arguments: object) -> float:
        began = time.perf_counter()
        self.output(*arguments)
        return time.perf_counter() - began

    def script(self, text: str) -> Path:
        (path := Path(self.folder.name, "script.py")).write_text(text)
        return path


def first_run(rounds: int, released: Path | None) -> None:
    installations = [None, released] if released else [None]
    times = [[Session(item).seconds(*SOLVE, "--seconds", 5) for item in installations] for _ in range(rounds)]
    ours, *theirs = map(min, zip(*times, strict=True))
    common.report("the very first vales solve", ours, 15, " s")
    for seconds in theirs:
        common.report("the same, over that of the release", ours / seconds, 0.4, "x", f"{seconds:.1f} s")


def recipes(data: Path) -> None:
    for name, file in RECIPES.items():
        common.report(
            f"the first run, {name}", Session().seconds(*SOLVE, "--seconds", 5, data / file), 15, " s"
        )


def prototyping(rounds: int) -> None:
    waits = [float((session := Session()).output(session.script(OWN_COST))) for _ in range(rounds)]
    common.report("compiling for a first cost function", min(waits), 3, " s")
    session.output(*SOLVE, "--algorithm", "iterated-local-search")
    for name, options in NEW_COMPOSITIONS.items():
        summary = json.loads(session.output(*SOLVE, "--algorithm", *options.split()))
        common.report(f"compiling a new composition, {name}", summary["seconds"]["compile"], 1, " s")
    waits = [float(session.output(session.script(OWN_HOOK.format(share=100 + n)))) for n in range(1 + rounds)]
    common.report("compiling an edited hook, two levels", min(waits[1:]), 1, " s")


def warm() -> None:
    session = Session()
    commands = SOLVE, ("-c", "import numba"), (session.script(CACHED_FUNCTION),)
    ours, imported, called = map(
        min, zip(*([session.seconds(*c) for c in commands] for _ in range(8)), strict=True)
    )
    detail = f"{ours:.2f} s in all; {ours - called:.2f} s beyond calling one cached function too"
    common.report("a warm start, beyond importing numba", ours - imported, 0.4, " s", detail)
    common.report("a second solve, on 50 cities", 1e3 * float(session.output("-c", SECOND_SOLVE)), 3, " ms")


if __name__ == "__main__":
    parser = common.data_parser(__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--released", type=Path, help="a folder with 2a4af58, from pip install --target")
    options = parser.parse_args()
    first_run(options.rounds, options.released)
    prototyping(options.rounds)
    warm()
    recipes(options.data.resolve())
