"""What `tune` and `design` share: what is set aside, the arena, and the trial of the winner."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...template import Algorithm, InputError, Problem, Stop
from ...template.parts import refuse_holes
from ...template.runtime.engine import logger
from ...template.toolkit import FilePath, require_kind, whole_number
from ..experiments.bench import Bench
from ..experiments.executing import Workers
from ..experiments.running import named_instances
from . import rivals
from .arena import Arena, Candidate, set_aside
from .finding import FOUND, Effort, Finding, against_ablations, against_rivals, compared
from .racing import Space

if TYPE_CHECKING:
    from distributed import Client

Instances = Problem | Sequence[Problem] | Mapping[str, Problem]

_MOST_RUNS = 1_000_000
_FEWEST_TESTS, _MOST_TESTS = 15, 100  # blocks
_TEST_SHARE = 0.08  # of the runs, as blocks
_ABLATION_SHARE = 0.2


class Study(contextlib.ExitStack):
    def __init__(
        self,
        instances: Instances,
        test: Instances | None,
        stop: Stop,
        runs: int,
        seed: int,
        results: FilePath | None,
        workers: int,
        scheduler: "str | Client | None",
        progress: Callable[[int, int], object] | None,
    ) -> None:
        super().__init__()
        if not stop.clauses or not all(limit for clause in stop.clauses for _, limit in clause):
            raise InputError("Each run needs a budget above 0: seconds or evaluations.")
        if (runs := whole_number("runs", runs, least=2)) > _MOST_RUNS:
            raise InputError(f"runs must be at most {_MOST_RUNS:,}, not {runs:,}.")
        self.runs, self.rng = runs, np.random.default_rng(whole_number("seed", seed, least=0))
        given = _named(instances, "instances")
        held = _named(test, "test") if test else {}
        held = {f"{name} (test)" if name in given else name: problem for name, problem in held.items()}
        blocks, self._held = set_aside(given, held, self.rng)
        self._tests = self._held.whole_turns(int(np.clip(_TEST_SHARE * runs, _FEWEST_TESTS, _MOST_TESTS)))
        crew = self.enter_context(Workers(whole_number("workers", workers, least=0), scheduler))
        self.expected = runs + 3 * len(self._tests) + int(_ABLATION_SHARE * runs)  # until the runs are known
        self._progress = progress or (lambda *_: None)
        self.arena = Arena(Bench(given | held, stop, crew, results, {}), blocks, self._show)

    def catalogue(self, field: Sequence[Algorithm], runs: int, is_given: bool) -> tuple[str, list[Candidate]]:
        """What to call the best of the catalogue, or of those given, and all from the best on."""
        if is_given:
            name, entrants = "those given", list(dict.fromkeys(map(self.arena.candidate, field)))
        else:
            name, entrants = rivals.entrants(self.arena, field, runs)
        return f"the best of {name}", rivals.ranked(self.arena, entrants, runs)

    def finding(
        self, winner: Candidate, rivals: Mapping[str, Candidate], space: Space, searched: tuple[int, int, int]
    ) -> Finding:
        """`searched` has the arena's counts for the search itself."""
        arena, named, undone = self.arena, {FOUND: winner, **rivals}, space.ablations(winner)
        affordable = max(int(_ABLATION_SHARE * self.runs / max(len(undone), 1)), _FEWEST_TESTS)
        fewer = self._tests[:affordable]
        owed = {*arena.owed(named.values(), self._tests), *arena.owed(undone.values(), fewer)}
        self.expected = len(arena.runs) + len(owed)
        comparison = compared(arena, named, self._tests)
        arena.run(list(undone.values()), fewer[:1])  # so that one which overruns does so only once
        undone = {change: item for change, item in undone.items() if item not in arena.dropped}
        self.expected = len(arena.runs) + len(arena.owed(undone.values(), fewer))
        ablation = against_ablations(compared(arena, {FOUND: winner, **undone}, fewer))
        dropped = {str(candidate.algorithm): cause for candidate, cause in arena.dropped.items()}
        for text, cause in list(dropped.items())[:1]:
            logger.warning(
                "Candidates that failed and were dropped: %d. The first is %s: %s", len(dropped), text, cause
            )
        timed = [run for run in arena.runs.values() if "compile_seconds" in run]
        compiling = arena.fit.engine.compile_seconds + sum(run["compile_seconds"] for run in timed)
        seconds = sum(run["seconds"] for run in timed), compiling
        return Finding(
            algorithm=winner.algorithm,
            rivals=against_rivals(comparison, named),
            ablation=ablation,
            comparison=comparison,
            space=space.description(),
            searched=sorted(arena.blocks.instances),
            set_aside=[name for name in self._held.instances if name not in arena.blocks.instances],
            dropped=dropped,
            effort=Effort(searched[0], len(arena.runs) - searched[0], *searched[1:], *seconds),
        )

    def _show(self, done: int) -> None:
        self._progress(done, max(done, self.expected))


def checked_algorithms(name: str, given: Sequence[Algorithm] | None) -> list[Algorithm] | None:
    if given is None:
        return None
    for algorithm in (listed := list(given) if isinstance(given, list | tuple) else [given]):
        refuse_holes(algorithm, name)
        require_kind(name, algorithm, Algorithm)
    return listed  # type: ignore[return-value]


def _named(instances: Instances, what: str) -> dict[str, Problem]:
    named = named_instances([instances] if isinstance(instances, Problem) else instances, what)
    for name, problem in named.items():
        if getattr(problem, "objective_count", 1) > 1:
            raise InputError(f"{name} has several objectives, and candidates are ranked by one cost.")
    return named
