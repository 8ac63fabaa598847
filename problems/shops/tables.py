"""Shops and their schedules in tables, as a planner keeps them."""

import itertools
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...template.toolkit import FilePath
from ..formats.sheets import Sheet, write_sheet
from ..formats.tables import TOTALS, Columns, Form, Table, plain
from ..formats.text import MOST_SITES, Text, read_text
from .operations import from_matrix, from_rows
from .shop import Name, Operations, Shop

_JOB = (
    "job",
    "jobid",
    "jobname",
    "jobno",
    "order",
    "orderid",
    "orderno",
    "workorder",
    "part",
    "product",
    "lot",
)
_MACHINE = (
    "machine",
    "machineid",
    "machinename",
    "resource",
    "workcenter",
    "workcentre",
    "workstation",
    "station",
)
_DURATION = "duration", "processingtime", "time", "runtime", "minutes", "hours", "seconds", "days"
_STEP = "step", "sequence", "seq", "operation", "op", "operationno", "opno"
OPERATIONS = Form("operations", {"job": _JOB, "machine": _MACHINE, "duration": _DURATION, "step": _STEP})
_TIMETABLE = Form("timetable", {"job": _JOB, "machine": _MACHINE, "start": ("start",)})


def from_table(text: Text, columns: Columns | None, decimal: str | None) -> Operations:
    sheet = Sheet.of(text, decimal, MOST_SITES, "operations")
    forms = [OPERATIONS]
    if columns is not None:
        table: Table | None = Table.chosen(sheet, forms, columns)
    else:
        table = Table.titled(sheet, forms) or Table.worded(sheet, forms)
    if table is None:
        table = Table.untitled(sheet, OPERATIONS)
        if _has_column_for_each_machine(table):
            return _from_wide(table.with_roles(job=0))
        if len(spare := table.spare_columns()) != 3:
            raise text.error("found no columns named job, machine and duration; name them with --columns.")
        table = table.with_roles(**dict(zip(OPERATIONS.roles, spare, strict=False)))
        text.warn(f"taking {table.describe('job', 'machine', 'duration')} for job, machine and duration.")
    if "duration" not in table.columns:
        if len(spare := list(filter(table.is_numeric, table.spare_columns()))) != 1:
            raise text.error("found no column named duration; name it with --columns JOB,MACHINE,DURATION.")
        table = table.with_roles(duration=spare[0])
        text.warn(f"taking {table.describe('duration')} for the duration.")
    if columns is None and (unused := table.titles_of(table.spare_columns())):
        text.warn(f"passing over the columns {unused}; a shop has only jobs, machines, durations and steps.")
    table = _without_total(table)
    times, jobs, machines = table.numbers("duration")[:, 0], _names(table, "job"), _names(table, "machine")
    if len(negative := np.flatnonzero(times < 0)):
        raise text.error(f"the duration {times[negative[0]]:g} is below 0.", table.lines[negative[0]])
    if "step" not in table.columns or not table.is_numeric(table.columns["step"]):
        return from_rows(jobs, machines, times)
    order = _by_step(table, jobs)
    return from_rows([jobs[row] for row in order], [machines[row] for row in order], times[order])


def _has_column_for_each_machine(table: Table) -> bool:
    jobs, machines = table.cells(0), range(1, len(table.titles))
    has_jobs = len(machines) > 0 and plain(table.titles[0]) in ("", "name", *_JOB)
    return has_jobs and len(set(jobs)) == len(jobs) and all(map(table.is_numeric, machines))


def _from_wide(table: Table) -> Operations:
    text, columns = table.sheet.text, range(1, len(table.titles))
    machines = [column for column in columns if plain(table.titles[column]) not in TOTALS]
    if not machines:
        raise text.error("found no column for a machine.")
    text.warn(f"taking the columns {table.titles_of(machines)} for machines that each job visits in turn.")
    if len(table.rows) > 1 and plain(table.cells(0)[-1]) in TOTALS:
        table = _pass_over_total(table)
    if "" in (jobs := table.cells(0)):
        raise text.error("the job is missing.", table.lines[jobs.index("")])
    times = table.sheet.numbers([table.cells(column) for column in machines], table.lines)
    if len(negative := np.flatnonzero(times.min(axis=1) < 0)):
        raise text.error("a duration is below 0.", table.lines[negative[0]])
    names = [table.titles[column] or f"column {column + 1}" for column in machines]
    if len(set(names)) < len(names):
        raise text.error("two machines' columns have the same title.")
    return from_matrix(times, jobs, names)


