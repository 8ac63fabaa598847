"""What a table is: its header, its index column, and which column is which, by name before position."""

import re
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from ...template import InputError
from ...template.toolkit import suggestion
from .sheets import MOST_HEADINGS, Row, Sheet, common_width, counts_up, looks_numeric

Columns = str | Sequence[str | int]  # titles or numbers from 1, each perhaps after "role="

TOTALS = "total", "totals", "grandtotal", "sum"
_INDEX_TITLES = "", "id", "index", "unnamed0", "name", "city"


@attrs.frozen
class Form:
    """What a table may hold: for each role its titles, the likeliest first. It needs the first two."""

    name: str
    roles: Mapping[str, Sequence[str]]

    @property
    def needed(self) -> list[str]:
        return list(self.roles)[:2]

    def titled(self, titles: Row) -> dict[str, int]:
        """The columns whose whole title, less any unit, names a role."""
        keys = list(map(plain, titles))
        found = {
            role: [keys.index(name) for name in names if name in keys] for role, names in self.roles.items()
        }
        return {role: columns[0] for role, columns in found.items() if columns}

    def worded(self, titles: Row) -> list[dict[str, int]]:
        """Sets of columns such as stop_lat and stopLon, whose titles differ only in the word for the role."""
        meanings = {name: role for role, names in self.roles.items() for name in names}
        families: dict[tuple[str, ...], dict[str, int]] = {}
        for column, title in enumerate(titles):
            words = re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", title).lower())[:8]
            for place, word in enumerate(words):
                if word in meanings:
                    families.setdefault((*words[:place], *words[place + 1 :]), {})[meanings[word]] = column
        if whole := [family for family in families.values() if self.is_met(family)]:
            return whole
        holders = {role: {f[role] for f in families.values() if role in f} for role in self.needed}
        lone = {role: min(columns) for role, columns in holders.items() if len(columns) == 1}
        return [lone] if self.is_met(lone) and len(self.needed[0]) > 1 else []  # one letter proves too little

    def is_met(self, columns: Mapping[str, int]) -> bool:
        return len({columns[role] for role in self.needed if role in columns}) == 2


