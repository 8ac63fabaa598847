"""Stops as a dispatcher keeps them, and routes as a table for the drivers."""

import math
import re
from collections.abc import Iterator

import numpy as np

from ...formats.sheets import Sheet
from ...formats.tables import TOTALS, Columns, Form, Table, plain
from ...formats.text import stem
from ...tsp.files import tables as cities
from ..instance import VRP, from_coordinates
from ..terms import Options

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
    roles, points = table.columns, table.numbers(*table.form.needed)
    if unused := [
        table.titles[c] for c in table.spare_columns() if c < len(table.titles) and table.titles[c]
    ]:
        text.warn(f"passing over the columns {', '.join(unused)[:200]}; --columns gives one a role.")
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
    terms["service_times"] = _column(table, "service", 0.0)
    timed = [role for role in ("opens", "closes", "service") if role in roles]
    is_geographic = table.form is FORMS[0]
    has_clock = is_geographic or any(":" in cell for role in timed for cell in table.cells(roles[role]))
    if has_clock and speed is None and (timed or "max_duration" in overrides):
        raise text.error("times need the vehicles' speed, in km/h or units an hour, as with --speed.")
    for role in ("opens", "closes") if has_clock else ():
        for cell, line in zip(table.cells(roles[role]) if role in roles else (), table.lines, strict=False):
            if cell and not _CLOCK.fullmatch(cell):
                raise text.error(f"{cell[:40]!r} is no time of day such as 08:30.", line)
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


def _column(table: Table, role: str, empty: float) -> np.ndarray:
    """Numbers, or times such as 08:30 in minutes."""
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
        values[plain_rows] = table.sheet.numbers([[cells[row] for row in plain_rows]], lines)[:, 0]
    return values


def solution_rows(problem: VRP, routes: list[list[int]]) -> Iterator[list[object]]:
    """A row for each visit. The load is what the vehicle has on board when it arrives."""
    terms, travel = problem.terms, problem.driven()[1]
    loads = ["load", *(f"load {number + 1}" for number in range(1, len(terms.capacity)))]
    yield ["vehicle", "stop", "name", "arrival", "start", *loads]

    def shown(time: float) -> str | float:
        return "{:02}:{:02}".format(*divmod(round(time), 60)) if problem.has_clock else round(time, 6)

    for vehicle, route in enumerate(routes, 1):
        timetable, aboard = terms.timetable(route, travel), terms.demands[route[::-1]].cumsum(axis=0)[::-1]
        delay = 0.0  # the timetable forgives lateness, and a driver's clock does not
        for place, stop in enumerate(route, 1):
            arrival = timetable.arrivals[place] + delay
            start = max(arrival, timetable.starts[place])
            delay = start - timetable.starts[place]
            amounts = [
                int(load) if load.is_integer() else round(load, 9) for load in aboard[place - 1].tolist()
            ]
            yield [
                vehicle,
                stop,
                terms.labels[stop] if terms.labels else "",
                shown(arrival),
                shown(start),
                *amounts,
            ]


def routes_of(sheet: Sheet) -> list[np.ndarray]:
    table = Table.titled(sheet, [Form("routes", {"vehicle": ("vehicle", "route"), "stop": ("stop",)})])
    if table is None or not table.rows:
        raise sheet.text.error(
            "it has neither lines such as 'Route #1: 3 1 2' nor the columns vehicle and stop."
        )
    routes: dict[str, list[float]] = {}
    for vehicle, stop in zip(table.cells(table.columns["vehicle"]), table.numbers("stop")[:, 0], strict=True):
        routes.setdefault(vehicle, []).append(stop)
    return list(map(np.array, routes.values()))
