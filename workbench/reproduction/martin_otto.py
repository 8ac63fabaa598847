"""Tables 1 to 3 of Martin and Otto, the optima of their section 5, and the ratios of section 6.2."""

import logging
import math
from collections.abc import Callable, Iterator

import numpy as np

from ... import instantiations as named
from ...problems import bisection, tsp
from ...template import (
    Algorithm,
    Anywhere,
    Level,
    Neighborhood,
    Result,
    Search,
    Setup,
    Stop,
    hooks,
    part,
    state,
)
from .figures import Figure, by_value
from .runner import OnDone, Options, Trial, read_tsplib, run_all

Run = Callable[[list[Trial]], list[Result]]

_FIVE_MINUTES = 300
_TABLE_1: dict[str, dict[float, float]] = {  # per cent above the bound, by seconds
    "annealing": {184: 2.18, 807: 1.66, 1930: 1.61},
    "best of k Lin-Kernighan": {48.1: 1.41, 151.3: 1.35, 478.1: 1.29},
    "CLO": {5.1: 1.25, 13.6: 0.99, 39.7: 0.91},
}
_TABLE_2 = {0: 0.7300, 100: 0.7283, 1000: 0.7235, 2000: 0.7220, 3000: 0.7214, 5000: 0.7208}
_TABLE_3 = {  # five graphs of each size
    250: {
        "L-K-L": (11.6, 13.7, 9.6, 10.8, 13.8),
        "100-L-K-L": (4.4, 6.0, 3.2, 4.0, 9.5),
        "CLO": (4.0, 6.0, 2.3, 4.0, 8.9),
        "best found": (4, 5, 2, 4, 7),
    },
    500: {
        "L-K-L": (21.0, 16.4, 15.4, 22.2, 18.4),
        "100-L-K-L": (12.0, 7.0, 5.1, 10.2, 10.6),
        "CLO": (11.8, 4.8, 5.0, 10.0, 7.1),
        "best found": (9, 3, 4, 8, 5),
    },
    1000: {
        "L-K-L": (26.8, 25.1, 29.5, 23.8, 26.6),
        "100-L-K-L": (13.1, 10.0, 14.2, 10.2, 13.7),
        "CLO": (12.4, 7.6, 14.6, 7.4, 13.2),
        "best found": (8, 5, 11, 5, 10),
    },
}
_RATIOS = {
    500: {
        "K-L cut per vertex": 0.49,
        "annealing / K-L": 0.918,
        "100 K-L / K-L": 0.925,
        "CLO 100 / K-L": 0.909,
    },
    1000: {"100 K-L / K-L": 0.944, "200 K-L / K-L": 0.940, "CLO 100 / K-L": 0.9157, "CLO 200 / K-L": 0.911},
}
_OPTIMA = {"lin318": 42029, "att532": 27686, "rat783": 8806}
_GRAPHS, _RUNS, _STEPS = 5, 20, 100
_GEOMETRIC_GRAPHS = 25  # the paper's five are too few to tell CLO from 100-L-K-L


class _Costs:
    """Room for costs that outlives a run, which copies its hooks' own arrays."""

    def __init__(self, count: int) -> None:
        self.values = np.zeros(count)


@part
class _Noting(hooks.Improving):
    """Writes down each neighbour's cost."""

    costs: _Costs
    values: np.ndarray = state()

    def prepare(self, setup: Setup) -> None:
        self.values = self.costs.values

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        self.values[search.iteration] = cost + delta
        return delta < 0


def _restarts(graph: bisection.Bisection, start: Neighborhood, count: int) -> tuple[Trial, np.ndarray]:
    """Kernighan-Lin from this many starts, and the array that will hold their cuts."""
    costs = _Costs(count)
    level = Level(start, hooks.RandomNeighbor(), _Noting(costs), hooks.UntilCount(count))
    return Trial(graph, Algorithm(level, named.kernighan_lin()), Stop(), 0), costs.values


def _chains(graph: bisection.Bisection, steps: int, runs: int) -> list[Trial]:
    chained = named.chained_local_optimization(bisection.ClusterExchange(), named.kernighan_lin())
    algorithm = Algorithm(chained, initialize=hooks.RandomStart())
    return [Trial(graph, algorithm, Stop(iterations=steps + 1), seed) for seed in range(runs)]


def _cost_after(result: Result, kicks: int) -> float:
    return float(result.trace["cost"][result.trace["iterations"] <= kicks][-1])


def _seconds(options: Options, theirs: float) -> float:
    return theirs * (options.seconds or (1.0 if options.quick else 3.0)) / _FIVE_MINUTES


def _table_1(options: Options, run: Run) -> Iterator[Figure]:
    instances = [tsp.random_euclidean(1000, seed) for seed in range(options.run_count(5, quick=2))]
    bounds = [instance.bound() for instance in instances]
    algorithms = named.simulated_annealing(), named.multistart(), named.iterated_lin_kernighan()
    for (column, rows), algorithm in zip(_TABLE_1.items(), algorithms, strict=True):
        for seconds, paper in rows.items():
            stop = Stop(seconds=_seconds(options, seconds))
            results = run([Trial(instance, algorithm, stop, 0) for instance in instances])
            excesses = [
                100 * (result.cost / bound - 1) for result, bound in zip(results, bounds, strict=True)
            ]
            yield by_value(("1", f"{seconds} s", column), paper, 1, excesses, 0.005)


