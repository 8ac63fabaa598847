"""VRPLIB's and Solomon's instances, and the `.sol` files of CVRPLIB."""

import re

import numpy as np

from ...formats.text import Text, stem
from ...tsp.files.tsplib import KEYS, File, matrix_of, points_of, until_end_mark
from ...tsp.metrics import METRICS
from ..instance import VRP, from_coordinates, from_matrix
from ..terms import Options
from ..verdicts import in_words

ROUNDINGS = {"nearest": "EUC_2D", "dimacs": "dimacs", "exact": "EXACT_2D"}

_KEYS = KEYS - {"FIXED_EDGES_SECTION", "TOUR_SECTION"} | {
    *("VEHICLES", "DISTANCE", "SERVICE_TIME", "VEHICLES_MAX_DURATION", "DEMAND_SECTION", "DEPOT_SECTION"),
    *("TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION"),
}
_TYPES = "CVRP", "VRP", "CVRPTW", "VRPTW", "ACVRP", "DCVRP", "OVRP"
_VRPLIB = re.compile(r"(?im)^\W*+(TYPE\s*+:?\s*+\w*VRP|(DEMAND|DEPOT|TIME_WINDOW)_SECTION\b)")
_SOLOMON = re.compile(r"(?im)^[ \t]*+NUMBER[ \t,;]++CAPACITY\b.*+\n")


def is_vrplib(text: Text) -> bool:
    return bool(_VRPLIB.search(text.content))


def is_solomon(text: Text) -> bool:
    return bool(_SOLOMON.search(text.content, 0, 10_000))


def vrplib_instance(text: Text, rounding: str | None, overrides: Options) -> VRP:
    file = File(text, _TYPES, "a routing instance of a kind that is supported", _KEYS)
    size, entries = file.dimension(), file.entries
    if "DEPOT_SECTION" in entries and until_end_mark(file["DEPOT_SECTION"]).tolist() != [1]:
        raise text.error("there must be one depot, and it must be node 1.", file["DEPOT_SECTION"].first_line)
    terms = Options(open_routes="TYPE" in entries and file.word("TYPE") == "OVRP")
    if "DEMAND_SECTION" in entries or "CAPACITY" in entries:
        terms["capacity"] = capacity = file["CAPACITY"].numbers()
        terms["demands"] = points_of(file["DEMAND_SECTION"], size, len(capacity), "a node and its demand")
    if "TIME_WINDOW_SECTION" in entries:
        terms["windows"] = points_of(file["TIME_WINDOW_SECTION"], size, 2, "a node and its window")
    if "SERVICE_TIME_SECTION" in entries:
        terms["service_times"] = points_of(file["SERVICE_TIME_SECTION"], size, 1, "a node and its time")[:, 0]
    elif "SERVICE_TIME" in entries:
        terms["service_times"] = _number(file["SERVICE_TIME"])
    if limits := [_number(file[key]) for key in ("DISTANCE", "VEHICLES_MAX_DURATION") if key in entries]:
        terms["max_duration"] = min(limits)
    if "VEHICLES" in entries:
        terms["vehicles"] = file["VEHICLES"].count(file.word("VEHICLES"), "VEHICLES")
    metric = file.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT", *filter(str.isupper, METRICS)])
    if rounding and metric not in ("EUC_2D", "EXACT_2D", "CEIL_2D"):
        raise text.error(f"rounding is for Euclidean distances in the plane, and these are {metric}.")
    if metric == "EXPLICIT":
        text.report(f"{size - 1:,} customers from a VRPLIB file, with a matrix of distances")
        return from_matrix(matrix_of(file, size), name=stem(text.path), **terms | overrides)
    points = points_of(file["NODE_COORD_SECTION"], size, METRICS[metric][0] or 2)
    metric = (
        ROUNDINGS[rounding] if rounding else "dimacs" if metric == "EUC_2D" and "windows" in terms else metric
    )
    text.report(f"{size - 1:,} customers from a VRPLIB file, with {metric} distances")
    return from_coordinates(points, metric, name=stem(text.path), **terms | overrides)


def _number(entry: Text) -> float:
    if len(numbers := entry.numbers()) != 1:
        raise entry.error(f"expected one number, and found {len(numbers)}.", entry.first_line)
    return float(numbers[0])


def solomon_instance(text: Text, rounding: str | None, overrides: Options) -> VRP:
    text = text.without_comments("#%").without_semicolons()
    header = _SOLOMON.search(text.content)
    fleet, rest = text.part(header.end() if header else 0).split_first_row()
    [(_, capacity)] = fleet.table(2, "the number of vehicles and their capacity")
    if not (first := re.search(r"(?m)^[ \t]*+\d", rest.content)):
        raise text.error("it lists no customers.")
    body = rest.part(first.start())
    rows = body.table(7, "a number, x, y, demand, ready time, due date and service time")
    if len(wrong := np.flatnonzero(rows[:, 0] != np.arange(len(rows)))):
        raise text.error(f"expected customer {wrong[0]}; they count from 0.", body.line_of(7 * wrong[0]))
    terms = Options(demands=rows[:, 3], capacity=capacity, windows=rows[:, 4:6], service_times=rows[:, 6])
    terms["vehicles"] = fleet.count(fleet.content.split()[0], "the number of vehicles")
    metric = ROUNDINGS[rounding or "dimacs"]
    text.report(f"{len(rows) - 1:,} customers from a file in Solomon's format, with {metric} distances")
    return from_coordinates(rows[:, 1:3], metric, name=stem(text.path), **terms | overrides)


def routes_of(text: Text) -> list[np.ndarray]:
    """Those of a `.sol` file. Other text has none."""
    lines = enumerate(text.content.split("\n"), text.first_line)
    found = ((line, re.match(r"(?i)\s*+Route\s*+#?\s*+\d++\s*+:(.*)", content)) for line, content in lines)
    return [Text(text.path, match[1], line).numbers() for line, match in found if match]


def solution_text(routes: list[list[int]], cost: float, violations: dict[str, float]) -> str:
    lines = (f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in enumerate(routes, 1))
    verdict = f"Infeasible: breaks {in_words(violations)}\n" if violations else ""
    return f"{''.join(lines)}{verdict}Cost {cost}\n"
