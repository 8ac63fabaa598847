"""Differential evolution against scipy's and pymoo's, each with its defaults, on the same numpy functions.

`costs` compares the best costs after equally many evaluations, and `speed` the evaluations a second.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from common import report, turn_about
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy import optimize, stats

from vales.instantiations import differential_evolution
from vales.problems import floats
from vales.template import solve

Cost = Callable[[np.ndarray], np.ndarray]
Outcome = tuple[np.ndarray, int]  # the best point, and the evaluations made

BUDGETS = {2: 3_000, 10: 30_000, 30: 90_000}  # by the number of entries; each is whole generations of all
SOLVED = 1e-8  # lower costs count as equal


# Each takes a vector, or a column for each of several.
def rastrigin(x: np.ndarray) -> np.ndarray:
    return np.sum(x * x + 10 * (1 - np.cos(2 * np.pi * x)), axis=0)


def rosenbrock(x: np.ndarray) -> np.ndarray:
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2, axis=0)


BOUNDS = {rastrigin: (-5.12, 5.12), rosenbrock: (-5.0, 10.0)}


def by_vales(cost: Cost, size: int, budget: int, seed: int) -> Outcome:
    problem = floats.problem(cost, size, *BOUNDS[cost])
    result = solve(problem, differential_evolution(), evaluations=budget, seed=seed)
    return result.solution, result.evaluations


def by_scipy(cost: Cost, size: int, budget: int, seed: int, *, is_vectorized: bool = False) -> Outcome:
    """It neither stops early nor polishes by gradients."""
    members = 15 * size
    options = {"vectorized": True, "updating": "deferred"} if is_vectorized else {}
    result = optimize.differential_evolution(
        cost, [BOUNDS[cost]] * size, maxiter=budget // members - 1, tol=0, polish=False, seed=seed, **options
    )
    return result.x, members * (result.nit + 1)


def by_pymoo(cost: Cost, size: int, budget: int, seed: int) -> Outcome:
    class Vectorized(Problem):
        def _evaluate(self, x: np.ndarray, out: dict[str, np.ndarray]) -> None:
            out["F"] = cost(x.T)

    lower, upper = BOUNDS[cost]
    result = minimize(Vectorized(n_var=size, xl=lower, xu=upper), DE(), ("n_eval", budget), seed=seed)
    return result.X, result.algorithm.evaluator.n_eval


PEERS = {"scipy": by_scipy, "pymoo": by_pymoo}


def compare_costs(seeds: int) -> None:
    for cost in BOUNDS:
        for size, budget in BUDGETS.items():
            ours, *others = (
                [max(float(cost(solver(cost, size, budget, seed)[0])), SOLVED) for seed in range(seeds)]
                for solver in (by_vales, *PEERS.values())
            )
            for peer, theirs in zip(PEERS, others, strict=True):
                worse, better = (
                    1.0 if ours == theirs else stats.mannwhitneyu(ours, theirs, alternative=side).pvalue
                    for side in ("greater", "less")
                )
                detail = (
                    f"medians {np.median(ours):.2g} and {np.median(theirs):.2g}; p of better {better:.2g}"
                )
                report(f"{cost.__name__} {size}: p of worse than {peer}", worse, 0.05, "", detail, least=True)


def seconds_each(solver: Callable[..., Outcome], cost: Cost, size: int, budget: int) -> float:
    """Of an evaluation, with the set-up."""
    began = time.perf_counter()
    evaluations = solver(cost, size, budget, 0)[1]
    return (time.perf_counter() - began) / evaluations


def compare_speeds() -> None:
    peers = PEERS | {"scipy, vectorized": partial(by_scipy, is_vectorized=True)}
    for cost in BOUNDS:
        for size in (10, 30):
            runs = [partial(seconds_each, by_vales, cost, size, 300_000)]
            runs += [partial(seconds_each, peer, cost, size, 9_000) for peer in peers.values()]
            ours, *others = turn_about(runs, rounds=3)
            for peer, theirs in zip(peers, others, strict=True):
                detail = f"{1e6 * ours:.2f} and {1e6 * theirs:.1f} microseconds"
                what = f"{cost.__name__} {size}: speed over {peer}"
                if peer in PEERS:
                    report(what, theirs / ours, 30, "x", detail, least=True)
                else:
                    print(f"{what:<46} {theirs / ours:8.3f}x   {detail}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["costs", "speed"])
    parser.add_argument("--seeds", type=int, default=11)
    arguments = parser.parse_args()
    compare_costs(arguments.seeds) if arguments.what == "costs" else compare_speeds()
