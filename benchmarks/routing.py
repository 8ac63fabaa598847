"""The routing recipe against PyVRP: the gap to the best known cost at equal wall time, set-up included."""

import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pyvrp.stop
from common import best_known, data_parser

from vales.instantiations import recommended_vrp
from vales.problems import vrp
from vales.template import solve


def gap(problem: vrp.VRP, routes: list[list[int]], best: float) -> float:
    values = problem.encode(routes)
    return np.inf if problem.constraints_broken_by(values) else 100 * (problem.cost(values) / best - 1)


def ours(path: Path, seconds: float, seed: int) -> list[list[int]]:
    began = time.perf_counter()
    problem = vrp.read(path)
    return solve(
        problem, recommended_vrp(), seconds=seconds - (time.perf_counter() - began), seed=seed
    ).decoded


def theirs(path: Path, seconds: float, seed: int) -> list[list[int]]:
    """PyVRP reads no file in Solomon's format."""
    began = time.perf_counter()
    data = pyvrp.read(path, round_func="dimacs" if path.parent.name == "vrptw" else "round")
    limit = pyvrp.stop.MaxRuntime(seconds - (time.perf_counter() - began))
    best = pyvrp.solve(data, limit, seed=seed, collect_stats=False).best
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("names", nargs="+", help="such as X-n101-k25 or R1_2_1")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    with ProcessPoolExecutor(1) as here, ProcessPoolExecutor(1) as there:  # side by side, a core each
        for name in options.names:
            [path] = options.data.glob(f"*vrp*/{name}.vrp")
            problem, best, gaps = vrp.read(path), best_known(path.parent)[name], []
            here.submit(solve, problem, recommended_vrp(), iterations=1).result()  # fills the cache
            for seed in range(options.seeds):
                runs = (
                    here.submit(ours, path, options.seconds, seed),
                    there.submit(theirs, path, options.seconds, seed),
                )
                gaps.append([gap(problem, run.result(), best) for run in runs])
            print("| {} | {:.2f} | {:.2f} |".format(name, *np.mean(gaps, axis=0)), flush=True)


if __name__ == "__main__":
    main()
