"""`tune` and `design`: searches for an algorithm, with the evidence for what they find."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...instantiations import recommended
from ...template import Algorithm, InputError, Level, Range, Stop
from ...template.parts import Hole, refuse_holes
from ...template.printing import is_declaration, source
from ...template.toolkit import FilePath, checked_keywords, whole_number
from .. import catalogue
from .arena import Arena
from .evolving import Evolving
from .filling import Filling
from .finding import Finding
from .grammar import swaps
from .opening import opened, with_ranges
from .pool import Pool
from .racing import pruned, search
from .rivals import fitting
from .study import Instances, Study, checked_algorithms

if TYPE_CHECKING:
    from distributed import Client

_DEFAULT = "the default"
_FEWEST_TO_DESIGN = 20  # runs
_PRUNING = 0.12  # of the runs
_NOTHING_FITS = 'no named algorithm fits; let the problem\'s defaults() name a "move", or give one as a part'


@checked_keywords
def tune(
    algorithm: Algorithm | Hole | Callable[..., Algorithm],
    instances: Instances,
    *,
    runs: int,
    seconds: float | None = None,
    evaluations: int | None = None,
    ranges: Mapping[str, Range | tuple[float, float]] | None = None,
    test: Instances | None = None,
    against: Sequence[Algorithm] | None = None,
    seed: int = 0,
    results: FilePath | None = None,
    workers: int = 1,
    scheduler: "str | Client | None" = None,
    progress: Callable[[int, int], object] | None = None,
) -> Finding:
    """Find the best way to fill an algorithm's holes, by racing, and test it on what was set aside.

    An algorithm without holes gets a range about each of its numbers. Under a limit on `evaluations`, one
    `seed` gives one result. `results`, `workers`, `scheduler` and `progress` are as for `compare`, so a
    search that is run again with the same `results` goes on where it was.

    Args:
        algorithm: A declaration, with or without a `Range` or a `Choice`, or a function that returns one.
        instances: The problems, as a list or by name.
        runs: The most runs of the search. The evidence takes about half as many again.
        seconds: The limit of each run, or else `evaluations` is.
        ranges: Tune only these parameters, such as `{"heat": (0.01, 1)}`.
        test: The instances to set aside. By default a third of `instances`, or seeds if there is only one.
        against: Algorithms whose best the winner is compared with, in place of the catalogue's.
    """
    stop, against = Stop(seconds=seconds, evaluations=evaluations), checked_algorithms("against", against)
    with Study(instances, test, stop, runs, seed, results, workers, scheduler, progress) as study:
        arena, catalogue_runs = study.arena, study.runs // 4
        study.expected += catalogue_runs
        sketch, declared = _sketch(algorithm, ranges, arena)
        space = Filling(arena, sketch, study.rng)
        rivals = {_DEFAULT: arena.candidate(declared or space.default())}
        for rival in against or ():
            arena.fit.resolved(rival)  # refuses now, and not after the search
        winner = search(arena, space, space.start(), study.runs, study.rng)
        searched = arena.counts()
        field = fitting(arena.fit, _recipes(arena)) if against is None else against
        name, ranking = study.catalogue(field, catalogue_runs, against is not None)
        return study.finding(winner, rivals | dict(zip([name], ranking, strict=False)), space, searched)


@checked_keywords
def design(
    instances: Instances,
    *,
    runs: int,
    seconds: float | None = None,
    evaluations: int | None = None,
    parts: Sequence[object] = (),
    test: Instances | None = None,
    against: Sequence[Algorithm] | None = None,
    seed: int = 0,
    results: FilePath | None = None,
    workers: int = 1,
    scheduler: "str | Client | None" = None,
    progress: Callable[[int, int], object] | None = None,
) -> Finding:
    """Search for an algorithm, beginning with the catalogue, and test it on what was set aside.

    The default that it is compared with is the recommended algorithm. `seconds`, `evaluations`, `test`,
    `seed`, `results`, `workers`, `scheduler` and `progress` are as for `tune`.

    Args:
        instances: The problems, as a list or by name.
        runs: The most runs of the search, of which up to a quarter go to the catalogue.
        parts: More to build from: your own neighbourhoods, hooks and algorithms.
        against: Algorithms to begin with and to beat, in place of the catalogue.
    """
    stop, against = Stop(seconds=seconds, evaluations=evaluations), checked_algorithms("against", against)
    given = _own_parts(parts)
    algorithms = [item for item in given if isinstance(item, Algorithm)]
    own = [item for item in given if not isinstance(item, Algorithm)]
    whole_number("runs", runs, least=max(_FEWEST_TO_DESIGN, 4 * (len(against or ()) + len(given))))
    with Study(instances, test, stop, runs, seed, results, workers, scheduler, progress) as study:
        arena, recipes = study.arena, _recipes(study.arena)
        pool, starts = Pool(arena.fit, own), list(map(arena.candidate, algorithms))
        field = against or fitting(arena.fit, recipes, list(filter(pool.is_move, own)))
        for part in own:
            _require_place(part, [*field, *algorithms], pool)
        name, ranking = study.catalogue(field, study.runs // 4, bool(against))
        if not (founders := list(dict.fromkeys([*ranking[:1], *starts, *ranking]))):
            cause = next(iter(arena.dropped.values()), _NOTHING_FITS)
            raise InputError(f"There is no algorithm to begin with: {cause}.")
        rivals = dict(zip([_DEFAULT], map(arena.candidate, recipes), strict=False))
        rivals |= dict(zip([name], ranking, strict=False))
        rivals |= {"yours" + f" #{n}" * (len(starts) > 1): item for n, item in enumerate(starts, start=1)}
        space, racing_runs = Evolving(arena, pool, own, founders, study.rng), int((1 - _PRUNING) * study.runs)
        winner = search(arena, space, founders[: 4 + len(starts)], racing_runs, study.rng)
        winner = space.tidy(pruned(arena, winner, space.simpler, study.runs))
        return study.finding(winner, rivals, space, arena.counts())


def _own_parts(parts: Sequence[object]) -> list[Any]:
    for part in (listed := list(parts) if isinstance(parts, list | tuple) else [parts]):
        refuse_holes(part, "design")
        if not is_declaration(part) or isinstance(part, Level):
            hint = f"; call it: {part.__name__}()" if hasattr(part, "__name__") else ""
            raise InputError(f"parts takes neighbourhoods, hooks and algorithms, not {part!r}{hint}.")
    return listed


def _require_place(part: object, hosts: Sequence[Algorithm], pool: Pool) -> None:
    for resolved, (problem, solution) in zip(pool.fit.resolved(part), pool.fit.samples, strict=True):
        if not isinstance(solution, wanted := getattr(resolved, "solution_type", object)):
            raise InputError(
                f"{source(part)} needs solutions of type {wanted.__name__}, which {problem!r} lacks."
            )
    edits = (edit for host in hosts for edit in swaps(pool.spelled(host), pool, part))
    if not any(pool.fit.allows(operator.call, edit) for edit in edits):
        raise InputError(
            f"{source(part)} fits into no algorithm that the search begins with on this problem."
        )


def _sketch(given: Any, ranges: Mapping[str, object] | None, arena: Arena) -> tuple[Hole, Algorithm | None]:
    """What to fill, and the algorithm from which it was made, if it came without holes."""
    is_function = callable(given) and not isinstance(given, type)
    declared = (
        catalogue.sketch(getattr(given, "__name__", "The function"), given, {}) if is_function else given
    )
    if isinstance(declared, Hole):
        if not all(isinstance(example, Algorithm) for example in declared.examples):
            raise InputError(f"tune takes an algorithm, and {declared} is only a part of one.")
        if ranges:
            raise InputError("The algorithm has holes already; write the other ranges in it too.")
        return declared, None
    if not isinstance(declared, Algorithm):
        raise InputError(f"tune takes an algorithm first, not a {type(declared).__name__}.")
    arena.fit.resolved(declared)
    root = given if is_function and not declared.tailor else arena.as_run(declared)
    if ranges:
        return with_ranges(root, {key: _range(key, ends) for key, ends in ranges.items()}), declared
    if (sketch := opened(root, arena.fit)) is None:
        raise InputError(f"{declared} has no number to tune; give it a Range or a Choice, or try design.")
    return sketch, declared


def _range(key: str, ends: object) -> Range:
    if not isinstance(ends, Range) and not (isinstance(ends, tuple | list) and len(ends) == 2):
        raise InputError(f"The range of {key} must be a Range or a pair (low, high), not {ends!r}.")
    return ends if isinstance(ends, Range) else Range(*ends)


def _recipes(arena: Arena) -> list[Algorithm]:
    """The recommended algorithm, if there is one that fits all instances."""
    try:
        arena.fit.resolved(recipe := recommended(arena.fit.samples[0][0]))
    except InputError:
        return []
    return [recipe]
