"""Iterations a second of adaptive large neighbourhood search on the TSP, over those of the alns package.

The package brings no operators, so ours are written out for it in plain Python, with the same candidate
lists, sizes and shortcuts. Both sides start from one tour, and have the same scores and temperatures.
"""

import math
import random
import statistics
import time
from collections.abc import Callable

import alns
import common
import numpy as np

from vales.instantiations import adaptive_large_neighborhood_search, iterative_improvement
from vales.problems import tsp
from vales.template import Adaptive, RandomRuin, hooks, solve

NEAR, MOST, GREED, ENTRANTS, SCORES = 12, 25, 6, 5, (33, 9, 13)
Gap = tuple[float, int, int]  # what a city would add between two others


class Tour:
    """A linked list. A city that is out has the successor -1, and remembers its predecessor."""

    distances: list[list[float]]
    near: list[list[int]]

    def __init__(self, after: list[int], before: list[int], length: float) -> None:
        self.after, self.before, self.length, self.out = after, before, length, list[int]()

    def objective(self) -> float:
        return self.length

    def detour(self, city: int) -> float:
        a, b, row = self.before[city], self.after[city], self.distances[city]
        return row[a] + row[b] - self.distances[a][b]

    def other(self) -> int:
        while self.after[city := random.randrange(len(self.after))] < 0:
            pass
        return city

    def gaps(self, city: int, count: int) -> list[Gap]:
        after, before, distances, row = self.after, self.before, self.distances, self.distances[city]
        home = before[city]
        while after[home] < 0:
            home = before[home]
        starts = {a for other in self.near[city] if after[other] >= 0 for a in (other, before[other])}
        found = [(row[a] + row[b := after[a]] - distances[a][b], a, b) for a in starts | {home}]
        return [min(found)] if count == 1 else sorted([*found, (math.inf, -1, -1)])[:count]

    def insert(self, city: int, gap: Gap) -> None:
        price, a, b = gap
        self.after[a], self.before[city], self.after[city], self.before[b] = city, a, b, city
        self.length += price


def ruin(choose: Callable[[Tour], int]) -> Callable[[Tour, object], Tour]:
    def operator(old: Tour, _: object) -> Tour:
        tour = Tour(old.after.copy(), old.before.copy(), old.length)
        for _ in range(random.randint(1, MOST)):
            tour.out.append(city := choose(tour))
            tour.length -= tour.detour(city)
            a, b = tour.before[city], tour.after[city]
            tour.after[a], tour.before[b], tour.after[city] = b, a, -1
        return tour

    return operator


def related(tour: Tour) -> int:
    first = random.randrange(len(tour.out) or 1)
    for center in tour.out[first:] + tour.out[:first]:
        if left := [city for city in tour.near[center] if tour.after[city] >= 0]:
            return left[int(random.random() ** GREED * len(left))]
    return tour.other()


def worst(tour: Tour) -> int:
    return max([tour.other() for _ in range(ENTRANTS)], key=tour.detour)


def greedy(tour: Tour, _: object) -> Tour:
    random.shuffle(tour.out)
    for city in tour.out:
        tour.insert(city, tour.gaps(city, 1)[0])
    return tour


def regret(tour: Tour, _: object) -> Tour:
    waiting, distances = {city: tour.gaps(city, 2) for city in tour.out}, tour.distances
    while waiting:
        city = max(waiting, key=lambda city: waiting[city][1][0] - waiting[city][0][0])
        tour.insert(city, gap := waiting.pop(city)[0])
        _, a, b = gap
        for other, (first, second) in waiting.items():
            if a in (first[1], second[1]):
                waiting[other] = tour.gaps(other, 2)
                continue
            row = distances[other]
            left, right = row[a] + row[city] - distances[a][city], row[city] + row[b] - distances[city][b]
            if min(left, right) < second[0]:
                waiting[other] = sorted([first, second, (left, a, city), (right, city, b)])[:2]
    return tour


def in_alns(problem: tsp.TSP, start: np.ndarray, first: float, rounds: int, seed: int) -> tuple[float, float]:
    random.seed(seed)
    search = alns.ALNS(np.random.default_rng(seed))
    for choose in (related, Tour.other, worst):
        search.add_destroy_operator(ruin(choose), choose.__name__)
    for recreate in (greedy, regret):
        search.add_repair_operator(recreate)
    tour = Tour(*(np.roll(start, turn)[start.argsort()].tolist() for turn in (-1, 1)), problem.cost(start))
    wheel = alns.select.RouletteWheel([*SCORES, 0], 0.99, 3, 2)
    annealing = alns.accept.SimulatedAnnealing(first, first / 100, 0.01 ** (1 / rounds))
    began = time.perf_counter()
    best = search.iterate(tour, wheel, annealing, alns.stop.MaxIterations(rounds)).best_state
    return (time.perf_counter() - began) / rounds, best.length


def in_vales(
    problem: tsp.TSP, start: np.ndarray, first: float, rounds: int, seed: int
) -> tuple[float, float]:
    near = tsp.Nearest(NEAR)
    ruins = (
        tsp.RelatedRemoval(near, max_size=MOST, greed=GREED),
        RandomRuin(max_size=MOST),
        tsp.WorstRemoval(max_size=MOST, entrants=ENTRANTS),
    )
    search = adaptive_large_neighborhood_search(
        Adaptive(*ruins, scores=SCORES),
        Adaptive(tsp.Insertion(near), tsp.Insertion(near, order="regret"), scores=SCORES),
        acceptance=hooks.Metropolis(hooks.Geometric(first, first / 100)),
    )
    result = solve(problem, search, initial=start, iterations=rounds, seed=seed)
    return result.seconds.search / rounds, result.cost


def main() -> None:
    parser = common.data_parser(__doc__)
    parser.add_argument("--iterations", type=int, default=5000)
    options = parser.parse_args()
    for name in ("a280", "pr1002"):
        problem = tsp.read(options.data / "tsplib" / f"{name}.tsp")
        cities = np.arange(problem.size)
        table = problem.distance(cities[:, None], cities)
        Tour.distances, Tour.near = (
            table.tolist(),
            (table + np.diag(cities + math.inf)).argsort()[:, :NEAR].tolist(),
        )
        start = solve(problem, iterative_improvement(), iterations=1, seed=0).solution
        settings = problem, start, problem.cost(start) / problem.size / 2, options.iterations
        runs = zip(*([run(*settings, seed) for run in (in_vales, in_alns)] for seed in range(3)), strict=True)
        (ours, our_cost), (theirs, their_cost) = (
            (min(seconds for seconds, _ in side), statistics.mean(cost for _, cost in side)) for side in runs
        )
        detail = (
            f"{1 / ours:,.0f} and {1 / theirs:,.0f} a second; lengths {our_cost:,.0f} and {their_cost:,.0f}"
        )
        common.report(f"{name}: iterations, over alns", theirs / ours, 100, "x", detail, least=True)


if __name__ == "__main__":
    main()
