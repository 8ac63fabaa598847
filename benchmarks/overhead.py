"""The price of generality: the template against hand-written loops, a user's hook, and a Python cost."""

import logging
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import by_hand
import common
import numpy as np

from vales.instantiations import simulated_annealing
from vales.problems import bits, maxcut, tsp
from vales.template import Algorithm, Level, Search, hooks, part, solve, testing

ITERATIONS, SEED = 3_000_000, 1


def against_hand(
    name: str, problem: Any, start: np.ndarray, cooling: tuple[float, float], loop: Any
) -> float:
    """`loop` returns the moves accepted, the best gain, and the best solution if it is told to keep that."""
    annealing, outcomes = simulated_annealing(temperature=hooks.Geometric(*cooling)), set()

    def gain(solution: np.ndarray) -> float:
        return problem.own_sense(problem.cost(solution) - problem.cost(start))

    def template() -> float:
        result = solve(problem, annealing, iterations=ITERATIONS, initial=start, seed=SEED)
        outcomes.add((result.levels[0].accepted, gain(result.solution)))
        return result.seconds.search

    def hand(keeps_best: bool) -> float:
        began = time.perf_counter()
        accepted, best, solution = loop(keeps_best, cooling, ITERATIONS, np.uint64(SEED))
        seconds = time.perf_counter() - began
        outcomes.add((accepted, gain(solution) if keeps_best else best))
        return seconds

    ours, full, bare = common.turn_about([template, lambda: hand(True), lambda: hand(False)])
    if len(outcomes) != 1:
        raise SystemExit(f"The loops made different moves on {name}: {outcomes}")
    detail = (
        f"{1e9 * ours / ITERATIONS:.1f} ns an iteration; {ours / bare:.2f}x if the loop keeps no solution"
    )
    common.report(f"annealing over a hand-written loop, {name}", ours / full, 1.1, "x", detail)
    return ours / full


def timed(function: Callable[[], object]) -> Callable[[], float]:
    def seconds() -> float:
        began = time.perf_counter()
        function()
        return time.perf_counter() - began

    return seconds


def on_a_graph(name: str, problem: Any) -> float:
    x = testing.Sandbox(problem, bits.Flip()).solution

    def loop(keeps_best: bool, *rest: Any) -> tuple[int, float, np.ndarray]:
        state, kept = (x.directions.copy(), x.deltas.copy()), np.zeros(problem.size)
        graph = x.starts, x.partners, x.couplings
        return *by_hand.anneal_bits(*state, graph, *rest, kept if keeps_best else None), kept < 0

    return against_hand(name, problem, x.values, (2.0, 0.2), loop)


def on_a_tour(name: str, problem: Any) -> float:
    start = solve(problem, simulated_annealing(), iterations=0).solution
    near, edge = testing.Sandbox(problem, tsp.TwoOpt()).neighborhood.near, problem.cost(start) / problem.size

    def loop(keeps_best: bool, *rest: Any) -> tuple[int, float, np.ndarray]:
        given, kept = (start.copy(), problem.display, near.cities), start.copy()
        return *by_hand.anneal_tour(*given, *rest, kept if keeps_best else None), kept

    return against_hand(name, problem, start, (edge / 2, edge / 40), loop)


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


def annealing(data: Path) -> list[float]:
    tours = {name: tsp.read(data / "tsplib" / f"{name}.tsp") for name in ("pr1002", "fnl4461")}
    ratios = [on_a_tour(name, common.shuffled(problem, SEED)) for name, problem in tours.items()]
    return ratios + [on_a_graph(name, gset(name, data)) for name in ("G22", "G55")]


def gset(name: str, data: Path) -> Any:
    return common.shuffled(maxcut.read(data / "maxcut" / f"{name}.txt"), SEED)


if __name__ == "__main__":
    logging.getLogger("vales").setLevel(logging.ERROR)
    annealing(folder := common.data_parser(__doc__).parse_args().data)
    a_users_hook(gset("G55", folder))
    a_python_cost()
