"""`recommended(problem)` beside CP-SAT on six families, at equal wall time with the set-up of both."""

import functools
import math
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import common
import numpy as np
import or_library
from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, LinearExpr, LinearExprT

from vales.instantiations import recommended
from vales.problems import coloring, sat
from vales.problems.spaces.objective import FunctionProblem
from vales.template import solve

Sites = list[LinearExprT]  # what stands for each entry of a solution

MOST_CLASHES = 10**6  # edges times colours; a Boolean model of more is not built in time


def _bits(model: CpModel, count: int) -> Sites:
    return [model.new_bool_var("") for _ in range(count)]


def _choices(model: CpModel, sites: int, values: int) -> tuple[list[Sites], Sites]:
    rows = [_bits(model, values) for _ in range(sites)]
    for row in rows:
        model.add_exactly_one(row)
    return rows, [LinearExpr.weighted_sum(row, range(values)) for row in rows]


def colors_model(model: CpModel, problem: coloring.Coloring) -> Sites:
    if len(problem.edges) * problem.colors > MOST_CLASHES:
        *colors, last = (model.new_int_var(0, problem.colors - 1, "") for _ in range(problem.size + 1))
        for u, v in problem.edges.tolist():
            model.add(colors[u] != colors[v])
        model.add_max_equality(last, colors)
        model.minimize(last)
        return colors
    (has, colors), used = _choices(model, problem.size, problem.colors), _bits(model, problem.colors)
    for color, is_used in enumerate(used):
        for row in has:
            model.add_implication(row[color], is_used)
        for u, v in problem.edges.tolist():
            model.add_at_most_one(has[u][color], has[v][color])
    model.minimize(sum(used))
    return colors


def clauses_model(model: CpModel, problem: sat.MaxSAT) -> Sites:
    """A plain formula is posed as one to satisfy, which suits CP-SAT, so it gives all or nothing."""
    x, found, paid = _bits(model, problem.size), problem.clauses, []
    for clause, weight in zip(np.split(found.literals, found.lengths.cumsum()), found.weights, strict=False):
        excuse = _bits(model, int(weight < math.inf and (found.weights != 1).any()))
        model.add_bool_or([*(x[i - 1] if i > 0 else ~x[-i - 1] for i in clause), *excuse])
        paid += [int(weight) * is_false for is_false in excuse]
    if paid:
        model.minimize(sum(paid))
    return x


def knapsack_model(model: CpModel, problem: FunctionProblem) -> Sites:
    profits, weights, room = problem.data
    x = _bits(model, len(profits))
    for row, most in zip(weights.tolist(), room.tolist(), strict=True):
        model.add(LinearExpr.weighted_sum(x, row) <= most)
    model.maximize(LinearExpr.weighted_sum(x, profits.tolist()))
    return x


def cover_model(model: CpModel, problem: FunctionProblem) -> Sites:
    prices, holds = problem.data
    x = _bits(model, len(prices))
    for sets in holds.tolil().rows:
        model.add_bool_or([x[i] for i in sets])
    model.minimize(LinearExpr.weighted_sum(x, prices.tolist()))
    return x


def assignment_model(model: CpModel, problem: FunctionProblem) -> Sites:
    prices, needs, room = problem.data
    takes, agents = _choices(model, *prices.T.shape)
    for agent, most in enumerate(room.tolist()):
        model.add(LinearExpr.weighted_sum([row[agent] for row in takes], needs[agent].tolist()) <= most)
    model.minimize(LinearExpr.weighted_sum([x for row in takes for x in row], prices.T.ravel().tolist()))
    return agents


def shuffled_graph(path: Path, rng: np.random.Generator) -> coloring.Coloring:
    graph = coloring.read(path, colors=1)
    return coloring.FewestColors(graph.name, graph.size, rng.permutation(graph.size)[graph.edges])


FAMILIES = {
    "coloring": ("coloring/*.col", shuffled_graph, colors_model),
    "sat": ("sat/*.cnf", lambda path, _: sat.read(path), clauses_model),
    "maxsat": ("sat/*.wcnf", lambda path, _: sat.read(path), clauses_model),
    "knapsack": ("knapsack/*.txt", or_library.knapsack, knapsack_model),
    "setcover": ("setcover/*.txt", or_library.set_cover, cover_model),
    "gap": ("gap/*.txt", or_library.assignment, assignment_model),
}


def by_vales(problem: FunctionProblem, seconds: float, seed: int, best: float) -> np.ndarray:
    """Reaching the best known ends the run, which saves time and changes no row."""
    return solve(problem, recommended(problem), seconds=seconds, seed=seed, target=best).solution


def by_cp_sat(
    state: Callable[[CpModel, FunctionProblem], Sites],
    workers: int,
    problem: FunctionProblem,
    seconds: float,
    seed: int,
    best: float,
) -> list[int] | None:
    began, model, solver = time.perf_counter(), CpModel(), CpSolver()
    sites = state(model, problem)
    solver.parameters.max_time_in_seconds = max(seconds - (time.perf_counter() - began), 0)
    solver.parameters.num_workers, solver.parameters.random_seed = workers, seed
    if state is cover_model:  # or one worker leaves clauses out of its LP, and ends at ten times the optimum
        solver.parameters.linearization_level = 2
    return list(map(solver.value, sites)) if solver.solve(model) in (OPTIMAL, FEASIBLE) else None


def race(
    data: Path, family: str, solvers: list[str], seconds: float, seeds: int, workers: int
) -> Iterator[str]:
    pattern, read, state = FAMILIES[family]
    contestants = {"vales": by_vales, "cp-sat": functools.partial(by_cp_sat, state, workers)}
    for path in sorted(data.glob(pattern)):
        best, costs = common.best_known(path.parent)[path.stem], {name: [] for name in solvers}
        for seed in range(seeds):
            began = time.perf_counter()
            problem = read(path, np.random.default_rng(seed))
            deriving = time.perf_counter() - began
            for name in solvers:
                found = contestants[name](problem, seconds - deriving * (name == "vales"), seed, best)
                costs[name].append(
                    "none" if found is None or problem.constraints_broken_by(found) else problem.cost(found)
                )
        yield f"{family} {path.stem}: best known {best:g}, {costs}"


if __name__ == "__main__":
    parser = common.data_parser(__doc__)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--solvers", nargs="+", choices=["vales", "cp-sat"], default=["vales", "cp-sat"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--workers", type=int, default=1, help="CP-SAT's")
    given = parser.parse_args()
    for family in given.families:
        for row in race(given.data, family, given.solvers, given.seconds, given.seeds, given.workers):
            print(row, flush=True)
