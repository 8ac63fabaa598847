"""Stops as a dispatcher keeps them, and routes as a table for the drivers."""

import math
import re
from collections.abc import Iterator

import attrs
import numpy as np

from ...formats.sheets import Sheet
from ...formats.tables import TOTALS, Columns, Form, Table, plain
from ...formats.text import stem
from ...tsp.files import tables as cities
from ..instance import VRP, from_coordinates
from ..terms import Options
from ..verdicts import in_words, violations

_ROLES = {
    "demand": ("demand", "load", "quantity", "qty", "weight", "parcels", "pallets"),
    "volume": ("volume",),
    "opens": ("opens", "open", "from", "earliest", "ready", "readytime", "start", "windowstart", "twstart"),
    "closes": ("closes", "close", "to", "until", "latest", "due", "duedate", "end", "windowend", "twend"),
    "service": ("service", "servicetime", "serviceminutes", "duration"),
}
_NAMES = "name", "stop", "customer", "address", "label", "place", "location", "city"
FORMS = tuple(
    Form(form.name, {**{r: form.roles[r] for r in form.needed}, "name": _NAMES, **_ROLES})
    for form in cities.FORMS
)

_UNITS = {60.0: ("h", "hr", "hrs", "hour", "hours"), 1 / 60: ("s", "sec", "secs", "second", "seconds")}
_CLOCK = re.compile(r"(?i)(\d{1,2}):([0-5]\d)(?::([0-5]\d))?\s*(?:([ap])\.?m\.?)?")


def find(sheet: Sheet) -> Table | None:
    return Table.titled(sheet, FORMS) or Table.worded(sheet, FORMS)


def instance_of(sheet: Sheet, columns: Columns | None, speed: float | None, overrides: Options) -> VRP:
    text, table = sheet.text, find(sheet) if columns is None else Table.chosen(sheet, FORMS, columns)
    if table is None or not table.rows:
        raise text.error("it needs stops under the titles latitude and longitude, or x and y.")
    table = table.with_roles(**table.form.titled(table.titles) | table.columns)
    if plain(table.rows[-1][0]) in TOTALS:
        text.warn("passing over the totals.", table.lines[-1])
        table = table.where([True] * (len(table.rows) - 1) + [False])
    roles = table.columns
    for role in table.form.needed:
        if "" in (cells := table.cells(roles[role])):
            raise text.error(f"the stop has no {table.describe(role)}.", table.lines[cells.index("")])
    points = _points(table)
    if unused := table.titles_of(table.spare_columns()):
        hint = f"--columns gives one a role, of name, {', '.join(_ROLES)}"
        text.warn(f"passing over the columns {unused}; {hint}.")
    names = table.cells(roles["name"]) if "name" in roles else None
    if depots := [
        line for line, name in zip(table.lines[1:], (names or [])[1:], strict=False) if plain(name) == "depot"
    ]:
        raise text.error("the depot must be the first stop, and the only one.", depots[0])
    terms = Options(labels=names)
    if loads := [role for role in ("demand", "volume") if role in roles]:
        if np.size(overrides.get("capacity", ())) != len(loads):  # type: ignore[arg-type]
            raise text.error(f"give a vehicle's capacity for {table.describe(*loads)}, as with --capacity.")
        terms["demands"] = np.stack([_column(table, role, 0.0) for role in loads], axis=1)
    terms["windows"] = np.stack([_column(table, "opens", 0.0), _column(table, "closes", math.inf)], axis=1)
    timed = [role for role in ("opens", "closes", "service") if role in roles]
    is_geographic = table.form is FORMS[0]
    has_clock = is_geographic or any(":" in cell for role in timed for cell in table.cells(roles[role]))
    if has_clock and speed is None and (timed or "max_duration" in overrides):
        raise text.error("times need the vehicles' speed, in km/h or units an hour, as with --speed.")
    for role in ("opens", "closes") if has_clock else ():
        for cell, line in zip(table.cells(roles[role]) if role in roles else (), table.lines, strict=False):
            if cell and not _CLOCK.fullmatch(cell):
                raise text.error(f"{cell[:40]!r} is no time of day such as 08:30.", line)
    terms["service_times"] = _column(table, "service", 0.0, _minutes_in_unit(table) if has_clock else 1.0)
    problem = from_coordinates(
        points,
        "geographic" if is_geographic else "euclidean",
        speed=1.0 if speed is None else speed / 60 if has_clock else speed,
        name=stem(text.path),
        **terms | overrides,
    )
    problem.has_clock = has_clock and speed is not None
    text.report(f"the depot and {problem.size - 1:,} customers from {table.describe(*roles)}")
    return problem


