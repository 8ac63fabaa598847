"""Sorting and the archive, against moocore and plain transcriptions."""

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from vales.template.pareto import Archive, Fronts, Order

POINTS = st.tuples(st.integers(1, 40), st.integers(2, 4)).flatmap(
    lambda shape: arrays(np.float64, shape, elements=st.integers(0, 7), fill=st.nothing())
)


def filled(points, size=100, tolerance=0.0, is_ordered=False):
    archive = Archive.allocate(np.zeros(1, int), points.shape[1], size, tolerance, is_ordered)
    for number, costs in enumerate(points):
        if not archive.covers(costs):
            archive.add(costs, np.array([number]))
    archive.thin()
    numbers = [int(archive.values_at(row)[0]) for row in range(archive.count)]
    assert np.array_equal(archive.costs[: archive.count], points[numbers])
    return numbers


def sorted_fronts(points, breaches=0.0, wanted=None):
    fronts = Fronts.allocate(*points.shape)
    fronts.costs[:], fronts.breaches[:] = points, breaches
    fronts.sort(len(points), wanted or len(points))
    return fronts


@given(POINTS)
def test_the_archive_keeps_the_first_of_each_undominated_point_in_order(points):
    kept = [
        i
        for i, own in enumerate(points)
        if not any((other <= own).all() and (j < i or (other < own).any()) for j, other in enumerate(points))
    ]
    assert filled(points) == sorted(kept, key=lambda i: points[i].tolist())
    assert sorted(points[kept].tolist()) == sorted(moocore.filter_dominated(points).tolist())


@given(POINTS)
def test_in_order_it_keeps_the_least(points):
    assert filled(points, 1, is_ordered=True) == [min(range(len(points)), key=lambda i: points[i].tolist())]


@given(POINTS)
def test_rounding_errors_within_the_tolerance_change_nothing(points):
    noisy = points + np.random.default_rng(0).uniform(0, 1e-12, points.shape)
    assert sorted(filled(noisy, tolerance=1e-9)) == sorted(filled(points))


@pytest.mark.parametrize("objectives", [2, 3])
def test_a_bounded_archive_keeps_the_ends_and_most_of_the_volume(objectives):
    points = np.random.default_rng(1).dirichlet(np.ones(objectives), 300)
    kept, reference = points[filled(points, 40)], [1.1] * objectives
    assert len(kept) == 40
    assert np.array_equal(kept.min(axis=0), points.min(axis=0))
    volumes = [moocore.hypervolume(item, ref=reference) for item in (points[:40], kept, points)]
    assert max(volumes[0], 0.9 * volumes[2]) < volumes[1]


@given(POINTS)
def test_ranks_are_those_of_moocore_and_crowding_is_as_deb_defines_it(points):
    points = points + np.random.default_rng(0).uniform(0, 0.5, points.shape)
    fronts, ranks = sorted_fronts(points), moocore.pareto_rank(points)
    assert np.array_equal(fronts.ranks, ranks - ranks.min())
    distances = np.zeros(len(points))
    for rows in (np.flatnonzero(ranks == rank) for rank in {*ranks}):
        for column in points.T if len(rows) > 1 else ():
            order = rows[column[rows].argsort()]
            distances[order[1:-1]] += (column[order[2:]] - column[order[:-2]]) / np.ptp(column[rows])
            distances[order[[0, -1]]] = np.inf
    assert fronts.crowding.distances == pytest.approx(distances)
    keys, half = [*zip(ranks, -fronts.crowding.distances, strict=True)], (len(points) + 1) // 2
    assert [keys[row] for row in sorted(range(len(points)), key=fronts.standing)] == sorted(keys)
    assert sorted(keys[row] for row in sorted_fronts(points, wanted=half).order[:half]) == sorted(keys)[:half]


@given(POINTS)
def test_ties_in_one_objective_are_ranked_as_moocore_does(points):
    points = np.unique(points, axis=0)[::-1]
    ranks = moocore.pareto_rank(points)
    assert np.array_equal(sorted_fronts(points).ranks, ranks - ranks.min())


def test_copies_come_after_their_original_and_breaches_last():
    points = np.array([[0.0, 0], [1, 5], [1, 5], [5, 1], [0, 0]])
    assert sorted_fronts(points, [2, 0, 0, 0, 1]).order.tolist()[2:] == [2, 4, 0]


@given(st.lists(st.tuples(*[st.integers(-2000, 2000)] * 3), min_size=2, max_size=20))
def test_the_weights_of_an_order_rank_whole_numbers_exactly(rows):
    order = Order.of(np.array(rows, float))
    assert not order.is_coarse
    assert sorted(rows, key=lambda row: order.weights @ row) == sorted(rows)
