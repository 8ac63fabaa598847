"""Routing without a peer: a user's rule, large instances, and the asymmetric TSP."""

import math
import resource
from pathlib import Path

import numpy as np
from common import best_known, data_parser, shuffled

from vales.instantiations import recommended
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
    for problem in (plain, plain.with_rules(fuel)):
        result = solve(problem, recommended(problem), iterations=200_000, seed=0)
        print(len(problem.terms.rules), "rules:", result.seconds, flush=True)


def large(problem: vrp.VRP, seconds: float) -> None:
    start = solve(problem, recommended(problem), iterations=1, seed=0).cost
    result = solve(problem, recommended(problem), seconds=seconds, seed=0)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{problem}: from {start} to {result.cost}, feasible {result.feasible}, {megabytes:.0f} MB")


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
    parser.add_argument("what", choices=["rule", "antwerp", "huge", "asymmetric"])
    options = parser.parse_args()
    {
        "rule": lambda: rule(options.data),
        "antwerp": lambda: large(vrp.read(options.data / "cvrp" / "Antwerp1.vrp"), 60),
        "huge": lambda: large(vrp.random_capacitated(60_000), 30),
        "asymmetric": lambda: asymmetric(options.data),
    }[options.what]()