@attrs.frozen
class Table:
    """The rows of a sheet below its header, and the column of each role of a form that it has."""

    sheet: Sheet
    titles: Row  # empty if there is no header
    rows: list[Row]
    lines: list[int]
    form: Form
    columns: dict[str, int]

    @classmethod
    def titled(cls, sheet: Sheet, forms: Sequence[Form]) -> "Table | None":
        """The table under a header that names the roles plainly."""
        for first, titles in _headers(sheet):
            for form in forms:
                if form.is_met(columns := form.titled(titles)):
                    for role in form.needed:
                        if list(map(plain, titles)).count(plain(titles[columns[role]])) > 1:
                            raise sheet.text.error(
                                f"two columns are named {role}.", sheet.lines[max(first - 1, 0)]
                            )
                    return cls._below(sheet, first, titles, form, columns)
        return None

    @classmethod
    def worded(cls, sheet: Sheet, forms: Sequence[Form]) -> "Table | None":
        """The table under a header that names the roles among other words."""
        for first, titles in _headers(sheet):
            if is_data(titles):
                break
            for form in forms:
                if len(found := form.worded(titles)) > 1:
                    a, b = (titles[columns[form.needed[0]]][:40] for columns in found[:2])
                    message = f"both {a!r} and {b!r} may be the {form.needed[0]}; choose with --columns."
                    raise sheet.text.error(message, sheet.lines[max(first - 1, 0)])
                if found:
                    return cls._below(sheet, first, titles, form, form.titled(titles) | found[0])
        return None

    @classmethod
    def chosen(cls, sheet: Sheet, forms: Sequence[Form], columns: Columns) -> "Table":
        """The columns that the user names. Their roles follow their titles, or else the last form."""
        picks = _picks(columns, forms)
        names = [name for _, name in picks]
        first, titles = next(
            (
                header
                for header in _headers(sheet)
                if any(_place(header[1], name) is not None for name in names if not name.isdecimal())
            ),
            (None, ()),
        )
        table = (
            cls.untitled(sheet, forms[-1])
            if first is None
            else cls._below(sheet, first, titles, forms[-1], {})
        )
        places = [table._column(name) for name in names]
        stated = {role: place for (role, _), place in zip(picks, places, strict=True) if role}
        free = [place for (role, _), place in zip(picks, places, strict=True) if not role]
        shown = tuple(title if place in free else "" for place, title in enumerate(table.titles))
        for form in forms:
            named = form.titled(shown) | next(iter(form.worded(shown)), {})
            roles = {role: place for role, place in named.items() if form.is_met(named)}
            for role, place in stated.items():
                roles[next((r for r, known in form.roles.items() if role in (r, *known)), role)] = place
            if form is forms[-1] or form.is_met(roles):
                vacant = [role for role in form.roles if role not in roles]
                rest = [place for place in free if place not in roles.values()]
                roles |= dict(zip(vacant, rest, strict=False))
                if (
                    form.is_met(roles)
                    and set(roles) <= set(form.roles)
                    and len(set(roles.values())) == len(picks)
                ):
                    return attrs.evolve(table, form=form, columns=roles)
        wanted = " or ".join(", ".join(form.roles) for form in forms)
        raise InputError(f"columns must name different columns for {wanted}, and at least the first two.")

    @classmethod
    def untitled(cls, sheet: Sheet, form: Form, first: int | None = None) -> "Table":
        """The table with no roles yet. Its data begin at row `first`, or else where the numbers do."""
        if first is None:
            first = next((index for index, row in enumerate(sheet.rows[:MOST_HEADINGS]) if is_data(row)), 0)
            first += _is_numbered_header(sheet, first)
        width = common_width(sheet.rows[first : first + 100] or [()])
        has_header = first > 0 and len(sheet.rows[first - 1]) >= max(width - 1, 2)
        return cls._below(sheet, first, sheet.rows[first - 1] if has_header else (), form, {})

    @classmethod
    def _below(cls, sheet: Sheet, first: int, titles: Row, form: Form, columns: dict[str, int]) -> "Table":
        sheet.pass_over(max(first - bool(titles), 0))
        rows, lines = sheet.rows[first:], sheet.lines[first:]
        if titles and _has_row_names(sheet, titles, rows):
            titles, columns = ("", *titles), {role: column + 1 for role, column in columns.items()}
        table = cls(sheet, titles, rows, lines, form, columns)
        return table.where([row != titles for row in rows]) if _is_repeated(titles, rows) else table

    def where(self, is_kept: Sequence[bool]) -> "Table":
        kept = np.flatnonzero(is_kept).tolist()
        return attrs.evolve(self, rows=[self.rows[i] for i in kept], lines=[self.lines[i] for i in kept])

    def with_roles(self, **columns: int) -> "Table":
        return attrs.evolve(self, columns=self.columns | columns)

    def spare_columns(self) -> list[int]:
        """Those that have no role and are not empty, less the index that pandas and R put in front."""
        used = {column for row in self.rows[:100] for column, cell in enumerate(row) if cell}
        spare = sorted(used - set(self.columns.values()))
        has_index = len(used) > 2 and self.titles and plain(self.titles[0]) in _INDEX_TITLES[:4]
        return [column for column in spare if column or not has_index]

    def titles_of(self, columns: Sequence[int]) -> str:
        """For a message."""
        return ", ".join(filter(None, (self.titles[c] for c in columns if c < len(self.titles))))[:200]

    def is_numeric(self, column: int) -> bool:
        """Whether most of the column's first cells are numbers."""
        cells = [row[column] for row in self.rows[:100] if column < len(row) and row[column]]
        return 2 * sum(map(looks_numeric, cells)) > len(cells)

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def numbers(self, *roles: str) -> np.ndarray:
        return self.sheet.numbers([self.cells(self.columns[role]) for role in roles], self.lines)

    def describe(self, *roles: str) -> str:
        """Such as "stop_lat and stop_lon"."""
        titles = dict(enumerate(self.titles))
        *others, last = (titles.get(c := self.columns[role], "")[:40] or f"column {c + 1}" for role in roles)
        return f"{', '.join(others)} and {last}" if others else last

    def _column(self, name: str) -> int:
        if name.isdecimal() and len(name) < 9 and 0 < int(name) <= max(map(len, self.rows), default=0):
            return int(name) - 1
        if (place := _place(self.titles, name)) is None:
            hint = (
                suggestion(name, filter(None, self.titles[:50])) if self.titles else "numbers count from 1."
            )
            raise self.sheet.text.error(f"there is no column {name!r}; {hint}")
        return place


