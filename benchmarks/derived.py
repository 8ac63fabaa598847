"""Derived deltas beside hand-written ones, tabu search from a plain cost, and the price of tracing."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numba
import numpy as np
import scipy.sparse
from common import data_parser, peak_megabytes, report, turn_about

from vales.instantiations import tabu_search
from vales.problems import bits, integers, permutations, qap
from vales.template import Neighborhood, Problem, Solution, solve, struct, testing
from vales.template.toolkit import compiled

MOVES = 100_000


@numba.njit
def recolor(x: np.ndarray, moves: np.ndarray, starts: np.ndarray, others: np.ndarray) -> None:
    for vertex, color in moves:
        own, delta = x[vertex], 0
        for edge in range(starts[vertex], starts[vertex + 1]):
            theirs = x[others[edge]]
            delta += (theirs == color) - (theirs == own)
        if delta <= 0:
            x[vertex] = color


@numba.njit
def flip(
    x: np.ndarray,
    moves: np.ndarray,
    starts: np.ndarray,
    clauses: np.ndarray,
    signs: np.ndarray,
    true: np.ndarray,
) -> None:
    for variable, _ in moves:
        step, delta = 1 - 2 * x[variable], 0
        for entry in range(starts[variable], starts[variable + 1]):
            count = true[clauses[entry]]
            delta += (count + step * signs[entry] == 0) - (count == 0)
        if delta <= 0:
            x[variable] += step
            for entry in range(starts[variable], starts[variable + 1]):
                true[clauses[entry]] += step * signs[entry]


@numba.njit
def reassign(x: np.ndarray, moves: np.ndarray, times: np.ndarray, loads: np.ndarray) -> None:
    for job, machine in moves:
        if machine != x[job] and loads[machine] + times[job] <= loads[x[job]]:
            loads[x[job]] -= times[job]
            loads[machine] += times[job]
            x[job] = machine


@numba.njit
def swap(
    p: np.ndarray, moves: np.ndarray, F: np.ndarray, D: np.ndarray, FT: np.ndarray, DT: np.ndarray
) -> None:
    for i, j in moves:
        a, b = np.uint64(p[i]), np.uint64(p[j])
        delta = (F[i, i] - F[j, j]) * (D[b, b] - D[a, a]) + (F[i, j] - F[j, i]) * (D[b, a] - D[a, b])
        for k in range(len(p)):
            if k != i and k != j:
                c = np.uint64(p[k])
                delta += (F[i, k] - F[j, k]) * (D[b, c] - D[a, c]) + (FT[i, k] - FT[j, k]) * (
                    DT[b, c] - DT[a, c]
                )
        if delta <= 0:
            p[i], p[j] = p[j], p[i]


@struct
class Descent:
    """Makes each listed move that is no worse, as the loops above do."""

    solution: Solution
    neighborhood: Neighborhood
    start: np.ndarray
    moves: np.ndarray

    def reset(self) -> None:
        for site in range(len(self.start)):
            self.solution.values[site] = self.start[site]
        self.solution.reload()
        self.solution.settle_cost()

    def pairs(self) -> None:
        for row in range(len(self.moves)):
            self.consider((self.moves[row, 0], self.moves[row, 1]))

    def sites(self) -> None:
        for row in range(len(self.moves)):
            self.consider(self.moves[row, 0])

    def consider(self, move: int | tuple[int, int]) -> None:
        delta = self.neighborhood.delta(self.solution, move)
        if delta <= 0:
            self.neighborhood.apply(self.solution, move)
            self.solution.add_to_cost(delta)


def timer(run: Callable[[], object], reset: Callable[[], object]) -> Callable[[], float]:
    def nanoseconds() -> float:
        reset()
        began = time.perf_counter()
        run()
        return 1e9 * (time.perf_counter() - began) / MOVES

    return nanoseconds


def derived(
    problem: Problem, neighborhood: Neighborhood, start: np.ndarray, moves: np.ndarray
) -> tuple[Callable[[], float], np.ndarray]:
    """A timer, and the array in which its descent ends."""
    sandbox = testing.Sandbox(problem, neighborhood)
    descent = Descent(sandbox.solution, sandbox.neighborhood, start, moves)
    run = descent.sites if isinstance(neighborhood, bits.Flip) else descent.pairs
    return timer(compiled(run), compiled(descent.reset)), sandbox.solution.values


def conflicts(x: np.ndarray, u: np.ndarray, v: np.ndarray) -> int:
    return (x[u] == x[v]).sum()


Case = tuple[
    str, Problem, Neighborhood, int, Callable[..., None], Callable[[np.ndarray], tuple[np.ndarray, ...]]
]


def cases(rng: np.random.Generator) -> Iterator[Case]:
    """The last item gives the hand-written loop's arrays for a start."""
    u, v = np.nonzero(np.triu(rng.random((500, 500)) < 0.1, 1))
    graph = scipy.sparse.csr_array((np.ones(2 * len(u)), (np.r_[u, v], np.r_[v, u])))
    problem = integers.problem(conflicts, 500, 0, 11, data=(u, v), delta="derive")
    lists = graph.indptr.astype(np.uint32), graph.indices.astype(np.uint32)
    yield "colouring, 500 vertices", problem, integers.Reassign(), 12, recolor, lambda _: lists

    variables = np.array([rng.choice(2000, 3, replace=False) for _ in range(8500)])
    wanted = rng.integers(2, size=variables.shape)
    signs = scipy.sparse.csc_array((2 * wanted.ravel() - 1, (np.arange(8500).repeat(3), variables.ravel())))
    problem = bits.problem(lambda x: ((x[variables] == wanted).sum(1) == 0).sum(), 2000, delta="derive")
    columns = signs.indptr.astype(np.uint32), signs.indices.astype(np.uint32), signs.data
    yield (
        "MAX-SAT, 2,000 variables",
        problem,
        bits.Flip(),
        2,
        flip,
        lambda x: (*columns, (x[variables] == wanted).sum(1)),
    )

    times = rng.integers(1, 100, 5000)
    problem = integers.problem(lambda x: (np.bincount(x, times, 50) ** 2).sum(), 5000, 0, 49, delta="derive")
    yield (
        "squared loads, 5,000 jobs",
        problem,
        integers.Reassign(),
        50,
        reassign,
        lambda x: (times, np.bincount(x, times, 50).astype(int)),
    )

    F, D = rng.integers(100, size=(2, 100, 100))
    problem = permutations.problem(lambda p: (F * D[p[:, None], p]).sum(), 100, delta="derive")
    yield (
        "QAP, 100 facilities",
        problem,
        permutations.Swap(),
        100,
        swap,
        lambda _: (F, D, F.T.copy(), D.T.copy()),
    )


