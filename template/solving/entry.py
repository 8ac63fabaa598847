"""`solve` and `resume`: one run of an algorithm on a problem."""

import secrets
from collections.abc import Callable
from typing import Any

import attrs
from numpy.typing import ArrayLike

from ..checkpoints import Checkpoint, Checkpointing, Keeper
from ..declaration import Algorithm, Occasion
from ..errors import InputError, checked_keywords, whole_number
from ..hooks import UntilExplored
from ..parts import refuse_holes, walk
from ..protocols import Neighborhood, Problem, Renumbering
from ..runtime.assembly import Plan
from ..runtime.engine import Engine
from ..runtime.layers import Layer
from ..runtime.remembering import can_remember
from ..runtime.resolving import resolve
from ..runtime.result import Progress, Result
from ..runtime.stop import Stop, stop_of
from ..storage.files import FilePath
from .attempt import Attempt


@checked_keywords
def solve(
    problem: Problem,
    algorithm: Algorithm,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    target: float | None = None,
    stagnation: int | None = None,
    stop: Stop | None = None,
    seed: int | None = None,
    initial: ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    workers: int = 1,
    scheduler: Any = None,
    checkpoint: FilePath | Checkpointing | None = None,
    bound: bool = False,
    history: bool = False,
    remember: bool = False,
    front_size: int | None = None,
    compiled: bool = True,
    check: bool = False,
) -> Result:
    """Run the algorithm until it ends or reaches one of the limits, and return the best solution seen.

    The limits are those of `Stop`, and `stop` takes a combination. `seconds` covers set-up and search, but
    not compiling. `initial` is a solution, or several for a population. `progress` is called ten times a
    second in the caller's thread, and may return True to end the run. So does Ctrl-C.

    The first level with several clusters shares them among `workers` threads, or among the workers of a Dask
    `scheduler`, which is an address or a client. Under limits on work, neither changes the result.
    `checkpoint` is a file to save the run in, for `resume`, each minute and when it is interrupted.
    `bound=True` adds the problem's bound to the result, outside the time limit; a quick one is always there.
    `history=True` adds the course of each level. `remember=True` spares a dear cost function the solutions
    that it has seen, and `evaluations` then counts its calls.

    With `compiled=False` the same code runs as Python, and visits the same solutions. `check=True` does so
    too, in this thread, and tests every move against recomputation, which is slow.

    Args:
        problem: The instance.
        algorithm: What to run.
        iterations: A limit on the iterations of level 1.
        evaluations: A limit on the neighbours evaluated at all levels.
        target: A cost at which to stop.
        stagnation: A limit on the iterations since the last new best.
        seed: Makes the run repeatable. It is drawn if not given.
        front_size: With several objectives, the most solutions that the front keeps.
    """
    _check_arguments(problem, algorithm, stop, progress)
    stop = Stop(
        seconds=seconds, iterations=iterations, evaluations=evaluations, target=target, stagnation=stagnation
    ) | (Stop() if stop is None else stop)
    if not stop.clauses and not algorithm.levels[0].can_end():
        raise InputError("The algorithm never ends on its own, so solve needs a limit such as seconds=10.")
    seed = secrets.randbits(32) if seed is None else whole_number("seed", seed, least=0)
    engine = Engine(compiled=compiled and not check)
    plan, numbering = _plan(problem, algorithm, stop, seed, whole_number("workers", workers, least=1))
    front_size = _checked_for_objectives(problem, stop, remember, front_size)
    if front_size and not stop.clauses and _explores_whole_front(plan.algorithm):
        raise InputError(
            "Pareto local search keeps finding the solutions that front_size drops, so solve needs a limit."
        )
    remember = bool(remember) and can_remember(plan.problem) and not check
    plan = attrs.evolve(plan, history=bool(history), remember=remember, front_size=front_size)
    if bound and type(problem).bound is Problem.bound:
        problem.bound()  # refuses now, not after the search
    keeper = None
    if checkpoint is not None:
        saving = checkpoint if isinstance(checkpoint, Checkpointing) else Checkpointing(checkpoint)
        keeper = Keeper(saving, problem, numbering, plan, None)
    attempt = Attempt(problem, numbering, plan, engine, progress, keeper)
    known = problem.bound() if problem.has_quick_bound else None  # within the time limit
    result = attempt.make(initial, check, workers, scheduler)
    is_due = bound and known is None and result.stop != "interrupted"
    return attrs.evolve(result, bound=problem.bound() if is_due else known)


