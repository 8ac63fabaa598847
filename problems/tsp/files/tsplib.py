"""TSPLIB's instance and tour files (Reinelt). They count cities from 1."""

import re

import numpy as np

from ....template import InputError
from ....template.toolkit import FilePath, suggestion
from ...formats.text import Text, stem
from ...inputs.arrays import first_repeat
from ..instance import TSP, asymmetric_pair, with_matrix, with_points
from ..metrics import METRICS
from ..solution.fixed import FixedEdges

KEYS = {
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("EDGE_DATA_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *(
        "NODE_COORD_SECTION",
        "EDGE_WEIGHT_SECTION",
        "DISPLAY_DATA_SECTION",
        "FIXED_EDGES_SECTION",
        "TOUR_SECTION",
    ),
}
_KEY_LINE = re.compile(r"(?im)^[^\S\n]*+(?!(?:nan|inf|infinity)\b)([a-z]\w*)[^\S\n]*:?")
_OTHER_TYPES = {
    "ATSP": "an asymmetric TSP",
    "CVRP": "a vehicle routing problem",
    "SOP": "a sequential ordering problem",
    "HCP": "a Hamiltonian cycle problem",
    "TOUR": "a tour",
    "TSP": "a TSP instance",
}
_TRIANGLES = {  # the entries that a layout lists, row by row; by columns, one triangle reads as the other
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


class File:
    """The text after each key, up to the next one."""

    def __init__(self, text: Text, expected: tuple[str, ...], described: str, keys: set[str] = KEYS) -> None:
        self.text = text.without_comments("#%").without_semicolons()
        self.entries: dict[str, Text] = {}
        unknown = self._split(keys)
        if not self.entries:
            raise self.text.error("it is not a TSPLIB file: it has no key such as DIMENSION.")
        if "TYPE" in self.entries and (kind := self.word("TYPE")) not in expected:
            message = f"the file holds {_OTHER_TYPES.get(kind, f'data of type {kind}')}, not {described}."
            raise self.text.error(message, self.entries["TYPE"].first_line)
        for key, line in unknown:
            if "DEMAND_SECTION" in keys and key.upper().endswith("_SECTION"):  # it would be a constraint
                raise self.text.error(f"{key} is not supported.", line)
            self.text.warn(f"passing over the unknown key {key}.", line)

    def _split(self, keys: set[str]) -> list[tuple[str, int]]:
        content, unknown, line, counted_to = self.text.content, [], 1, 0
        matches = list(_KEY_LINE.finditer(content))
        for match, following in zip(matches, [*matches[1:], None], strict=False):
            line, counted_to = line + content.count("\n", counted_to, match.start()), match.start()
            entry = Text(self.text.path, content[match.end() : following and following.start()], line)
            key = match[1].upper()
            if key == "EOF":
                break
            if key in self.entries and key != "COMMENT":
                raise self.text.error(f"{key} appears a second time.", line)
            if key in keys:
                self.entries[key] = entry
            else:
                unknown.append((match[1][:40], line))
        return unknown

    def __getitem__(self, key: str) -> Text:
        if key not in self.entries:
            raise self.text.error(f"{key} is missing.")
        return self.entries[key]

    def word(self, key: str) -> str:
        """The first word of a key's value."""
        word = re.match(r"[^\S\n]*(\S*)", self[key].content)
        return word[1].upper() if word else ""

    def choice(self, key: str, known: list[str]) -> str:
        if (word := self.word(key)) not in known:
            message = f"{key} {word[:40]!r} is not supported; {suggestion(word, known)}"
            raise self.text.error(message, self[key].first_line)
        return word

    def dimension(self) -> int:
        return self["DIMENSION"].count(self.word("DIMENSION"), "DIMENSION")


def instance_of(text: Text) -> TSP:
    file = File(text, ("TSP", "ATSP"), "a TSP instance")
    size = file.dimension()
    name = file["NAME"].content.partition("\n")[0].strip() if "NAME" in file.entries else ""
    name = name.removesuffix(".tsp") or stem(text.path)
    metric = file.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT", *filter(str.isupper, METRICS)])
    text.report(f"{size:,} cities from a TSPLIB file, with {metric} distances")
    if metric != "EXPLICIT":
        points = points_of(file["NODE_COORD_SECTION"], size, METRICS[metric][0] or 2)
        return with_points(name, points, metric, _fixed_edges(file, size))
    table = matrix_of(file, size)
    is_directed = "TYPE" in file.entries and file.word("TYPE") == "ATSP"
    if not is_directed and (pair := asymmetric_pair(table)):
        a, b = pair
        message = f"the TYPE is not ATSP, but from city {a + 1} to {b + 1} is {table[a, b]:.15g}"
        line = file["EDGE_WEIGHT_SECTION"].line_of(a * size + b)
        raise text.error(f"{message}, and back is {table[b, a]:.15g}.", line)
    display = (
        points_of(file["DISPLAY_DATA_SECTION"], size, 2) if "DISPLAY_DATA_SECTION" in file.entries else None
    )
    return with_matrix(name, table, _fixed_edges(file, size), display)


def points_of(
    section: Text, size: int, dimensions: int, holds: str = "a city and its coordinates"
) -> np.ndarray:
    width = dimensions + 1
    rows = section.table(width, holds)
    if len(rows) != size:
        message = f"DIMENSION is {size}, but the section lists {len(rows)} cities."
        raise section.error(message, section.line_of(size * width))
    points = np.zeros((size, dimensions))
    points[_cities(section, rows[:, 0], size, width)] = rows[:, 1:]
    return points


def _cities(section: Text, numbers: np.ndarray, size: int, stride: int) -> np.ndarray:
    cities = section.indices(numbers, size, "city", stride)
    if (repeat := first_repeat(cities)) is not None:
        raise section.error(
            f"city {cities[repeat] + 1} appears a second time.", section.line_of(repeat * stride)
        )
    return cities


def matrix_of(file: File, size: int) -> np.ndarray:
    layout, section = (
        file.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES]),
        file["EDGE_WEIGHT_SECTION"],
    )
    weights = section.numbers()
    needed = size * size if layout == "FULL_MATRIX" else size * (size + (1 if "DIAG" in layout else -1)) // 2
    if len(weights) != needed:
        message = f"{layout} for {size} cities takes {needed} weights, but the section has {len(weights)}."
        raise section.error(message, section.line_of(needed))
    if layout != "FULL_MATRIX":
        table, (indices, diagonal) = np.zeros((size, size)), _TRIANGLES[layout]
        table[indices(size, diagonal)] = weights
        return table + table.T
    return weights.reshape(size, size)