def against_hand(case: Case, rng: np.random.Generator) -> None:
    name, problem, neighborhood, width, loop, arrays = case
    start = testing.Sandbox(problem, neighborhood).values
    moves, held = rng.integers(0, (len(start), width), (MOVES, 2)), []

    def reset() -> None:
        held[:] = start.copy(), moves, *arrays(start)

    ours, reached = derived(problem, neighborhood, start, moves)
    mine, theirs = turn_about([ours, timer(lambda: loop(*held), reset)], rounds=7)
    assert np.array_equal(reached, held[0]), "the two descents differ"
    report(
        name,
        mine,
        round(max(3 * theirs, theirs + 30)),
        " ns",
        f"by hand {theirs:.1f} ns, x{mine / theirs:.1f}",
    )


def tours(rng: np.random.Generator) -> None:
    """Few moves of a descent from a good tour are made, so this times the deltas."""
    for neighborhood in (permutations.Swap(), permutations.Insert(), permutations.Reverse()):
        timers = []
        for size in (100, 400):
            points = np.exp(2j * np.pi * np.arange(size) / size)
            distances = (1e6 * abs(points[:, None] - points)).astype(int)
            problem = permutations.problem(
                lambda x, D: D[x, np.roll(x, -1)].sum(), size, data=(distances,), delta="derive"
            )
            moves = rng.integers(size, size=(MOVES, 2))
            timers.append(derived(problem, neighborhood, np.arange(size), moves)[0])
        small, large = turn_about(timers, rounds=7)
        name = f"TSP, {type(neighborhood).__name__}, 400 cities over 100"
        report(name, large / small, 1.5, "x", f"{small:.1f} and {large:.1f} ns")


def tabu(data: Path) -> None:
    lines = (data / "coloring" / "DSJC500.5.col").read_text().splitlines()
    u, v = np.array([line.split()[1:] for line in lines if line.startswith("e")], int).T - 1
    problem = integers.problem(conflicts, 500, 0, 49, data=(u, v), delta="derive")
    result = solve(problem, tabu_search(), seconds=3, seed=1)
    rate = result.iterations / result.seconds.search / 1000
    report("tabu search, DSJC500.5, 50 colours", rate, 30, "k/s", f"{result.cost} conflicts", least=True)


def swaps(rng: np.random.Generator) -> None:
    """The table against the kernel that was written for the QAP."""
    F, D = rng.integers(100, size=(2, 100, 100))
    plain = permutations.problem(lambda p: (F * D[p[:, None], p]).sum(), 100, delta="derive")
    ours, theirs = (
        solve(problem, tabu_search(permutations.Swap()), iterations=5000, seed=1)
        for problem in (plain, qap.from_matrices(F, D))
    )
    mine, kernel = (1e6 * result.seconds.search / result.iterations for result in (ours, theirs))
    print(f"tabu search, QAP, 100 facilities: {mine:.0f} us an iteration, and {kernel:.0f} by hand")


def tracing(rng: np.random.Generator) -> None:
    (u, v), began = rng.integers(100_000, size=(2, 10**6)), time.perf_counter()
    integers.problem(conflicts, 100_000, 0, 9, data=(u, v), delta="derive").new_solution()
    F, D = rng.integers(1, 100, (2, 1000, 1000))
    report("a million edges, traced", (middle := time.perf_counter()) - began, 5, " s")
    permutations.problem(lambda p: (F * D[p[:, None], p]).sum(), 1000, delta="derive").new_solution()
    report("a QAP of a million terms, traced", time.perf_counter() - middle, 5, " s")
    report("peak memory of the process", peak_megabytes(), 500, " MB")


if __name__ == "__main__":
    options, generator = data_parser(__doc__).parse_args(), np.random.default_rng(1)
    tracing(generator)
    for item in cases(generator):
        against_hand(item, generator)
    tours(generator)
    swaps(generator)
    tabu(options.data)
