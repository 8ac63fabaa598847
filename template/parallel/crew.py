"""The search's side: sends a generation's clusters out, and takes their reports in the clusters' order."""

import functools
import math
from collections.abc import Iterator
from concurrent.futures import Future, wait
from typing import Protocol, cast

import numpy as np

from ..protocols import BEST, SAVED, Random
from ..runtime.archiving import ArchivingRun
from ..runtime.assembly import Assembly
from ..runtime.chronicle import Chronicle
from ..runtime.engine import Call
from ..runtime.forking import Fork
from ..runtime.recording import ACCEPTED, EVALUATIONS, ITERATIONS
from .messages import Finds, Order, Report, StateView
from .worker import chronicles_of, context_of, tallies_of

_TICK = 0.02  # seconds between writes to the workers' clocks; each takes a core from a worker


class Pool(Protocol):
    least_seconds: float  # a cluster that takes less is not worth sending

    def start(self, orders: list[Order]) -> list[Future[Report]]: ...

    def has_given_up(self) -> bool:
        """Whether the reports that are missing will stay so."""

    def set_clock(self, seconds: float) -> None: ...

    def finish(self) -> None:
        """End whatever is left of the orders."""

    def close(self) -> None: ...


class Crew:
    """Called from within the search, which waits. It leaves the run as if it had run the clusters itself.

    A worker cannot know how much of a budget the clusters before its own have spent. So a report counts only
    while no limit on work has come near, and the search runs the generation's other clusters itself.
    """

    def __init__(self, assembly: Assembly, number: int, pool: Pool, batches: Iterator[int]) -> None:
        """`number` is that of the level, among the assembly's forks. A run's crews share `batches`."""
        self._batches = batches
        self._number, self._layer = number, assembly.forks[number]
        fork = cast(Fork, assembly.active[self._layer].turns)
        self._assembly, self._fork, self._pool, self._run = assembly, fork, pool, assembly.run
        self._tallies = tallies_of(self._layer)
        self._chronicles = chronicles_of(assembly, self._layer)
        self._rest = self._next_rest = 0
        if isinstance(self._run, ArchivingRun):
            self._gather = assembly.engine.load(self._run.archives.gather)
        fork.crew.function, fork.has_crew = self._share_generation, True

    def connect(self, call: Call) -> None:
        """`call` is the loaded program."""
        self._call = call
        self._context = StateView(call, [*context_of(self._assembly, self._layer), *self._fork.hooks])
        self._hooks = StateView(call, self._fork.hooks)
        self._view = functools.cache(lambda solution: StateView(call, [solution]))

    def _share_generation(self) -> int:
        if self._rest:
            self._rest -= 1
            return 0
        self._pool.set_clock(self._run.clock[0])
        reports = self._pool.start(self._orders())
        try:
            return self._collect(reports)
        finally:
            self._pool.finish()

    def _orders(self) -> list[Order]:
        with self._assembly.engine.mirror_lock:
            self._call.pull(self._fork.seeds)
            context, seeds = self._context.read(copy=True), Random(self._fork.seeds.word)
            self._at_start = [self._counted(item) for item in self._chronicles]
        members, seconds = self._assembly.members, float(self._run.clock[0])
        batch = next(self._batches)
        return [
            Order(
                batch,
                self._number,
                cluster,
                seconds,
                seeds.bits(),
                context,
                [self._view(members[n].solution).read(copy=False) for n in row],
            )
            for cluster, row in enumerate(self._fork.numbers[: self._layer.search.open_clusters].tolist())
        ]

    def _collect(self, reports: list[Future[Report]]) -> int:
        busy = 0.0
        for index in range(count := len(reports)):
            report = self._wait_for(reports[index])
            if report is None and self._is_late():
                continue
            with self._assembly.engine.mirror_lock:
                self._call.pull(self._run, self._run.top, *self._tallies)
                if report is None or not self._counts(report):
                    return index
                self._adopt_histories(report)
                self._adopt(index, report)
                self._call.push(self._run, *self._tallies)
            busy += report.seconds
        # Clusters too short to send are left to the search, for twice as long each time.
        self._rest = self._next_rest = (
            2 * self._next_rest + 1 if busy < count * self._pool.least_seconds else 0
        )
        return count

    def _wait_for(self, report: Future[Report]) -> Report | None:
        while not report.done() and not self._pool.has_given_up():
            self._pool.set_clock(math.inf if self._is_late() else self._run.clock[0])
            wait([report], _TICK)
        return report.result() if report.done() and not report.cancelled() else None

    def _is_late(self) -> bool:
        return self._run.clock[0] >= self._assembly.plan.stop.deadline()

    def _counts(self, report: Report) -> bool:
        run = self._run
        iterations = int(report.work[self._tallies.index(run.top), 1]) if run.top in self._tallies else 0
        return (
            run.top.iterations + max(iterations, 1) <= run.iterations_due
            and run.evaluations + report.evaluations < run.evaluations_due
        )

    def _counted(self, chronicle: Chronicle) -> np.ndarray:
        tally = chronicle.layer.search.tally
        return np.array([self._run.evaluations, tally.iterations, tally.accepted])

    def _adopt_histories(self, report: Report) -> None:
        for chronicle, at_start, rows in zip(self._chronicles, self._at_start, report.histories, strict=True):
            rows = rows.copy()
            rows[:, [EVALUATIONS, ITERATIONS, ACCEPTED]] += self._counted(chronicle) - at_start
            self._call.pull(chronicle.recorder)
            chronicle.recorder.adopt(rows, is_own_population=chronicle.layer is self._layer)
            self._call.push(chronicle.recorder)

    def _adopt(self, index: int, report: Report) -> None:
        run, cluster = self._run, [self._assembly.members[number] for number in self._fork.numbers[index]]
        iterations, evaluations, best = run.top.iterations, run.evaluations, run.best_cost
        for seconds, own_iterations, own_evaluations, cost in report.improvements.tolist():
            if cost < run.best_cost - run.tolerance:
                run.top.iterations = iterations + int(own_iterations)
                run.evaluations = evaluations + int(own_evaluations)
                run.improve(cost, cluster[0].number, max(seconds, run.trace[run.trace_length - 1, 0]))
        run.top.iterations, run.evaluations = iterations, evaluations + report.evaluations
        for tally, work in zip(self._tallies, report.work.tolist(), strict=True):
            for name, count in zip(
                ("generations", "iterations", "evaluations", "accepted"), work, strict=True
            ):
                setattr(tally, name, getattr(tally, name) + count)
        for member, solution in zip(cluster, report.solutions, strict=True):
            self._view(member.solution).write(solution)
        for place, number, costs, solution in report.bookmarks:
            if number != BEST or run.best_cost < best:
                self._view(cluster[place].snapshots[number]).write(solution)
                cluster[place].positions[number], cluster[place].costs[number] = SAVED, costs
        self._hooks.write(report.hooks)
        self._fork.counts[1] += report.counts
        if report.finds and len(report.finds.costs):
            run.improved_at = max(run.improved_at, iterations + report.finds.iteration)
            self._adopt_finds(report.finds)

    def _adopt_finds(self, finds: Finds) -> None:
        archives = self._assembly.archives()
        self._call.pull(*(both := (archives.found, archives.gathered)))
        finds.fill(archives.found)
        self._gather.push(*both)
        self._gather()
        self._gather.pull(*both)
        self._call.push(*both)
