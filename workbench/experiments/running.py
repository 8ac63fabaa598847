"""`compare`: every algorithm on every instance with every seed, each run made once."""

import collections
import itertools
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypeVar

from ...template import Algorithm, InputError, Problem, Stop
from ...template.parts import refuse_holes
from ...template.runtime.engine import logger
from ...template.runtime.front import reference_point, require_moocore
from ...template.toolkit import FilePath, checked_keywords, real_number, suggestion, whole_number
from . import executing, store
from .bench import Bench, Order
from .comparison import Comparison
from .store import Record

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")

_MOST_RUNS = 1_000_000


def grid(declare: Callable[..., Algorithm], **choices: Iterable[object]) -> dict[str, Algorithm]:
    """An algorithm for each combination of the choices, under a name that shows it.

    Args:
        declare: A function that returns an algorithm.
        **choices: For each of its keywords, the values to try.
    """
    for name, values in choices.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"grid takes a list of values for {name}, not {values!r}.")
    settings = (dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values()))
    return {
        label(declare.__name__, {k: repr(v) for k, v in given.items()}): declare(**given)
        for given in settings
    }


def label(name: str, settings: Mapping[str, str]) -> str:
    return f"{name}({', '.join(f'{key}={value}' for key, value in settings.items())})" if settings else name


@checked_keywords
def compare(
    algorithms: Mapping[str, Algorithm],
    instances: Sequence[Problem] | Mapping[str, Problem],
    *,
    seeds: int | Iterable[int] = 10,
    seconds: float | None = None,
    evaluations: int | None = None,
    results: FilePath | None = None,
    best_known: Mapping[str, float] | None = None,
    reference: Sequence[float] | Mapping[str, Sequence[float]] | None = None,
    within_percent: float = 0.0,
    workers: int = 1,
    scheduler: "str | Client | None" = None,
    progress: Callable[[int, int], object] | None = None,
) -> Comparison:
    """Give each run the same `seconds` or `evaluations`, compiling apart, and compare the outcomes.

    Each run is added to the file `results` as it ends, and one that is there already is not made again.
    Runs take place in `workers` processes, in this one if that is 0, or on a Dask `scheduler`. `best_known`
    has costs by the instances' names, and a run succeeds if its excess is at most `within_percent`.
    `progress` gets the number of runs that are done, and the number in all.

    Args:
        algorithms: The algorithms, by name.
        instances: The problems, as a list or by name.
        seeds: How many seeds, from 0, or the seeds themselves.
        reference: With several objectives, a run's cost is its front's hypervolume up to this point. One
            for all instances, or one for each by name.
    """
    stop = Stop(seconds=seconds, evaluations=evaluations)
    if not stop.clauses:
        raise InputError("A comparison needs a budget for each run: seconds or evaluations.")
    algorithms, instances = _checked("algorithms", algorithms, Algorithm), named_instances(instances)
    within_percent, workers = (
        real_number("within_percent", within_percent, least=0),
        whole_number("workers", workers, least=0),
    )
    refuse_unknown_instances((best_known or {}).keys() - instances.keys(), instances)
    seeds, report = _seeds(seeds, len(algorithms) * len(instances)), progress or (lambda *_: None)
    with executing.Workers(workers, scheduler) as crew:
        bench = Bench(instances, stop, crew, results, best_known or {}, _references(reference, instances))
        for name, algorithm in algorithms.items():
            bench.enter(name, algorithm)
        # The algorithms take turns, so a drift in speed hits all alike.
        turns = itertools.product(seeds, instances, algorithms)
        planned = [bench.plan(Order(algorithm, instance, seed)) for seed, instance, algorithm in turns]
        missing = bench.missing(planned)
        report(done := len(planned) - len(missing), len(planned))
        for count, run in enumerate(bench.make(missing), start=done + 1):
            if store.has_failed(run):
                logger.warning("%s failed on %s: %s", run["algorithm"], run["instance"], run["error"])
            elif store.lacks_volume(run):
                _require_volume(bench, planned, run["instance"])
            report(count, len(planned))
    runs = list(map(bench.finished, planned))
    for instance in dict.fromkeys(run["instance"] for run in runs if store.lacks_volume(run)):
        _require_volume(bench, planned, instance)
    return Comparison(runs, within_percent)


