import numpy as np
import pytest
import samples

from vales.problems import bisection, tsp
from vales.template import Anywhere, InputError, testing


def random_values(problem, seed):
    return testing.Sandbox(problem, Anywhere(), seed=seed).values


def plain_distance(name, a, b):
    if name == "tsp":
        return len(samples.edges(a) - samples.edges(b))
    differences = int((a != b).sum())
    return min(differences, len(a) - differences) if name in ("maxcut", "bisection") else differences


@pytest.mark.parametrize("name", [name for name in samples.SMALL if name != "jobshop"])
def test_counts_the_components_that_differ(name):
    """The job shop counts pairs of operations, and has a test of its own."""
    problem = samples.SMALL[name]
    solutions = [random_values(problem, seed) for seed in range(6)]
    for a in solutions:
        for b in solutions:
            assert problem.solution_distance(a, b) == plain_distance(name, a, b)


@pytest.mark.parametrize("size", [1, 2, 3, 9])
def test_a_tour_is_the_same_from_any_city_in_both_directions(size):
    tour = np.random.default_rng(0).permutation(size)
    assert tsp.random_euclidean(size).solution_distance(tour, np.roll(tour[::-1], 2)) == 0


def test_sides_of_different_sizes_do_not_trade_names():
    ring = [(vertex, (vertex + 1) % 10) for vertex in range(10)]
    sides = np.array([1, 1, 1, 1, 0, 0, 0, 0, 0, 0])
    assert bisection.from_edges(ring, share=0.6).solution_distance(sides, sides[::-1]) == 8


def test_refuses_what_is_no_solution():
    with pytest.raises(InputError, match="needs 8"):
        samples.SMALL["tsp"].solution_distance(range(8), range(7))
