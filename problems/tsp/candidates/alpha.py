"""Helsgaun's alpha-nearness: by how much a minimum tree grows if it must contain an edge."""

import functools
from collections.abc import Callable

import attrs
import numpy as np

from ....template import Setup, at_least, part, struct
from ....template.toolkit import require_kind
from ..solution.candidate_lists import CandidateLists
from .ascent import ascend, distinct_edges
from .lists import Candidates, Quadrant, sorted_lists
from .spanning import SpanningForest

_FIRST_STEP, _LAST_STEP = 0.3, 0.015  # in distances to a city's nearest few
_MOMENTUM = 0.7
_ASCENT_COUNT = 5  # edges of each city that the ascent looks at
_GRAIN = 2.0**-10  # of the weights where distances are whole, so that their sums are exact


@struct
class _Bottlenecks:
    forest: SpanningForest
    pi: np.ndarray

    def find(self) -> None:
        self.forest.span(self.pi)


@part
class Alpha(Candidates):
    """The `count` alpha-nearest of the candidates `among`, after `steps` steps of the Held-Karp ascent.

    The ascent weights the cities. Lin-Kernighan adds those weights to its distances, which leaves the order
    of tours as it is, and guides its chains better.
    """

    count: int = at_least(1, default=8)
    steps: int = at_least(0, default=30, kw_only=True)
    among: Candidates = attrs.field(default=Quadrant(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        require_kind("Alpha's among", self.among, Candidates)

    def select(self, setup: Setup) -> np.ndarray:
        return _alpha_nearest(setup, self.among.lists(setup), self._weights(setup), self.count)

    def weighted_lists(self, setup: Setup) -> CandidateLists:
        def build() -> CandidateLists:
            return sorted_lists(setup, self.lists(setup).cities, self._weights(setup))

        return setup.shared((repr(self), "weighted"), build)

    def _weights(self, setup: Setup) -> np.ndarray:
        return setup.shared((Alpha, self.steps, repr(self.among)), lambda: self._ascend(setup))

    def _ascend(self, setup: Setup) -> np.ndarray:
        near, metric, pi = self.among.lists(setup), setup.problem.metric, np.zeros(setup.problem.size)
        if len(pi) <= 4:
            return pi
        units = (near.distances[:, :3] - min(near.distances.min(), 0)).mean(axis=1)
        edges = distinct_edges(np.arange(len(pi))[:, None], _alpha_nearest(setup, near, pi, _ASCENT_COUNT))
        schedule, load = np.geomspace(_FIRST_STEP, _LAST_STEP, self.steps), functools.partial(_timed, setup)
        pi = ascend(metric, edges, pi, schedule, units, load, momentum=_MOMENTUM, one_tree=False)[1]
        grain = _GRAIN if metric.extent() < 2**30 else 1.0
        return (pi / grain).round() * grain if metric.is_whole() else pi


def _alpha_nearest(setup: Setup, near: CandidateLists, pi: np.ndarray, count: int) -> np.ndarray:
    if count >= near.cities.shape[1]:
        return near.cities
    edges = np.stack(
        [np.arange(len(pi), dtype=np.uint32).repeat(near.cities.shape[1]), near.cities.ravel()], axis=1
    )
    search = _Bottlenecks(SpanningForest.over(len(pi), edges, near.distances.ravel(), bottlenecks=True), pi)
    _timed(setup, search.find)()
    weighted = near.distances + pi[:, None] + pi[near.cities]
    alphas = weighted - search.forest.bottlenecks.reshape(weighted.shape)
    return np.take_along_axis(near.cities, alphas.argsort(axis=1, kind="stable")[:, :count], axis=1)


def _timed(setup: Setup, method: Callable[[], None]) -> Callable[[], None]:
    call = setup.load(method)

    def call_in_time() -> None:
        setup.check_time()
        call()

    return call_in_time
