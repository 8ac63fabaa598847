"""Shops in files: the formats of the OR-Library and of Taillard, and which format a file has."""

import re

import attrs
import numpy as np

from ...template.toolkit import FilePath, whole_number
from ..formats.sheets import SUFFIXES, Sheet
from ..formats.tables import Columns
from ..formats.text import Text, read_text, suffix
from ..inputs.arrays import counted
from .operations import from_matrix, from_rows
from .shop import Operations
from .tables import OPERATIONS, from_table

_WORDS = re.compile(r"(?m)^[ \t]*+(?:[^-+.\d\s]|[-+]{3}).*")  # a line that is no row of numbers
_SIZES = re.compile(r"(?m)^[ \t]*+(\d++)[ \t]++(\d++)(?:(?:[ \t]++\d++){3,4})?[ \t]*+$")


def read_operations(
    path: FilePath, instance: int | None, columns: Columns | None, decimal: str | None
) -> Operations:
    text = read_text(path)
    is_table = columns is not None or has_titles(text) or (suffix(path) in SUFFIXES and not has_sizes(text))
    if is_table and instance is not None:
        raise text.error("a table holds one instance, so there is none to choose.")
    operations = from_table(text, columns, decimal) if is_table else _from_numbers(text, instance)
    jobs, machines = len(operations.job_names), len(operations.machine_names)
    text.report(
        f"{counted(len(operations), 'operation')} of {counted(jobs, 'job')} on {counted(machines, 'machine')}"
    )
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
