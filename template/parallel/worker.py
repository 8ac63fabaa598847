"""A worker: its own copy of the forked level and those below, cut down to one generation of one cluster."""

import time
from collections.abc import Hashable

import numpy as np

from .. import hooks
from ..parts import part, state, struct, thaw
from ..procedure import ActiveLevel
from ..protocols import BEST, SAVED, TRACE_ROWS, UNSET, Members, Search, Tally
from ..runtime.archiving import ArchivingRun
from ..runtime.assembly import Assembly, Plan
from ..runtime.chronicle import Chronicle
from ..runtime.engine import Engine
from ..runtime.layers import Layer
from .messages import Bookmark, Finds, Order, Report, StateView


@part
class _Once(hooks.Continue):
    """One generation, whatever its number."""

    is_due: bool = state(False)

    def proceed(self, count: int, members: Members, search: Search) -> bool:
        self.is_due = not self.is_due
        return self.is_due


@part
class _Observing(hooks.FinalSolutions):
    """Lets the level's CREATE watch the iterations. Creating is left to the search."""

    watcher: hooks.Create

    def observe(self, cluster: Members, search: Search) -> None:
        self.watcher.observe(cluster, search)


@struct
class _Errand:
    level: ActiveLevel
    cluster: Members
    members: Members
    once: _Once

    def run(self) -> None:
        self.once.is_due = False
        for member in self.cluster:
            member.detach()
        self.level.local_search(self.cluster)
        for member in self.members:
            member.detach()


def context_of(assembly: Assembly, layer: Layer) -> list[object]:
    """The parts, other than solutions and hooks, that a cluster's loop reads."""
    recorders = (item.recorder for item in chronicles_of(assembly, layer))
    front = [assembly.run.archives.front] if isinstance(assembly.run, ArchivingRun) else []
    return [assembly.run, assembly.run.top, layer.search, *tallies_of(layer), *recorders, *front]


def chronicles_of(assembly: Assembly, layer: Layer) -> list[Chronicle]:
    return [assembly.chronicles[item] for item in layer.tree() if item in assembly.chronicles]


def tallies_of(layer: Layer) -> list[Tally]:
    """Its own first."""
    return list(dict.fromkeys(item.search.tally for item in layer.tree()))


class Worker:
    """Has a `_Hand` for each level with work to share."""

    def __init__(self, plan: Plan, engine: Engine, shared: dict[Hashable, object] | None = None) -> None:
        self.clock = np.zeros(1)  # for the pool to keep
        self._hands = []
        for number in range(len(plan.fork_sizes())):
            assembly = Assembly(plan, engine, shared)
            assembly.run.clock = self.clock
            self._hands.append(_Hand(assembly, number))

    def carry_out(self, order: Order) -> Report:
        return self._hands[order.fork].carry_out(order)


class _Hand:
    def __init__(self, assembly: Assembly, fork: int) -> None:
        assembly.check_time = lambda: None  # type: ignore[method-assign]
        assembly.run.trace = np.zeros((2 * TRACE_ROWS, 4))  # unthinned: the search thins it by its own counts
        assembly.prepare(assembly.run, assembly.run.top)
        layer = assembly.top.forks()[fork]
        forked, level = layer.forked_hooks(), layer.level
        once = thaw(_Once())
        level.continue_population_generation, level.generate_clusters = once, hooks.InOrder()
        level.create, level.reduce_population = _Observing(level.create), hooks.Generational()
        level.population_size = level.cluster_size

        self._cluster, self._members = assembly.new_members(level.cluster_size), assembly.members
        errand = _Errand(assembly.activate(layer, self._cluster[0]), self._cluster, self._members, once)
        self._call = call = assembly.engine.load(errand.run)
        self._reseed = assembly.reseed
        self._reseed.connect(call)
        self._recorders = [item.recorder for item in chronicles_of(assembly, layer)]
        self._search, self._tallies = layer.search, tallies_of(layer)
        self._context, self._hooks = (
            StateView(call, [*context_of(assembly, layer), *forked]),
            StateView(call, forked),
        )
        self._solutions = [StateView(call, [member.solution]) for member in self._cluster]
        self._snapshots = [[StateView(call, [item]) for item in member.snapshots] for member in self._cluster]

    def carry_out(self, order: Order) -> Report:
        search, run = self._search, self._search.run
        self._context.write(order.context)
        for view, solution in zip(self._solutions, order.solutions, strict=True):
            view.write(solution)
        for member in self._members:
            member.positions[:] = UNSET
        search.random.word, search.cluster, run.best_member = order.seed, order.cluster, -1  # type: ignore[assignment]
        run.trace_length, run.next_trace_row_at = 1, 0  # row 0 stands for the trace so far
        for recorder in self._recorders:
            recorder.length, recorder.has_new_row = 0, True
        self._call.push(run, search, search.random, *self._recorders)
        work, iterations, evaluations = self._work(), run.top.iterations, run.evaluations
        counts = run.counts.copy()

        began = time.perf_counter()
        self._reseed.set(order.seed)
        self._call()
        seconds = time.perf_counter() - began
        self._call.pull(run, *self._tallies, *self._recorders)
        work = self._work() - work
        work[0, [0, 2]] = 0  # the search counts the level's generations and evaluations itself
        return Report(
            [view.read(copy=True) for view in self._solutions],
            self._bookmarks(),
            self._hooks.read(copy=True),
            work,
            run.evaluations - evaluations,
            run.counts - counts,
            run.trace[1 : run.trace_length] - [0, iterations, evaluations, 0],
            seconds,
            [recorder.rows[: recorder.length].copy() for recorder in self._recorders],
            self._finds(iterations),
        )

    def _finds(self, began_at: int) -> Finds | None:
        if not isinstance(run := self._search.run, ArchivingRun):
            return None
        self._call.pull(found := run.archives.found)
        finds = Finds.taken_from(found, run.admitted_at - began_at)
        self._call.push(found)
        return finds

    def _work(self) -> np.ndarray:
        return np.array([(t.generations, t.iterations, t.evaluations, t.accepted) for t in self._tallies])

    def _bookmarks(self) -> list[Bookmark]:
        """Those that CREATE has set, and a new best solution, which may have come from any member."""
        found = [
            (place, number, member.costs[number])
            for place, member in enumerate(self._cluster)
            for number, position in enumerate(member.positions.tolist())
            if position == SAVED and number != BEST
        ]
        if (best := self._search.run.best_member) >= 0:
            found.append((0, BEST, self._members[best].costs[BEST]))
        return [Bookmark(p, n, costs.copy(), self._snapshots[p][n].read(copy=True)) for p, n, costs in found]
