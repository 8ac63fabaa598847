"""Graphs in tables: a row for each edge, as from pandas, R, networkx, Gephi and SNAP, or a matrix."""

import collections
import re

import attrs
import numpy as np

from .graph import Graph
from .matrices import Matrix
from .sheets import MOST_HEADINGS, Row, Sheet, counts_up, looks_numeric
from .tables import TOTALS, Columns, Form, Table, plain
from .text import MOST_EDGES, MOST_SITES, Text, is_number

_ENDS = [
    *(
        ("source", "target"),
        ("from", "to"),
        ("src", "dst"),
        ("fromnodeid", "tonodeid"),
        ("origin", "destination"),
    ),
    *(("node1", "node2"), ("vertex1", "vertex2"), ("nodea", "nodeb"), ("tail", "head"), ("start", "end")),
    *(("row", "col"), ("u", "v"), ("i", "j")),
]
EDGES = Form(
    "edges",
    {
        "source": [source for source, _ in _ENDS],
        "target": [*(target for _, target in _ENDS), "dest", "column"],
        "weight": ("weight", "weights", "w", "value", "cost", "bias", "coefficient", "distance", "length"),
    },
)
_NO_WEIGHTS = "id", "key", "index", "label", "type", "time", "timestamp", "date", "year"
_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?'?([^,')}]*)")


def read_table(text: Text, columns: Columns | None, decimal: str | None, has_diagonal: bool) -> Graph:
    sheet = Sheet.of(_without_attributes(text), decimal, MOST_EDGES, "edges")
    if columns is not None:
        return _from_edges(Table.chosen(sheet, [EDGES], columns))
    if table := titled_edges(sheet):
        return _from_edges(_with_weights(table))
    may_be_square = max(map(len, sheet.rows)) > 3 or _is_small_matrix(sheet.rows, has_diagonal)
    if may_be_square and (matrix := Matrix.find(sheet, is_asked=True, has_diagonal=has_diagonal)):
        values = np.where(np.isfinite(matrix.values), matrix.values, 0)
        pairs = np.argwhere(values)
        lines = np.array(matrix.lines)[pairs[:, 0]]
        return Graph(text, "a matrix", len(values), pairs, values[values != 0], lines, matrix.labels)
    table = Table.untitled(sheet, EDGES, _first_edge(sheet))
    spare = table.spare_columns()
    if not 2 <= len(spare) <= 3:
        message = f"it has {len(spare)} columns; head two source and target, or choose with --columns."
        raise text.error(message, sheet.lines[0])
    return _from_edges(_with_weights(table.with_roles(source=spare[0], target=spare[1])))


def titled_edges(sheet: Sheet) -> Table | None:
    """Titles such as u and v head the table only if no vertex is called so."""
    for index, row in enumerate(sheet.rows[:MOST_HEADINGS]):
        if EDGES.is_met(found := EDGES.titled(row)):
            ends = {row[found[role]] for role in EDGES.needed}
            is_edge = any(map(looks_numeric, row)) or (
                min(map(len, ends)) == 1
                and any(ends & set(other) for other in sheet.rows if other is not row)
            )
            return (
                None
                if is_edge or (index and len(sheet.rows[index - 1]) == len(row) > 2)
                else Table.titled(sheet, [EDGES])
            )
    above = [row for row in (sheet.remark, sheet.rows[0]) if EDGES.worded(row)]
    return Table.worded(sheet, [EDGES]) if above else None


def _without_attributes(text: Text) -> Text:
    """networkx ends each line with a dictionary, of which only the weight is kept."""
    if not any(line.endswith("}") for line in text.head(MOST_HEADINGS)):
        return text
    missing = "1" if "'weight':" in text.content else ""
    content = re.sub(
        r"(?<=[ \t,;])\{(?:\}|'.*)",
        lambda found: weight[1] if (weight := _WEIGHT.search(found[0])) else missing,
        text.content,
    )
    return attrs.evolve(text, content=content)


def _is_small_matrix(rows: list[Row], has_diagonal: bool) -> bool:
    """With up to three columns, it must look unlike a list of edges."""
    if len(rows) > 4 or (not rows[0][0] and rows[0][1:] == tuple(row[0] for row in rows[1:])):
        return len(rows) <= 4
    size = len(rows[-1])
    square = rows[-size:]
    if (
        len(square) != size
        or len(rows) > size + 1
        or not all(len(row) == size and all(map(is_number, row)) for row in square)
    ):
        return False
    values = np.array(square, float)
    if (values[:, :2] < 0).any() or (values[:, :2] % 1).any():
        return True
    is_shaped = (values == values.T).all() or not np.tril(values, -1).any()
    return bool(
        size == 2
        if has_diagonal and size < 3
        else size == 3 and is_shaped and (has_diagonal or not values.diagonal().any())
    )


