"""Several objectives: exact fronts of knapsacks, kroA100 with kroB100, and NSGA-II on ZDT1 to ZDT3.

The peer is pymoo's NSGA-II. On the knapsacks it has a greedy repair, and on tours its order crossover and
inversion; it gets the better of two population sizes. All its costs are vectorised over the population.
"""

import argparse
import itertools
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import moocore
import numpy as np
from common import best_known, data_parser, report
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem as PeerProblem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from scipy.stats import mannwhitneyu

from vales.instantiations import nsga2, recommended
from vales.problems import bits, floats, tsp
from vales.template import Front, Problem, solve

TOURS_REFERENCE, ZDT_REFERENCE = (180_000, 180_000), (1.1, 1.1)


def profits(x: np.ndarray, gains: np.ndarray, weights: np.ndarray, room: int) -> np.ndarray:
    return gains @ x


def fits(x: np.ndarray, gains: np.ndarray, weights: np.ndarray, room: int) -> bool:
    return weights @ x <= room


def read_knapsack(path: Path, seed: int) -> tuple[np.ndarray, np.ndarray, int]:
    """The items are shuffled."""
    size, count, room, *numbers = map(int, path.read_text().split())
    items = np.random.default_rng(seed).permutation(np.reshape(numbers[: size * (count + 1)], (size, -1)))
    return items[:, 1:].T.copy(), items[:, 0].copy(), room


def knapsack(gains: np.ndarray, weights: np.ndarray, room: int) -> Problem:
    options = {"constraints": [fits], "data": (gains, weights, room), "delta": "derive", "maximize": True}
    return bits.problem(profits, len(weights), objectives=len(gains), **options)


def read_tours(folder: Path, seed: int) -> np.ndarray:
    order = np.random.default_rng(seed).permutation(100)
    return np.array([tsp.read(folder / f"kro{name}100.tsp").distance(order[:, None], order) for name in "AB"])


def our_front(make: Callable[[], Problem], seconds: float, seed: int) -> Front:
    """The time covers the making of the problem. A short run first warms the cache."""
    solve(make(), recommended(make()), evaluations=100)
    began, problem = time.perf_counter(), make()
    return solve(
        problem, recommended(problem), seconds=seconds - (time.perf_counter() - began), seed=seed
    ).front


class Vectorised(PeerProblem):
    def __init__(self, costs: Callable[[np.ndarray], np.ndarray], size: int, count: int, most: int) -> None:
        super().__init__(n_var=size, n_obj=count, xl=0, xu=most)
        self.costs = costs

    def _evaluate(self, x: np.ndarray, out: dict[str, np.ndarray], *_: Any, **__: Any) -> None:
        out["F"] = self.costs(x)


class DropWorst(Repair):
    """Drops the items of the lowest greatest profit for their weight (Zitzler and Thiele)."""

    def __init__(self, gains: np.ndarray, weights: np.ndarray, room: int) -> None:
        super().__init__()
        self.order, self.weights, self.room = np.argsort(-gains.max(axis=0) / weights), weights, room

    def _do(self, problem: PeerProblem, x: np.ndarray, **_: Any) -> np.ndarray:
        x = x.astype(bool)
        x[:, self.order] &= (x * self.weights)[:, self.order].cumsum(axis=1) <= self.room
        return x


def peer_costs(problem: PeerProblem, seconds: float, seed: int, size: int, **operators: Any) -> np.ndarray:
    """The undominated costs of all its generations, which are gathered outside its processor time."""
    search, spent, seen = NSGA2(pop_size=size, **operators).setup(problem, seed=seed), 0.0, []
    while spent < seconds:
        began = time.thread_time()
        search.next()
        spent += time.thread_time() - began
        seen.append(search.opt.get("F"))
    return moocore.filter_dominated(np.vstack(seen))


def peer_on_knapsack(path: Path, seconds: float, seed: int, size: int) -> float:
    gains, weights, room = read_knapsack(path, seed)
    problem = Vectorised(lambda x: -(x @ gains.T), len(weights), len(gains), 1)
    operators = {"sampling": BinaryRandomSampling(), "crossover": UniformCrossover()}
    operators |= {"mutation": BitflipMutation(), "repair": DropWorst(gains, weights, room)}
    return moocore.hypervolume(
        peer_costs(problem, seconds, seed, size, **operators), ref=np.zeros(len(gains))
    )