def _table_2(options: Options, run: Run) -> Iterator[Figure]:
    size, stop = 10_000, Stop(iterations=max(_TABLE_2) + 1)
    instances = [tsp.random_euclidean(size, seed) for seed in range(options.run_count(10, quick=2))]
    results = run([Trial(instance, named.iterated_lin_kernighan(), stop, 0) for instance in instances])
    for kicks, paper in _TABLE_2.items():
        lengths = [_cost_after(result, kicks) / math.sqrt(size) for result in results]
        yield by_value(("2", f"{kicks} steps", "length / sqrt(N)"), paper, 10, lengths, 0.00005)


def _table_3(options: Options, run: Run) -> Iterator[Figure]:
    runs = options.run_count(_RUNS)
    for size, columns in _TABLE_3.items():
        ours: dict[str, list[float]] = {column: [] for column in columns}
        for seed in range(_GRAPHS if options.quick else _GEOMETRIC_GRAPHS):
            graph = bisection.random_geometric(size, 6, seed)
            lines, cuts = _restarts(graph, bisection.Line(), runs * _STEPS)
            chained = [result.cost for result in run([lines, *_chains(graph, _STEPS, runs)])[1:]]
            found = (
                cuts.mean(),
                cuts.reshape(runs, -1).min(axis=1).mean(),
                np.mean(chained),
                min(*cuts, *chained),
            )
            for column, value in zip(columns, found, strict=True):
                ours[column].append(float(value))
        for column, paper in columns.items():
            yield by_value(("3", f"N = {size}", column), float(np.mean(paper)), _GRAPHS, ours[column], 0.05)
        lead = float(np.mean(columns["100-L-K-L"]) - np.mean(columns["CLO"]))
        leads = np.subtract(ours["100-L-K-L"], ours["CLO"]).tolist()
        yield by_value(("3", f"N = {size}", "lead of CLO"), lead, _GRAPHS, leads, 0.05)


def _optima(options: Options, run: Run) -> Iterator[Figure]:
    if options.data is None:
        logging.getLogger("vales").warning("Leaving out the optima of section 5, which need --data DIR.")
        return
    limit = Stop(seconds=_seconds(options, 3600))
    for name, problem in read_tsplib(_OPTIMA, options.data).items():
        stop, seeds = limit | Stop(target=_OPTIMA[name]), range(options.run_count(10))
        costs = [
            result.cost
            for result in run([Trial(problem, named.iterated_lin_kernighan(), stop, s) for s in seeds])
        ]
        yield Figure("5", name, "best length", _OPTIMA[name], min(costs), None, min(costs) == _OPTIMA[name])
        yield Figure("5", name, f"optimal runs of {len(seeds)}", None, costs.count(_OPTIMA[name]), None, None)


def _ratios(options: Options, run: Run) -> Iterator[Figure]:
    for size, columns in _RATIOS.items():
        graphs = [
            _ratios_on(bisection.random_graph(size, 5, seed), options.run_count(_RUNS), run)
            for seed in range(_GRAPHS)
        ]
        for column, paper in columns.items():
            yield by_value(
                ("6.2", f"N = {size}", column), paper, _GRAPHS, [g[column] for g in graphs], 0.0005
            )


def _ratios_on(graph: bisection.Bisection, runs: int, run: Run) -> dict[str, float]:
    restarts, cuts = _restarts(graph, Anywhere(), runs * 2 * _STEPS)
    annealing = named.johnson_annealing(
        bisection.MoveVertex(penalty=0.05), acceptance_rate=0.4, cooling=0.95, trials=hooks.UntilScaled(16)
    )
    _, *results = run(
        [
            restarts,
            *_chains(graph, 2 * _STEPS, runs),
            *(Trial(graph, annealing, Stop(), s) for s in range(runs)),
        ]
    )
    means = {"annealing": np.mean([result.cost for result in results[runs:]])}
    for steps in (_STEPS, 2 * _STEPS):
        means[f"{steps} K-L"] = cuts.reshape(-1, steps).min(axis=1).mean()
        means[f"CLO {steps}"] = np.mean([_cost_after(result, steps) for result in results[:runs]])
    ratios = {f"{name} / K-L": float(mean / cuts.mean()) for name, mean in means.items()}
    return ratios | {"K-L cut per vertex": float(cuts.mean()) / graph.size}


_TABLES = {"1": _table_1, "2": _table_2, "3": _table_3, "5": _optima, "6.2": _ratios}
TABLES = list(_TABLES)  # the last two are sections


def figures(tables: list[str], options: Options, on_done: OnDone) -> list[Figure]:
    if "5" in tables and (options.data or tables == ["5"]):
        read_tsplib(_OPTIMA, options.data)  # a missing file is refused before anything runs

    def run(trials: list[Trial]) -> list[Result]:
        return list(run_all(trials, options.workers, on_done).values())

    return [figure for table in tables for figure in _TABLES[table](options, run)]
