"""Tables 2 to 6 of Dasdan."""

import functools
from collections.abc import Callable, Iterator

import numpy as np
from scipy import stats

from ... import instantiations as named
from ...problems import functions
from ...template import Problem, Stop
from .figures import Figure, by_value, published
from .runner import OnDone, Options, Trial, run_all

TABLES = ["2", "3", "4", "5", "6"]

_RUNS = 50
_ALGORITHMS = {
    "Hill": named.locking_hill_climbing,
    "KLS": named.kernighan_lin_search,
    "KLS1": named.integer_kernighan_lin_search,
    "KLS2": named.tied_kernighan_lin_search,
    "SA": named.dasdan_annealing,
    "GA": named.dasdan_genetic_algorithm,
}
_FUNCTIONS: dict[str, tuple[str, Callable[[str], Problem]]] = {  # each with its table
    "F1": ("2", functions.f1),
    "F2": ("2", functions.f2),
    "F3": ("3", functools.partial(functions.f3, rounding="truncate")),
    "F3, floor": ("3", functions.f3),
    "F4": ("3", functions.f4),
    "F5": ("4", functions.f5),
    "F6": ("4", functions.f6),
    "F7": ("5", functions.f7),
}


def figures(tables: list[str], options: Options, on_done: OnDone) -> list[Figure]:
    plan = {}
    for function, (table, make) in _FUNCTIONS.items():
        if table in tables or "6" in tables:
            for name, declare in _ALGORITHMS.items():
                problem, seeds = make("gray" if name == "GA" else "binary"), range(options.run_count(_RUNS))
                plan[function, name] = [Trial(problem, declare(), Stop(), seed) for seed in seeds]
    results = run_all((trial for trials in plan.values() for trial in trials), options.workers, on_done)
    costs = {cell: [results[trial].cost for trial in trials] for cell, trials in plan.items()}
    found = [
        figure
        for cell, ours in costs.items()
        for figure in _statistics(*cell, ours)
        if figure.table in tables
    ]
    return found + (list(_ranks(costs)) if "6" in tables else [])


def _statistics(function: str, name: str, costs: list[float]) -> Iterator[Figure]:
    table, row = _FUNCTIONS[function][0], f"{function}: {name}"
    mean, *others = published("dasdan")["costs"][function].get(name, [None] * 4)
    yield by_value((table, row, "mean"), mean, _RUNS, costs, 0.005, deviation=others[0])
    ours = float(np.std(costs)), min(costs), max(costs)
    for column, paper, value in zip(("deviation", "least", "greatest"), others, ours, strict=True):
        yield Figure(table, row, column, paper, float(value), None, None)


def _ranks(costs: dict[tuple[str, str], list[float]]) -> Iterator[Figure]:
    """As the paper ranks: by the mean to two decimals, and on F4 by that mean's distance from 0."""
    columns = [f"F{number}" for number in range(1, 8)]
    means = np.array([[np.mean(costs[function, name]) for function in columns] for name in _ALGORITHMS])
    for name, ranks in zip(_ALGORITHMS, stats.rankdata(np.abs(means.round(2)), "min", axis=0), strict=True):
        theirs = published("dasdan")["ranks"][name]
        for column, paper, rank in zip(columns, theirs, ranks.tolist(), strict=True):
            yield Figure("6", name, column, paper, rank, None, rank == paper)
        for column, average in (("arithmetic mean", stats.tmean), ("geometric mean", stats.gmean)):
            yield Figure(
                "6", name, column, round(float(average(theirs)), 2), float(average(ranks)), None, None
            )