@checked_keywords
def resume(
    problem: Problem,
    algorithm: Algorithm,
    checkpoint: FilePath,
    *,
    progress: Callable[[Progress], object] | None = None,
    workers: int = 1,
    scheduler: Any = None,
    compiled: bool = True,
) -> Result:
    """Go on with the run that `solve` saved, under its limits and seed, and keep saving it.

    Under limits on work, it ends exactly as if it had not been broken. A finished run gives its result.

    Args:
        problem: The instance that `solve` was given.
        algorithm: The algorithm that it was given.
        checkpoint: The saved file.
        progress: As for `solve`.
        workers: As for `solve`. It may differ from the first run's.
        scheduler: As for `solve`.
        compiled: False runs it as Python.
    """
    _check_arguments(problem, algorithm, None, progress)
    saved = Checkpoint.read(checkpoint)
    header = saved.header
    stop = stop_of(tuple(tuple(map(tuple, clause)) for clause in header["stop"]))
    plan, numbering = _plan(problem, algorithm, stop, header["seed"], header.get("workers", 1))
    plan = attrs.evolve(plan, history=header.get("history", False), remember=header.get("remember", False))
    plan = attrs.evolve(plan, front_size=header.get("front_size"))
    saving = Checkpointing(checkpoint, every=header["every"], notes=header["notes"])
    keeper = Keeper(saving, problem, numbering, plan, saved)
    attempt = Attempt(problem, numbering, plan, Engine(compiled=compiled), progress, keeper)
    result = keeper.finished_result() or attempt.make(None, False, workers, scheduler)
    return attrs.evolve(result, bound=problem.bound()) if problem.has_quick_bound else result


def _plan(
    problem: Problem, algorithm: Algorithm, stop: Stop, seed: int, workers: int
) -> tuple[Plan, Renumbering]:
    if algorithm.tailor:
        limits = frozenset(kind for clause in stop.clauses for kind, _ in clause)
        occasion = Occasion(problem, limits, 1 if limits & {"iterations", "evaluations"} else workers)
        algorithm = algorithm.tailored(len(problem.new_solution().values), stop.deadline(), occasion)
    problem = problem.stand_in()
    numbering = problem.renumbered() if algorithm.renumber or problem.must_renumber else Renumbering(problem)
    return Plan(
        numbering.problem, resolve(algorithm, numbering.problem), stop, seed, workers=workers
    ), numbering


def _checked_for_objectives(
    problem: Problem, stop: Stop, remember: bool, front_size: int | None
) -> int | None:
    """Returns the size."""
    has_target = any(kind == "target" for clause in stop.clauses for kind, _ in clause)
    if not (has_target or remember or front_size is not None):
        return None
    if (objectives := problem.objective_count) == 1:
        if front_size is not None:
            raise InputError(f"front_size needs several objectives, and {problem!r} has one.")
        return None
    if has_target or remember:
        option = "A target" if has_target else "remember=True"
        raise InputError(f"{option} needs a single cost, and {problem!r} has {objectives} objectives.")
    return whole_number("front_size", front_size, least=2 * objectives)


def _explores_whole_front(algorithm: Algorithm) -> bool:
    levels = tuple(layer.level for layer in Layer.of(algorithm).tree())
    return any(isinstance(item, UntilExplored) for item in walk(levels))


def _check_arguments(problem: Any, algorithm: Any, stop: Any, progress: Any) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"solve takes a Problem first, such as tsp.read(path), not {type(problem).__name__}."
        )
    refuse_holes(algorithm, "solve")
    if not isinstance(algorithm, Algorithm):
        hint = f"; call it: {algorithm.__name__}()" if hasattr(algorithm, "__name__") else ""
        if isinstance(algorithm, Neighborhood):
            hint = ", which is a neighbourhood; give it to one, as in hyper_heuristic(...)"
        raise InputError(f"solve takes an Algorithm second, not {type(algorithm).__name__}{hint}.")
    if not isinstance(stop, Stop | None):
        raise InputError(f"stop takes a Stop, not {stop!r}.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress takes a function, not {progress!r}.")
