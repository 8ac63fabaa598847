import collections
import itertools

import numpy as np
import pytest
from samples import edges

from vales.instantiations import ruin_and_recreate
from vales.problems import tsp
from vales.template import RandomRuin, solve, testing

CITIES = tsp.random_euclidean(40)
RUINS = [RandomRuin(), tsp.WorstRemoval(), tsp.RelatedRemoval(), tsp.StringRemoval()]
ORDERS = ["random", "cheapest", "regret"]


def ruined(ruin, seed, recreate=tsp.Insertion(), values=None):
    sandbox = testing.Sandbox(CITIES, ruin >> recreate, values, seed=seed)
    sandbox.neighborhood.members[0].perturb(sandbox.solution, sandbox.search)
    removed = sandbox.solution.removed_sites
    return sandbox, removed.sites[: removed.count].tolist()


def prices(tour, city):
    """Of each gap, with the position that it gives, cheapest first."""
    d = CITIES.distance
    return sorted(
        (d(tour[i - 1], city) + d(city, tour[i]) - d(tour[i - 1], tour[i]), i) for i in range(len(tour))
    )


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("ruin", RUINS, ids=repr)
def test_follows_a_plain_insertion(ruin, order):
    for seed in range(2):
        sandbox, out = ruined(ruin, seed, tsp.Insertion(tsp.AllCities(), order=order))
        tour, out = [city for city in sandbox.values.tolist() if city not in out], np.array(out)
        type(sandbox.search.random)(sandbox.search.random.word).shuffle(out)
        waiting = out.tolist()
        while waiting:
            options = {city: prices(tour, city) for city in waiting}
            urgency = {
                "random": waiting.index,
                "cheapest": lambda city, options=options: -options[city][0][0],
                "regret": lambda city, options=options: options[city][1][0] - options[city][0][0],
            }
            waiting.remove(city := max(waiting, key=urgency[order]))
            tour.insert(options[city][0][1], city)
        sandbox.neighborhood.members[1].perturb(sandbox.solution, sandbox.search)
        assert edges(sandbox.values) == edges(tour)
        assert sandbox.solution.cost == pytest.approx(CITIES.cost(tour))


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 9])
@pytest.mark.parametrize("order", ORDERS)
def test_tiny_tours_with_ties_and_fixed_edges(size, order):
    points = np.random.default_rng(size).integers(0, 3, (size, 2))
    for ruin, fixed in itertools.product(RUINS, ([], [(0, 1)] * (size > 2))):
        problem = tsp.from_coordinates(points, fixed_edges=fixed)
        testing.check_neighborhood(problem, ruin >> tsp.Insertion(tsp.Nearest(2), order=order), steps=4)


def test_worst_removal_prefers_the_longest_detour():
    tour = list(range(40))
    found = [ruined(tsp.WorstRemoval(max_size=1, entrants=60), seed, values=tour)[1][0] for seed in range(9)]
    shortest = min(
        tour, key=lambda city: tsp.from_coordinates(np.delete(CITIES.display, city, 0)).cost(range(39))
    )
    assert collections.Counter(found).most_common(1)[0][0] == shortest


def test_related_removal_takes_the_nearest_that_is_left_to_one_that_is_out():
    for seed in range(5):
        out = ruined(tsp.RelatedRemoval(tsp.AllCities(), greed=10**6), seed)[1]
        for count in range(1, len(out)):
            left = np.setdiff1d(range(40), out[:count])
            assert out[count] in {left[CITIES.distance(city, left).argmin()] for city in out[:count]}


def test_a_long_string_is_one_stretch_of_the_tour():
    sandbox, out = ruined(tsp.StringRemoval(min_size=9, length=1e9), 0)
    assert set(map(frozenset, itertools.pairwise(out))) <= edges(sandbox.values)


@pytest.mark.parametrize("ruin", RUINS, ids=repr)
@pytest.mark.slow
def test_the_work_does_not_grow_with_the_tour(ruin, monkeypatch):
    calls, distance, work = [], tsp.Tour.distance, []
    monkeypatch.setattr(tsp.Tour, "distance", lambda *arguments: calls.append(1) or distance(*arguments))
    for size in (100, 1000):
        problem, counts = tsp.random_euclidean(size), []
        for iterations in (1, 21):
            calls.clear()
            search = ruin_and_recreate(ruin >> tsp.Insertion(order="regret"))
            solve(problem, search, iterations=iterations, seed=1, compiled=False)
            counts.append(len(calls))
        work.append(counts[1] - counts[0])
    assert work[1] < 2 * work[0]
