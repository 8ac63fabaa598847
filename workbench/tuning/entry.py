"""`tune` and `design`: searches for an algorithm, with the evidence for what they find."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...instantiations import recommended
from ...template import Algorithm, InputError, Range, Stop
from ...template.parts import Hole
from ...template.toolkit import FilePath, checked_keywords
from .. import catalogue
from .arena import Arena
from .filling import Filling
from .finding import Finding
from .opening import opened, with_ranges
from .racing import search
from .study import Instances, Study, checked_algorithms

if TYPE_CHECKING:
    from distributed import Client

_DEFAULT = "the default"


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
        name, ranking = study.catalogue(against, _recipes(arena), catalogue_runs)
        return study.finding(winner, rivals | dict(zip([name], ranking, strict=False)), space, searched)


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
