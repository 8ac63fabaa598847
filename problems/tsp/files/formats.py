"""Instances and tours in files, which are TSPLIB's or tables."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ....template import InputError
from ....template.toolkit import FilePath, one_of, write_file
from ...formats import sheets
from ...formats.sheets import Sheet
from ...formats.tables import Columns
from ...formats.text import MOST_SITES, Text, read_text, reader, suffix
from ...inputs.arrays import as_permutation, first_repeat
from ..instance import TSP
from . import tables, tsplib

_TSPLIB_KEY = re.compile(
    r"(?im)^[^\w\n#%]*+((NAME|TYPE)\s*+:|DIMENSION\b\s*+:?\s*+\d|EDGE_WEIGHT_TYPE"
    r"|(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|DISPLAY_DATA|FIXED_EDGES|TOUR|DEPOT|DEMAND)_SECTION\b"
    r'(?![ \t",;|]++[^\W\d]))'  # other titles follow that of a column
)


def is_tsplib(text: Text) -> bool:
    return _has_tsplib_key(text) or suffix(text.path) in (".tsp", ".atsp", ".tour")


def _has_tsplib_key(text: Text) -> bool:
    """Outside any quoted cell."""
    keys = itertools.islice(_TSPLIB_KEY.finditer(text.content, 0, 100_000), 100)
    return any(text.content.count('"', 0, key.start()) % 2 == 0 for key in keys)


def _is_headerless(text: Text) -> bool:
    """Whether a .tsp file has no keys, and rows of numbers."""
    if suffix(text.path) != ".tsp" or _has_tsplib_key(text):
        return False
    rows = re.findall(r"(?m)^[ \t]*+[-+.]*+\d", text.content[:100_000])
    return len(rows) > 1 and "_section" not in text.content.lower()


@reader
def read(
    path: FilePath, *, layout: str | None = None, decimal: str | None = None, columns: Columns | None = None
) -> TSP:
    """Read the TSPLIB instance at `path`, or a table of cities as in a CSV, TSV or .xlsx file.

    A table's `layout` is "plane", "geographic" or "matrix", and its `decimal` mark "." or ",". `columns`
    chooses the coordinates and perhaps the names, by title or by number from 1, as in ["east", "north"] or
    "lat=2,lon=3,name=town". All three are told from the content where that is safe.
    """
    if layout is not None:
        one_of("layout", layout, tables.LAYOUTS)
    text = read_text(path)
    if is_headerless := _is_headerless(text):
        text = text.part(0, len(text.content.rstrip().removesuffix("EOF")))
    if is_headerless or not is_tsplib(text):
        return tables.cities_of(Sheet.of(text, decimal, MOST_SITES, "cities"), layout, columns)
    if layout or decimal or columns:
        raise text.error("a TSPLIB file states its own layout and columns, and has decimal points.")
    return tsplib.instance_of(text)


@reader
def read_solution(path: FilePath) -> np.ndarray:
    """Read the TSPLIB tour at `path`, or a table with a column "city", as cities counted from 0."""
    text = read_text(path)
    if is_tsplib(text):
        return tsplib.tour_of(text)
    sheet = Sheet.of(text, None, MOST_SITES, "cities")
    titles = [cell.lower() for cell in sheet.rows[0]]
    if "city" not in titles:
        raise text.error("it is neither a TSPLIB tour nor a table with a column 'city'.")
    column, lines = titles.index("city"), sheet.lines[1:]
    cities = sheet.numbers([[(*row, *[""] * column)[column] for row in sheet.rows[1:]]], lines)[:, 0]
    if len(wrong := np.flatnonzero(~np.isin(cities, np.arange(1, len(cities) + 1)))):
        raise text.error(f"city {cities[wrong[0]]:.15g} is not one of 1 to {len(cities)}.", lines[wrong[0]])
    if (repeat := first_repeat(cities)) is not None:
        raise text.error(f"city {cities[repeat]:.0f} appears a second time.", lines[repeat])
    return cities.astype(np.int64) - 1


def write_solution(path: FilePath, tour: ArrayLike, labels: Sequence[str] | None = None) -> None:
    """Write a `tour` from 0 to `path`: with `labels` or as .csv, .tsv or .xlsx in a table, else as TSPLIB."""
    cities, ending = as_permutation(tour, np.size(tour), "city"), Path(path).suffix.lower()
    if labels is not None and len(labels) != len(cities):
        raise InputError(f"There are {len(labels)} labels for {len(cities)} cities.")
    if ending not in sheets.SUFFIXES and (labels is None or ending == ".tour"):
        write_file(path, tsplib.tour_text(path, cities))
        return
    rows = [("city", "name"), *((city + 1, str(labels[city]) if labels else "") for city in cities.tolist())]
    sheets.write_sheet(path, (row[: 2 if labels else 1] for row in rows))
