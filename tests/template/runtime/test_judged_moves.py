"""Hooks that judge moves: with a level below, and with estimates."""

import plain
import pytest

from vales import instantiations as named
from vales.problems import bits
from vales.template import Algorithm, CheckError, Level, hooks, part, solve, testing

DESCENT = named.deterministic_iterative_improvement()


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_best_improvement_takes_the_best_of_the_improved_neighbors(seed):
    (_, x), expected = plain.begin(seed), []
    while plain.cost(best := min(map(plain.descend, plain.neighbors(x)), key=plain.cost)) < plain.cost(x):
        expected.append(x := best)
    assert plain.iterations_of(Algorithm(named.best_improvement(), DESCENT), seed=seed) == [*expected, x]


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_tabu_search_forbids_the_move_and_goes_to_its_outcome(seed):
    (_, x), tabu, expected = plain.begin(seed), [], []
    best = plain.cost(x)
    for _ in range(12):
        ends = [plain.descend(y) for y in plain.neighbors(x)]
        free = [i for i in range(plain.SIZE) if (i, 1 - x[i]) not in tabu[-5:] or plain.cost(ends[i]) < best]
        site = min(free, key=lambda i: plain.cost(ends[i]))
        tabu.append((site, x[site]))
        best = min(best, *map(plain.cost, ends))
        expected.append(x := ends[site])
    top = Level(bits.Flip(), hooks.AllNeighbors(), hooks.Tabu(5))
    assert plain.iterations_of(Algorithm(top, DESCENT), iterations=12, seed=seed) == expected


@pytest.mark.slow
@pytest.mark.parametrize("top", [named.tabu_search(), named.one_neighbor_tabu_search(tenure=3)])
def test_both_engines_agree_with_a_level_below(top):
    testing.check_engines(plain.PROBLEM, Algorithm(top, DESCENT))


@part
class Guessed(bits.Flip):
    ranks_by_estimate = True

    def scan(self, solution, site, visitor):
        return visitor.offer(site, solution.flip_delta(site) - 300 * (site % 3))

    def scan_all(self, solution, visitor):
        for site in range(len(solution.values)):
            self.scan(solution, site, visitor)


def test_the_best_move_is_chosen_by_its_estimate():
    _, x = plain.begin(1)
    site = min(range(plain.SIZE), key=lambda site: plain.cost(plain.flip(x, site)) - 300 * (site % 3))
    assert plain.iterations_of(named.tabu_search(Guessed()), iterations=1, seed=1) == [plain.flip(x, site)]


@pytest.mark.parametrize(
    "search",
    [
        named.tabu_search(Guessed()),
        named.tabu_search(Guessed() | bits.FlipPair()),
        named.multistart(named.deterministic_iterative_improvement(Guessed())),
        Algorithm(named.tabu_search(Guessed()), DESCENT),
    ],
    ids=["tabu", "union", "descent", "below"],
)
@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_costs_stay_true_under_estimates(search, compiled):
    result = solve(plain.PROBLEM, search, evaluations=400, seed=1, compiled=compiled, check=not compiled)
    assert result.trace["cost"][-1] == plain.cost(result.solution)


def test_the_checker_still_tests_the_delta_of_an_estimating_neighborhood():
    @part
    class Wrong(Guessed):
        def delta(self, solution, site):
            return solution.flip_delta(site) + 1

    with pytest.raises(CheckError, match="the delta is"):
        testing.check_neighborhood(plain.PROBLEM, Wrong())
