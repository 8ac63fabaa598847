"""Guided local search against the figures of Voudouris and Tsang, on shuffled cities and one thread."""

import resource
import statistics
import sys

import common

from vales.instantiations import guided_local_search, voudouris_tsang_variant
from vales.problems import tsp
from vales.template import solve
from vales.workbench.reproduction.voudouris_tsang import published_rows

if __name__ == "__main__":
    parser = common.data_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    folder = options.data / "tsplib"
    optima = common.best_known(folder)

    def excess(name: str, algorithm: object, seed: int, **limit: float) -> float:
        problem = common.shuffled(tsp.read(folder / f"{name}.tsp"), seed)
        return 100 * (
            solve(problem, algorithm, target=optima[name], seed=seed, **limit).cost / optima[name] - 1
        )

    large = excess("usa13509", guided_local_search(), 0, seconds=10)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    common.report("peak memory after 10 s on usa13509", peak, 500, " MB", f"{large:.2f}% above the optimum")

    full = voudouris_tsang_variant("GLS-FLS-2Opt", candidates=tsp.AllCities(), alpha=0.3)
    misses = [
        name
        for name in published_rows("3")
        for seed in range(10)
        if excess(name, full, seed, iterations=200_000)
    ]
    common.report("Table 3: runs of 280 that miss the optimum", len(misses), 20, "", " ".join(misses))

    seeds = range(options.seeds)
    runs = [
        excess(name, guided_local_search(), seed, seconds=2) for name in published_rows("5") for seed in seeds
    ]
    common.report("Table 5: mean excess after 2 s", statistics.mean(runs), 0.079, "%")
