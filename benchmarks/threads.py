"""The kicks of parallel chains on two threads over those on one, beside what the machine itself gives."""

import concurrent.futures
import statistics

import common

from vales.instantiations import parallel_chained_local_optimization
from vales.problems import tsp
from vales.template import solve

PROBLEM, KICKS = tsp.random_euclidean(2000), 8000


def seconds(interval: int, workers: int = 1) -> float:
    algorithm = parallel_chained_local_optimization(interval=interval)
    return solve(PROBLEM, algorithm, iterations=KICKS, seed=1, workers=workers).seconds.search


if __name__ == "__main__":
    for interval in (100, 500):
        seconds(interval, 2)
        gains, ceilings = [], []
        with concurrent.futures.ThreadPoolExecutor(2) as pool:
            for _ in range(9):
                alone = seconds(interval)
                gains.append(alone / seconds(interval, 2))
                ceilings.append(2 * alone / statistics.mean(pool.map(seconds, [interval] * 2)))
        what, ceiling = f"two threads over one, interval {interval}", statistics.median(ceilings)
        common.report(
            what, statistics.median(gains), 1.8, "x", f"two separate runs: {ceiling:.2f}", least=True
        )
