"""Tables 3 to 10 and Fig. 11 of Voudouris and Tsang."""

from collections.abc import Iterator

import attrs
import numpy as np

from ... import instantiations
from ...problems import tsp
from ...template import Algorithm, Stop, hooks
from . import figures as compare
from .figures import Figure, published
from .runner import OnDone, Options, Trial, read_tsplib, run_all

TABLES = ["3", "4", "5", "6", "7", "8", "9", "10", "11"]  # the last is the figure
RANKING = "11"

_ITERATIONS = 200_000  # of Tables 3 and 4
_RUNS = 10
_FIVE_MINUTES = 300
_SECONDS, _QUICK_SECONDS = 1.0, 0.1  # of ours, for five minutes of the paper's
_QUICKEST = {"eil51", "kroA100"}  # for the tables with a work budget
_QUICK_INSTANCES = {*_QUICKEST, "kroA150", "kroA200", "pcb442"}
_ROUNDING = 0.005  # of the figures in Tables 3 and 4
_AVERAGE = "average"


def published_rows(table: str, quick: bool = False) -> dict[str, dict[str, float]]:
    """The paper's figures by row and column. The ranking is over the rows of Tables 8 to 10."""
    rows: dict[str, dict[str, float]] = {}
    for part in (
        published("voudouris_tsang")["tables"][name]
        for name in (["8", "9", "10"] if table == RANKING else [table])
    ):
        for instance, values in part["rows"].items():
            if not quick or (
                instance in _QUICK_INSTANCES and (table not in ("3", "4") or instance in _QUICKEST)
            ):
                rows.setdefault(instance, {}).update(zip(part["columns"], values, strict=True))
    return rows


def _methods(row: dict[str, float]) -> list[str]:
    return [column for column in row if not column.endswith((" optimal runs", " seconds"))]


def _with_work_budget(method: str) -> Algorithm:
    """Sections 8.3 and 8.4: the full 2-opt neighbourhood, where a whole scan counts as an iteration."""
    moves, count = tsp.TwoOpt(tsp.AllCities()), hooks.UntilCount(_ITERATIONS)
    if method == "annealing":
        return instantiations.johnson_annealing(moves, trials=hooks.UntilScaled(5, power=2))
    if method == "tabu search":
        return instantiations.knox_tabu_search(moves, until=count)
    until = hooks.UntilLowerLevelCount(_ITERATIONS) if "-BI-" in method else count
    return instantiations.voudouris_tsang_variant(method, candidates=tsp.AllCities(), alpha=0.3, until=until)


def _trials(
    table: str, instance: str, problem: tsp.TSP, row: dict[str, float], method: str, options: Options
) -> list[Trial]:
    """A run that reaches the optimum ends there, as it could not improve."""
    stop, seconds = Stop(target=published("voudouris_tsang")["optima"][instance]), options.seconds
    seconds = seconds or (_QUICK_SECONDS if options.quick else _SECONDS)
    runs = options.run_count(_RUNS)
    if table in ("3", "4"):
        algorithm = _with_work_budget(method)
    else:
        is_genetic = method == "genetic"
        algorithm = (
            instantiations.freisleben_merz_genetic_local_search()
            if is_genetic
            else instantiations.voudouris_tsang_variant(method)
        )
        paper_seconds = 1800 if table == "6" else max(row.get(f"{method} seconds", 0), _FIVE_MINUTES)
        stop |= Stop(seconds=seconds * paper_seconds / _FIVE_MINUTES)
    if table == "7" and not (options.runs or options.quick) and instance in ("eil51", "kroA100", "d198"):
        runs = 20
    return [Trial(problem, algorithm, stop, seed) for seed in range(1 if table == "6" else runs)]


def figures(tables: list[str], options: Options, on_done: OnDone) -> list[Figure]:
    papers = {table: published_rows(table, options.quick) for table in tables}
    instances = read_tsplib(dict.fromkeys(name for rows in papers.values() for name in rows), options.data)
    plan = {
        (table, instance, method): _trials(table, instance, instances[instance], row, method, options)
        for table, rows in papers.items()
        for instance, row in rows.items()
        for method in _methods(row)
    }
    results = run_all((trial for trials in plan.values() for trial in trials), options.workers, on_done)
    found: list[Figure] = []
    for table, rows in papers.items():
        excesses = {
            instance: {
                method: [_excess(instance, results[trial].cost) for trial in plan[table, instance, method]]
                for method in _methods(row)
            }
            for instance, row in rows.items()
        }
        found += (_by_value if table in ("3", "4") else _by_ranking)(table, rows, excesses)
    return found


def _excess(instance: str, cost: float) -> float:
    optimum = published("voudouris_tsang")["optima"][instance]
    return 100 * (cost - optimum) / optimum


Paper = dict[str, dict[str, float]]
Excesses = dict[str, dict[str, list[float]]]


def _averages(paper: Paper, ours: Excesses) -> tuple[dict[str, float], dict[str, list[float]]]:
    """Ours has an average over the instances for each seed, or with one seed, each instance's figure."""
    theirs, samples = {}, {}
    for method in next(iter(ours.values())):
        theirs[method] = float(np.mean([row[method] for row in paper.values()]))
        seeds = min(len(row[method]) for row in ours.values())
        table = np.array([row[method][:seeds] for row in ours.values()])
        samples[method] = (table.mean(axis=0) if seeds > 1 else table[:, 0]).tolist()
    return theirs, samples


def _by_value(table: str, paper: Paper, ours: Excesses) -> Iterator[Figure]:
    for instance, row in paper.items():
        for column, value in row.items():
            samples = ours[instance][column.removesuffix(" optimal runs")]
            if column.endswith(" optimal runs"):
                yield compare.by_count(
                    (table, instance, column), int(value), _RUNS, [x == 0 for x in samples]
                )
            else:
                yield compare.by_value((table, instance, column), value, _RUNS, samples, _ROUNDING)
    theirs, averages = _averages(paper, ours)
    for method in theirs:
        if (column := f"{method} optimal runs") in next(iter(paper.values())):
            total, successes = (
                sum(row[column] for row in paper.values()),
                [x == 0 for row in ours.values() for x in row[method]],
            )
            yield compare.by_count((table, "total", column), int(total), _RUNS * len(paper), successes)
        yield compare.by_value((table, _AVERAGE, method), theirs[method], _RUNS, averages[method], _ROUNDING)


def _by_ranking(table: str, paper: Paper, ours: Excesses) -> Iterator[Figure]:
    averages = compare.by_ranking(table, _AVERAGE, *_averages(paper, ours))
    if table == RANKING:
        yield from (
            attrs.evolve(f, row=f.column, column=_AVERAGE)
            for f in sorted(averages, key=lambda f: f.paper or 0)
        )
        return
    for instance, row in paper.items():
        yield from compare.by_ranking(
            table, instance, {method: row[method] for method in ours[instance]}, ours[instance]
        )
    yield from averages
