"""Keeps one run's checkpoint up to date."""

import os
import threading
import time
from collections.abc import Callable
from typing import cast

import attrs
import numpy as np

from ..errors import InputError, real_number
from ..parts import PythonCall, fields, is_copied, mix_in
from ..procedure import Program
from ..protocols import BEST, RUNNING, SAVED, Member, Problem, Renumbering
from ..runtime.archiving import ArchivingRun, offer
from ..runtime.assembly import Assembly, Plan
from ..runtime.checking import agree_at_end, refreshed, rewound, values_of
from ..runtime.engine import Call, logger
from ..runtime.forking import Fork
from ..runtime.front import Front
from ..runtime.layers import Layer
from ..runtime.result import Counts, Result, Seconds
from ..storage.files import FilePath, cannot_write, check_writable
from ..storage.identity import digests, versions
from .archive import Checkpoint, Header
from .changes import Misfit, Restoration
from .histories import packed, unpacked
from .image import Image
from .kinship import is_upgrade_of, own_digest
from .pause import PausingLevel

_PATIENCE = 3.0  # seconds that an interrupted run may go on, to reach the end of an iteration


@attrs.frozen
class Checkpointing:
    """Where to save a run, and every how many seconds. `notes` are stored for the caller, as JSON.

    Args:
        path: The file.
        every: The seconds between saves.
    """

    path: FilePath
    every: float = attrs.field(default=60.0, kw_only=True)
    notes: object = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        real_number("every", self.every, least=0)


