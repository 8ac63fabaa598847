"""The price of generality: the template against hand-written loops, a user's hook, and a Python cost."""

import logging
import time
from collections.abc import Callable
from typing import Any

import by_hand
import common
import numpy as np

from vales.instantiations import simulated_annealing
from vales.problems import bits, maxcut, tsp
from vales.template import Algorithm, Level, Search, hooks, part, solve, testing

ITERATIONS, SEED = 3_000_000, 1


def against_hand(name: str, problem: Any, start: np.ndarray, cooling: tuple[float, float], loop: Any) -> None:
    annealing, outcomes = simulated_annealing(temperature=hooks.Geometric(*cooling)), set()

    def template() -> float:
        result = solve(problem, annealing, iterations=ITERATIONS, initial=start, seed=SEED)
        outcomes.add((result.levels[0].accepted, problem.own_sense(result.cost - problem.cost(start))))
        return result.seconds.search

    ours, theirs = common.turn_about(
        [template, timed(lambda: outcomes.add(loop(cooling, ITERATIONS, np.uint64(SEED))))]
    )
    if len(outcomes) != 1:
        raise SystemExit(f"The two made different moves on {name}: {outcomes}")
    detail = f"{1e9 * ours / ITERATIONS:.1f} against {1e9 * theirs / ITERATIONS:.1f} ns an iteration"
    common.report(f"annealing over a hand-written loop, {name}", ours / theirs, 1.15, "x", detail)


def timed(function: Callable[[], object]) -> Callable[[], float]:
    def seconds() -> float:
        began = time.perf_counter()
        function()
        return time.perf_counter() - began

    return seconds


def on_a_graph(name: str, problem: Any) -> None:
    x = testing.Sandbox(problem, bits.Flip()).solution

    def loop(*rest: Any) -> tuple[int, float]:
        return by_hand.anneal_bits(
            x.directions.copy(), x.deltas.copy(), (x.starts, x.partners, x.couplings), *rest
        )

    against_hand(name, problem, x.values, (2.0, 0.2), loop)


def on_a_tour(name: str, problem: Any) -> None:
    start = solve(problem, simulated_annealing(), iterations=0).solution
    near, edge = testing.Sandbox(problem, tsp.TwoOpt()).neighborhood.near, problem.cost(start) / problem.size

    def loop(*rest: Any) -> tuple[int, float]:
        return by_hand.anneal_tour(start.copy(), problem.display, near.cities, *rest)

    against_hand(name, problem, start, (edge / 2, edge / 40), loop)


@part
class MyMetropolis(hooks.Acceptance):
    temperature: float

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        return delta <= self.temperature * search.random.exponential()


def a_users_hook(problem: Any) -> None:
    def contestant(hook: hooks.Acceptance) -> Callable[[], float]:
        algorithm = Algorithm(Level(bits.Flip(), reduce_neighbors=hook))
        return lambda: solve(problem, algorithm, iterations=ITERATIONS, seed=SEED).seconds.search

    mine, stock = common.turn_about([contestant(MyMetropolis(1.0)), contestant(hooks.Metropolis(1.0))])
    common.report("a user's hook over the built-in one", mine / stock, 1.1, "x")


def a_python_cost(calls: int = 50_000) -> None:
    def cost(x: np.ndarray) -> int:
        return x.tolist().count(1)

    problem, x, walk = bits.problem(cost, 100), np.arange(100) % 2, simulated_annealing(temperature=1e9)
    searching, calling = common.turn_about(
        [
            lambda: solve(problem, walk, evaluations=calls, seed=SEED).seconds.search,
            timed(lambda: [cost(x) for _ in range(calls)]),
        ]
    )
    common.report("added to each call of a pure-Python cost", 1e6 * (searching - calling) / calls, 3, " us")


if __name__ == "__main__":
    logging.getLogger("vales").setLevel(logging.ERROR)
    data = common.data_parser(__doc__).parse_args().data
    for name in ("pr1002", "fnl4461"):
        on_a_tour(name, common.shuffled(tsp.read(data / "tsplib" / f"{name}.tsp"), SEED))
    for name in ("G22", "G55"):
        on_a_graph(name, graph := common.shuffled(maxcut.read(data / "maxcut" / f"{name}.txt"), SEED))
    a_users_hook(graph)
    a_python_cost()