def until_end_mark(section: Text) -> np.ndarray:
    numbers = section.numbers()
    ends = np.flatnonzero(numbers == -1)
    if len(ends) and (numbers[ends[0] :] != -1).any():
        raise section.error("the section goes on after its closing -1.", section.line_of(ends[0] + 1))
    return numbers[: ends[0]] if len(ends) else numbers


def _fixed_edges(file: File, size: int) -> FixedEdges:
    if "FIXED_EDGES_SECTION" not in file.entries:
        return FixedEdges.among(size, ())
    section = file["FIXED_EDGES_SECTION"]
    cities = section.indices(until_end_mark(section), size, "city")
    if len(cities) % 2:
        raise section.error("the last fixed edge has only one city.", section.line_of(len(cities) - 1))
    try:
        return FixedEdges.among(size, cities.reshape(-1, 2), first_city=1)
    except InputError as error:
        raise section.error(f"t{str(error)[1:]}", section.first_line) from None


def tour_of(text: Text) -> np.ndarray:
    file = File(text, ("TOUR",), "a tour")
    section = file["TOUR_SECTION"]
    numbers = until_end_mark(section)
    size = file.dimension() if "DIMENSION" in file.entries else len(numbers)
    if len(numbers) != size:
        message = f"DIMENSION is {size}, but the tour lists {len(numbers)} cities."
        raise section.error(message, section.line_of(size))
    return _cities(section, numbers, size, 1)


def tour_text(path: FilePath, cities: np.ndarray) -> str:
    header = f"NAME : {' '.join(stem(path).split())}\nTYPE : TOUR\nDIMENSION : {len(cities)}\nTOUR_SECTION\n"
    return header + "\n".join(map(str, (cities + 1).tolist())) + "\n-1\nEOF\n"
