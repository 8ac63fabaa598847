import itertools

import numpy as np
import pytest
from samples import essence

from vales.problems import bits
from vales.template import Algorithm, HyperNeighborhood, InputError, Level, Stages, hooks, part, solve

PROBLEM = bits.problem(lambda x: float(x @ np.arange(1, 13)) + 1, 12)
CENSUSES = []


@part
class Spy(HyperNeighborhood):
    """The child takes one bit from its second parent."""

    def take_census(self, population, progress):
        CENSUSES.append((len(population), progress))
        assert all(member.cost == PROBLEM.cost(member.solution.values) for member in population)

    def recombine(self, parents, child, search):
        site = search.random.below(len(child.values))
        child.values[site] = parents[1].solution.values[site]
        child.reload()


@part
class Dear(hooks.RandomStart):
    """A start that costs many evaluations, as it would cost much time on a slow machine."""

    price: int

    def restarter(self, setup):
        return self

    def restart(self, solution, search):
        search.count_evaluations(self.price - 1)
        solution.randomize(search.random)
        solution.reload()


def growing(price=10, room=40, cluster_size=2, **hooks_of_level):
    parts = {
        "generate_neighbors": hooks.InTurn(Dear(price)),
        "continue_iteration": hooks.UntilPasses(1),
        "generate_clusters": hooks.Growing(share=0.5, generations=3),
        "continue_population_generation": hooks.UntilStopped(),
    }
    level = Level(Spy(), population_size=room, cluster_size=cluster_size, **parts | hooks_of_level)
    return Algorithm(level, initialize=hooks.Vacancies())


def censuses(algorithm, **limits):
    CENSUSES.clear()
    solve(PROBLEM, algorithm, seed=1, compiled=False, **limits)
    return list(CENSUSES)


@pytest.mark.parametrize(
    ("price", "budget", "size"), [(10, 400, 20), (30, 1200, 20), (20, 400, 10), (2, 300, 40)]
)
def test_the_population_takes_its_share_of_the_budget_and_breeds_for_the_rest(price, budget, size):
    sizes, progress = zip(*censuses(growing(price), evaluations=budget), strict=True)
    assert set(sizes) <= {size, size + 2}  # the first member is there already
    assert (progress[0], sorted(progress)) == (0, list(progress))
    assert 0.7 < progress[-1] < 1


def test_without_a_budget_the_rounds_double_in_size_and_then_in_length():
    seen = censuses(growing(room=16), target=0, stagnation=400)
    rounds = [list(group) for _, group in itertools.groupby(seen, lambda census: census[0])]
    assert rounds[:2] == [[(size, age / 3) for age in (1, 2, 3)] for size in (4, 8)]
    assert rounds[2][:9] == [(16, age / lifetime) for lifetime in (3, 6) for age in range(1, lifetime + 1)]


def test_an_ample_budget_begins_with_short_rounds():
    sizes = [size for size, _ in censuses(growing(price=2), evaluations=800)]
    assert (sizes[:3], sizes[-1]) == ([4, 4, 4], 40)


def test_given_solutions_stay_in_the_population():
    starts = [[0] * 11 + [1], [1] * 11 + [0]]
    result = solve(PROBLEM, growing(room=2), initial=starts, iterations=6, seed=1, compiled=False)
    assert result.evaluations == 6  # none was spent on a start


def test_workers_change_nothing():
    runs = [solve(PROBLEM, growing(), evaluations=300, seed=2, compiled=False, workers=n) for n in (1, 2)]
    assert essence(runs[0]) == essence(runs[1])


def test_each_stage_grows_a_population_of_its_own_share():
    climb = Algorithm(Level(bits.Flip()))
    sizes = {size for size, _ in censuses(Stages(climb, growing(), climb, shares=(1, 2, 1)), evaluations=800)}
    assert sizes in ({18}, {20}, {22})


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: growing(room=5), "room for 5"),
        (lambda: growing(generate_neighbors=hooks.RandomNeighbor()), "needs InTurn"),
        (lambda: Level(bits.Flip(), hooks.InTurn()), "at least 2"),
        (lambda: hooks.Growing(share=1), "below 1"),
        (lambda: hooks.InTurn(hooks.Descended()), "takes a start"),
    ],
)
def test_what_cannot_work_is_refused(declare, message):
    with pytest.raises(InputError, match=message):
        declare()
