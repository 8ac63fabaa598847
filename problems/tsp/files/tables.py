"""Cities from a table: plane coordinates, latitudes and longitudes, or a matrix of distances."""

import attrs
import numpy as np

from ....template import InputError
from ...formats.matrices import Matrix
from ...formats.sheets import Sheet, common_width, counts_up
from ...formats.tables import TOTALS, Columns, Form, Table, plain
from ...formats.text import stem
from ..instance import TSP, from_coordinates, from_matrix

LAYOUTS = ["plane", "geographic", "matrix"]

_NAMES = "name", "city", "cityname", "stopname", "label", "place", "town", "location"
_GEOGRAPHIC = Form(
    "geographic",
    {
        "latitude": ("lat", "latitude", "breitengrad", "latitud"),
        "longitude": ("lon", "lng", "long", "longitude", "längengrad", "longitud"),
        "name": _NAMES,
    },
)
_PLANE = Form(
    "plane",
    {
        "x": ("x", "xcoord", "xcoordinate", "easting"),
        "y": ("y", "ycoord", "ycoordinate", "northing"),
        "z": ("z", "zcoord", "zcoordinate"),
        "name": _NAMES,
    },
)
FORMS = _GEOGRAPHIC, _PLANE


def cities_of(sheet: Sheet, layout: str | None, columns: Columns | None) -> TSP:
    if columns is not None:
        if layout == "matrix":
            raise InputError("A matrix has no columns to choose.")
        return _from_points(_chosen(sheet, layout, columns), layout)
    if layout != "matrix" and (table := Table.titled(sheet, FORMS)):
        return _from_points(table, layout)
    if layout in (None, "matrix") and (matrix := Matrix.find(sheet, is_asked=layout == "matrix")):
        if len(matrix.values) == 2 and not layout:
            raise sheet.text.error(
                "it may hold two points or a matrix; give the layout, 'plane' or 'matrix'."
            )
        return _from_matrix(sheet, matrix)
    if layout == "matrix":
        raise sheet.text.error("it holds no square table of distances.")
    # After the matrix, whose cities may be "Site X" and "Site Y".
    return _from_points(Table.worded(sheet, FORMS) or _by_position(sheet, layout), layout)


def _chosen(sheet: Sheet, layout: str | None, columns: Columns) -> Table:
    table = Table.chosen(sheet, FORMS, columns)
    roles = dict(table.columns)
    if "z" in roles and "name" not in roles and (layout == "geographic" or not table.is_numeric(roles["z"])):
        roles["name"] = roles.pop("z")
    if layout == "geographic" and table.form is _PLANE and not _PLANE.is_met(_PLANE.titled(table.titles)):
        roles["latitude"], roles["longitude"] = roles.pop("x"), roles.pop("y")
        return attrs.evolve(table, form=_GEOGRAPHIC, columns=roles)
    return attrs.evolve(table, columns=roles)


def _by_position(sheet: Sheet, layout: str | None) -> Table:
    """Two columns of numbers, perhaps after a count. Latitude comes first."""
    table = Table.untitled(sheet, _GEOGRAPHIC if layout == "geographic" else _PLANE)
    columns = list(filter(table.is_numeric, table.spare_columns()))
    if not columns:
        raise sheet.text.error("no row holds coordinates.")
    if len(columns) == 3 and counts_up(table.cells(columns[0])):
        del columns[0]
    if len(columns) != 2:
        message = f"{len(columns)} columns hold numbers, and they are no matrix with its names in front"
        advice = "head coordinates x and y, or latitude and longitude, or choose with --columns"
        raise sheet.text.error(f"{message}; {advice}.", table.lines[0])
    table = table.with_roles(**dict(zip(table.form.needed, columns, strict=True)))
    if layout is None and plain(table.rows[-1][0]) not in TOTALS:
        sizes = np.abs(_complete_rows(table).numbers("x", "y"))
        if 1 < sizes.max() <= 180 and (sizes <= 90).all(axis=0).any() and (sizes % 1).any():
            advice = "for latitude and longitude, head them so or give the layout 'geographic'"
            sheet.text.warn(f"taking the numbers for x and y; {advice}.")
    return table


def _from_points(table: Table, asked: str | None) -> TSP:
    text, layout, table = table.sheet.text, asked or table.form.name, _complete_rows(table)
    axes = [role for role in table.form.roles if role in table.columns and role != "name"]
    if "z" in axes and not any(table.cells(table.columns["z"])):
        axes.remove("z")
    if (table.form, layout) == (_PLANE, "geographic"):
        axes = ["y", "x"]
    points = table.numbers(*axes)
    if plain(table.rows[-1][0]) in TOTALS and np.allclose(points[:-1].sum(axis=0), points[-1]):
        text.warn("passing over the totals.", table.lines[-1])
        table, points = attrs.evolve(table, rows=table.rows[:-1]), points[:-1]
    is_plane = layout == "plane"
    if not is_plane and len(wrong := np.flatnonzero((np.abs(points) > (90, 360)).any(axis=1))):
        raise text.error(f"{points[wrong[0]].tolist()} is no latitude and longitude.", table.lines[wrong[0]])
    problem = from_coordinates(points, "euclidean" if is_plane else layout, name=stem(text.path))
    problem.labels = _labels(table)
    text.report(
        f"{len(points):,} cities from {table.describe(*axes)}, {'Euclidean' if is_plane else 'in km'}"
    )
    return problem


def _complete_rows(table: Table) -> Table:
    """Without named rows that have neither coordinate, such as the passages of a station in GTFS."""
    text, (a, b) = table.sheet.text, (table.columns[role] for role in table.form.needed)
    is_placed = [bool(x or y) for x, y in zip(table.cells(a), table.cells(b), strict=True)]
    if not any(is_placed):
        raise text.error("no city follows the header.", table.sheet.lines[-1])
    if table.titles and not all(is_placed):
        line = table.lines[is_placed.index(False)]
        text.warn(f"passing over the rows without coordinates, {is_placed.count(False):,} in all.", line)
        table = table.where(is_placed)
    width = len(table.titles) if len(table.titles) > max(a, b) else common_width(table.rows)
    for row, line in zip(table.rows, table.lines, strict=True):
        if not max(a, b) < len(row) <= width:
            raise text.error(f"the row has {len(row)} cells, and should have {width}.", line)
    return table


def _labels(table: Table) -> list[str] | None:
    """The column of names, or else the first of words, or else the first of all."""
    if (column := table.columns.get("name")) is None:
        spare = table.spare_columns()
        named = [c for c in spare if c < len(table.titles) and table.titles[c].lower().endswith("name")]
        words = [c for c in spare if not table.is_numeric(c)]
        column = next((c for c in (*named, *words, 0) if c not in table.columns.values()), None)
    labels = [] if column is None else table.cells(column)
    return labels if any(labels) and not len(set(labels)) == 1 < len(labels) else None


def _from_matrix(sheet: Sheet, matrix: Matrix) -> TSP:
    distances, labels = np.where(np.isnan(matrix.values), matrix.values.T, matrix.values), matrix.labels
    if len(missing := np.argwhere(np.isnan(distances))):
        raise sheet.text.error(
            f"the distance to city {missing[0, 1] + 1} is missing.", matrix.lines[missing[0, 0]]
        )
    problem = from_matrix(distances, name=stem(sheet.text.path))
    problem.labels = labels
    kind = (
        "an asymmetric matrix, each row with the distances from a city"
        if problem.must_renumber
        else "a matrix of distances"
    )
    sheet.text.report(f"{problem.size:,} cities from {kind}")
    return problem
