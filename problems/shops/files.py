"""Shops in files: the formats of the OR-Library and of Taillard, and tables of operations."""

import itertools
import re
import unicodedata
from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template.toolkit import FilePath, whole_number
from ..formats.sheets import SUFFIXES, Sheet, write_sheet
from ..formats.tables import TOTALS, Columns, Form, Table, plain
from ..formats.text import MOST_SITES, Text, read_text, suffix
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
_WORDS = re.compile(r"(?m)^[ \t]*+(?:[^-+.\d\s]|[-+]{3}).*")  # a line that is no row of numbers
_SIZES = re.compile(r"(?m)^[ \t]*+(\d++)[ \t]++(\d++)(?:(?:[ \t]++\d++){3,4})?[ \t]*+$")


def read_operations(
    path: FilePath, instance: int | None, columns: Columns | None, decimal: str | None
) -> Operations:
    text = read_text(path)
    is_table = columns is not None or has_titles(text) or (suffix(path) in SUFFIXES and not has_sizes(text))
    if is_table and instance is not None:
        raise text.error("a table holds one instance, so there is none to choose.")
    operations = _from_table(text, columns, decimal) if is_table else _from_numbers(text, instance)
    jobs, machines = len(operations.job_names), len(operations.machine_names)
    text.report(f"{len(operations):,} operations of {jobs:,} jobs on {machines:,} machines")
    return operations


def has_titles(text: Text) -> bool:
    """Taillard's header has "jobs" and "machines" too, but never in the singular."""
    return (
        (top := Sheet.top(text)) is not None
        and any(
            OPERATIONS.is_met(OPERATIONS.titled(row)) or OPERATIONS.worded(row)
            for row in (top.remark, *top.rows[:20])
        )
        and not has_sizes(text)
    )


def _numbers_only(text: Text) -> Text:
    content = _WORDS.sub("", text.without_semicolons().content.replace('"', ""))
    return attrs.evolve(text, content=content.replace(",", " ") if suffix(text.path) in SUFFIXES else content)


def has_sizes(text: Text) -> bool:
    """Whether the first row of numbers can give the jobs and the machines."""
    rows = _numbers_only(attrs.evolve(text, content="\n".join(text.head(400)))).head(2)
    if len(rows) < 2 or not (sizes := _SIZES.fullmatch(rows[0])) or len(sizes[1] + sizes[2]) > 16:
        return False
    width = len(rows[1].split())
    return width != len(rows[0].split()) or width in (int(sizes[1]), int(sizes[2]), 2 * int(sizes[2]))


def layout_of(text: Text) -> str:
    """By the first lines: a job shop's "routes", a flow shop's "times" or "bare times", or else ""."""
    if not has_sizes(text):
        return ""
    top = attrs.evolve(text, content="\n".join(text.head(400)))
    header, *rows = (row.split() for row in _numbers_only(top).head(21))
    jobs, machines, rows = int(header[0]), int(header[1]), rows[: int(header[0])]
    if re.search(r"(?i)nb of jobs|machine seed", top.content):
        return "routes"
    if len(rows[0]) == jobs and re.search(r"(?i)number of jobs, number of machines", top.content):
        return "times"
    routes = [row[::2] for row in rows if len(row) % 2 == 0]
    are_machines = all(
        word.isdecimal() and len(word) < 9 and int(word) <= machines for route in routes for word in route
    )
    if len(header) == 2 and len(routes) == len(rows) and are_machines and _is_mostly_full(routes, machines):
        is_flow = jobs > 1 and all(route == list(map(str, range(machines))) for route in routes)
        return "times" if is_flow else "routes"
    return "bare times" if len(rows[0]) == jobs > 3 and len(rows) == min(machines, jobs, 20) < jobs else ""


def _is_mostly_full(routes: list[list[str]], machines: int) -> bool:
    """A graph has this header too, but far fewer neighbours at a vertex than it has edges."""
    return 2 * sum(map(len, routes)) > machines * len(routes)


def _instances(text: Text) -> list[Text]:
    """Each begins with its sizes, below a line of words or at the top. Taillard's labels part none."""
    cuts = [
        words.start()
        for words in _WORDS.finditer(text.content)
        if re.match(r"(?i)\W*(instance\s+\S+\s*$|(number|nb) of jobs)", words[0])
    ]
    parts, line = [], text.first_line
    for start, end in zip([0, *cuts], [*cuts, len(text.content)], strict=True):
        parts.append(Text(text.path, text.content[start:end], line))
        line += parts[-1].content.count("\n")
    return [part for part in (parts[1:] if len(cuts) > 1 else [text]) if _numbers_only(part).content.strip()]


