"""Where candidates are run: on blocks that all of them share, of which some are set aside."""

import bisect
import itertools
import math
import statistics
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from ...template import Algorithm, InputError, Problem
from ...template.declaration import Occasion
from ...template.storage.identity import digest
from ..experiments import store
from ..experiments.bench import Bench, Order
from ..experiments.store import Record
from .fitting import REFUSALS, Fit, Structure, size, structure

_SEEDS = 2**30  # to begin from
_SLOWEST = 100  # times the first candidate, under a limit on evaluations
_SLACK = 5.0  # seconds
_FIRST_PATIENCE = 3600.0


class Block(NamedTuple):
    instance: str
    seed: int


@attrs.frozen
class Blocks:
    """The instances in turn, without end, each time with a new seed."""

    instances: list[str]
    seeds: range

    def first(self, count: int) -> list[Block]:
        return [Block(self.instances[n % len(self.instances)], self.seeds[n]) for n in range(count)]

    def whole_turns(self, least: int) -> list[Block]:
        return self.first(math.ceil(least / len(self.instances)) * len(self.instances))


def set_aside(
    instances: Mapping[str, Problem], test: Mapping[str, Problem], rng: np.random.Generator
) -> tuple[Blocks, Blocks]:
    """The blocks of the search and of the test. They share no seed, and an instance only if it is alone."""
    by_content = {digest(problem): name for name, problem in reversed([*instances.items()])}
    for name, problem in test.items():
        if twin := by_content.get(digest(problem)):
            raise InputError(f"The test instance {name} is the same as {twin}, which the search would see.")
    names = [name for name in instances if name in by_content.values()]
    names = [names[place] for place in rng.permutation(len(names))]
    held = 0 if test or len(names) == 1 else max(len(names) // 3, 1)
    first = int(rng.integers(_SEEDS))
    searched = Blocks(names[held:], range(first, 2 * _SEEDS, 2))
    return searched, Blocks([*test] or sorted(names[:held]) or names, range(first + 1, 2 * _SEEDS, 2))


@attrs.define(eq=False)
class Candidate:
    name: str
    algorithm: Algorithm  # which may give way to a shorter spelling
    size: int  # its number of parts
    structure: Structure = attrs.field(repr=False)


class Arena:
    """All that happens here depends only on the runs' outcomes, so a stored search replays itself."""

    def __init__(self, bench: Bench, blocks: Blocks, progress: Callable[[int], object]) -> None:
        self.blocks, self.fit = blocks, Fit.of(bench.instances.values())
        self.runs: dict[tuple[Candidate, Block], Record] = {}
        self.dropped: dict[Candidate, str] = {}  # with the cause
        self._bench, self._progress = bench, progress
        self._candidates: dict[str, Candidate] = {}
        self._compiled: set[Structure] = set()
        self._pace: float | None = None  # the seconds of the first candidate's longest run

    def candidate(self, algorithm: Algorithm) -> Candidate:
        """One for all declarations that come to the same. Raises InputError if it fits not every instance."""
        resolved = self.fit.resolved(algorithm)
        if (key := digest([resolved, algorithm.tailor])) not in self._candidates:
            name = f"candidate {len(self._candidates) + 1}"
            self._candidates[key] = Candidate(name, algorithm, size(resolved[0]), structure(resolved))
            self._bench.enter(name, algorithm, repr(algorithm))
        return self._candidates[key]

    def newcomer(self, declare: Callable[[], Algorithm]) -> Candidate | None:
        """None if what is declared is invalid, or known already."""
        known = len(self._candidates)
        try:
            candidate = self.candidate(declare())
        except REFUSALS:
            return None
        return candidate if len(self._candidates) > known else None

    def as_run(self, algorithm: Algorithm) -> Algorithm:
        """Without a `tailor`, which would override any change: as that makes it for a middling instance."""
        if algorithm.tailor:
            problems, limits = (
                (self._bench.instances[name] for name in self.blocks.instances),
                self._bench.limits,
            )
            by_size = {len(item.new_solution().values): item for item in problems}
            occasion = Occasion(by_size[sites := statistics.median_low(by_size)], frozenset(limits), 1)
            algorithm = algorithm.tailored(sites, limits.get("seconds", math.inf), occasion)
        if algorithm.tailor:
            return Algorithm(*algorithm.levels, initialize=algorithm.initialize, renumber=algorithm.renumber)
        return algorithm

    def counts(self) -> tuple[int, int, int]:
        """Of the runs so far, of the candidates that had some, and of their structures."""
        return len(self.runs), len({candidate for candidate, _ in self.runs}), len(self._compiled)

    def unseen(self, count: int) -> list[Block]:
        """Blocks that have had no part in any choice so far."""
        seen = {block for _, block in self.runs}
        return [block for block in self.blocks.first(len(seen) + count) if block not in seen][:count]

    def owed(self, candidates: Iterable[Candidate], blocks: Sequence[Block]) -> list[tuple[Candidate, Block]]:
        """The runs that are yet to be made. The candidates take turns, so a drift in speed hits all alike."""
        pairs = itertools.product(blocks, dict.fromkeys(candidates))
        return [(item, block) for block, item in pairs if (item, block) not in self.runs]

    def run(self, candidates: Sequence[Candidate], blocks: Sequence[Block]) -> None:
        owed = self.owed(candidates, blocks)
        if owed and not self.runs:  # the first run shows how long one may take
            self._make([owed.pop(0)])
        # Each new structure goes first to one worker, so that the others find it compiled.
        firsts = {item.structure: (item, block) for item, block in reversed(owed)}
        leading = {pair for shape, pair in firsts.items() if shape not in self._compiled}
        self._make(sorted(owed, key=lambda pair: pair not in leading))

    def _make(self, owed: list[tuple[Candidate, Block]]) -> None:
        planned = [self._bench.plan(Order(candidate.name, *block)) for candidate, block in owed]
        missing = self._bench.missing(planned)
        self._progress(done := len(self.runs) + len(owed) - len(missing))
        for count, _ in enumerate(self._bench.make(missing, self._patience()), start=done + 1):
            self._progress(count)
        for (candidate, block), run in zip(owed, map(self._bench.finished, planned), strict=True):
            self.runs[candidate, block] = run
            self._compiled.add(candidate.structure)
            if store.has_failed(run) and not _is_infinite(run):
                self.dropped.setdefault(candidate, f"{run['error']} (on {block.instance}, seed {block.seed})")
            elif self._pace is None or candidate is next(iter(self.runs))[0]:
                share = min(max(run["evaluations"], 1) / self._bench.limits.get("evaluations", 1), 1)
                self._pace = max(self._pace or 0.0, run["seconds"] / max(share, 0.1))

    def _patience(self) -> float:
        if "seconds" in self._bench.limits:
            return 2 * self._bench.limits["seconds"] + _SLACK
        return _FIRST_PATIENCE if self._pace is None else _SLOWEST * self._pace + _SLACK

    def ranks(self, candidates: Sequence[Candidate], blocks: Sequence[Block]) -> np.ndarray:
        """With a row for each candidate, and a column for each block. Ties share their ranks."""
        columns = [[_standing(self.runs[candidate, block]) for candidate in candidates] for block in blocks]
        return np.array(list(map(_ranked, columns))).T


def _ranked(standings: list[tuple[float, float]]) -> list[float]:
    order = sorted(standings)
    return [(bisect.bisect_left(order, item) + bisect.bisect_right(order, item)) / 2 for item in standings]


def _is_infinite(run: Record) -> bool:
    """A run that found no finite cost is a poor one, but no crash."""
    return "solution" in run and "true_cost" not in run


def _standing(run: Record) -> tuple[float, float]:
    """The less, the better: by how much it breaks the constraints, and then its cost, rounded."""
    if (cost := run["cost"]) is None:
        return sum(run.get("violations", {}).values()) or math.inf, 0.0
    cost = cost if cost % 1 == 0 else float(f"{cost:.13g}")
    return 0.0, -cost if run["maximize"] else cost
