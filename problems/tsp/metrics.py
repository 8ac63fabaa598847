"""Distances between cities. Each `distance` takes two cities, or two arrays of them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...template import InputError, struct
from ...template.toolkit import columns, suggestion
from ..inputs.arrays import is_whole

EXACT, NEAREST, UP, PSEUDO = range(4)  # roundings

_EARTH_RADIUS = 6371.0088  # the mean, in kilometres
_MOST_TABULATED = 1500  # cities whose costly geographic distances are kept in a matrix


@struct
class Metric:
    def distance(self, a: Any, b: Any) -> Any:
        raise NotImplementedError

    def is_whole(self) -> bool:
        raise NotImplementedError

    def extent(self) -> float:
        """At least the largest finite distance."""
        raise NotImplementedError

    def spread(self) -> float:
        """A typical distance, which a few remote cities do not change; inf if none is known."""
        if (embedding := self.embedding()) is None:
            return math.inf
        return _span(np.quantile(embedding[0], (0.25, 0.75), axis=0)) or math.inf

    def embedding(self) -> tuple[np.ndarray, float] | None:
        """Points, and a Minkowski norm under which they are near in the same order as the cities."""
        return None


@struct
class Plane(Metric):
    points: np.ndarray = columns(2)
    rounding: int

    def distance(self, a: Any, b: Any) -> Any:
        dx, dy = self.points[a, 0] - self.points[b, 0], self.points[a, 1] - self.points[b, 1]
        square = dx * dx + dy * dy
        if self.rounding == NEAREST:
            return np.floor(np.sqrt(square) + 0.5)
        if self.rounding == EXACT:
            return np.sqrt(square)
        return np.ceil(np.sqrt(square if self.rounding == UP else square / 10.0))

    def is_whole(self) -> bool:
        return self.rounding != EXACT

    def extent(self) -> float:
        return _span(self.points) + self.is_whole()

    def embedding(self) -> tuple[np.ndarray, float]:
        return self.points, 2


@struct
class Norm(Metric):
    """The Manhattan, Euclidean or maximum norm in any number of dimensions."""

    points: np.ndarray
    order: float
    rounding: int

    def distance(self, a: Any, b: Any) -> Any:
        total = 0.0
        for axis in range(self.points.shape[1]):
            gap = np.abs(self.points[a, axis] - self.points[b, axis])
            total = (
                np.maximum(total, gap) if self.order > 2 else total + (gap if self.order == 1 else gap * gap)
            )
        total = np.sqrt(total) if self.order == 2 else total
        return np.floor(total + 0.5) if self.rounding == NEAREST else total

    def is_whole(self) -> bool:
        return self.rounding != EXACT or (self.order != 2 and is_whole(self.points))

    def extent(self) -> float:
        return _span(self.points) + self.is_whole()

    def embedding(self) -> tuple[np.ndarray, float]:
        return self.points, self.order


@struct
class Sphere(Metric):
    """Great circles. TSPLIB's GEO and GEOM cut them to a whole number and raise them by one."""

    points: np.ndarray  # on the unit sphere
    radius: float
    is_cut: bool

    def distance(self, a: Any, b: Any) -> Any:
        chord, opposite = 0.0, 0.0
        for axis in range(3):
            gap, both = (
                self.points[a, axis] - self.points[b, axis],
                self.points[a, axis] + self.points[b, axis],
            )
            chord, opposite = chord + gap * gap, opposite + both * both
        arc = self.radius * 2.0 * np.arctan2(np.sqrt(chord), np.sqrt(opposite))
        return np.floor(arc + 1.0) if self.is_cut else arc

    def is_whole(self) -> bool:
        return self.is_cut

    def extent(self) -> float:
        return self.radius * math.pi + 1

    def spread(self) -> float:
        return self.radius

    def embedding(self) -> tuple[np.ndarray, float]:
        return self.points, 2


@struct
class Matrix(Metric):
    distances: np.ndarray

    def distance(self, a: Any, b: Any) -> Any:
        return self.distances[a, b]

    def is_whole(self) -> bool:
        return is_whole(self.distances)

    def extent(self) -> float:
        return float(np.abs(self.distances).max(where=self.distances < math.inf, initial=0))


def _span(points: np.ndarray) -> float:
    with np.errstate(over="ignore"):
        return float(sum(map(np.ptp, points.T)))


def _sphere(radians: np.ndarray, radius: float, is_cut: bool = True) -> Metric:
    latitude, longitude = radians.T
    rings = np.cos(latitude)
    sphere = Sphere(
        np.stack([rings * np.cos(longitude), rings * np.sin(longitude), np.sin(latitude)], 1), radius, is_cut
    )
    if len(radians) > _MOST_TABULATED:
        return sphere
    cities = np.arange(len(radians))
    return Matrix(sphere.distance(cities[:, None], cities))


def _geo(points: np.ndarray) -> Metric:
    degrees = np.trunc(points)  # the fraction counts minutes, and the format has its own value of pi
    return _sphere(3.141592 * (degrees + 5.0 * (points - degrees) / 3.0) / 180.0, 6378.388)


def _geographic(degrees: np.ndarray) -> Metric:
    if len(wrong := np.flatnonzero((np.abs(degrees) > (90, 360)).any(axis=1))):
        raise InputError(
            f"City {wrong[0]} is at {degrees[wrong[0]].tolist()}, which is no latitude and longitude."
        )
    return _sphere(np.radians(degrees), _EARTH_RADIUS, is_cut=False)


METRICS: dict[
    str, tuple[int | None, Callable[[np.ndarray], Metric]]
] = {  # the number of coordinates, and how to build the metric
    "euclidean": (None, lambda p: Plane(p, EXACT) if p.shape[1] == 2 else Norm(p, 2.0, EXACT)),
    "manhattan": (None, lambda p: Norm(p, 1.0, EXACT)),
    "maximum": (None, lambda p: Norm(p, math.inf, EXACT)),
    "geographic": (2, _geographic),
    "EUC_2D": (2, lambda p: Plane(p, NEAREST)),
    "EXACT_2D": (2, lambda p: Plane(p, EXACT)),
    "EXACT_3D": (3, lambda p: Norm(p, 2.0, EXACT)),
    "CEIL_2D": (2, lambda p: Plane(p, UP)),
    "ATT": (2, lambda p: Plane(p, PSEUDO)),
    "EUC_3D": (3, lambda p: Norm(p, 2.0, NEAREST)),
    "MAN_2D": (2, lambda p: Norm(p, 1.0, NEAREST)),
    "MAN_3D": (3, lambda p: Norm(p, 1.0, NEAREST)),
    "MAX_2D": (2, lambda p: Norm(p, math.inf, NEAREST)),
    "MAX_3D": (3, lambda p: Norm(p, math.inf, NEAREST)),
    "GEO": (2, _geo),
    "GEOM": (2, lambda p: _sphere(np.radians(p), 6378388.0)),
}


def named_metric(name: str, points: np.ndarray) -> Metric:
    if name not in METRICS:
        raise InputError(f"There is no metric {name!r}; {suggestion(str(name), METRICS)}")
    dimensions, build = METRICS[name]
    if dimensions not in (None, points.shape[1]):
        raise InputError(f"{name} takes {dimensions} coordinates for each city, not {points.shape[1]}.")
    return build(points)
