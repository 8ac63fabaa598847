"""Checks for the tests of a part. Each raises a CheckError that names the part and move."""

import math

import numpy as np
from numpy.typing import ArrayLike

from . import hooks
from .declaration import Algorithm, Level
from .errors import CheckError
from .parts import part
from .protocols import Move, Neighborhood, Problem, Search
from .runtime.assembly import Assembly, Plan
from .runtime.checking import copy_of, inspect_all, naming_bad_indices, values_of
from .runtime.engine import Engine
from .runtime.resolving import with_defaults
from .runtime.stop import Stop
from .solving.entry import solve

__all__ = ["Sandbox", "check_engines", "check_neighborhood", "check_sampling"]


@part
class _Idle(hooks.GenerateNeighbors):
    needs_copies = True


class _Lister:
    bound = math.inf

    def __init__(self, search: Search) -> None:
        self.search, self.moves = search, list[tuple[Move, float]]()

    def offer(self, move: Move, delta: float) -> bool:
        if delta < math.inf:
            self.moves.append((move, delta))
        return False


class Sandbox:
    """A prepared `neighborhood`, a `solution` (random by default) and a `search`, all interpreted.

    Args:
        problem: The instance.
        values: The solution to begin with.
        seed: Of the random draws.
    """

    def __init__(
        self, problem: Problem, neighborhood: Neighborhood, values: ArrayLike | None = None, *, seed: int = 0
    ) -> None:
        if problem.must_renumber:
            numbering = problem.renumbered()
            values = None if values is None else numbering.inward(problem.check(values))
            problem = numbering.problem
        self.problem, neighborhood = problem, with_defaults(neighborhood, problem)
        size = neighborhood.parents_needed()[0]
        level = Level(neighborhood, _Idle(), population_size=size, cluster_size=size)
        algorithm = Algorithm(level, initialize=hooks.RandomStart())
        assembly = Assembly(Plan(problem, algorithm, Stop(), seed), Engine(compiled=False))
        program = assembly.build([] if values is None else [problem.check(values)])
        self.parents = program.initialize()  # as many as the neighbourhood needs; the first holds `solution`
        self.solution, self.search = self.parents[0].solution, program.top.search
        self.neighborhood = program.top.hooks.neighborhood

    @property
    def values(self) -> np.ndarray:
        return values_of(self.solution)

    def moves(self, site: int | None = None) -> list[tuple[Move, float]]:
        """The moves of a scan, at one site or at all, with their deltas."""
        lister = _Lister(self.search)
        if site is None:
            self.neighborhood.scan_all(self.solution, lister)
        else:
            self.neighborhood.scan(self.solution, site, lister)
        return lister.moves

    def neighbor(self, move: Move) -> np.ndarray:
        """The values that a move leads to. The solution stays as it is."""
        copy = copy_of(self.solution)
        self.neighborhood.apply(copy, move)
        return values_of(copy)

    def step(self) -> None:
        """Go to a random neighbour, or to a random one that a scan offers."""
        solution = self.solution
        if self.neighborhood.offers("recombine"):
            child = copy_of(solution)
            self.neighborhood.recombine(self.parents, child, self.search)
            self.solution = self.parents[0].solution = child
            child.settle_cost()
        elif moves := self.moves(self.search.random.below(len(solution.values))):
            move, delta = moves[self.search.random.below(len(moves))]
            self.neighborhood.apply(solution, move)
            solution.add_to_cost(delta)


def check_neighborhood(
    problem: Problem, neighborhood: Neighborhood, *, steps: int = 50, seed: int = 0
) -> None:
    """On a random walk, check deltas against recomputation, undo, feasibility and all indices.

    Args:
        problem: A small instance.
        neighborhood: What to check.
        steps: The length of the walk.
        seed: Of the walk.
    """
    with naming_bad_indices():
        sandbox = Sandbox(problem, neighborhood, seed=seed)
        inspect_all(sandbox.neighborhood, sandbox.problem)
        for step in range(steps):
            if sandbox.neighborhood.offers("scan"):
                sandbox.moves(None if step == 0 else step % len(sandbox.solution.values))
            sandbox.step()


def check_sampling(problem: Problem, neighborhood: Neighborhood, *, seed: int = 0) -> None:
    """On a small instance, check that `sample`, `scan` and `scan_all` reach the same neighbours.

    Args:
        problem: A small instance.
        neighborhood: What to check.
        seed: Of the solution and the draws.
    """
    sandbox, name = Sandbox(problem, neighborhood, seed=seed), type(neighborhood).__name__
    moves, solution = sandbox.neighborhood, sandbox.solution
    with naming_bad_indices():
        by_site = [move for site in range(len(solution.values)) for move, _ in sandbox.moves(site)]
        drawn = {moves.sample(solution, sandbox.search.random) for _ in range(100 * len(by_site) + 100)}
        found = {
            "scan": by_site,
            "scan_all": [move for move, _ in sandbox.moves()],
            "sample": [move for move in sorted(drawn) if moves.delta(solution, move) < math.inf],
        }
        reached = {way: {sandbox.neighbor(move).tobytes(): move for move in found[way]} for way in found}
    for way, neighbors in reached.items():
        for other, others in reached.items():
            if missing := [move for key, move in neighbors.items() if key not in others]:
                raise CheckError(
                    f"{name}, move {missing[0]}: {way} gives it, and {other} never reaches its result."
                )


def check_engines(problem: Problem, algorithm: Algorithm, *, evaluations: int = 2000, seed: int = 0) -> None:
    """Check that the compiled and the interpreted run improve at the same moments and end alike.

    Args:
        problem: A small instance.
        algorithm: What to run.
        evaluations: The length of each run.
        seed: Of both runs.
    """
    with naming_bad_indices():
        plain = solve(problem, algorithm, evaluations=evaluations, seed=seed, compiled=False)
    fast = solve(problem, algorithm, evaluations=evaluations, seed=seed)
    columns = ["iterations", "evaluations", "cost"]
    for expected, found in zip(plain.trace[columns].tolist(), fast.trace[columns].tolist(), strict=False):
        if expected[:2] != found[:2] or not math.isclose(expected[2], found[2], rel_tol=1e-12):
            raise CheckError(
                f"The engines part ways: (iteration, evaluations, cost) is {expected} interpreted "
                f"and {found} compiled, in {algorithm!r}."
            )
    if plain.levels != fast.levels or not np.array_equal(plain.solution, fast.solution):
        raise CheckError(
            f"The engines end differently, {plain.levels} against {fast.levels}, in {algorithm!r}."
        )
