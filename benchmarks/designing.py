"""`design` on four problems that are given only as cost functions, and on a built-in one with a recipe.

Each has six instances for the search and four that are set aside. Give it an empty VALES_CACHE_DIR, so that
compiling counts, and two idle cores.
"""

import argparse
import time
from pathlib import Path

import common
import numpy as np

from vales.problems import bits, integers, permutations, qap
from vales.template import Problem
from vales.workbench import design


def tardiness(order: np.ndarray, times: np.ndarray, weights: np.ndarray, due: np.ndarray) -> int:
    now = total = 0
    for job in order:
        now += times[job]
        total += weights[job] * max(now - due[job], 0)
    return total


def machine(rng: np.random.Generator) -> Problem:
    """The order of 100 jobs with the least weighted tardiness."""
    times, weights = rng.integers(1, 101, 100), rng.integers(1, 11, 100)
    due = (times.sum() * rng.uniform(0.1, 0.7, 100)).astype(int)
    return permutations.problem(tardiness, 100, data=(times, weights, due))


def agreement(order: np.ndarray, votes: np.ndarray) -> int:
    total = 0
    for later in range(len(order)):
        for earlier in range(later):
            total += votes[order[earlier], order[later]]
    return total


def ordering(rng: np.random.Generator) -> Problem:
    """The linear ordering of 60 items."""
    return permutations.problem(agreement, 60, data=(rng.integers(0, 100, (60, 60)),), maximize=True)


def profit(x: np.ndarray, values: np.ndarray, needs: np.ndarray, room: np.ndarray) -> int:
    total = 0
    for item in range(len(x)):
        total += x[item] * values[item]
    for kind in range(len(room)):
        load = 0
        for item in range(len(x)):
            load += x[item] * needs[kind, item]
        total -= 2 * max(load - room[kind], 0)
    return total


def knapsack(rng: np.random.Generator) -> Problem:
    """250 items and 5 resources, with a fine for each unit too many."""
    needs = rng.integers(1, 1001, (5, 250))
    values = (needs.mean(axis=0) + 500 * rng.random(250)).astype(int)
    return bits.problem(profit, 250, data=(values, needs, needs.sum(axis=1) // 4), maximize=True)


def price(agents: np.ndarray, prices: np.ndarray, needs: np.ndarray, room: np.ndarray) -> int:
    total, left = 0, room.copy()
    for job in range(len(agents)):
        total += prices[agents[job], job]
        left[agents[job]] -= needs[agents[job], job]
    for spare in left:
        total += 5 * max(-spare, 0)
    return total


def assignment(rng: np.random.Generator) -> Problem:
    """100 jobs for 10 agents, where the cheap ones take more room, with a fine for each unit too many."""
    needs = rng.integers(1, 101, (10, 100))
    prices, room = 111 - needs + rng.integers(-10, 11, needs.shape), (0.08 * needs.sum(axis=1)).astype(int)
    return integers.problem(price, 100, 0, 9, data=(prices, needs, room))


def facilities(rng: np.random.Generator) -> Problem:
    """A quadratic assignment of 60 facilities, of which a few pairs have most of the flow."""
    points, flows = (
        rng.integers(0, 100, (60, 2)),
        np.triu((10 ** rng.uniform(-2, 2, (60, 60))).astype(int), 1),
    )
    return qap.from_matrices(flows + flows.T, np.abs(points[:, None] - points).sum(axis=2))


FUNCTIONS = {make.__name__: make for make in (machine, ordering, knapsack, assignment)}
PROBLEMS = FUNCTIONS | {"facilities": facilities}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--runs", type=int, default=1600)
    parser.add_argument("--seconds", type=float, default=0.2, help="for each run")
    parser.add_argument("--evaluations", type=int, help="for each run, in place of seconds")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--reports", type=Path, help="a folder for the declarations and the reports")
    options, beaten = parser.parse_args(), {}
    limit = {"evaluations": options.evaluations} if options.evaluations else {"seconds": options.seconds}
    for name in options.problems:
        instances = {f"{name} {n}": PROBLEMS[name](np.random.default_rng(n)) for n in range(10)}
        began, test = time.perf_counter(), dict(instances.popitem() for _ in range(4))
        finding = design(
            instances, test=test, runs=options.runs, workers=options.workers, seed=options.seed, **limit
        )
        print(f"\n## {name}\n\n{finding}")
        common.report(f"{name}: minutes", (time.perf_counter() - began) / 60, 10)
        common.report(f"{name}: dropped candidates", len(finding.dropped), 0)
        recipe, *_, best = (row["verdict"] for row in finding.rivals.records())
        if name in FUNCTIONS:
            beaten[name] = best == "better"
        else:
            common.report(f"{name}: loses to the recipe", recipe == "worse", 0, detail=f"it is {recipe}")
        for ending in (".py", ".html") if options.reports else ():
            finding.save(options.reports / f"{name}{ending}")
    if beaten.keys() == FUNCTIONS.keys():
        common.report("problems where it beats the catalogue", sum(beaten.values()), 3, least=True)
