"""Flow shops and their schedules in files."""

import numpy as np

from ...template import InputError
from ...template.toolkit import FilePath
from ..formats.tables import Columns
from ..formats.text import reader, stem
from ..shops.files import read_operations
from ..shops.tables import read_starts
from .instance import FlowShop


@reader
def read(
    path: FilePath,
    *,
    objective: str = "makespan",
    instance: int | None = None,
    columns: Columns | None = None,
    decimal: str | None = None,
) -> FlowShop:
    """Read the format of Taillard or of the OR-Library, or a table of job, machine and duration.

    Args:
        path: The file.
        objective: "makespan" or "flowtime".
        instance: Which of several in the file, from 1.
        columns: A table's job, machine, duration and perhaps step, by title or by number from 1.
        decimal: A table's decimal mark, where it is in doubt.
    """
    operations = read_operations(path, instance, columns, decimal)
    try:
        return FlowShop(stem(path), operations, objective)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@reader
def read_solution(path: FilePath, problem: FlowShop) -> np.ndarray:
    """The order in which the jobs start in a table of job, machine and start.

    Args:
        path: The table.
        problem: The flow shop.
    """
    starts = read_starts(path, problem.operations).reshape(problem.times.shape)
    return np.lexsort(np.hstack([starts, starts + problem.times]).T[::-1])