def _points(table: Table) -> np.ndarray:
    """Degrees have no thousands, so any mark in them is a decimal one."""
    cells = "".join(cell for role in table.form.needed for cell in table.cells(table.columns[role]))
    if table.form is FORMS[0] and table.sheet.decimal is None:
        table = attrs.evolve(table, sheet=attrs.evolve(table.sheet, decimal="," if "," in cells else "."))
    return table.numbers(*table.form.needed)


def _minutes_in_unit(table: Table) -> float:
    """Of the service times, whose title may name one, as "Service (h)" does."""
    title = table.describe("service") if "service" in table.columns else ""
    words = re.findall(r"[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", title).lower())
    return next((minutes for minutes, names in _UNITS.items() if set(names) & set(words)), 1.0)


def _column(table: Table, role: str, empty: float, unit: float = 1.0) -> np.ndarray:
    """Numbers times the `unit`, or times such as 08:30 in minutes."""
    values, plain_rows = np.full(len(table.rows), empty), []
    cells = table.cells(table.columns[role]) if role in table.columns else []
    for row, cell in enumerate(cells):
        if role not in ("demand", "volume") and (clock := _CLOCK.fullmatch(cell)):
            hours = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
            values[row] = 60 * hours + int(clock[2]) + int(clock[3] or 0) / 60
        elif cell:
            plain_rows.append(row)
    if plain_rows:
        lines = [table.lines[row] for row in plain_rows]
        values[plain_rows] = unit * table.sheet.numbers([[cells[row] for row in plain_rows]], lines)[:, 0]
    return values


def solution_rows(problem: VRP, routes: list[list[int]], *, is_feasible: bool) -> list[list[object]]:
    """A row for each visit. A vehicle's first has when it leaves the depot, and its last when it is back."""
    loads = ["load", *(f"load {number + 1}" for number in range(1, len(problem.terms.capacity)))]
    titles = ["vehicle", "stop", "name", "arrival", "start", *loads, "distance", "leaves", "returns"]
    rows: list[list[object]] = [[*titles, "late", "breaks"]]
    for vehicle, route in enumerate(routes, 1):
        breaks = "" if is_feasible else in_words(violations(problem.terms, [route], *problem.driven()))
        rows += ([vehicle, *visit, breaks] for visit in _visits(problem, route))
    return [row[: len(titles)] for row in rows] if is_feasible else rows


def _visits(problem: VRP, route: list[int]) -> Iterator[list[object]]:
    """The load is what is on board on arrival, and the distance is that from the stop before."""
    terms, (metric, travel) = problem.terms, problem.driven()
    timetable, aboard = terms.timetable(route, travel), terms.demands[route[::-1]].cumsum(axis=0)[::-1]
    legs = metric.distance(np.array([0, *route[:-1]]), np.array(route))

    def shown(time: float) -> str | float:
        return "{:02}:{:02}".format(*divmod(round(time), 60)) if problem.has_clock else _rounded(time)

    delay = 0.0  # the timetable forgives lateness, and a driver's clock does not
    for place, stop in enumerate(route, 1):
        arrival = timetable.arrivals[place] + delay
        start = max(arrival, timetable.starts[place])
        delay = start - timetable.starts[place]
        is_back = place == len(route) and not terms.open_routes
        late = start - terms.windows[stop, 1]
        yield [
            stop,
            terms.labels[stop] if terms.labels else "",
            shown(arrival),
            shown(start),
            *map(_rounded, aboard[place - 1]),
            _rounded(legs[place - 1]),
            shown(timetable.starts[0]) if place == 1 else "",
            shown(timetable.arrivals[-1] + delay) if is_back else "",
            _rounded(late) if late > 0 else "",
        ]


def _rounded(number: float) -> int | float:
    rounded = round(float(number), 6)
    return int(rounded) if rounded.is_integer() else rounded


def routes_of(sheet: Sheet) -> list[np.ndarray]:
    """A vehicle may be named only in its first row, as in merged cells."""
    table = Table.titled(sheet, [Form("routes", {"vehicle": ("vehicle", "route"), "stop": ("stop",)})])
    if table is None or not table.rows:
        raise sheet.text.error(
            "it has neither lines such as 'Route #1: 3 1 2' nor the columns vehicle and stop."
        )
    routes: dict[str, list[float]] = {}
    vehicle = ""
    for cell, stop in zip(table.cells(table.columns["vehicle"]), table.numbers("stop")[:, 0], strict=True):
        vehicle = cell or vehicle
        routes.setdefault(vehicle, []).append(stop)
    return list(map(np.array, routes.values()))
