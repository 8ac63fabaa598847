import collections
import itertools

import attrs
import numpy as np
import plain
import pytest
import samples

from vales.instantiations import fast_local_search, guided_local_search, iterated_local_search
from vales.problems import bits, features, functions, permutations, tsp
from vales.template import NO_FEATURE, Algorithm, InputError, Penalize, hooks, part, solve, testing


@part
class Watch(hooks.FinalSolutions):
    """Notes the solution and all penalties after each cycle."""

    log: list

    def observe(self, cluster, search):
        solution, ledger = cluster[0].solution, cluster[0].solution.penalties.ledger
        solution.publish()
        rows = range(ledger.rows_in_use)
        counts = {
            int(ledger.entries[r, 0]): ledger.counts[r].tolist() for r in rows if ledger.counts[r].any()
        }
        self.log.append((solution.values.tolist(), counts, solution.penalties.weights.tolist()))


def cycles(problem, algorithm, count, start):
    log, (top, *below) = [], algorithm.levels
    watched = Algorithm(type(top)(**attrs.asdict(top, recurse=False) | {"create": Watch(log)}), *below)
    return log, solve(problem, watched, iterations=count, initial=start, compiled=False)


def figure_2(distances, tour, alpha, count, neighbors):
    """Guided fast local search with 2-opt on a list, whose inner part is the one that a move reverses."""
    size, penalties, weight, active = len(tour), collections.Counter(), 0, [True] * len(tour)
    near = [sorted(set(range(size)) - {a}, key=lambda b: distances[a][b])[:neighbors] for a in range(size)]

    def h(a, b):
        return distances[a][b] + weight * penalties[min(a, b), max(a, b)]

    def improve(t2):
        for stride in (1, -1):
            t1 = tour[(tour.index(t2) + stride) % size]
            for t3 in sorted(near[t2], key=lambda other: h(t2, other)):
                t4 = tour[(tour.index(t3) + stride) % size]
                is_move = t3 != t1 and t4 != t2 and h(t2, t3) <= h(t1, t2)
                if is_move and h(t2, t3) + h(t4, t1) < h(t1, t2) + h(t3, t4):
                    first, second = (t1, t4) if stride == 1 else (t2, t3)
                    i, j = sorted((tour.index(first), tour.index(second) or size))
                    tour[i:j] = tour[i:j][::-1]
                    return t1, t2, t3, t4
        return ()

    for _ in range(count):
        while any(active):
            for city in (city for city in range(size) if active[city]):
                active[city] = False
                for woken in improve(city):
                    active[woken] = True
        yield list(tour), {a * size + b: [p] for (a, b), p in penalties.items() if p}
        edges = [tuple(sorted(edge)) for edge in samples.edges(tour)]
        weight = weight or alpha * sum(distances[a][b] for a, b in edges) / size
        utilities = {(a, b): distances[a][b] / (1 + penalties[a, b]) for a, b in edges}
        for a, b in (edge for edge in edges if utilities[edge] == max(utilities.values())):
            penalties[a, b] += 1
            active[a] = active[b] = True


@pytest.mark.parametrize("neighbors", [5, 15])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_tours_and_penalties_follow_figure_2_cycle_for_cycle(seed, neighbors):
    rng, cities = np.random.default_rng(seed), np.arange(16)
    problem, start = (
        tsp.from_coordinates(rng.integers(0, 200_000, (16, 2)), "EUC_2D"),
        rng.permutation(16).tolist(),
    )
    search = guided_local_search(
        fast_local_search(tsp.TwoOpt(tsp.Nearest(neighbors)), order="static"), alpha=0.25
    )
    log, result = cycles(problem, search, 150, start)
    expected = list(figure_2(problem.distance(cities[:, None], cities).tolist(), start, 0.25, 150, neighbors))
    assert [entry[:2] for entry in log] == expected
    assert log[-1][2] == [0.25 * problem.cost(log[0][0]) / 16]
    assert result.cost <= min(problem.cost(tour) for tour, _ in expected)


SQUARE = tsp.from_coordinates([(0, 0), (30, 0), (30, 10), (0, 10)], "EUC_2D")
LONG, SHORT = [0 * 4 + 1, 2 * 4 + 3], [1 * 4 + 2, 0 * 4 + 3]


def penalties_on_the_square(count, **options):
    return [
        counts
        for _, counts, _ in cycles(SQUARE, guided_local_search(weight=1 / 64, **options), count, range(4))[0]
    ]


def test_all_ties_are_penalised():
    expected = dict.fromkeys(LONG, [3]) | dict.fromkeys(SHORT, [1])  # noqa: RUF024
    assert penalties_on_the_square(4)[-1] == expected


def test_a_penalty_of_limited_duration_is_taken_back():
    assert [counts[LONG[0]] for counts in penalties_on_the_square(6, duration=2)[1:]] == [
        [1],
        [2],
        [2],
        [2],
        [2],
    ]


