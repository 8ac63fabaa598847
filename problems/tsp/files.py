"""Instances and tours in files, which are TSPLIB's or tables."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...template import InputError
from ...template.toolkit import FilePath, checked_keywords, one_of, write_file
from ..arrays import as_permutation, first_repeat
from ..formats.sheets import Sheet, as_csv
from ..formats.text import MOST_SITES, Text, read_text, suffix
from . import tables, tsplib
from .instance import TSP

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_TSPLIB_KEY = re.compile(
    r"(?im)^[^\w\n]*+((NAME|TYPE)\s*:|DIMENSION\b\s*+:?\s*+\d|EDGE_WEIGHT_TYPE"
    r"|(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|DISPLAY_DATA|FIXED_EDGES|TOUR|DEPOT|DEMAND)_SECTION\b"
    r'(?![ \t",;|]++[^\W\d]))'  # other titles follow that of a column
)


def is_tsplib(text: Text) -> bool:
    return _has_tsplib_key(text) or suffix(text.path) in (".tsp", ".tour")


def _has_tsplib_key(text: Text) -> bool:
    return bool(_TSPLIB_KEY.search(text.content, 0, 100_000))


def _is_headerless(text: Text) -> bool:
    """Whether a .tsp file has no keys, and rows of numbers."""
    if suffix(text.path) != ".tsp" or _has_tsplib_key(text):
        return False
    rows = re.findall(r"(?m)^[ \t]*+[-+.]*+\d", text.content[:100_000])
    return len(rows) > 1 and "_section" not in text.content.lower()


@checked_keywords
def read(path: FilePath, *, layout: str | None = None, decimal: str | None = None) -> TSP:
    """Read a symmetric TSPLIB instance, or a table of cities as in a CSV or TSV file.

    A table's `layout` is "plane", "geographic" or "matrix", and its `decimal` mark "." or ",". Both are told
    from the content where that is safe.
    """
    for name, value, known in (("layout", layout, tables.LAYOUTS), ("decimal", decimal, [".", ","])):
        if value is not None:
            one_of(name, value, known)
    text = read_text(path)
    if is_headerless := _is_headerless(text):
        text = text.part(0, len(text.content.rstrip().removesuffix("EOF")))
    if is_headerless or not is_tsplib(text):
        _check_length(text)
        return tables.cities_of(Sheet.of(_without_remarks(text), decimal), layout)
    if layout or decimal:
        raise text.error("a TSPLIB file states its own layout, and has decimal points.")
    return tsplib.instance_of(text)


def _check_length(text: Text) -> None:
    """Counts lines with a digit, since parting them into cells takes many times the file's memory."""
    most = MOST_SITES + 100  # with room for headings
    if text.content.count("\n") > most:
        counts = (len(re.findall(r"[0-9].*", piece.content)) for piece in text.pieces())
        if any(total > most for total in itertools.accumulate(counts)):
            raise text.error(f"it has more rows than the limit of {MOST_SITES:,} cities.")


def _without_remarks(text: Text) -> Text:
    """Only those above the table: further down, a name may begin with #."""
    top = re.match(r"(?:[^\S\n]*(?:[#%] [^,;\t\n]*)?\n)*", text.content)
    return text.part(top.end() if top else 0)


def read_solution(path: FilePath) -> np.ndarray:
    """Read a TSPLIB tour, or a table with a column "city", as cities counted from 0."""
    text = read_text(path)
    if is_tsplib(text):
        return tsplib.tour_of(text)
    sheet = Sheet.of(text)
    titles = [cell.lower() for cell in sheet.rows[0]] if sheet.rows else []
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
    """Write cities counted from 0. With `labels` or as .csv or .tsv, in a table; else as TSPLIB does."""
    cities, ending = as_permutation(tour, np.size(tour), "city"), Path(path).suffix.lower()
    if labels is not None and len(labels) != len(cities):
        raise InputError(f"There are {len(labels)} labels for {len(cities)} cities.")
    if ending not in _DELIMITERS and (labels is None or ending == ".tour"):
        write_file(path, tsplib.tour_text(path, cities))
        return
    rows = [("city", "name"), *((city + 1, str(labels[city]) if labels else "") for city in cities.tolist())]
    table = as_csv((row[: 2 if labels else 1] for row in rows), _DELIMITERS.get(ending, ","))
    write_file(
        path, table if table.isascii() else f"\ufeff{table}"
    )  # the mark tells a spreadsheet the encoding
