import numpy as np
import plain
import pytest
from scipy import stats

from vales.instantiations import genetic_algorithm
from vales.problems import bits
from vales.template import Breed, hooks, solve


def wheel(weights_of):
    def select(population, random):
        weights = weights_of(np.array([plain.cost(x) for x in population]))
        return population[np.searchsorted(np.cumsum(weights), random.uniform() * sum(weights), side="right")]

    return select


SELECTIONS = {
    hooks.Tournament(3): lambda population, random: plain.tournament(population, random, 3),
    hooks.Roulette(4): wheel(lambda costs: 1 + 3 * (costs.max() - costs) / (np.ptp(costs) or 1)),
    hooks.RankSelection(4): wheel(lambda costs: 1 + 3 * (stats.rankdata(-costs) - 1) / (len(costs) - 1)),
}
REPLACEMENTS = {
    hooks.Generational(): lambda _, created: created,
    hooks.Elitist(2): lambda old, created: (
        sorted(old, key=plain.cost)[:2] + sorted(created, key=plain.cost)[:-2]
    ),
    hooks.BestOfBoth(): plain.best_of_both,
}


@pytest.mark.parametrize("replacement", REPLACEMENTS, ids=repr)
@pytest.mark.parametrize("selection", SELECTIONS, ids=repr)
@pytest.mark.parametrize("seed", [0, 1])
def test_follows_section_6_3(seed, selection, replacement):
    breed = Breed(bits.UniformCrossover(), bits.Flip())
    algorithm = genetic_algorithm(
        breed, population_size=8, selection=selection, replacement=replacement, until=hooks.UntilCount(6)
    )
    expected = plain.genetic_run(seed, 6, 8, SELECTIONS[selection], REPLACEMENTS[replacement])
    assert plain.generations_of(algorithm, seed=seed) == expected


def test_it_can_end_when_the_population_has_converged():
    algorithm = genetic_algorithm(
        bits.UniformCrossover(),
        population_size=8,
        replacement=hooks.BestOfBoth(),
        until=hooks.UntilConverged(),
    )
    *earlier, last = plain.generations_of(algorithm, seed=1)
    assert len(set(last)) == 1
    assert all(len(set(population)) > 1 for population in earlier)


def test_each_child_takes_one_call_of_a_cost_function():
    calls = []
    problem = bits.problem(lambda x: calls.append(x) or x.sum(), 20)
    result = solve(
        problem, genetic_algorithm(population_size=10, until=hooks.UntilCount(5)), seed=1, compiled=False
    )
    assert result.evaluations == 50
    assert 45 <= len(calls) - 11 <= 50  # the first population and the result; an unchanged child takes none
