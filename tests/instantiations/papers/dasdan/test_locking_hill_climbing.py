import coded
import plain
import pytest

from vales.instantiations import locking_hill_climbing
from vales.problems import bits


def figure_1(x, cost):
    visited = []
    while True:
        free = list(range(len(x)))
        while free:
            site = min(free, key=lambda site: cost(plain.flip(x, site)))
            if cost(x) - cost(plain.flip(x, site)) <= 0:
                return [*visited, x]
            free.remove(site)
            visited.append(x := plain.flip(x, site))


@pytest.mark.parametrize("seed", range(8))
def test_follows_figure_1_flip_for_flip(seed):
    start = coded.start(seed)
    assert plain.iterations_of(locking_hill_climbing(), coded.problem(), initial=start) == figure_1(
        start, coded.cost
    )
    assert plain.iterations_of(locking_hill_climbing(), seed=seed) == figure_1(
        plain.begin(seed)[1], plain.cost
    )


def test_unlocks_only_when_every_move_has_gained():
    def cost(x):
        return {(0, 0): 9, (1, 0): 7, (1, 1): 5, (0, 1): 8}[tuple(x)]

    visited = plain.iterations_of(locking_hill_climbing(), bits.problem(cost, 2), initial=(0, 0))
    assert visited == figure_1((0, 0), cost) == [(1, 0), (1, 1), (1, 1)]
