"""Finished runs in a file of JSON lines, which `pandas.read_json(path, lines=True)` reads."""

import itertools
import json
import math
import os
from pathlib import Path
from typing import TypedDict

from ...template import InputError
from ...template.runtime.checking import agree_at_end
from ...template.runtime.engine import logger
from ...template.storage.files import cannot_write
from ...template.toolkit import FilePath
from ..display import named_amounts

VERSION = 1


class Record(TypedDict, total=False):
    """A run: what was planned, and then what came of it. The manual explains each key."""

    key: str
    algorithm: str
    algorithm_digest: str
    declaration: str
    instance: str
    instance_digest: str
    former_instance_digests: list[str]
    maximize: bool
    best_known: float | None
    reference: list[float]
    seed: int
    limits: dict[str, float]
    versions: dict[str, str]

    error: str | None
    cost: float | None
    believed_cost: float | None
    true_cost: float | None
    feasible: bool
    violations: dict[str, float]
    solution: list[float]
    front: list[list[float]]
    front_solutions: list[list[float]]
    stop: str
    iterations: int
    evaluations: int
    seconds: float
    compile_seconds: float
    trace_seconds: list[float]
    trace_iterations: list[float]
    trace_evaluations: list[float]
    trace_cost: list[float]


_OPENING = b'{"format_version": '
_KEYS = {
    "key",
    "algorithm",
    "algorithm_digest",
    "instance",
    "instance_digest",
    "seed",
    "limits",
    "error",
    "cost",
}


def read(path: FilePath) -> list[Record]:
    """A last line that a kill cut short is left out."""
    try:
        *lines, rest = Path(path).read_bytes().split(b"\n")
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    records = [_record(path, number, line) for number, line in enumerate(lines, start=1) if line.strip()]
    if rest.strip() and not _is_torn(rest):
        records.append(_record(path, len(lines) + 1, rest))
    return records


def _is_torn(line: bytes) -> bool:
    try:
        json.loads(line)
    except ValueError:
        return line.startswith(_OPENING[: len(line)])
    return False


def _record(path: FilePath, number: int, line: bytes) -> Record:
    try:
        record = json.loads(line)
        is_later = record["format_version"] > VERSION
    except (ValueError, LookupError, TypeError, RecursionError):
        record, is_later = {}, False
    if is_later:
        raise InputError(f"{path}, line {number}: a later vales wrote this run; upgrade.")
    if not record.keys() >= _KEYS:
        raise InputError(f"{path}, line {number}: this is no run that vales stored.")
    if "believed_cost" in record:
        return record
    # The first release stored no audit and no tolerance, but each step of a trace is more than that.
    trace = record.get("trace_cost") or []
    return audited(record, trace, min((abs(a - b) for a, b in itertools.pairwise(trace)), default=math.inf))


def audited(record: Record, believed: list[float], tolerance: float) -> Record:
    """The run, as a failure if the last of the best costs that its search believed is not the true one."""
    if (cost := record["cost"]) is None or not believed:
        return record
    last = believed[-1]
    record = record | {"believed_cost": last if math.isfinite(last) else None}
    if agree_at_end(believed, cost, tolerance):
        return record
    cause = (
        f"unsound: the search took its best cost to be {last:.15g}, but it is {cost:.15g}; "
        "unless the cost is noisy, solve(..., check=True) finds the wrong delta or undo"
    )
    return record | {"error": cause, "cost": None, "true_cost": cost}


def judged(record: Record, violations: dict[str, float]) -> Record:
    """A run that is not feasible has no cost, like a failure, so every reader of the file ranks it last."""
    record = record | {"feasible": not violations, "violations": violations}
    if not violations:
        return record
    cause = f"infeasible: its best solution breaks {named_amounts(violations)}"
    return record | {"error": cause, "cost": None, "true_cost": record["cost"]}


def is_infeasible(record: Record) -> bool:
    return bool(record.get("violations"))


def lacks_volume(record: Record) -> bool:
    return "reference" in record and record["cost"] == 0


def has_failed(record: Record) -> bool:
    return record["error"] is not None and not is_infeasible(record)


def mend(path: FilePath) -> None:
    """Make the file end with a whole line, so that more can follow."""
    with open(path, "rb+") as file:
        whole, newline, rest = file.read().rpartition(b"\n")
        if rest and _is_torn(rest):
            logger.warning("%s ends with part of a run, which is dropped and will be done again.", path)
            file.truncate(len(whole + newline))
        elif rest:
            file.write(b"\n")


def append(path: FilePath, record: Record) -> None:
    line = json.dumps({"format_version": VERSION, **record}, allow_nan=False)
    try:
        with open(path, "ab") as file:
            file.write(f"{line}\n".encode())
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise cannot_write(path, error.strerror) from None