class Keeper:
    """The file knows the instance and its solutions by the user's numbers, which no upgrade changes."""

    def __init__(
        self,
        options: Checkpointing,
        problem: Problem,
        numbering: Renumbering,
        plan: Plan,
        saved: Checkpoint | None,
    ) -> None:
        """`saved` is the checkpoint to go on from, if any."""
        self._options, self._plan, self._saved = options, plan, saved
        self._problem, self._numbering = problem, numbering
        instance, algorithm = digests(problem), digests(plan.algorithm)
        self._header: Header = {
            "instance": {"name": problem.name, "digest": instance[0]},
            "algorithm": {
                "declaration": repr(plan.algorithm),
                "digest": algorithm[0],
                "own": own_digest(plan.algorithm),
            },
            "versions": versions(),
            "stop": plan.stop.clauses,
            "seed": plan.seed,
            "history": plan.history,
            "remember": plan.remember,
            "front_size": plan.front_size,
            "workers": plan.workers,
            "every": float(options.every),
            "notes": options.notes,
        }
        self._given: dict[str, np.ndarray] = {}
        self._request, self._has_saved = np.zeros(1, np.int64), threading.Event()
        self._saved_at = saved.header["seconds"] if saved else 0.0
        if saved:
            self._check(saved.header, instance, algorithm)
        if not (saved and "result" in saved.header):
            check_writable(options.path)

    def _check(self, header: Header, instance: tuple[str, ...], algorithm: tuple[str, ...]) -> None:
        path = self._options.path
        if header["instance"]["digest"] not in instance:
            raise InputError(
                f"{path}: the checkpoint is for another instance, or the instance has changed. "
                "A cost function's global variables count as its data."
            )
        self._is_same_vales = header["versions"]["code"] == versions()["code"]
        self._is_same_algorithm = header["algorithm"]["digest"] in algorithm
        if not self._is_same_algorithm and (
            self._is_same_vales or not is_upgrade_of(header["algorithm"], self._plan.algorithm)
        ):
            raise InputError(f"{path}: the checkpoint is for another algorithm, or its code has changed.")

    def finished_result(self) -> Result | None:
        if not self._saved or "result" not in self._saved.header:
            return None
        if not self._is_same_algorithm:
            logger.warning("The run has finished under another vales, whose algorithm was not this one.")
        saved, solution = self._saved.header["result"], self._problem.check(self._saved.arrays["best"])
        levels, seconds = tuple(Counts(*counts) for counts in saved["levels"]), Seconds(*saved["seconds"])
        ending = self._saved.arrays["trace"], self._plan.algorithm, self._problem.decode(solution)
        arrays, has_front = self._saved.arrays, "front" in self._saved.arrays
        cost = cast(float, tuple(saved["cost"]) if has_front else saved["cost"])
        opening = solution, cost, saved["stop"], self._plan.seed
        return Result(
            *opening,
            levels,
            seconds,
            *ending,
            violations=self._problem.constraints_broken_by(solution),
            history=unpacked(saved.get("history"), arrays),
            front=Front.of(self._problem, arrays["front costs"], arrays["front"]) if has_front else None,
        )

    def starts(self, given: list[np.ndarray]) -> list[np.ndarray]:
        """The user's starts, which a new run stores at once, and a resumed one takes from the file."""
        if self._saved:
            given = [self._inward(values) for values in self._saved.arrays.get("initial", ())]
        self._given = {"initial": np.array(list(map(self._numbering.outward, given)))} if given else {}
        if not self._saved:
            path = self._options.path
            if (
                os.path.exists(path)
                and os.path.getsize(path)
                and "result" not in Checkpoint.read(path).header
            ):
                raise InputError(f"{path} holds an unfinished run; resume it, or delete it to start again.")
            try:
                Checkpoint(self._header | {"seconds": 0.0}, self._given).write(path)
            except OSError as error:
                raise cannot_write(path, error.strerror) from None
        return given

    def saved_best(self) -> list[np.ndarray]:
        """The best solution, and those of a front."""
        arrays = self._saved.arrays if self._saved else {}
        return list(map(self._inward, [arrays["best"], *arrays.get("front", ())])) if "best" in arrays else []

    def _inward(self, values: np.ndarray) -> np.ndarray:
        return self._numbering.inward(self._problem.check(values))

    def attach(self, assembly: Assembly, program: Program) -> None:
        """Make the program pause when asked, and put it in the saved state."""
        pausing = [
            cast(
                PausingLevel,
                mix_in(
                    assembly.active[layer], PausingLevel, request=self._request, save=PythonCall(self._save)
                ),
            )
            for layer in _pausing_layers(assembly.top)
        ]
        self._assembly, self._program = assembly, program
        self._image = Image(program, [self._request, assembly.run.clock, *assembly.workspaces.values()])
        if not self._saved or "state" not in (header := self._saved.header):
            return
        if self._is_same_algorithm and self._restore(self._saved):
            program.is_initialized = True
            for stage in pausing:
                stage.is_resuming = stage.is_in_generation or stage is program.top
            for level in assembly.active.values():
                if isinstance(level.turns, Fork):
                    level.turns.has_crew = False
        else:
            what = (
                "keeps the run's state in another way" if self._is_same_algorithm else "has another algorithm"
            )
            logger.warning(
                "The vales that wrote the checkpoint %s, so the run goes on from its best solution.", what
            )
            program.population[0].solution.values[...] = self._inward(self._saved.arrays["best"])
            program.constructed = max(program.constructed, 1)
            assembly.run.improved_at = assembly.run.top.iterations = header["iterations"]
            assembly.run.evaluations = header["evaluations"]
            if isinstance(assembly.run, ArchivingRun):
                offer(assembly.run.archives.front, self._plan.problem, self.saved_best())
        assembly.engine.set_seconds(header["seconds"])

    def _restore(self, saved: Checkpoint) -> bool:
        """Whether the saved state fits. If not, the program stays as it was built."""
        arrays = {path: array for path, array in saved.arrays.items() if path.startswith("/")}
        try:
            restoration = self._image.restore(saved.header["state"], arrays, saved.header["layout"])
        except Misfit:
            return False
        if not np.array_equal(self._best(), saved.arrays["best"]) or not (
            self._is_same_vales or self._is_consistent(restoration, saved.arrays["best"])
        ):
            restoration.undo()
            return False
        if restoration.fresh:
            logger.warning(
                "The checkpoint lacks %s, which start afresh.", ", ".join(sorted(restoration.fresh))
            )
        return True

    def _is_consistent(self, restoration: Restoration, best: np.ndarray) -> bool:
        """Whether costs mean what they did, and solutions have no new state that `refresh` fills."""
        problem, run = self._plan.problem, self._assembly.run
        believed, cost = [*run.trace[: run.trace_length, -1], run.best_cost], problem.cost(self._inward(best))
        is_incomparable = problem.is_noisy or problem.constraints_broken_by(self._inward(best))
        if not (
            is_incomparable
            or isinstance(run, ArchivingRun)
            or agree_at_end(believed, problem.own_sense(cost), run.tolerance)
        ):
            return False
        solution = self._program.population[0].solution
        if hasattr(solution, "migrate_saved_array"):  # then its class answers for older files
            return True
        rebuilt = refreshed(solution)
        return all(
            np.array_equal(getattr(solution, field.name), getattr(rebuilt, field.name))
            for field in filter(is_copied, fields(type(solution)))
            if field.name != "values" and not restoration.has_set(solution, field.name)
        )

    def _best(self) -> np.ndarray:
        return self._numbering.outward(_best_values(self._program.members[self._assembly.run.best_member]))

    def _front(self) -> dict[str, np.ndarray]:
        """For a later vales, which may keep its archive in another way."""
        if not isinstance(run := self._assembly.run, ArchivingRun):
            return {}
        rows = map(run.archives.front.values_at, range(run.archives.front.count))
        return {"front": np.array(list(map(self._numbering.outward, rows)))}

    def connect(self, call: Call) -> None:
        self._call = call

    def tick(self) -> None:
        if self._assembly.engine.seconds() >= self._saved_at + self._options.every:
            self._request[0] = 1

    def save_before_ending(self, has_ended: Callable[[], bool]) -> None:
        """`has_ended` waits a moment for the search to end on its own."""
        self._has_saved.clear()
        self._request[0], deadline = 1, time.monotonic() + _PATIENCE
        while not self._has_saved.is_set() and not has_ended():
            if time.monotonic() > deadline and self._request[0]:
                logger.warning(
                    "An iteration was under way, so the checkpoint stays at %.1f s.", self._saved_at
                )
                return

    def _save(self) -> int:
        """Called by the search, which waits. A loop that the end of the run has cut short is never saved."""
        run, engine = self._assembly.run, self._assembly.engine
        self._request[0] = 0
        with engine.mirror_lock:
            state, arrays = self._image.take(self._call)
            if run.reason == RUNNING and run.clock[0] < self._plan.stop.deadline():
                header = {"layout": self._image.layout, "state": state, "seconds": engine.seconds()}
                header |= {"iterations": run.top.iterations, "evaluations": run.evaluations}
                self._write(header, arrays | {"best": self._best()} | self._front())
        self._saved_at, self._request[0] = engine.seconds(), 0
        self._has_saved.set()
        return 0

    def finish(self, result: Result) -> None:
        if result.stop != "interrupted":
            levels, seconds = list(map(attrs.astuple, result.levels)), attrs.astuple(result.seconds)
            ending = {"cost": result.cost, "stop": result.stop, "levels": levels, "seconds": seconds}
            history, tables = packed(result.history)
            if result.front is not None:
                tables |= {"front": result.front.solutions, "front costs": result.front.costs}
            header = {
                "result": ending | {"history": history},
                "seconds": result.seconds.setup + result.seconds.search,
            }
            self._write(header, {"best": result.solution, "trace": result.trace} | tables)

    def _write(self, header: Header, arrays: dict[str, np.ndarray]) -> None:
        try:
            Checkpoint(self._header | header, self._given | arrays).write(self._options.path)
        except OSError as error:
            logger.warning("%s The last checkpoint stands.", cannot_write(self._options.path, error.strerror))


def _best_values(member: Member) -> np.ndarray:
    position = member.positions[BEST]
    return values_of(member.snapshots[BEST] if position == SAVED else rewound(member.solution, position))


def _pausing_layers(layer: Layer) -> list[Layer]:
    """Level 1 and its stages. Islands are saved between their turns."""
    stages = layer.guests() if layer.level.cluster_count() == 1 else []
    return [layer, *(item for stage in stages for item in _pausing_layers(stage))]