def _first_edge(sheet: Sheet) -> int:
    """The row below any headings: words above numbers, or names that no other edge has."""
    rows, top = sheet.rows, sheet.rows[0]
    if len(rows) > 1 and len(top) > 2 and not top[0] and rows[1][0]:
        return 1  # above an index column
    for column in range(min(common := len(rows[-1]), 4) - 1, -1, -1):
        is_word = [
            column >= len(row) or not looks_numeric(row[column]) for row in rows[: MOST_HEADINGS + 100]
        ]
        first = is_word.index(False) if False in is_word[:MOST_HEADINGS] else 0
        is_heading = not any(map(looks_numeric, rows[first - 1])) and (
            column < 2 or len(rows[first - 1]) > column
        )
        if (
            first
            and is_heading
            and all(looks_numeric(row[column]) for row in rows[first:] if column < len(row))
        ):
            return first
    if sheet.delimiter is None or len(rows) < 3 or len(top) != common:
        return 0
    uses = collections.Counter(name for row in rows for name in row[:2])
    is_apart = [all(uses[name] == 1 for name in row[:2]) for row in rows]
    if not is_apart[0] or (any(map(looks_numeric, top)) and not (top[0] == "0" and counts_up(top))):
        return 0
    is_header = not any(is_apart[1:]) and not (looks_numeric(top[0]) and looks_numeric(rows[1][0]))
    taken = "a header" if is_header else "an edge"
    advice = "head the columns source and target to leave no doubt"
    sheet.text.warn(f"taking {' '.join(top)[:40]!r} for {taken}; {advice}.", sheet.lines[0])
    return int(is_header)


def _with_weights(table: Table) -> Table:
    """The weight is the column of that name, or else the only other one, if it may hold weights."""
    titles, spare = dict(enumerate(table.titles)), table.spare_columns()
    if "weight" in table.columns or len(spare) != 1 or plain(titles.get(spare[0], "")) in _NO_WEIGHTS:
        return table
    return table.with_roles(weight=spare[0]) if not titles or table.is_numeric(spare[0]) else table


def _from_edges(table: Table) -> Graph:
    """A vertex alone in a row needs no edge."""
    text = table.sheet.text
    if not table.rows:
        raise text.error("the file holds no edges.")
    last = table.rows[-1]
    if plain(last[0]) in TOTALS and not table.cells(table.columns["target"])[-1] and len(last) > 1:
        text.warn("passing over the totals.", table.lines[-1])
        table = attrs.evolve(table, rows=table.rows[:-1], lines=table.lines[:-1])
    sources, targets = (table.cells(table.columns[role]) for role in EDGES.needed)
    names = list(dict.fromkeys(name for pair in zip(sources, targets, strict=True) for name in pair if name))
    if len(names) > MOST_SITES:
        raise text.error(f"it has {len(names):,} vertices, and the limit is {MOST_SITES:,}.")
    labels, index = _numbering(text, names)
    edges = table if all(targets) else table.where(list(map(bool, targets)))
    is_weighted = "weight" in table.columns and any(edges.cells(table.columns["weight"]))
    needed = [column for role, column in table.columns.items() if role != "weight" or is_weighted]
    least, most = max(needed), max(len(table.titles), *map(len, edges.rows[:100]), 0)
    for row, line in zip(edges.rows, edges.lines, strict=True):
        if not least < len(row) <= most or not row[table.columns["source"]]:
            raise text.error("all edges must be two vertices, or all two vertices and a weight.", line)
    ends = [index[name] for pair in zip(sources, targets, strict=True) if pair[1] for name in pair]
    weights = edges.numbers("weight")[:, 0] if is_weighted else np.ones(len(edges.rows))
    source = f"{table.describe(*EDGES.needed)}, " + (
        f"weighted by {table.describe('weight')}" if is_weighted else "unweighted"
    )
    return Graph(
        text,
        source,
        len(labels),
        np.array(ends, np.int64).reshape(-1, 2),
        weights,
        np.array(edges.lines),
        labels,
    )


def _numbering(text: Text, names: list[str]) -> tuple[list[int] | list[str], dict[str, int]]:
    """Whole numbers, even if written as floats, are taken in their order, and names as they come."""
    numbers = {name: number for name in names if (number := _whole(name)) is not None}
    if len(numbers) < len(names):
        if 2 * len(numbers) > len(names) and not all(looks_numeric(name) for name in names):
            odd = next(name for name in names if not looks_numeric(name))
            text.warn(f"taking {odd[:40]!r} for a vertex, though most are numbers.")
        return names, {name: place for place, name in enumerate(names)}
    places = {number: place for place, number in enumerate(sorted(set(numbers.values())))}
    return list(places), {name: places[number] for name, number in numbers.items()}


def _whole(name: str) -> int | None:
    if name.isdecimal() and len(name) < 19:
        return int(name)
    is_whole = "." in name and is_number(name) and float(name).is_integer() and 0 <= float(name) < 2**53
    return int(float(name)) if is_whole else None