@part
class Shorter(tsp.Edges):
    limit: float

    def feature(self, tour, city, rank):
        other = self.other_end(tour, city, rank)
        return (
            tour.edge(city, other)
            if city < other and self.cost(tour, city, rank) < self.limit
            else NO_FEATURE
        )


def test_several_sets_are_penalised_side_by_side():
    both = penalties_on_the_square(2, features=tsp.Edges() & Shorter(20))[-1]
    assert both == {edge: [1, 0] for edge in LONG} | {edge: [0, 1] for edge in SHORT}


def test_a_set_overshadows_another_while_it_has_features():
    assert penalties_on_the_square(3, features=Shorter(20) >> tsp.Edges())[-1] == {
        edge: [2, 0] for edge in SHORT
    }
    assert penalties_on_the_square(2, features=Shorter(5) >> tsp.Edges())[-1] == {
        edge: [0, 1] for edge in LONG
    }


def test_variable_costs_are_those_of_the_current_local_minimum():
    problem = samples.SMALL["qap"]
    log, _ = cycles(problem, guided_local_search(), 30, range(6))
    for (places, before, _), (_, after, _) in itertools.pairwise(log):
        terms = problem.flows * problem.distances[np.ix_(places, places)]
        numbers = [2 * place * 6 + facility for facility, place in enumerate(places)]
        utilities = (terms.sum(axis=0) + terms.sum(axis=1)) / [1 + before.get(n, [0])[0] for n in numbers]
        assert [n for n in after if after[n] != before.get(n)] == [numbers[utilities.argmax()]]


@part
class EqualNeighbors(features.SiteFeatures):
    def feature(self, solution, site, rank):
        return site if solution.values[site] % 2 == solution.values[site - 1] % 2 else NO_FEATURE


def descent(neighborhood):
    return fast_local_search(neighborhood, order="static")


CASES = [
    *(
        ("tsp", guided_local_search(descent(moves())))
        for moves in (tsp.OrOpt, tsp.ThreeOpt, tsp.LinKernighan)
    ),
    ("tsp", guided_local_search(features=tsp.Edges() & Shorter(300), duration=3)),
    ("tsp", iterated_local_search(Penalize(), fast_local_search(), acceptance=hooks.Metropolis(0))),
    ("tsp", iterated_local_search(descent=guided_local_search(until=hooks.UntilCount(5)))),
    ("maxcut", guided_local_search(descent(bits.FlipPair()), duration=4)),
    ("maxcut", guided_local_search(features=EqualNeighbors() >> features.Values())),
    ("qap", guided_local_search(descent(permutations.Insert()))),
    *(
        (name, guided_local_search(features=EqualNeighbors(), weight=20))
        for name in ("qap", "bits", "integers")
    ),
]


@pytest.mark.parametrize(("name", "algorithm"), CASES)
@pytest.mark.slow
def test_every_delta_includes_the_penalties_and_the_best_is_kept_without(name, algorithm):
    result = solve(samples.SMALL[name], algorithm, iterations=12, seed=1, check=True)
    assert result.cost == result.trace["cost"][-1]


@pytest.mark.parametrize(("name", "algorithm"), [CASES[3], CASES[6], CASES[-1]])
@pytest.mark.slow
def test_both_engines_agree(name, algorithm):
    testing.check_engines(samples.SMALL[name], algorithm)


def test_guides_a_function_of_reals():
    result = solve(functions.f2(), guided_local_search(), iterations=12, seed=1, check=True)
    assert result.cost == pytest.approx(functions.f2().cost(result.solution))


def test_choosing_an_edge_does_not_scan_the_tour(monkeypatch):
    calls, cost = [], tsp.Edges.cost
    monkeypatch.setattr(tsp.Edges, "cost", lambda *arguments: calls.append(1) or cost(*arguments))
    problem, counts = tsp.random_euclidean(2000), []
    for iterations in (2, 102):
        calls.clear()
        solve(problem, guided_local_search(), iterations=iterations, compiled=False)
        counts.append(len(calls))
    assert counts[1] - counts[0] < 100 * 50


def test_only_penalised_edges_have_a_row():
    log, _ = cycles(tsp.random_euclidean(500), guided_local_search(), 21, range(500))
    assert 0 < len(log[-1][1]) <= 20


@pytest.mark.slow
def test_finds_a_published_optimum():
    problem = tsp.read(samples.data("tsplib/kroA200.tsp"))
    assert solve(problem, guided_local_search(), iterations=200_000, target=29368, seed=1).cost == 29368


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 0}, "above 0"),
        ({"alpha": 1, "weight": 1}, "not both"),
        ({"features": tsp.TwoOpt()}, "takes a Features"),
        ({"features": features.Values()}, "need a solution of a stock space"),
        ({"features": tsp.Edges() & features.Values()}, "cannot be mixed"),
        ({"descent": guided_local_search(until=hooks.UntilCount(2))}, "Only one level can penalise"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(SQUARE, guided_local_search(**options), iterations=1, compiled=False)