def plain(title: str) -> str:
    """In lower case, without a unit or any marks."""
    return re.sub(r"(?s)\(.*|\[.*|[\W_]", "", title.lower())


def is_data(row: Row) -> bool:
    return len(row) > 1 and any(map(looks_numeric, row))


def _is_repeated(titles: Row, rows: list[Row]) -> bool:
    """Whether a header of words comes again, as in files that were joined."""
    return not is_data(titles) and titles in rows


def _headers(sheet: Sheet) -> list[tuple[int, Row]]:
    """The rows that may be the header, each with the index of the row below it."""
    rows = list(enumerate(sheet.rows[:MOST_HEADINGS], start=1))
    return (
        [(0, sheet.remark), *rows]
        if len(sheet.remark) == len(sheet.rows[0]) and is_data(sheet.rows[0])
        else rows
    )


def _picks(columns: Columns, forms: Sequence[Form]) -> list[tuple[str, str]]:
    """Each role, or "", with its title or number."""
    if not isinstance(columns, Sequence):
        raise InputError(f"columns must be a list of titles or numbers, not {columns!r}.")
    known = {name for form in forms for role, names in form.roles.items() for name in (role, *names)}
    picks = []
    for item in columns.split(",") if isinstance(columns, str) else map(str, columns):
        role, equals, name = item.partition("=")
        picks.append((plain(role), name.strip()) if equals and plain(role) in known else ("", item.strip()))
    return picks


def _place(titles: Row, name: str) -> int | None:
    folded = [title.casefold() for title in titles]
    return (
        titles.index(name)
        if name in titles
        else folded.index(name.casefold())
        if name.casefold() in folded
        else None
    )


def _has_row_names(sheet: Sheet, titles: Row, rows: list[Row]) -> bool:
    """R's write.table, and a printed data frame, have no title above the names of the rows."""
    if not rows or any(len(row) != len(titles) + 1 for row in rows):
        return False
    names = [row[0] for row in rows]
    if all(line.startswith('"') for line in sheet.text.head(2)):
        return len(set(names)) == len(names)
    return sheet.delimiter in (None, "\t") and counts_up(names)


def _is_numbered_header(sheet: Sheet, index: int) -> bool:
    """pandas heads unnamed columns 0, 1 and so on, which may also be data."""
    row, below = sheet.rows[index], sheet.rows[index + 1 : index + 101]
    has_index = plain(row[0]) in _INDEX_TITLES
    numbers = row[has_index:]
    if index or not below or len(numbers) < 2 or numbers[0] != "0" or not counts_up(numbers):
        return False
    if has_index:
        return True
    is_header = sheet.delimiter is not None and not any({"0", "1"} & set(other[-2:]) for other in below)
    taken = "a header" if is_header else "data"
    sheet.text.warn(
        f"taking {' '.join(row)[:40]!r} for {taken}; name the columns to leave no doubt.", sheet.lines[index]
    )
    return is_header