def _require_volume(bench: Bench, planned: list[Record], instance: str) -> None:
    """Refuse a reference as soon as each algorithm has run on the instance, and no front has reached it."""
    heads = [head for head in planned if head["instance"] == instance and not bench.missing([head])]
    runs = [run for run in map(bench.finished, heads) if run["cost"] is not None]
    have_all_run = {head["algorithm"] for head in heads} == bench.algorithms.keys()
    if have_all_run and all(map(store.lacks_volume, runs)):
        raise InputError(
            f"No front on {instance} has any volume up to {tuple(runs[0]['reference'])}. The reference "
            f"must be worse in every objective than costs such as {tuple(runs[0]['front'][0])}."
        )


def _references(given: object, instances: dict[str, Problem]) -> dict[str, list[float]]:
    """Of the instances that have several objectives."""
    several = {name: count for name, item in instances.items() if (count := item.objective_count) > 1}
    points = given if isinstance(given, Mapping) else dict.fromkeys(several, given)
    for name in points.keys() - several.keys():
        raise InputError(f"reference names {name!r}, which is no instance with several objectives.")
    if given is not None and not several:
        raise InputError("reference is for several objectives, and each instance has one.")
    for name in several:
        if points.get(name) is None:
            raise InputError(
                f"{name} has several objectives, so runs are judged by hypervolume. "
                "Give reference a point that is worse in every objective."
            )
        require_moocore()
    return {name: reference_point(points[name], count).tolist() for name, count in several.items()}


def named_instances(instances: object, what: str = "instances") -> dict[str, Problem]:
    return _checked(what, _by_name(instances), Problem)


def _by_name(instances: object) -> object:
    if not isinstance(instances, list | tuple):
        return instances
    names = [getattr(instance, "name", "") for instance in instances]
    return {
        f"{name} #{i + 1}" if names.count(name) > 1 else name: instances[i] for i, name in enumerate(names)
    }


def _checked(what: str, named: object, kind: type[T]) -> dict[str, T]:
    if not isinstance(named, Mapping) or not named:
        raise InputError(
            f"{what} takes a dictionary by name{', or a list,' * (kind is Problem)} that is not empty."
        )
    for name, value in named.items():
        refuse_holes(value, "compare")
        if not isinstance(value, kind):
            raise InputError(
                f"{name!r} among the {what} is a {type(value).__name__}, not of the type {kind.__name__}."
            )
    return {str(name): value for name, value in named.items()}


def _seeds(seeds: int | Iterable[int], cells: int) -> list[int]:
    given = seeds if isinstance(seeds, Iterable) else range(whole_number("seeds", seeds, least=1))
    listed = list(
        dict.fromkeys(
            whole_number("A seed", seed, least=0) for seed in itertools.islice(given, _MOST_RUNS + 1)
        )
    )
    if not 0 < len(listed) * cells <= _MOST_RUNS:
        raise InputError(f"A comparison has from 1 to {_MOST_RUNS:,} runs.")
    return listed


def refuse_unknown_instances(unknown: Iterable[str], instances: Iterable[str]) -> None:
    for name in unknown:
        raise InputError(f"best_known names no instance {name!r}; {suggestion(str(name), instances)}")


def load_results(path: FilePath, *, within_percent: float = 0.0) -> Comparison:
    """All runs in a file. Where one name stands for different things, they are told apart by a number.

    Args:
        path: A file that `compare` wrote.
        within_percent: The excess that counts as a success.
    """
    records = list({record["key"]: record for record in store.read(path)}.values())
    if not records:
        raise InputError(f"{path} holds no runs.")
    renamed = {
        former: record["instance_digest"]
        for record in records
        for former in record.get("former_instance_digests", ())
    }
    for record in records:
        record["instance_digest"] = renamed.get(record["instance_digest"], record["instance_digest"])
    _tell_apart(records, "algorithm", lambda run: (run["algorithm_digest"], run["versions"]["code"]))
    _tell_apart(
        records, "instance", lambda run: (run["instance_digest"], repr([run["limits"], run.get("reference")]))
    )
    return Comparison(records, real_number("within_percent", within_percent, least=0))


def _tell_apart(
    records: list[Record], column: Literal["algorithm", "instance"], identify: Callable[[Record], Hashable]
) -> None:
    kinds: dict[str, dict[Hashable, int]] = collections.defaultdict(dict)
    for record in records:
        number = kinds[record[column]].setdefault(identify(record), len(kinds[record[column]]) + 1)
        record[column] += f" #{number}" * (number > 1)
