"""The distances that routing needs beyond those of the TSP."""

from typing import Any

import numpy as np

from ...template import struct
from ..tsp.metrics import Matrix, Metric, Plane


@struct
class Tenths(Plane):
    """Euclidean distances cut to one decimal, as in the DIMACS challenge."""

    def distance(self, a: Any, b: Any) -> Any:
        dx, dy = self.points[a, 0] - self.points[b, 0], self.points[a, 1] - self.points[b, 1]
        return np.floor(np.sqrt(100.0 * (dx * dx + dy * dy))) / 10.0


@struct
class Scaled(Metric):
    """Travel times at a constant speed."""

    metric: Metric
    pace: float

    def distance(self, a: Any, b: Any) -> Any:
        return self.pace * self.metric.distance(a, b)


@struct
class OneWay(Metric):
    """For open routes: the way back to the depot is free."""

    metric: Metric

    def distance(self, a: Any, b: Any) -> Any:
        return self.metric.distance(a, b) * (b != 0)


def tabulated(metric: Metric, size: int) -> Matrix:
    if isinstance(metric, Matrix):
        return metric
    stops = np.arange(size)
    return Matrix(metric.distance(stops[:, None], stops))