def _from_numbers(text: Text, instance: int | None) -> Operations:
    if not (parts := _instances(text)):
        raise text.error("it has no numbers, and no columns named job, machine and duration.")
    if instance is None and len(parts) > 1:
        text.warn(f"reading the first of its {len(parts)} instances; choose another with --instance.")
    if (number := whole_number("instance", 1 if instance is None else instance, least=1)) > len(parts):
        raise text.error(f"it has no instance {number}, only {len(parts)}.")
    part = parts[number - 1]
    header, body = _numbers_only(part).split_first_row()
    if len(words := header.content.split()) < 2:
        raise header.error("expected the numbers of jobs and of machines.", header.first_line)
    jobs, machines = (
        header.count(words[0], "the number of jobs"),
        header.count(words[1], "the number of machines"),
    )
    numbers, lengths = body.numbers(), body.row_lengths()
    lengths = lengths[lengths > 0]
    if len(negative := np.flatnonzero(numbers < 0)):
        raise body.error(f"{numbers[negative[0]]:g} is below 0.", body.line_of(negative[0]))
    if len(numbers) == 2 * jobs * machines and _has_two_matrices(part, lengths, jobs, machines):
        times, routes = numbers.reshape(2, -1)
        return _routed(body, routes, times, np.full(jobs, machines), machines, 1, len(times))
    if len(numbers) == jobs * machines and not _are_short_routes(numbers, lengths, jobs, machines, words):
        if jobs != machines and len(lengths) == jobs and (lengths == machines).all():
            return from_matrix(numbers.reshape(jobs, machines))
        return from_matrix(numbers.reshape(machines, jobs).T)
    if len(lengths) == jobs and not (lengths % 2).any():
        counts = lengths // 2
        if counts[-1] < machines and jobs > 1 and (counts[:-1] == machines).all():
            body.warn(
                "only the last job skips machines; the file may be cut short.", body.line_of(len(numbers))
            )
    elif len(numbers) == 2 * jobs * machines:
        counts = np.full(jobs, machines)
    else:
        message = f"expected {jobs} lines of pairs of machine and time, or {machines} rows of {jobs} times"
        raise body.error(
            f"{message}, but found {len(numbers)} numbers on {len(lengths)} lines.", header.first_line
        )
    return _routed(body, numbers[::2], numbers[1::2], counts, machines, 2, 0)


def _has_two_matrices(text: Text, lengths: np.ndarray, jobs: int, machines: int) -> bool:
    """Taillard's job shops: the times, and then the machines."""
    return (len(lengths) == 2 * jobs and bool((lengths == machines).all())) or bool(
        re.search(r"(?mi)^\W*machines\W*$", text.content)
    )


def _are_short_routes(
    numbers: np.ndarray, lengths: np.ndarray, jobs: int, machines: int, header: list[str]
) -> bool:
    """Jobs that visit half of the machines take as many numbers as a flow shop's matrix."""
    has_pairs = len(header) == 2 and len(lengths) == jobs and not (lengths % 2).any()
    return has_pairs and bool((numbers[::2] < machines).all())


def _routed(
    body: Text,
    routes: np.ndarray,
    times: np.ndarray,
    counts: np.ndarray,
    machines: int,
    stride: int,
    offset: int,
) -> Operations:
    """Machines count from 0, or from 1 if none is 0. That of operation i is word `offset + i * stride`."""
    first = int(routes.min() > 0)
    if len(wrong := np.flatnonzero((routes != np.floor(routes)) | (routes >= first + machines))):
        message = f"machine {routes[wrong[0]]:.15g} is not one of {first} to {first + machines - 1}."
        raise body.error(message, body.line_of(offset + wrong[0] * stride))
    return from_rows(np.repeat(np.arange(len(counts)), counts).tolist(), routes.astype(int).tolist(), times)


def _from_table(text: Text, columns: Columns | None, decimal: str | None) -> Operations:
    sheet = Sheet.of(text, decimal, MOST_SITES, "operations")
    forms = [OPERATIONS]
    if columns is not None:
        table: Table | None = Table.chosen(sheet, forms, columns)
    else:
        table = Table.titled(sheet, forms) or Table.worded(sheet, forms)
    if table is None:
        table = Table.untitled(sheet, OPERATIONS)
        if len(spare := table.spare_columns()) != 3:
            raise text.error("found no columns named job, machine and duration; name them with --columns.")
        table = table.with_roles(**dict(zip(OPERATIONS.roles, spare, strict=False)))
        text.warn(f"taking {table.describe('job', 'machine', 'duration')} for job, machine and duration.")
    if "duration" not in table.columns:
        if len(spare := list(filter(table.is_numeric, table.spare_columns()))) != 1:
            raise text.error("found no column named duration; name it with --columns JOB,MACHINE,DURATION.")
        table = table.with_roles(duration=spare[0])
        text.warn(f"taking {table.describe('duration')} for the duration.")
    table = _without_total(table)
    times, jobs, machines = table.numbers("duration")[:, 0], _names(table, "job"), _names(table, "machine")
    if len(negative := np.flatnonzero(times < 0)):
        raise text.error(f"the duration {times[negative[0]]:g} is below 0.", table.lines[negative[0]])
    if "step" not in table.columns or not table.is_numeric(table.columns["step"]):
        return from_rows(jobs, machines, times)
    order = _by_step(table, jobs)
    return from_rows([jobs[row] for row in order], [machines[row] for row in order], times[order])


def _without_total(table: Table) -> Table:
    if not table.rows:
        raise table.sheet.text.error("the table has no operations.")
    job, machine = (table.cells(table.columns[role])[-1] for role in ("job", "machine"))
    if machine or plain(job or table.rows[-1][0]) not in TOTALS or len(table.rows) == 1:
        return table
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
