"""Cities from a table: plane coordinates, latitudes and longitudes, or a matrix of distances."""

import re
import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from ..formats.sheets import Sheet, common_width, looks_numeric
from ..formats.text import MOST_SITES, stem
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
_AXES = {"geographic": ("latitude", "longitude"), "plane": ("x", "y", "z")}
_ZERO = re.compile(r"-|0*+[.,]?0*+([eE][-+]?\d+)?")
_NO_DISTANCE = re.compile(
    rf"{_ZERO.pattern}|(?i:[-+]?inf(inity)?|nan|#?n/?a|null|none|x|(-1|9{{3,}})([.,]0+)?)"
)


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
        raise sheet.text.error("it holds no square table of distances.")
    for index, row in enumerate(top):  # after the matrix, whose cities may be "Site X" and "Site Y"
        if _is_data(row):
            break
        if found := _columns_by_word(sheet, index):
            _pass_over(sheet, index)
            return _from_points(sheet, index + 1, *found, layout)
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
    for layout, axes in _AXES.items():
        if set(axes[:2]) <= set(meanings):
            if repeated := [axis for axis in axes if meanings.count(axis) > 1]:
                raise sheet.text.error(f"two columns are named {repeated[0]}.", sheet.lines[index])
            columns = [meanings.index(axis) for axis in axes if axis in meanings]
            names = meanings.index("name") if "name" in meanings else _name_column(sheet, index, columns)
            return columns, names, layout
    return None


