"""Routing without a peer: a user's rule, size, other algorithms, compiling, and the asymmetric TSP."""

import functools
import math
from pathlib import Path

import numpy as np
from common import best_known, data_parser, peak_megabytes, report, shuffled, turn_about

from vales.instantiations import (
    adaptive_large_neighborhood_search,
    hybrid_genetic_search,
    recommended,
    recommended_vrp,
)
from vales.problems import tsp, vrp
from vales.template import part, solve


@part
class Fuel(vrp.SegmentRule):
    demands: np.ndarray
    price: float
    grows = True

    def summary(self, stop: int) -> tuple[float, ...]:
        return self.demands[stop], 0.0, 0.0

    def join(
        self, before: tuple[float, ...], after: tuple[float, ...], distance: float, duration: float
    ) -> tuple[float, ...]:
        way = before[1] + distance
        return before[0] + after[0], way + after[1], before[2] + after[2] + way * after[0]

    def cost(self, route: tuple[float, ...]) -> float:
        return self.price * route[2]


def rule(data: Path) -> None:
    plain = vrp.read(data / "cvrp" / "X-n351-k40.vrp")
    fuel = Fuel(plain.terms.demands[:, 0].copy(), 0.5 / plain.terms.capacity[0])

    def seconds(problem: vrp.VRP) -> float:
        return solve(problem, recommended(problem), iterations=100_000, seed=0).seconds.search

    problems = plain, plain.with_rules(fuel)
    without, with_rule = turn_about([functools.partial(seconds, problem) for problem in problems], rounds=9)
    detail = f"{without:.2f} s and {with_rule:.2f} s"
    report("iterations a second with a rule", without / with_rule, 0.5, detail=detail, least=True)


def large(problem: vrp.VRP, seconds: float) -> None:
    start = solve(problem, recommended(problem), iterations=1, seed=0).cost
    result = solve(problem, recommended(problem), seconds=seconds, seed=0)
    megabytes = peak_megabytes()
    print(f"{problem}: from {start} to {result.cost}, feasible {result.feasible}, {megabytes:.0f} MB")


def algorithms(data: Path) -> None:
    for name in ("cvrp/X-n200-k36.vrp", "cvrp/X-n701-k44.vrp", "vrptw/R1_2_1.vrp"):
        problem, best = vrp.read(path := data / name), best_known((data / name).parent)
        for declare in (recommended_vrp, adaptive_large_neighborhood_search, hybrid_genetic_search):
            result = solve(problem, declare(), seconds=5, seed=0)
            gap = f"{result.cost / best[path.stem] - 1:.2%}" if result.feasible else "infeasible"
            print(f"{path.stem}, {declare.__name__}: {gap}", flush=True)


def compiling() -> None:
    problem = vrp.random_capacitated(100)
    print(f"{solve(problem, recommended(problem), iterations=1).seconds.compile:.1f} s")


def asymmetric(data: Path) -> None:
    for name, optimum in best_known(data / "atsp").items():
        given, seconds = tsp.read(data / "atsp" / f"{name}.atsp"), []
        for seed in range(10):
            problem = shuffled(given, seed)
            result = solve(problem, recommended(problem), seconds=5, target=optimum, seed=seed)
            seconds += [result.seconds.setup + result.seconds.search] * (result.cost == optimum)
        slowest = max(seconds, default=math.nan)
        print(f"{name}: optimal in {len(seconds)} of 10 runs, the slowest in {slowest:.2f} s", flush=True)


if __name__ == "__main__":
    parser = data_parser(__doc__)
    parser.add_argument("what", choices=["rule", "antwerp", "huge", "algorithms", "compiling", "asymmetric"])
    options = parser.parse_args()
    {
        "rule": lambda: rule(options.data),
        "antwerp": lambda: large(vrp.read(options.data / "cvrp" / "Antwerp1.vrp"), 60),
        "huge": lambda: large(vrp.random_capacitated(60_000), 30),
        "algorithms": lambda: algorithms(options.data),
        "compiling": compiling,
        "asymmetric": lambda: asymmetric(options.data),
    }[options.what]()
