"""Where runs are made: each at most once, and stored as it ends. Comparing and tuning share it."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...template import Algorithm, Problem, Stop
from ...template.parallel.shipping import pickled
from ...template.storage.files import check_writable
from ...template.storage.identity import digest, digests, versions
from ...template.toolkit import FilePath, real_number
from . import executing, store
from .store import Record


class Order(NamedTuple):
    """A run that is wanted, by the names that the bench knows."""

    algorithm: str
    instance: str
    seed: int


class Bench:
    def __init__(
        self,
        instances: Mapping[str, Problem],
        stop: Stop,
        workers: executing.Workers,
        results: FilePath | None,
        best_known: Mapping[str, float],
        references: Mapping[str, list[float]] | None = None,
    ) -> None:
        """An instance that has one of the `references` is judged by hypervolume."""
        self.instances, self.algorithms = instances, dict[str, Algorithm]()
        self.limits = {kind: limit for clause in stop.clauses for kind, limit in clause}
        self._stop, self._workers, self._results = stop, workers, results
        self._who: dict[str, Record] = {}
        self._where = {name: _described(name, item, best_known) for name, item in instances.items()}
        for name, point in (references or {}).items():
            self._where[name] |= {"maximize": True, "reference": point}
        self._pickles: dict[int, bytes] = {}
        self._finished = {run["key"]: run for run in _stored(results) if not store.has_failed(run)}

    def enter(self, name: str, algorithm: Algorithm, declaration: str = "") -> None:
        """Its runs are stored with the `declaration`, or else with its outline, which is slower to write."""
        self.algorithms[name] = algorithm
        self._who[name] = {
            "algorithm": name,
            "algorithm_digest": digest(algorithm),
            "declaration": declaration or algorithm.outline(defaults=True),
        }

    def plan(self, order: Order) -> Record:
        """What is known of a run beforehand."""
        who, where = self._who[order.algorithm], self._where[order.instance]
        key = digest(
            [who["algorithm_digest"], where["instance_digest"], order.seed, self.limits, versions()["code"]]
        )
        key = digest([key, where["reference"]]) if "reference" in where else key
        return {"key": key, **who, **where, "seed": order.seed, "limits": self.limits, "versions": versions()}

    def missing(self, planned: Sequence[Record]) -> list[Record]:
        return list({head["key"]: head for head in planned if head["key"] not in self._finished}.values())

    def make(self, missing: Sequence[Record], patience: float | None = None) -> Iterator[Record]:
        """The runs as they end. One that takes more seconds than `patience` fails."""
        jobs = [
            executing.Job(
                self._packed(self.instances[head["instance"]]),
                self._packed(self.algorithms[head["algorithm"]]),
                self._stop,
                head["seed"],
                patience,
                head.get("reference"),
            )
            for head in missing
        ]
        for index, outcome in self._workers.outcomes(jobs):
            self._finished[missing[index]["key"]] = record = missing[index] | outcome
            if self._results is not None:
                store.append(self._results, record)
            yield record

    def finished(self, head: Record) -> Record:
        return self._finished[head["key"]] | head

    def _packed(self, value: executing.T) -> executing.T | bytes:
        if self._workers.are_elsewhere and id(value) not in self._pickles:
            self._pickles[id(value)] = pickled(value)
        return self._pickles.get(id(value), value)


def _described(name: str, problem: Problem, best_known: Mapping[str, float]) -> Record:
    best = best_known.get(name, getattr(problem, "optimum", None))
    present, *former = digests(problem)
    return {
        "instance": name,
        "instance_digest": present,
        "former_instance_digests": former,
        "maximize": bool(problem.maximize),
        "best_known": None if best is None else real_number(f"The best known cost of {name}", best),
    }


def _stored(results: FilePath | None) -> list[Record]:
    if results is None:
        return []
    check_writable(results)
    if not os.path.exists(results):
        return []
    records = store.read(results)
    store.mend(results)
    return records