def _columns_by_word(sheet: Sheet, index: int) -> tuple[list[int], int | None, str] | None:
    """The same for titles such as stop_lat and stopLon, which differ only in the word for their axis."""
    titles = sheet.rows[index]
    words = [re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", t).lower()) for t in titles]
    families: dict[tuple[str, ...], dict[str, int]] = {}
    holders: dict[str, list[int]] = {}
    for column, title in enumerate(words):
        for place, word in enumerate(title[:8]):
            if meaning := _MEANINGS.get(word):
                families.setdefault((*title[:place], *title[place + 1 :]), {})[meaning] = column
                holders.setdefault(meaning, []).append(column)
    for layout, axes in _AXES.items():
        found = [
            [f[axis] for axis in axes if axis in f] for f in families.values() if set(axes[:2]) <= set(f)
        ]
        if len(found) > 1:
            a, b = (titles[columns[0]][:40] for columns in found[:2])
            message = (
                f"both {a!r} and {b!r} may be the {axes[0]}; head one pair just {axes[0]} and {axes[1]}."
            )
            raise sheet.text.error(message, sheet.lines[index])
        if not found and layout == "geographic" and all(len(holders.get(axis, ())) == 1 for axis in axes):
            found = [[holders[axis][0] for axis in axes]]
        if found and len(set(columns := found[0])) > 1:
            named = (column for column, title in enumerate(words) if title[-1:] == ["name"])
            return columns, next(named, _name_column(sheet, index, columns)), layout
    return None


def _name_column(sheet: Sheet, header: int, coordinates: list[int]) -> int | None:
    """The first column of words, or else the first of all."""
    following = sheet.rows[header + 1][: len(sheet.rows[header])] if header + 1 < len(sheet.rows) else ()
    words = [column for column, cell in enumerate(following) if not looks_numeric(cell)]
    return next((column for column in (*words, 0) if column not in coordinates), None)


def _is_numbered_header(sheet: Sheet, index: int) -> bool:
    """pandas heads unnamed columns 0, 1 and so on, which may also be a city."""
    row, below = sheet.rows[index], sheet.rows[index + 1 : index + 101]
    has_index = row[0].lower() in ("", "id", "index", *_TITLES["name"])
    numbers = row[has_index:]
    if index or not below or len(numbers) < 2 or numbers[0] != "0" or not _counts_up(numbers):
        return False
    if has_index:
        return True
    is_header = sheet.delimiter is not None and not any({"0", "1"} & set(other[-2:]) for other in below)
    taken = "a header" if is_header else "a city"
    warnings.warn(
        f"{sheet.text.path}, line {sheet.lines[index]}: taking {' '.join(row)[:40]!r} for {taken}; "
        "head the columns x and y to leave no doubt.",
        stacklevel=6,
    )
    return is_header


def _from_untitled(sheet: Sheet, layout: str | None) -> TSP:
    first = next((index for index, row in enumerate(sheet.rows) if _is_data(row)), None)
    if first is None:
        raise sheet.text.error("no row holds coordinates.")
    first += _is_numbered_header(sheet, first)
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
    names = min((column for column in set(range(width)) - set(columns) if rows[0][column]), default=None)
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
    rows = sheet.rows[first:]
    if len(rows) > max(map(len, rows[:2] + rows[-1:])) + 2:
        return None
    found = next((cut for cut in _cuts(rows) if _is_matrix(cut[1], is_asked or cut[2])), None)
    if found is None:
        return None
    labels, rows, _ = found
    size, lines = len(rows), sheet.lines[-len(rows) :]
    if size == 2 and not is_asked:
        raise sheet.text.error("it may hold two points or a matrix; give the layout, 'plane' or 'matrix'.")
    if first and len(above := sheet.rows[first - 1]) >= size - 1:
        pairs = zip(above[-size:], labels, strict=True) if labels and len(above) >= size else ()
        odd = next((f": {a[:40]!r} and {b[:40]!r}" for a, b in pairs if a.casefold() != b.casefold()), "")
        message = f"the names above the matrix are not those beside it{odd}."
        raise sheet.text.error(message, sheet.lines[first - 1])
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
    if labels is None and _begins_with_ids(table):
        warnings.warn(
            f"{sheet.text.path}, line {lines[0]}: taking the first row and column for distances; "
            "if they are ids, put a word in the corner.",
            stacklevel=5,
        )
    problem = from_matrix(table, name=stem(sheet.text.path))
    problem.labels = labels
    return problem


def _cuts(rows: list[Row]) -> Iterator[tuple[list[str] | None, list[Row], bool]]:
    """The ways to part names from distances, likeliest first, and whether the names prove a matrix."""
    top, side, size = list(rows[0]), [row[0] for row in rows], len(rows) - 1
    if _has_names_on_both_sides(rows):
        yield side[1:], [row[1:] for row in rows[1:]], size > 2
    elif len(top) == size and not any(map(looks_numeric, top)):
        yield top, rows[1:], False
    elif not any(looks_numeric(cell) or not cell for cell in side):
        yield side, [row[1:] for row in rows], False
    elif top[0] or not (_are_words(top[1:]) or _are_words(side[1:]) or top[1:] == side[1:-1] == ["0", "1"]):
        yield None, rows, False
        if size > 2 and len(top) == size and _are_ids(top):
            yield top, rows[1:], False
        if size > 1 and len(top) == size + 2 and _are_ids(side):
            yield side, [row[1:] for row in rows], False
    if size > 2 and len(top) == size + 1 and not looks_numeric(top[0]):
        for count, names in ((side[1:], top[1:]), (top[1:], side[1:])):  # pandas and R number a nameless side
            if _counts_up(count) and _are_words(names):
                yield names, [row[1:] for row in rows[1:]], False


def _are_words(cells: Sequence[str]) -> bool:
    return any(cells) and not any(map(looks_numeric, cells))


def _are_ids(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells) and all(re.fullmatch(r"\d+(\.0)?", cell) for cell in cells)


def _has_names_on_both_sides(rows: list[Row]) -> bool:
    """A bare matrix also has the same first row and column, but its corner is like its diagonal."""
    names = [row[0].casefold() for row in rows[1:]]
    corner = rows[0][: len(rows[0]) - len(names)]
    are_names = not all(map(looks_numeric, names)) or (
        not any(map(looks_numeric, corner))
        and (
            _counts_up(names)
            or (len(set(names)) == len(names) and not set(corner) & set(_diagonal(rows)[1:]))
        )
    )
    return (
        are_names
        and any(names)
        and len(corner) <= 1
        and [cell.casefold() for cell in rows[0][len(corner) :]] == names
    )


def _diagonal(rows: list[Row]) -> list[str]:
    return [row[index] if index < len(row) else "" for index, row in enumerate(rows)]


def _is_matrix(rows: list[Row], is_known: bool) -> bool:
    """The diagonal may hold anything, if something else tells the table from one of points."""
    size, diagonal = len(rows), _diagonal(rows)
    if size < 2 or max(map(len, rows)) not in (size, size - 1):
        return False
    if size > 100 and 4 * sum(map(len, rows)) < size**2:  # far less than a triangle, and costly to pad
        return False
    if all(map(_ZERO.fullmatch, diagonal)):
        return True
    if not is_known and (size == 2 or (size == 3 and _counts_up([row[0] for row in rows if row]))):
        return False
    if max(map(len, rows)) == size and all(map(_NO_DISTANCE.fullmatch, diagonal)):
        return True
    if any(len(row) < size for row in rows):  # a triangle may have left its diagonal out
        return False
    return is_known or len(set(diagonal)) == 1 or rows == list(zip(*rows, strict=True))


def _begins_with_ids(table: np.ndarray) -> bool:
    """Whether the first row holds rising whole numbers that mostly break the triangle inequality."""
    ids = table[0, 1:]
    if len(ids) < 3 or (ids % 1).any() or (np.diff(ids) <= 0).any():
        return False
    return bool(2 * (np.abs(ids[:, None] - ids) > 2 * table[1:, 1:]).sum() > len(ids) * (len(ids) - 1))
