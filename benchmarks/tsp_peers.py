"""The TSP recipe beside linkern, LKH and fast-tsp, at equal wall time on one thread and shuffled cities.

A peer's own limit leaves out its preparation, so a trial run finds the limit that gives the wall time. Where
its preparation alone exceeds the time, the peer runs all the same, and its wall time is shown.
"""

import importlib.util
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import common
import numpy as np

from vales.instantiations import recommended_tsp
from vales.problems import tsp
from vales.template import solve

TSPLIB = ["pr1002", "pr2392", "fl3795", "fnl4461", "rl5915", "usa13509", "pla85900"]
UNSEEN = ["fl1400", "d1655", "u2152", "clustered3000"]  # by any tuning
GENERATED = {"uniform": tsp.random_euclidean, "clustered": tsp.random_clustered}
SHORTEST = 0.02  # seconds that a peer gets at least
OVERRUN = 1.5  # times the limit; if linkern needs more, vales also runs for as long
PATIENCE = 2  # times the limit, after which a peer is given up

Solver = Callable[[Path, float, int, float], np.ndarray]  # of a file, a limit, a seed and a timeout


def vales(file: Path, seconds: float, seed: int, _: float) -> np.ndarray:
    began, problem = time.perf_counter(), tsp.read(file)
    return solve(
        problem, recommended_tsp(), seconds=max(seconds - (time.perf_counter() - began), 0), seed=seed
    ).solution


def linkern(file: Path, seconds: float, seed: int, timeout: float) -> np.ndarray:
    options = [
        "-Q",
        "-s",
        seed + 1,
        "-t",
        seconds,
        "-R",
        10**9,
        "-o",
        output := file.with_suffix(".out"),
        file,
    ]
    subprocess.run(["linkern", *map(str, options)], check=True, capture_output=True, timeout=timeout)
    return np.loadtxt(output, np.int64, skiprows=1, usecols=0)


def lkh(file: Path, seconds: float, seed: int, timeout: float) -> np.ndarray:
    settings = {
        "PROBLEM_FILE": file,
        "TOUR_FILE": file.with_suffix(".tour"),
        "SEED": seed + 1,
        "TIME_LIMIT": seconds,
    }
    settings |= {
        "RUNS": 1,
        "MAX_TRIALS": 10**8,
        "CANDIDATE_SET_TYPE": "POPMUSIC",
        "INITIAL_PERIOD": 100,
        "TRACE_LEVEL": 0,
    }
    file.with_suffix(".par").write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))
    subprocess.run(["LKH", file.with_suffix(".par")], check=True, capture_output=True, timeout=timeout)
    return tsp.read_solution(file.with_suffix(".tour"))


def fast_tsp(file: Path, seconds: float, _: int, __: float) -> np.ndarray:
    import fast_tsp

    problem = tsp.read(file)
    cities = np.arange(problem.size)
    if problem.size > 6000 or (distances := problem.distance(cities[:, None], cities)).max() > 65_535:
        raise OverflowError("it takes a full matrix of 16-bit distances")
    return np.array(fast_tsp.find_tour(distances.astype(np.int64).tolist(), seconds))


def instance(name: str, data: Path) -> tsp.TSP:
    """A generated one is named like uniform5000."""
    if (kind := name.rstrip("0123456789")) not in GENERATED:
        return tsp.read(data / "tsplib" / f"{name}.tsp")
    size = int(name.removeprefix(kind))
    return tsp.from_coordinates((GENERATED[kind](size).display * 400 * size**0.5).round(), "EUC_2D")


def write(path: Path, problem: tsp.TSP) -> None:
    kind = common.TSPLIB_ROUNDINGS[problem.metric.rounding]
    header = (
        f"NAME : a\nTYPE : TSP\nDIMENSION : {problem.size}\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION"
    )
    np.savetxt(
        path, np.c_[1 : problem.size + 1, problem.display], "%.12g", header=header, footer="EOF", comments=""
    )


def timed(solver: Solver, *arguments: object) -> tuple[np.ndarray | None, float]:
    began = time.perf_counter()
    try:
        return solver(*arguments), time.perf_counter() - began
    except (subprocess.TimeoutExpired, OverflowError):
        return None, float("inf")


def own_limit(peer: Solver, file: Path, limit: float) -> float | None:
    """What the peer must be told, so that it takes this long in all. None if it takes far longer."""
    tour, wall = timed(peer, file, limit / 2, 0, PATIENCE * max(limit, 2))
    return None if tour is None else max(limit / 2 + limit - wall, SHORTEST)


def contest(name: str, data: Path, peers: list[Solver], limit: float, seeds: int, file: Path) -> list[dict]:
    original, runs = instance(name, data), []
    write(file, common.shuffled(original, 0))
    told = {vales: limit} | {peer: own_limit(peer, file, limit) for peer in peers}
    for seed in range(seeds):
        write(file, problem := common.shuffled(original, seed))
        for solver, seconds in told.items():
            entries = {solver.__name__: timed(solver, file, seconds, seed, 10 * limit)} if seconds else {}
            if "linkern" in entries and OVERRUN * limit < entries["linkern"][1] < float("inf"):
                entries["vales in linkern's time"] = timed(vales, file, entries["linkern"][1], seed, 0)
            for label, (tour, wall) in entries.items():
                if tour is not None:
                    run = {"instance": name, "limit": limit, "solver": label}
                    runs.append(run | {"length": problem.cost(tour), "wall": wall})
    return runs


def show(runs: list[dict], optima: dict[str, float]) -> None:
    """Per cent above the optimum, or where none is known, above the shortest tour of any run."""
    for name, limit in dict.fromkeys((run["instance"], run["limit"]) for run in runs):
        best, cells = optima.get(name) or min(run["length"] for run in runs if run["instance"] == name), []
        for solver in dict.fromkeys(run["solver"] for run in runs):
            if own := [
                run for run in runs if (run["instance"], run["limit"], run["solver"]) == (name, limit, solver)
            ]:
                for run in own:
                    run["excess"] = 100 * (run["length"] / best - 1)
                excess, wall = (np.mean([run[column] for run in own]) for column in ("excess", "wall"))
                cells.append(f"{solver} {excess:.3f}% in {wall:.1f} s")
        print(f"{name:<15}{limit:>3g} s  {',  '.join(cells)}", flush=True)


if __name__ == "__main__":
    parser = common.data_parser(__doc__)
    parser.add_argument("--instances", nargs="+", default=[*TSPLIB, "uniform5000", "clustered5000", *UNSEEN])
    parser.add_argument("--seconds", nargs="+", type=float, default=[1, 10])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--peers", nargs="*", default=["linkern", "LKH", "fast_tsp"])
    parser.add_argument("--output", type=Path, help="a file for all runs, as JSON, which plot_peers.py draws")
    options, everything = parser.parse_args(), []
    peers = {"linkern": linkern, "LKH": lkh, "fast_tsp": fast_tsp}
    present = [
        peers[peer] for peer in options.peers if importlib.util.find_spec(peer) or common.program(peer)
    ]
    for seconds in (0.2, 1, 2.5):  # compiles each form of the recipe
        solve(instance("uniform20000", options.data), recommended_tsp(), seconds=seconds)
    with tempfile.TemporaryDirectory() as folder:
        for each in options.instances:
            arguments = options.seeds, Path(folder, "a.tsp")
            found = [
                run
                for limit in options.seconds
                for run in contest(each, options.data, present, limit, *arguments)
            ]
            show(found, common.best_known(options.data / "tsplib"))
            everything += found
            if options.output:
                options.output.write_text(json.dumps(everything))
