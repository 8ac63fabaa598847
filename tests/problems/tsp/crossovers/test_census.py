import collections
import math

import pytest
from samples import edges

from vales.problems import tsp
from vales.problems.tsp.crossovers.census import EdgeCensus
from vales.template import testing


def test_crowding_is_the_entropy_that_one_more_use_of_an_edge_takes():
    tours = [parent for seed in range(3) for parent in sandbox(8, seed).parents]
    counts = collections.Counter(edge for member in tours for edge in edges(member.solution.values))
    census = EdgeCensus.allocate(8, len(tours))
    census.take(tours)
    for a in range(8):
        for b in range(a):
            uses = counts[frozenset((a, b))]
            rise = (uses + 1) * math.log(uses + 1) - uses * math.log(uses or 1)
            assert census.crowding(a, b, 1) == census.crowding(b, a, 1) == pytest.approx(rise)


def sandbox(size, seed, heat=0.0):
    return testing.Sandbox(tsp.random_euclidean(size), tsp.CoolingEdgeAssembly(heat=heat), seed=seed)


@pytest.mark.parametrize(("progress", "copies", "is_taken"), [(1, 1, True), (0, 1, False), (0, 0, True)])
def test_while_it_is_hot_only_rare_edges_spread(progress, copies, is_taken):
    """The second parent is the optimum, which the first misses by one exchange."""
    box = testing.Sandbox(
        tsp.from_coordinates([(0, 0), (1, 0), (1, 1), (0, 1)]), tsp.CoolingEdgeAssembly(heat=9)
    )
    for parent, values in zip(box.parents, ([0, 2, 1, 3], [0, 1, 2, 3]), strict=True):
        parent.solution.values[:] = values
        parent.solution.reload()
        parent.solution.settle_cost()
    box.neighborhood.take_census([box.parents[copies]] * 2, progress)
    box.neighborhood.recombine(box.parents, box.solution, box.search)
    assert (box.solution.cost == pytest.approx(4)) == is_taken
