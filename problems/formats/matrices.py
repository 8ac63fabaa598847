"""A square of numbers in a sheet, with or without names above and beside it. One triangle will do."""

import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from .sheets import MOST_HEADINGS, Row, Sheet, counts_up, looks_numeric
from .tables import is_data
from .text import is_number

_INFINITE = {"inf", "+inf", "infinity", "\u221e"}
_ZERO = re.compile(r"-|0*+[.,]?0*+([eE][-+]?\d+)?")
_NO_DISTANCE = re.compile(
    rf"{_ZERO.pattern}|(?i:[-+]?inf(inity)?|nan|#?n/?a|null|none|x|(-1|9{{3,}})([.,]0+)?)"
)


@attrs.frozen(eq=False)
class Matrix:
    """`values` is NaN where a cell is empty, and may be infinite. `lines` has the line of each row."""

    values: np.ndarray
    labels: list[str] | None
    lines: list[int]

    @classmethod
    def find(cls, sheet: Sheet, *, is_asked: bool, has_diagonal: bool = False) -> "Matrix | None":
        """`is_asked` if it can be no list of points. Without `has_diagonal`, the diagonal is taken for 0."""
        if len(sheet.rows) > max(map(len, sheet.rows)) + MOST_HEADINGS:
            return None
        packed = sheet.without_empty_columns()
        for candidate in (sheet,) if packed is sheet else (sheet, packed):
            for first, row in enumerate(candidate.rows[:MOST_HEADINGS]):
                if found := _cut(candidate.rows[first:], is_asked):
                    return cls._of(candidate, first, *found, has_diagonal)
                if is_data(row):
                    break
        return None

    @classmethod
    def _of(
        cls, sheet: Sheet, first: int, labels: list[str] | None, rows: list[Row], has_diagonal: bool
    ) -> "Matrix":
        size, lines = len(rows), sheet.lines[-len(rows) :]
        if first and len(above := sheet.rows[first - 1]) >= size - 1 and len(above) > 1:
            pairs = zip(above[-size:], labels, strict=True) if labels and len(above) >= size else ()
            odd = next((f": {a[:40]!r} and {b[:40]!r}" for a, b in pairs if a.casefold() != b.casefold()), "")
            message = f"the names above the matrix are not those beside it{odd}."
            raise sheet.text.error(message, sheet.lines[first - 1])
        sheet.pass_over(first)
        cells = np.full((size, size), "", object)
        for index, row in enumerate(rows):
            cells[index, : len(row)] = row
        if not has_diagonal:
            np.fill_diagonal(cells, "0")
        is_empty = cells == ""
        is_infinite = np.array([cell.lower() in _INFINITE for cell in cells.flat]).reshape(size, size)
        cells[is_empty | is_infinite] = "0"
        values = sheet.numbers(cells.T.tolist(), lines)
        values[is_empty], values[is_infinite] = np.nan, np.inf
        if labels is None and _begins_with_ids(values):
            advice = "if they are ids, put a word in the corner"
            sheet.text.warn(f"taking the first row and column for entries; {advice}.", lines[0])
        return cls(values, labels, lines)


def _cut(rows: list[Row], is_asked: bool) -> tuple[list[str] | None, list[Row]] | None:
    if len(rows) > max(map(len, rows[:2] + rows[-1:])) + 2:
        return None
    return next(
        ((names, body) for names, body, proves in _cuts(rows) if _is_matrix(body, is_asked or proves)), None
    )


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
        if top[0] or size < 3 or not all(_diagonal(rows)[1:]):  # a lone blank corner stands above ids
            yield None, rows, False
        if size > 2 and len(top) == size and _are_ids(top):
            yield top, rows[1:], False
        if size > 1 and len(top) == size + 2 and _are_ids(side):
            yield side, [row[1:] for row in rows], False
    if size > 2 and len(top) == size + 1 and not looks_numeric(top[0]):
        for count, names in ((side[1:], top[1:]), (top[1:], side[1:])):  # pandas and R number a nameless side
            if counts_up(count) and _are_words(names):
                yield names, [row[1:] for row in rows[1:]], False


def _are_words(cells: Sequence[str]) -> bool:
    return any(cells) and not any(map(looks_numeric, cells))


def _are_ids(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells) and all(re.fullmatch(r"\d+(\.0)?", cell) for cell in cells)


def _has_names_on_both_sides(rows: list[Row]) -> bool:
    """A bare matrix also has the same first row and column, but its corner is like its diagonal."""
    names = [_key(row[0]) for row in rows[1:]]
    corner = rows[0][: len(rows[0]) - len(names)]
    are_names = not all(map(looks_numeric, names)) or (
        not any(map(looks_numeric, corner))
        and (
            counts_up(names) or (len(set(names)) == len(names) and not set(corner) & set(_diagonal(rows)[1:]))
        )
    )
    return are_names and any(names) and len(corner) <= 1 and list(map(_key, rows[0][len(corner) :])) == names


def _key(name: str) -> str:
    return f"{float(name):.17g}" if is_number(name) else name.casefold()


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
    if not is_known and (size == 2 or (size == 3 and counts_up([row[0] for row in rows if row]))):
        return False
    if max(map(len, rows)) == size and all(map(_NO_DISTANCE.fullmatch, diagonal)):
        return True
    if any(len(row) < size for row in rows):  # a triangle may have left its diagonal out
        return False
    return is_known or len(set(diagonal)) == 1 or rows == list(zip(*rows, strict=True))


def _begins_with_ids(table: np.ndarray) -> bool:
    """Whether the first row holds rising whole numbers that mostly break the triangle inequality."""
    ids = table[0, 1:]
    if len(ids) < 3 or not np.isfinite(ids).all() or (ids % 1).any() or (np.diff(ids) <= 0).any():
        return False
    return bool(2 * (np.abs(ids[:, None] - ids) > 2 * table[1:, 1:]).sum() > len(ids) * (len(ids) - 1))
