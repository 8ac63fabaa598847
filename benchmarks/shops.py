"""The job shop and the flow shop: the recipes against the best known, and against CP-SAT. See docs/evidence.

Jobs and, in a job shop, machines are shuffled for each seed. Each cost is worked out anew from the starts.
A run ends early if it reaches a best known value.
"""

import argparse
import itertools
import multiprocessing
import time

import common
import numpy as np

from vales.instantiations import recommended
from vales.problems import flowshop, jobshop
from vales.template import solve

Routes = list[list[tuple[int, int]]]

TUNED_ON = {"ft10", "la29", "abz7", "swv11", "ta21", "ta41", "ta71", "ta011", "ta041", "ta081", "ta111"}


def shuffled_routes(shop: jobshop.JobShop, seed: int) -> Routes:
    rng, operations = np.random.default_rng(seed), shop.operations
    machines = rng.permutation(len(operations.machine_names))[operations.machines]
    pairs = list(zip(machines.tolist(), operations.times.astype(int).tolist(), strict=True))
    routes = [pairs[first:end] for first, end in itertools.pairwise(operations.firsts)]
    return [routes[job] for job in rng.permutation(len(routes))]


def makespan(routes: Routes, starts: list[list[int]]) -> int:
    uses: dict[object, list[tuple[int, int]]] = {}
    for route, own in zip(routes, starts, strict=True):
        ready = 0
        for (machine, duration), start in zip(route, own, strict=True):
            assert start >= ready
            uses.setdefault(machine, []).append((start, ready := start + duration))
    assert all(a[1] <= b[0] for spans in uses.values() for a, b in itertools.pairwise(sorted(spans)))
    return max(end for spans in uses.values() for _, end in spans)


def cp_sat(routes: Routes, seconds: float, seed: int, workers: int) -> list[list[int]] | None:
    from ortools.sat.python import cp_model

    began, model = time.perf_counter(), cp_model.CpModel()
    horizon = sum(duration for route in routes for _, duration in route)
    starts = [[model.new_int_var(0, horizon, "") for _ in route] for route in routes]
    last, on_machine = model.new_int_var(0, horizon, ""), {}
    for route, own in zip(routes, starts, strict=True):
        for (machine, duration), start, following in zip(route, own, [*own[1:], last], strict=True):
            on_machine.setdefault(machine, []).append(model.new_fixed_size_interval_var(start, duration, ""))
            model.add(start + duration <= following)
    for intervals in on_machine.values():
        model.add_no_overlap(intervals)
    model.minimize(last)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = workers, seed
    solver.parameters.max_time_in_seconds = seconds - (time.perf_counter() - began)
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return [[solver.value(start) for start in own] for own in starts]


def gap(options: argparse.Namespace, name: str, seed: int) -> float:
    """Per cent above the best known, or NaN for no schedule."""
    folder = options.data / options.shop
    best = common.best_known(folder)[name]
    if options.shop == "flowshop":
        times = np.random.default_rng(seed).permutation(flowshop.read(folder / f"{name}.fsp").times)
        routes, problem = [list(enumerate(row)) for row in times.tolist()], flowshop.from_times(times)
    else:
        routes = shuffled_routes(jobshop.read(folder / f"{name}.txt"), seed)
        problem = jobshop.from_jobs(routes)
    if options.cp_sat:
        starts = cp_sat(routes, options.seconds, seed, options.cp_sat)
    else:
        starts = solve(problem, recommended(problem), seconds=options.seconds, target=best, seed=seed).decoded
    return 100 * (makespan(routes, starts) / best - 1) if starts else np.nan


def quality(options: argparse.Namespace) -> None:
    names = options.instances or list(common.best_known(options.data / options.shop))
    runs = [(options, name, seed) for name in names for seed in range(1, options.seeds + 1)]
    with multiprocessing.Pool(options.processes) as pool:
        gaps = np.reshape(pool.starmap(gap, runs, chunksize=1), (len(names), -1))
    for name, row in zip(names, gaps, strict=True):
        print(f"{name:<6} mean {row.mean():6.2f}%  each " + " ".join(f"{value:.2f}" for value in row))
    is_tuned = np.isin(names, list(TUNED_ON))
    for half, rows in (("tuned on", gaps[is_tuned]), ("held out", gaps[~is_tuned]), ("all", gaps)):
        if len(rows):
            print(f"{half}: {rows.mean():.2f}%")


def large(seconds: float) -> None:
    rng = np.random.default_rng(1)
    routes = [
        list(zip(rng.permutation(100).tolist(), rng.integers(1, 100, 100).tolist(), strict=True))
        for _ in range(1000)
    ]
    problem, began = jobshop.from_jobs(routes), time.perf_counter()
    result = solve(problem, recommended(problem), seconds=seconds, seed=1)
    spent = time.perf_counter() - began - result.seconds.compile
    detail = f"makespan {makespan(routes, result.decoded)}, bound {result.bound}, {result.stop}"
    common.report("1,000 jobs on 100 machines", spent, 1.05 * seconds + 0.1, "s", detail)
    common.report("its memory", common.peak_megabytes(), 500, "MB")


if __name__ == "__main__":
    parser = common.data_parser(__doc__)
    parser.add_argument("shop", choices=["jobshop", "flowshop", "large"])
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--processes", type=int, default=1, help="runs at a time")
    parser.add_argument("--cp-sat", type=int, metavar="WORKERS", help="run CP-SAT on the job shops instead")
    arguments = parser.parse_args()
    if arguments.cp_sat and arguments.shop != "jobshop":
        parser.error("--cp-sat is for the job shop")
    large(arguments.seconds) if arguments.shop == "large" else quality(arguments)
