"""Cities from a table: plane coordinates, latitudes and longitudes, or a matrix of distances."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from ..sheets import Sheet, common_width, looks_numeric
from ..text import MOST_SITES, stem
from .instance import TSP, asymmetric_pair, from_coordinates, from_matrix

LAYOUTS = ["plane", "geographic", "matrix"]

Row = tuple[str, ...]

_TITLES = {
    "x": ("x", "xcoord", "xcoordinate", "easting"),
    "y": ("y", "ycoord", "ycoordinate", "northing"),
    "z": ("z", "zcoord", "zcoordinate"),
    "latitude": ("lat", "latitude", "breitengrad", "latitud"),
    "longitude": ("lon", "lng", "long", "longitude", "längengrad", "longitud"),
    "name": ("name", "city", "cityname", "label", "place", "town", "location"),
}
_MEANINGS = {title: meaning for meaning, titles in _TITLES.items() for title in titles}
_TOTALS = "total", "totals", "grand total", "sum"
_MOST_HEADINGS = 20  # rows


def cities_of(sheet: Sheet, layout: str | None) -> TSP:
    if not sheet.rows:
        raise sheet.text.error("the file holds no data.")
    if len(sheet.rows) > MOST_SITES + _MOST_HEADINGS:
        raise sheet.text.error(f"it has {len(sheet.rows):,} rows, and the limit is {MOST_SITES:,} cities.")
    top = sheet.rows[:_MOST_HEADINGS]
    for index in range(len(top) if layout != "matrix" else 0):
        if found := _titled_columns(sheet, index):
            _pass_over(sheet, index)
            return _from_points(sheet, index + 1, *found, layout)
    for index in range(len(top) if layout in (None, "matrix") else 0):
        if problem := _as_matrix(sheet, index, is_asked=layout == "matrix"):
            return problem
        if _is_data(top[index]):
            break
    if layout == "matrix":
        raise sheet.text.error("it holds no square table with zeros or nothing on its diagonal.")
    return _from_untitled(sheet, layout)


def _is_data(row: Row) -> bool:
    return len(row) > 1 and any(map(looks_numeric, row))


def _pass_over(sheet: Sheet, count: int) -> None:
    if count:
        title = " ".join(sheet.rows[0])[:40]
        warnings.warn(
            f"{sheet.text.path}, line {sheet.lines[0]}: passing over the title {title!r}.", stacklevel=5
        )


def _titled_columns(sheet: Sheet, index: int) -> tuple[list[int], int | None, str] | None:
    """The columns of the coordinates and of the names, and the layout, if this row names them."""
    meanings = [_MEANINGS.get(re.sub(r"\(.*|\[.*|[\W_]", "", cell.lower())) for cell in sheet.rows[index]]
    for layout, axes in (("geographic", ("latitude", "longitude")), ("plane", ("x", "y", "z"))):
        if set(axes[:2]) <= set(meanings):
            if repeated := [axis for axis in axes if meanings.count(axis) > 1]:
                raise sheet.text.error(f"two columns are named {repeated[0]}.", sheet.lines[index])
            columns = [meanings.index(axis) for axis in axes if axis in meanings]
            others = [column for column in range(len(meanings)) if column not in columns]
            following = sheet.rows[index + 1] if index + 1 < len(sheet.rows) else ()
            words = [
                column
                for column in others
                if column < len(following) and not looks_numeric(following[column])
            ]
            return (
                columns,
                meanings.index("name")
                if "name" in meanings
                else next(iter(words + others[:1] * (others[:1] == [0])), None),
                layout,
            )
    return None


def _from_untitled(sheet: Sheet, layout: str | None) -> TSP:
    first = next((index for index, row in enumerate(sheet.rows) if _is_data(row)), None)
    if first is None:
        raise sheet.text.error("no row holds coordinates.")
    rows, line = sheet.rows[first:], sheet.lines[first]
    width = common_width(rows)
    if ragged := next((index for index, row in enumerate(rows) if len(row) != width), -1) + 1:
        raise sheet.text.error(
            f"the row has {len(rows[ragged - 1])} cells, and most have {width}.",
            sheet.lines[first + ragged - 1],
        )
    _pass_over(sheet, first - int(first > 0 and len(sheet.rows[first - 1]) == width))
    columns = [
        c for c in range(width) if 2 * sum(looks_numeric(row[c]) for row in rows[:100]) > len(rows[:100])
    ]
    names = next((column for column in range(width) if column not in columns and rows[0][column]), None)
    if len(columns) == 3 and _counts_up([row[columns[0]] for row in rows]):
        names, columns = columns[0] if names is None else names, columns[1:]
    if len(columns) != 2:
        message = f"{len(columns)} columns hold numbers, and they are no matrix with its names in front"
        raise sheet.text.error(f"{message}; head coordinates x and y, or latitude and longitude.", line)
    problem = _from_points(sheet, first, columns, names, layout or "plane", None)
    points = np.abs(problem.display if problem.display is not None else 0)
    if (
        layout is None
        and (points <= 180).all()
        and (points <= 90).all(axis=0).any()
        and (points % 1).any()
        and points.max() > 1
    ):
        warnings.warn(
            f"{sheet.text.path}: taking the numbers for x and y; "
            "for latitude and longitude, head them so or give the layout 'geographic'.",
            stacklevel=4,
        )
    return problem


def _counts_up(cells: Sequence[str]) -> bool:
    return any(list(cells) == list(map(str, range(start, start + len(cells)))) for start in (0, 1))


def _from_points(
    sheet: Sheet, first: int, columns: list[int], names: int | None, layout: str, asked: str | None
) -> TSP:
    rows, lines = sheet.rows[first:], sheet.lines[first:]
    if not rows:
        raise sheet.text.error("no city follows the header.", sheet.lines[-1])
    widest = (
        len(sheet.rows[first - 1])
        if first and layout and len(sheet.rows[first - 1]) > max(columns)
        else len(rows[0])
    )
    for row, line in zip(rows, lines, strict=True):
        if not max(columns) < len(row) <= widest:
            raise sheet.text.error(f"the row has {len(row)} cells, and should have {widest}.", line)
    if (layout, asked) == ("plane", "geographic"):
        columns, layout = columns[1::-1], "geographic"  # x is the longitude
    points = sheet.numbers([[row[column] for row in rows] for column in columns], lines)
    if rows[-1][0].lower().rstrip(":") in _TOTALS and np.allclose(points[:-1].sum(axis=0), points[-1]):
        warnings.warn(f"{sheet.text.path}, line {lines[-1]}: passing over the totals.", stacklevel=4)
        rows, points = rows[:-1], points[:-1]
    if (layout := asked or layout) == "geographic" and len(
        wrong := np.flatnonzero((np.abs(points) > (90, 360)).any(axis=1))
    ):
        raise sheet.text.error(f"{points[wrong[0]].tolist()} is no latitude and longitude.", lines[wrong[0]])
    problem = from_coordinates(
        points, "euclidean" if layout == "plane" else layout, name=stem(sheet.text.path)
    )
    problem.labels = None if names is None else [row[names] if names < len(row) else "" for row in rows]
    if problem.labels and len(set(problem.labels)) == 1 < len(rows):
        problem.labels = None
    return problem


def _as_matrix(sheet: Sheet, first: int, is_asked: bool) -> TSP | None:
    """The matrix that begins at this row, with or without names. One triangle will do."""
    rows, lines, labels = sheet.rows[first:], sheet.lines[first:], None
    if len(rows) > max(map(len, rows[:2] + rows[-1:])) + 2:
        return None
    if _has_names_on_both_sides(rows):
        labels, rows, lines = [row[0] for row in rows[1:]], [row[1:] for row in rows[1:]], lines[1:]
    elif len(rows[0]) == len(rows) - 1 and not any(map(looks_numeric, rows[0])):
        labels, rows, lines = list(rows[0]), rows[1:], lines[1:]
    elif not any(looks_numeric(row[0]) or not row[0] for row in rows):
        labels, rows = [row[0] for row in rows], [row[1:] for row in rows]
    size = len(rows)
    if size < 2 or max(map(len, rows)) not in (size, size - 1) or not _has_empty_diagonal(rows):
        return None
    if size == 2 and not is_asked:
        raise sheet.text.error("it may hold two points or a matrix; give the layout, 'plane' or 'matrix'.")
    if first and len(sheet.rows[first - 1]) >= size - 1:
        raise sheet.text.error("the names above the matrix are not those beside it.", sheet.lines[first - 1])
    _pass_over(sheet, first)
    cells = [(*row[:index], "", *row[index + 1 :], *[""] * size)[:size] for index, row in enumerate(rows)]
    is_given = np.array([[bool(cell) for cell in row] for row in cells])
    table = sheet.numbers([[cell or "0" for cell in column] for column in zip(*cells, strict=True)], lines)
    if len(missing := np.argwhere(~(is_given | is_given.T | np.eye(size, dtype=bool)))):
        raise sheet.text.error(f"the distance to city {missing[0, 1] + 1} is missing.", lines[missing[0, 0]])
    table = np.where(is_given, table, table.T)
    if pair := asymmetric_pair(table):
        a, b = (labels[city] if labels else city + 1 for city in pair)
        message = f"the matrix is asymmetric: from {a} to {b} is {table[pair]:.15g}"
        raise sheet.text.error(f"{message}, and back is {table.T[pair]:.15g}.", lines[pair[0]])
    problem = from_matrix(table, name=stem(sheet.text.path))
    problem.labels = labels
    return problem


def _has_names_on_both_sides(rows: list[Row]) -> bool:
    """A bare matrix also has the same first row and column, so numbers are names only if they count up."""
    names = [row[0].casefold() for row in rows[1:]]
    corner = rows[0][: len(rows[0]) - len(names)]
    are_names = not all(map(looks_numeric, names)) or (
        _counts_up(names) and not any(map(looks_numeric, corner))
    )
    return (
        are_names
        and any(names)
        and len(corner) <= 1
        and [cell.casefold() for cell in rows[0][len(corner) :]] == names
    )


def _has_empty_diagonal(rows: list[Row]) -> bool:
    return all(
        index >= len(row) or re.fullmatch(r"-|0*[.,]?0*([eE][-+]?\d+)?", row[index])
        for index, row in enumerate(rows)
    )
