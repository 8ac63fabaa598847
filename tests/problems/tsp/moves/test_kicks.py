import numpy as np

from vales.problems import tsp
from vales.template import testing


def draws(points, count=40):
    box = testing.Sandbox(tsp.from_coordinates(points), tsp.LongBridge(), range(len(points)))
    return [box.neighborhood.sample(box.solution, box.search.random) for _ in range(count)]


def test_a_long_bridge_cuts_between_clusters():
    corners = np.repeat([(0, 0), (1000, 0), (1000, 1000), (0, 1000)], 10, axis=0)
    moves = draws(corners + np.random.default_rng(0).random((40, 2)))
    assert sum(sorted(move) == [9, 19, 29, 39] for move in moves) > len(moves) / 2


def test_it_finds_no_move_where_no_edge_is_long():
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    assert set(draws(np.c_[np.cos(angles), np.sin(angles)])) == {(0, 0, 0, 0)}
