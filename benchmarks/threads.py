"""The work of two threads over that of one, beside what two separate runs get from the machine."""

import argparse
import concurrent.futures
import statistics

import common

from vales.instantiations import islands, iterated_lin_kernighan, parallel_chained_local_optimization
from vales.problems import tsp
from vales.template import solve

PROBLEM, ISLANDS = tsp.random_euclidean(2000), islands(iterated_lin_kernighan())
RUNS = {  # the algorithm, its limit, and the target
    "islands, by iterations": (ISLANDS, {"iterations": 8765}, 1.9),
    "islands, by seconds": (ISLANDS, {"seconds": 2}, 1.9),
    "chains, interval 100": (parallel_chained_local_optimization(interval=100), {"iterations": 8000}, 1.8),
    "chains, interval 500": (parallel_chained_local_optimization(interval=500), {"iterations": 8000}, 1.8),
}


def speed(name: str, workers: int = 1) -> float:
    algorithm, limit, _ = RUNS[name]
    result = solve(PROBLEM, algorithm, seed=1, workers=workers, **limit)
    return result.iterations / result.seconds.search


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--only", choices=["islands", "chains"], default="")
    options = parser.parse_args()
    with concurrent.futures.ProcessPoolExecutor(2) as processes:
        for name in (name for name in RUNS if name.startswith(options.only)):
            list(processes.map(speed, [name] * 2))
            speed(name, 2)
            gains, ceilings = [], []
            for _ in range(options.rounds):
                alone = speed(name)
                gains.append(speed(name, 2) / alone)
                ceilings.append(sum(processes.map(speed, [name] * 2)) / alone)
            detail = f"two processes: {statistics.median(ceilings):.2f}"
            common.report(name, statistics.median(gains), RUNS[name][2], "x", detail, least=True)