def _without_total(table: Table) -> Table:
    if not table.rows:
        raise table.sheet.text.error("the table has no operations.")
    job, machine = (table.cells(table.columns[role])[-1] for role in ("job", "machine"))
    if machine or plain(job or table.rows[-1][0]) not in TOTALS or len(table.rows) == 1:
        return table
    return _pass_over_total(table)


def _pass_over_total(table: Table) -> Table:
    table.sheet.text.warn("passing over the row of totals.", table.lines[-1])
    return table.where([True] * (len(table.rows) - 1))


def _names(table: Table, role: str) -> list[str]:
    """A job may be named only in its first row, as in merged cells."""
    names = [unicodedata.normalize("NFC", cell) for cell in table.cells(table.columns[role])]
    for row, name in enumerate(names):
        if not name:
            if role != "job" or row == 0:
                raise table.sheet.text.error(f"the {role} is missing.", table.lines[row])
            names[row] = names[row - 1]
    if pairs := _lookalikes(names):
        shown = "; ".join(f"{first[:40]!r} and {later[:40]!r}" for first, later in pairs[:5])
        rest = f", and so for {len(pairs) - 5:,} more" if len(pairs) > 5 else ""
        line = table.lines[names.index(pairs[0][1])]
        table.sheet.text.warn(f"taking {shown} for different {role}s{rest}.", line)
    return names


def _lookalikes(names: list[str]) -> list[tuple[str, str]]:
    """Pairs of an earlier and a later name that differ only in case, width, spaces or a final point."""
    spellings: dict[str, str] = {}
    pairs = []
    for name in dict.fromkeys(names):
        key = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if (first := spellings.setdefault(key, name)) != name:
            pairs.append((first, name))
    return pairs


def _by_step(table: Table, jobs: list[str]) -> list[int]:
    ranks = {job: rank for rank, job in enumerate(dict.fromkeys(jobs))}
    keys = list(zip(map(ranks.__getitem__, jobs), table.numbers("step")[:, 0].tolist(), strict=True))
    order = sorted(range(len(jobs)), key=keys.__getitem__)
    for row, following in itertools.pairwise(order):
        if keys[row] == keys[following]:
            message = f"job {jobs[row]!r} has step {keys[row][1]:g} twice; an operation takes one machine."
            raise table.sheet.text.error(message, table.lines[following])
    return order


def write_solution(path: FilePath, problem: Shop, solution: ArrayLike) -> None:
    """Write a table of job, machine, start and end, with a row for each operation.

    Args:
        path: A workbook if it ends in .xlsx, with tabs if in .tsv, and else with commas.
        problem: The shop.
        solution: One of its solutions.
    """
    write_sheet(path, [("job", "machine", "start", "end"), *problem.timetable(solution)])


def read_starts(path: FilePath, operations: Operations) -> np.ndarray:
    """When each operation starts in a table that `write_solution` wrote. Its rows may be in any order."""
    text = read_text(path)
    table = Table.titled(Sheet.of(text), [_TIMETABLE])
    if table is None or "start" not in table.columns:
        raise text.error("a schedule needs columns named job, machine and start.")
    waiting: dict[tuple[str, str], list[int]] = {}
    jobs, machines = _as_written(operations.job_names), _as_written(operations.machine_names)
    for operation in reversed(range(len(operations))):
        key = jobs[operations.jobs[operation]], machines[operations.machines[operation]]
        waiting.setdefault(key, []).append(operation)
    if len(table.rows) != len(operations):
        raise text.error(f"it has {len(table.rows)} rows, and the shop has {len(operations)} operations.")
    keys = list(zip(_as_written(_names(table, "job")), _as_written(_names(table, "machine")), strict=True))
    given, starts = table.numbers("start")[:, 0], np.zeros(len(operations))
    for row in np.argsort(given, kind="stable").tolist():
        if not waiting.get(keys[row]):
            message = f"job {keys[row][0]!r} has no such operation on machine {keys[row][1]!r}."
            raise text.error(message, table.lines[row])
        starts[waiting[keys[row]].pop()] = given[row]
    return starts


def _as_written(names: Sequence[Name]) -> list[str]:
    """Less the apostrophe that keeps a name from being a formula."""
    return [re.sub(r"^'(?=[-=+@])", "", unicodedata.normalize("NFC", str(name)).strip()) for name in names]