def peer_on_tours(folder: Path, seconds: float, seed: int, size: int) -> float:
    tables = read_tours(folder, seed)
    problem = Vectorised(lambda x: tables[:, x, np.roll(x, 1, axis=1)].sum(axis=2).T, 100, 2, 99)
    operators = {"sampling": PermutationRandomSampling(), "crossover": OrderCrossover()}
    costs = peer_costs(problem, seconds, seed, size, mutation=InversionMutation(), **operators)
    return moocore.hypervolume(costs, ref=TOURS_REFERENCE)


def race_peer(ours: float, run: Callable[[float, int, int], float], options: argparse.Namespace) -> None:
    runs = itertools.product(range(options.peer_seeds), options.sizes)
    if best := max((run(10 * options.seconds, seed, size) for seed, size in runs), default=0):
        report("  times that of pymoo's best run", ours / best, 1, detail=f"which has {best:.6g}", least=True)


def race_knapsacks(options: argparse.Namespace) -> None:
    for name, exact in best_known(folder := options.data / "multiobjective").items():
        path, shares = folder / f"{name}.in", []
        for seed in range(options.seeds):
            front = our_front(partial(knapsack, *read_knapsack(path, seed)), options.seconds, seed)
            shares.append(100 * front.hypervolume(np.zeros(len(front.names))) / exact)
        target, detail = 99.9 if len(front.names) == 2 else 99.5, f"least {min(shares):.3f}"
        report(f"{name}, of the exact hypervolume", np.mean(shares), target, "%", detail, least=True)
        race_peer(np.mean(shares) * exact / 100, partial(peer_on_knapsack, path), options)


def race_tours(options: argparse.Namespace) -> None:
    folder, volumes = options.data / "multiobjective", []
    for seed in range(options.seeds):
        front = our_front(partial(tsp.from_matrices, read_tours(folder, seed)), options.seconds, seed)
        volumes.append(front.hypervolume(TOURS_REFERENCE))
    print(f"kroAB100: hypervolume {np.mean(volumes):.6g}, least {min(volumes):.6g}; the last was {front!r}")
    race_peer(np.mean(volumes), partial(peer_on_tours, folder), options)


def zdt(x: np.ndarray, number: int) -> tuple[float, float]:
    g = 1 + 9 * x[1:].sum() / (len(x) - 1)
    share = x[0] / g
    if number == 2:
        return x[0], g * (1 - share**2)
    return x[0], g * (1 - np.sqrt(share) - (share * np.sin(10 * np.pi * x[0]) if number == 3 else 0.0))


def race_zdt(options: argparse.Namespace) -> None:
    """Both keep 100 solutions. The rate with set-up is for a whole call of `solve`, with a warm cache."""
    for number in (1, 2, 3):
        problem, rows = floats.problem(zdt, 30, 0, 1, objectives=2, data=(number,)), []
        solve(problem, nsga2(), evaluations=200, front_size=100)
        for seed in range(options.zdt_seeds):
            began = time.perf_counter()
            result = solve(problem, nsga2(), evaluations=25_000, front_size=100, seed=seed)
            middle = time.perf_counter()
            peer = minimize(get_problem(f"zdt{number}"), NSGA2(pop_size=100), ("n_eval", 25_000), seed=seed)
            volumes = result.front.hypervolume(ZDT_REFERENCE), moocore.hypervolume(peer.F, ref=ZDT_REFERENCE)
            rows.append((*volumes, result.seconds.search, middle - began, time.perf_counter() - middle))
        ours, theirs, search, whole, peer_seconds = np.transpose(rows)
        p, means = (
            mannwhitneyu(ours, theirs, alternative="less").pvalue,
            f"{ours.mean():.5f} against {theirs.mean():.5f}",
        )
        report(f"ZDT{number}: p of a lower hypervolume than pymoo's", p, 0.05, detail=means, least=True)
        ratio, detail = np.median(peer_seconds / search), f"{np.median(peer_seconds / whole):.1f} with set-up"
        report("  times its evaluations a second", ratio, 30, detail=detail, least=True)


RACES = {"knapsacks": race_knapsacks, "tours": race_tours, "zdt": race_zdt}

if __name__ == "__main__":
    parser = data_parser(__doc__)
    parser.add_argument("--races", nargs="+", choices=RACES, default=list(RACES))
    parser.add_argument("--seconds", type=float, default=5.0, help="pymoo gets ten times as long")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--peer-seeds", type=int, default=5)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 300], help="of pymoo's population")
    parser.add_argument("--zdt-seeds", type=int, default=11)
    arguments = parser.parse_args()
    for race in arguments.races:
        RACES[race](arguments)
