"""The routing recipe against PyVRP: the gap to the best known cost at equal wall time, set-up included.

Both read the same file, whose customers are shuffled by the seed. Neither judges the answers.
"""

import itertools
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import numpy as np
import pyvrp.stop
import vrplib
from common import best_known, data_parser

from vales.instantiations import recommended
from vales.problems import vrp
from vales.template import solve

SETS = {  # the half on which parameters were chosen, and the other
    "X": (
        ["X-n101-k25", "X-n200-k36", "X-n351-k40", "X-n599-k92", "X-n701-k44"],
        ["X-n157-k13", "X-n303-k21", "X-n502-k39", "X-n916-k207", "X-n1001-k43"],
    ),
    "windows": (
        ["C204", "R211", "RC101", "R1_2_1", "RC2_10_1"],
        ["C101", "R101", "R201", "RC2_2_1", "C1_10_1"],
    ),
}

Instance = dict[str, Any]
Routes = list[list[int]]


def shuffled(path: Path, seed: int) -> Instance:
    """The keys and sections of a VRPLIB file."""
    given = vrplib.read_instance(path, "solomon" if path.suffix == ".txt" else "vrplib", False)
    size, is_timed = len(given["demand"]), "time_window" in given
    order = np.append(0, 1 + np.random.default_rng(seed).permutation(size - 1))
    keys = {"TYPE": "CVRP", "DIMENSION": size, "EDGE_WEIGHT_TYPE": "EUC_2D", "CAPACITY": given["capacity"]}
    sections = {"NODE_COORD_SECTION": given["node_coord"][order], "DEMAND_SECTION": given["demand"][order]}
    if is_timed:
        keys |= {"TYPE": "VRPTW", "VEHICLES": given["vehicles"]}
        sections["TIME_WINDOW_SECTION"] = given["time_window"][order]
        sections["SERVICE_TIME_SECTION"] = np.broadcast_to(given["service_time"], size)[order] * (order > 0)
    return keys | sections | {"DEPOT_SECTION": [1, -1]}


def cost(instance: Instance, routes: Routes) -> float:
    """Infinite unless the routes are feasible. With time windows, all is counted in whole tenths."""
    points, windows = instance["NODE_COORD_SECTION"], instance.get("TIME_WINDOW_SECTION")
    is_feasible = sorted(itertools.chain(*routes)) == list(range(1, len(points)))
    is_feasible &= len(routes) <= instance.get("VEHICLES", len(points))
    total = 0.0
    for route in routes:
        is_feasible &= instance["DEMAND_SECTION"][route].sum() <= instance["CAPACITY"]
        squares = (np.diff(points[[0, *route, 0]], axis=0) ** 2).sum(axis=1)
        if windows is None:
            total += np.sqrt(squares).round().sum()
            continue
        legs, now = np.floor(np.sqrt(100 * squares)), 10 * windows[0, 0]
        total += legs.sum() / 10
        for stop, leg in zip([*route, 0], legs, strict=True):
            now = max(now + leg, 10 * windows[stop, 0])
            is_feasible &= now <= 10 * windows[stop, 1]
            now += 10 * instance["SERVICE_TIME_SECTION"][stop]
    return total if is_feasible else np.inf


def ours(path: Path, is_timed: bool, seconds: float, seed: int) -> Routes:
    began = time.perf_counter()
    problem = vrp.read(path)
    left = seconds - (time.perf_counter() - began)
    return solve(problem, recommended(problem), seconds=left, seed=seed).decoded


def theirs(path: Path, is_timed: bool, seconds: float, seed: int) -> Routes:
    began = time.perf_counter()
    data = pyvrp.read(path, round_func="dimacs" if is_timed else "round")
    limit = pyvrp.stop.MaxRuntime(seconds - (time.perf_counter() - began))
    best = pyvrp.solve(data, limit, seed=seed, collect_stats=False).best
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]


SOLVERS = {"vales": ours, "PyVRP": theirs}


def gap(solver: str, path: Path, seconds: float, seed: int) -> float:
    instance = shuffled(path, seed)
    with tempfile.TemporaryDirectory() as folder:
        vrplib.write_instance(copy := Path(folder, "shuffled.vrp"), instance)
        routes = SOLVERS[solver](copy, "TIME_WINDOW_SECTION" in instance, seconds, seed)
    return round(100 * (cost(instance, routes) / best_known(path.parent)[path.stem] - 1), 9) + 0.0


def print_tables(gaps: dict[tuple[str, str], list[float]], solvers: list[str]) -> None:
    def row(title: str, names: list[str]) -> None:
        means = (np.mean([gaps[name, solver] for name in names]) for solver in solvers)
        print(f"| {title} |", *(f"{mean:.2f} |" for mean in means))

    raced = {name for name, _ in gaps}
    for title, halves in SETS.items():
        tuning, held_out = ([name for name in half if name in raced] for half in halves)
        if tuning or held_out:
            print(f"\n| {title} |", *(f"{solver} |" for solver in solvers))
            for half, names in (("tuning half", tuning), ("other half", held_out)):
                for name in names:
                    row(name, [name])
                if names:
                    row(f"**mean of the {half}**", names)
            row("**mean of all**", tuning + held_out)


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("names", nargs="+", help="X, windows, or instances such as X-n101-k25 and R211")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--processes", type=int, default=1, help="runs at a time, each on one core")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    options = parser.parse_args()
    names = [name for word in options.names for half in SETS.get(word, [[word]]) for name in half]
    files = {path.stem: path for path in options.data.glob("*vrp*/*") if path.suffix in (".vrp", ".txt")}
    for name in names:  # fills the cache
        solve(problem := vrp.read(files[name]), recommended(problem), iterations=1)
    gaps = defaultdict(list)
    with ProcessPoolExecutor(options.processes) as pool:
        runs = {
            pool.submit(gap, solver, files[name], options.seconds, seed): (seed, name, solver)
            for seed, name, solver in itertools.product(range(options.seeds), names, options.solvers)
        }
        for run in as_completed(runs):
            seed, name, solver = runs[run]
            gaps[name, solver].append(run.result())
            print(f"seed {seed}, {name}, {solver}: {run.result():.3f}%", flush=True)
    print_tables(gaps, options.solvers)


if __name__ == "__main__":
    main()
