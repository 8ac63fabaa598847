"""Job shops and their schedules in files."""

import numpy as np

from ...template.toolkit import FilePath
from ..formats.tables import Columns
from ..formats.text import reader, stem
from ..shops.files import read_operations
from ..shops.tables import read_starts
from .instance import JobShop


@reader
def read(
    path: FilePath, *, instance: int | None = None, columns: Columns | None = None, decimal: str | None = None
) -> JobShop:
    """Read the format of the OR-Library or of Taillard, or a table of job, machine and duration.

    Args:
        path: The file.
        instance: Which of several in the file, from 1.
        columns: A table's job, machine, duration and perhaps step, by title or by number from 1.
        decimal: A table's decimal mark, where it is in doubt.
    """
    return JobShop(stem(path), read_operations(path, instance, columns, decimal))


@reader
def read_solution(path: FilePath, problem: JobShop) -> np.ndarray:
    """The solution whose machines keep the order of a table of job, machine and start.

    Args:
        path: The table.
        problem: The job shop.
    """
    starts, schedule = read_starts(path, problem.operations), problem.new_solution()
    schedule.follow(np.lexsort((starts + problem.operations.times, starts)))
    return schedule.values
