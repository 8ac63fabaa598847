"""What a union costs over the mean of its members, and a history over the same run without one."""

import functools
import statistics

import common
import numpy as np

from vales.instantiations import iterated_local_search, simulated_annealing, tabu_search
from vales.problems import bits, maxcut, tsp
from vales.template import Algorithm, Neighborhood, Problem, solve

CITIES = tsp.random_euclidean(1000)
_rng = np.random.default_rng(0)
GRAPH = maxcut.from_matrix(np.triu(_rng.random((2000, 2000)) < 0.005, 1).astype(int))


def seconds(problem: Problem, algorithm: Algorithm, iterations: int, history: bool = False) -> float:
    return solve(problem, algorithm, iterations=iterations, seed=1, history=history).seconds.search


def union(name: str, problem: Problem, first: Neighborhood, second: Neighborhood) -> None:
    searches = [simulated_annealing(moves) for moves in (first | second, first, second)]
    joined, *alone = common.turn_about(
        [functools.partial(seconds, problem, s, 3_000_000) for s in searches], 7
    )
    common.report(f"union over its members, {name}", joined / statistics.mean(alone), 1.1, "x")


def history(name: str, problem: Problem, algorithm: Algorithm, iterations: int) -> None:
    runs = [functools.partial(seconds, problem, algorithm, iterations, flag) for flag in (True, False)]
    on, off = common.turn_about(runs, 7)
    common.report(f"history on over off, {name}", on / off, 1.05, "x")


if __name__ == "__main__":
    union("TSP", CITIES, tsp.TwoOpt(), tsp.OrOpt())
    union("Max-Cut", GRAPH, bits.Flip(), bits.FlipPair())
    history("annealing on the TSP", CITIES, simulated_annealing(), 5_000_000)
    history("annealing on Max-Cut", GRAPH, simulated_annealing(), 10_000_000)
    history("annealing on a union", CITIES, simulated_annealing(tsp.TwoOpt() | tsp.OrOpt()), 3_000_000)
    history("tabu search", GRAPH, tabu_search(), 20_000)
    history("iterated search", CITIES, iterated_local_search(), 500)
