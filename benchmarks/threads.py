"""The kicks of parallel chains on two threads over those on one, beside what the machine itself gives."""

import concurrent.futures
import statistics

import common

from vales.instantiations import parallel_chained_local_optimization
from vales.problems import tsp
from vales.template import solve

PROBLEM, KICKS = tsp.random_euclidean(2000), 6400


def seconds(workers: int) -> float:
    result = solve(PROBLEM, parallel_chained_local_optimization(), iterations=KICKS, seed=1, workers=workers)
    return result.seconds.search


if __name__ == "__main__":
    seconds(2)
    gains, ceilings = [], []
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        for _ in range(11):
            alone = seconds(1)
            gains.append(alone / seconds(2))
            ceilings.append(2 * alone / statistics.mean(pool.map(seconds, [1, 1])))
    detail = f"two separate runs side by side: {statistics.median(ceilings):.2f}"
    common.report(
        "kicks on two threads over one, median", statistics.median(gains), 1.8, "x", detail, least=True
    )
