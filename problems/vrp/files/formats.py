"""Instances and solutions in files, which are VRPLIB's, Solomon's or tables."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ....template import InputError
from ....template.toolkit import FilePath, one_of, write_file
from ...formats import sheets
from ...formats.sheets import Sheet
from ...formats.tables import Columns
from ...formats.text import MOST_SITES, Text, read_text, reader, suffix
from ..instance import VRP
from ..terms import Options
from . import tables, vrplib


@contextlib.contextmanager
def _naming(text: Text) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise (error if str(error).startswith(text.path) else text.error(str(error))) from None


@reader
def read(
    path: FilePath,
    *,
    rounding: str | None = None,
    capacity: ArrayLike | None = None,
    vehicles: int | None = None,
    fixed_cost: float | None = None,
    max_duration: float | None = None,
    open_routes: bool | None = None,
    speed: float | None = None,
    decimal: str | None = None,
    columns: Columns | None = None,
) -> VRP:
    """Read a VRPLIB or Solomon file, or a table of stops whose first row is the depot.

    Args:
        path: The file.
        rounding: "nearest", "dimacs" (cut to one decimal) or "exact". By default a benchmark
            file's distances get the second if it has time windows, and else the first.
        capacity: A number for each dimension, or text such as "800,12". This and the next override a file.
        vehicles: The size of the fleet.
        fixed_cost: Of each vehicle in use.
        max_duration: Of a route. With times of day, it is in minutes.
        open_routes: Whether routes end at their last customer.
        speed: For a table: in km/h, or in its own units.
        decimal: A table's decimal mark.
        columns: A table's columns, as in "lat=2,lon=3,demand=crates,opens=after".
    """
    text = read_text(path)
    given = {
        "capacity": capacity.split(",") if isinstance(capacity, str) else capacity,
        "vehicles": vehicles,
        "fixed_cost": fixed_cost,
        "max_duration": max_duration,
        "open_routes": open_routes,
    }
    overrides = cast(Options, {name: value for name, value in given.items() if value is not None})
    if rounding is not None:
        one_of("rounding", rounding, list(vrplib.ROUNDINGS))
    with _naming(text):
        is_solomon = vrplib.is_solomon(text)
        if is_solomon or vrplib.is_vrplib(text) or suffix(text.path) == ".vrp":
            if decimal or columns or speed is not None:
                raise text.error("speed, decimal and columns are for tables.")
            return (vrplib.solomon_instance if is_solomon else vrplib.vrplib_instance)(
                text, rounding, overrides
            )
        if rounding not in (None, "exact"):
            raise text.error("the distances of a table are not rounded.")
        return tables.instance_of(Sheet.of(text, decimal, MOST_SITES, "stops"), columns, speed, overrides)


@reader
def read_solution(path: FilePath, problem: VRP) -> np.ndarray:
    """Read a `.sol` file, or a table with the columns vehicle and stop in the order of the visits.

    Args:
        path: The file.
        problem: The instance that it solves.
    """
    text = read_text(path)
    with _naming(text):
        return problem.encode(
            vrplib.routes_of(text) or tables.routes_of(Sheet.of(text, None, MOST_SITES, "stops"))
        )


def write_solution(path: FilePath, problem: VRP, solution: ArrayLike) -> None:
    """Write a `.sol` file, or as .csv, .tsv or .xlsx a table with each stop's vehicle, arrival and load.

    Either says which constraints the solution breaks, if any.

    Args:
        path: The file.
        problem: The instance.
        solution: Such as `result.solution`.
    """
    routes = problem.decode(problem.check(solution))
    broken = problem.constraints_broken_by(solution)
    if Path(path).suffix.lower() in sheets.SUFFIXES:
        sheets.write_sheet(path, tables.solution_rows(problem, routes, is_feasible=not broken))
    else:
        write_file(path, vrplib.solution_text(routes, problem.cost(solution), broken))
